"""Where a test stands. It follows from the journal alone, so a resumed test finds it again."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any

from rig.journal import Entry
from rig.reading import CrackReading


@dataclass
class Progress:
    """`cycles` are those that are certain, without the open burst's."""

    cycles: int = 0
    state: str = "ready"
    connected: bool = False
    """Whether the rig was ever taken for this test."""
    ending: dict[str, Any] | None = None
    open_burst: dict[str, Any] | None = None
    open_done: int = 0
    marked: dict[float, int] = field(default_factory=dict)
    """The most overload cycles that each mark may have had, by its length."""
    unseen_mark_mm: float | None = None
    """The mark made since the last usable reading."""
    marked_at_mm: float | None = None
    """The crack's length when the last mark was made."""
    last_reading: CrackReading | None = None
    readings: deque[CrackReading] = field(default_factory=lambda: deque(maxlen=40))
    """The latest usable readings."""
    blind_inspections: int = 0
    look_again: bool = False
    first_compliance: float | None = None
    """Stroke over force range in the first burst that measured both, in mm/N."""

    def apply(self, entry: Entry) -> None:
        data = entry.data
        match entry.kind:
            case "state":
                self.state = data["state"]
            case "burst":
                self.open_burst, self.open_done = data, 0
            case "progress":
                self.open_done = data["done"]
            case "burst_end":
                self._close_burst(data)
            case "reading":
                self._read(CrackReading(**data))
            case "continued" | "resumed":
                last = self.last_reading
                unseen = last is not None and (last.length_mm is None or not last.in_view)
                self.look_again = unseen or (self.ending or {}).get("reason") == "crack_too_fast"
                self.ending, self.blind_inspections = None, 0
            case "ended":
                self.state, self.ending = data["state"], data
            case "connected":
                self.connected = True

    @property
    def cycles_so_far(self) -> int:
        """With those that the open burst is known to have run."""
        running = self.open_burst is not None and self.open_burst["mark_mm"] is None
        return self.cycles + self.open_done * running

    def _close_burst(self, end: dict[str, Any]) -> None:
        mark_mm = (self.open_burst or {}).get("mark_mm")
        if mark_mm is None:
            self.cycles += end["done"]
            if self.first_compliance is None and end["stroke_mm"] and end["peak_n"] is not None:
                self.first_compliance = end["stroke_mm"] / max(
                    end["peak_n"] - end["valley_n"], 1e-9
                )
        else:
            self.marked[mark_mm] = self.marked.get(mark_mm, 0) + end["done_max"]
            self.unseen_mark_mm = mark_mm
            if end["done_max"] and self.readings:
                self.marked_at_mm = self.readings[-1].length_mm
        self.open_burst, self.open_done = None, 0

    def _read(self, reading: CrackReading) -> None:
        self.last_reading, self.look_again = reading, False
        if reading.length_mm is None:
            self.blind_inspections += 1
        else:
            self.blind_inspections, self.unseen_mark_mm = 0, None
            if self.readings and self.readings[-1].side_view != reading.side_view:
                self.readings.clear()
            self.readings.append(reading)
