"""Talking to an Instron 8800-family controller: the wrapper, the pacing and the keep-alive."""

import math
from collections.abc import Callable

from rig.control.requests import Pace
from rig.drivers.driver import confirm, matches
from rig.links.conversation import Conversation
from rig.links.transport import Link

KEEP_ALIVE_S = 0.5
_TRIES = 3


class InstronWire:
    """The dialect has no checksum and no error query, so only what reads back is believed."""

    def __init__(
        self, connect: Callable[[], Link], retry_s: float, write_gap_s: float, pace: Pace
    ) -> None:
        # Q307 is the only query with a comma in its reply.
        self.rig = Conversation(connect, "Q307,2", r"\d+, ?\d+", retry_s)
        self.engaged = False
        """Until the first write, nothing but queries is sent."""
        self._write_gap_s = write_gap_s
        self._pace = pace
        self._written = self.now()  # Another process may have written a moment ago.
        self._kept_alive = -math.inf
        self._known: dict[str, float] = {}

    def now(self) -> float:
        return self._pace.clock.now()

    def glance(self, query: str) -> float:
        return self.rig.ask(query, _number)

    def read(self, query: str) -> float:
        """A value that is not the one last seen must come twice."""
        value = self.glance(query)
        if value != self._known.get(query) and value != self.glance(query):
            value = self.rig.ask_twice(query, _number)
        self._known[query] = value
        return value

    def write(self, command: str, urgent: bool = False) -> None:
        """Once, in its wrapper. Only a stop is `urgent`, and skips the pacing."""
        if not urgent:
            self.wait_for_turn()
        # The first C904,0 keeps a lapsed timer from undoing P909,1.
        self.rig.tell("C904,0", "P909,1", "C904,0", command, "P909,0")
        # The reply shows that the rig has taken the wrapper in, and flushes out any complaint.
        self.glance("Q22")
        self.engaged, self._written = True, self.now()
        self._kept_alive = self._written

    def set(self, setting: str, value: float, decimals: int = 0) -> None:
        """Make `C<setting>` read back as `value`. Numbers are fixed point, with no plus sign."""
        resolution = 1e-6 if decimals else 0
        text = f"{round(value, decimals) + 0:.{decimals}f}"
        for tried in range(_TRIES):
            # To spare the panel, a value that is already exactly right is not written again.
            if matches(float(text), str(self.read(f"Q{setting}")), resolution * bool(tried)):
                return
            self.write(f"C{setting},{text}")
        confirm(f"C{setting}", float(text), str(self.read(f"Q{setting}")), resolution)

    def wait_for_turn(self, at_least_s: float = 0) -> None:
        self.wait_until(self._written + max(self._write_gap_s, at_least_s))

    def wait_until(self, moment: float) -> None:
        while (left_s := moment - self.now()) > 1e-6:
            self.keep_alive()
            self._pace.sleep(min(left_s, KEEP_ALIVE_S))

    def keep_alive(self) -> None:
        if self.engaged and self.now() - self._kept_alive >= 0.8 * KEEP_ALIVE_S:
            self.rig.tell("C904,0")
            self._kept_alive = self.now()


def _number(reply: str) -> float:
    value = float(reply)
    if not math.isfinite(value):
        raise ValueError(f"{reply!r} is not a number")
    return value
