"""Stop, pause and continue: asked for from any thread, and heeded at the controller's next wait."""

import queue
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rig.clock import Clock, RealClock

# On Windows, Ctrl-C is handled only between waits.
_LONGEST_WAIT_S = 0.02


class StopRequested(Exception):  # noqa: N818
    """Raised at a wait, to abandon the step in hand."""


class PauseRequested(Exception):  # noqa: N818
    """Raised at a wait, or by the watch on the load, to abandon the step in hand."""

    def __init__(self, reason: str = "operator", message: str = "Paused on request.") -> None:
        super().__init__(message)
        self.reason = reason


class Requests:
    """The methods that ask are safe in a signal handler: they take no lock."""

    def __init__(self) -> None:
        self.stopping = False
        self.pausing = False
        self._wakes: queue.SimpleQueue[None] = queue.SimpleQueue()

    def stop(self) -> None:
        self.stopping = True
        self.wake()

    def pause(self) -> None:
        self.pausing = True
        self.wake()

    def carry_on(self) -> None:
        self.pausing = False
        self.wake()

    def wake(self) -> None:
        self._wakes.put(None)

    def wait(self, seconds: float) -> None:
        """Spend real time, until woken."""
        slices = int(seconds / _LONGEST_WAIT_S) + 1
        for _ in range(slices):
            with suppress(queue.Empty):
                self._wakes.get(timeout=seconds / slices)
                return


class Pace:
    """Every wait of the controller and its driver, so that a stop can cut any of them short."""

    def __init__(self, clock: Clock | None = None, requests: Requests | None = None) -> None:
        self.clock = clock or RealClock()
        self.requests = requests or Requests()
        self._heeds_stop = self._heeds_pause = True

    def heed(self) -> None:
        if self._heeds_stop and self.requests.stopping:
            raise StopRequested
        if self._heeds_pause and self.requests.pausing:
            raise PauseRequested

    def sleep(self, seconds: float) -> None:
        """Wait for up to `seconds` of test time."""
        self.heed()
        self.clock.sleep(seconds, self.requests.wait)
        self.heed()

    @contextmanager
    def uninterrupted(self, *, heed_stop: bool = False) -> Iterator[None]:
        before = self._heeds_stop, self._heeds_pause
        self._heeds_stop, self._heeds_pause = self._heeds_stop and heed_stop, False
        try:
            yield
        finally:
            self._heeds_stop, self._heeds_pause = before
