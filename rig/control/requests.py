"""What the operator asks for, from any thread. It is heeded at the controller's next wait."""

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
    """The methods that ask are safe in a signal handler: they take no lock.

    With `speed`, the rig `sim:` keeps to that many times real time, so that it can be watched.
    """

    def __init__(self, speed: float | None = None) -> None:
        self.speed = speed
        self.stopping = False
        self.stop_cause = "operator", "Stopped on request."
        self.pausing = False
        self.inspecting = False
        self.marking = False
        self._wakes: queue.SimpleQueue[None] = queue.SimpleQueue()

    def stop(self, cause: tuple[str, str] | None = None) -> None:
        """`cause` is the stop reason and its words, where the operator did not ask."""
        if cause and not self.stopping:
            self.stop_cause = cause
        self.stopping = True
        self.wake()

    def pause(self) -> None:
        self.pausing = True
        self.wake()

    def carry_on(self) -> None:
        self.pausing = False
        self.wake()

    def inspect(self) -> None:
        self.inspecting = True
        self.wake()

    def mark(self) -> None:
        """Take a picture and, if it shows a crack whose front has no mark yet, overload."""
        self.marking = True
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
