"""Following a run's journal, once for all who watch it."""

import asyncio
import itertools
import math
import time
from collections import deque
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from api.document import Document
from api.run_folder import RunFolder
from api.server.outlook import Outlook, Timetable, outlook
from rig import Entry, read_journal
from rig.plan import Programme
from rig.progress import Progress

_READ_EVERY_S = 0.1
_OLDEST_S = 0.4
_RECENT = 500
_CHANGE_RESULTS = ("reading", "revision", "correction", "fronts", "ended", "truth")


@dataclass(frozen=True)
class Standing:
    """A run as of one entry. It is replaced whole, so it can be read while the next is made."""

    outlook: Outlook
    entry: int = 0
    revision: int = 0
    state: str = "ready"
    ending: Entry | None = None
    pause: Entry | None = None
    warnings: tuple[Entry, ...] = ()
    elapsed_s: float = 0
    readings: int = 0
    simulated: bool = False
    held: bool = False
    """Whether some process is running the test."""
    keys: frozenset[str] = field(default_factory=frozenset)


class Feed:
    def __init__(self, path: Path) -> None:
        self.folder = RunFolder(path)
        self.programme = Programme(self.folder.plan_as_run().plan)
        self._began_utc = next(self.folder.entries()).time_utc
        self.timetable = Timetable(self.programme)
        self.results: tuple[object, asyncio.Future[Document]] | None = None
        self.writing = asyncio.Lock()
        self._progress = Progress()
        self._standing = Standing(outlook(self.programme, self._progress))
        self._recent: deque[Document] = deque(maxlen=_RECENT)
        self._published: tuple[Document, ...] = ()
        self._read_at = -math.inf
        self._reading: asyncio.Future[None] | None = None

    async def standing(self, fresh: bool = False) -> Standing:
        """Unless it must be `fresh`, one that is a moment old is given while the next is read."""
        asked = time.perf_counter()
        if self._read_at < asked - _READ_EVERY_S:
            self._reader()
        while self._read_at < asked - (0 if fresh else _OLDEST_S):
            await asyncio.shield(self._reader())
        return self._standing

    def _reader(self) -> asyncio.Future[None]:
        if self._reading is None or self._reading.done():
            self._reading = asyncio.ensure_future(asyncio.to_thread(self._read))
        return self._reading

    async def version(self) -> tuple[str, int]:
        """Changes with the frames and the results, and with the run that bears this name."""
        return self._began_utc, (await self.standing()).revision

    async def events(self, after: int, limit: int) -> list[Document]:
        await self.standing()
        recent = self._published
        if recent and after >= recent[0]["number"] - 1:
            return list(recent[after - recent[0]["number"] + 1 :][:limit])
        entries = itertools.islice(read_journal(self.folder.journal, after=after), limit)
        return await asyncio.to_thread(lambda: [event_of(entry) for entry in entries])

    def _read(self) -> None:
        # The lock is looked at first: a test that lets go of it has written its last entry.
        began, held = time.perf_counter(), self.folder.in_use()
        if held and not self._standing.held:
            time.sleep(0.01)  # Another look at the lock holds it too, for a moment.
            held = self.folder.in_use()
        standing = replace(self._standing, held=held)
        entries = list(read_journal(self.folder.journal, after=standing.entry))
        for entry in entries:
            self._progress.apply(entry)
            standing = _after(standing, entry)
        if entries:
            self._recent.extend(map(event_of, entries[-_RECENT:]))
            self._published = tuple(self._recent)
            standing = replace(
                standing,
                entry=entries[-1].number,
                elapsed_s=entries[-1].elapsed_s,
                state=self._progress.state,
                outlook=outlook(self.programme, self._progress),
            )
        self._standing, self._read_at = standing, began


def _after(standing: Standing, entry: Entry) -> Standing:
    if entry.kind in _CHANGE_RESULTS:
        standing = replace(standing, revision=entry.number)
    if entry.data.get("key"):
        standing = replace(standing, keys=standing.keys | {entry.data["key"]})
    match entry.kind:
        case "reading":
            return replace(standing, readings=standing.readings + 1)
        case "connected":
            return replace(standing, ending=None, simulated=entry.data["virtual"])
        case "ended":
            return replace(standing, ending=entry, pause=None)
        case "paused":
            return replace(standing, pause=entry)
        case "continued" | "resumed":
            return replace(standing, ending=None, pause=None)
        case "warning":
            return replace(standing, warnings=(*standing.warnings[-4:], entry))
    return standing


def event_of(entry: Entry) -> Document:
    """Without the plan's addresses, of which a webhook's is a password, or a crack's whole path."""
    data = entry.data
    if entry.kind == "started":
        data = {"software": data["software"], "specimen": data["plan"]["specimen"]["id"]}
    elif entry.kind == "revision":
        data = {"frames": list(data["by_frame"])}
    data = {key: value for key, value in data.items() if key not in ("details", "measurement")}
    return asdict(replace(entry, data=data))
