"""A run folder's journal, read once and sorted by what it tells."""

from collections import defaultdict
from dataclasses import dataclass

from api.document import Document
from api.plans import LoadedPlan
from api.run_folder import RunFolder
from rig import Entry
from rig.history import BurstRecord, bursts

_STEPS_NOT_KEPT = ("state", "ramp", "burst", "burst_end", "progress", "hold")


@dataclass(frozen=True)
class Record:
    folder: RunFolder
    loaded: LoadedPlan
    bursts: list[BurstRecord]
    entries: dict[str, list[Entry]]
    """By kind, without the steps that `bursts` sums up."""
    last_entry: Entry

    @classmethod
    def read(cls, folder: RunFolder) -> "Record":
        loaded = folder.plan_as_run()
        kept: dict[str, list[Entry]] = defaultdict(list)
        last: list[Entry] = []

        def note(entry: Entry) -> Entry:
            last[:] = [entry]
            if entry.kind not in _STEPS_NOT_KEPT:
                kept[entry.kind].append(entry)
            return entry

        records = list(bursts(map(note, folder.entries())))
        return cls(folder, loaded, records, kept, last[0])

    def all(self, kind: str) -> list[Document]:
        return [entry.data for entry in self.entries[kind]]

    def latest(self, kind: str) -> Document | None:
        """The last entry of this kind, unless the test was resumed after it."""
        found, resumed = self.entries[kind], self.entries["resumed"]
        current = found and not (resumed and resumed[-1].number > found[-1].number)
        return found[-1].data if current else None

    @property
    def optics(self) -> Document | None:
        return next((setup["optics"] for setup in self.all("setup") if setup["optics"]), None)

    @property
    def simulated(self) -> bool:
        return any(connection["virtual"] for connection in self.all("connected"))
