"""The one rig that a server has: the test on it, and who controls it."""

import asyncio
import time
from collections import OrderedDict
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from api.correcting import renew_report
from api.document import Document
from api.run_folder import RunFolder
from api.server.desk import Desk
from api.server.errors import Refusal
from api.server.following import Feed
from api.server.reviewing import results_of
from api.server.settings import Settings
from api.server.status import RunStatus, status_of
from api.server.turn import Turn
from rig.journal import append_entry

_FEEDS_KEPT = 16


class Bench:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = settings.store
        self.quick, self.slow, self.camera = Desk(2, 300), Desk(1, 3600), Desk(1, 60)
        self.stops = 0
        self._stops_before = 0
        self._commanding = asyncio.Lock()
        self.previewing = asyncio.Lock()
        self.closing = False
        self.streams = 0
        self._turn: Turn | None = None
        self._holder: str | None = None
        self._outdated: set[Path] = set()
        self._renewing: asyncio.Task[None] | None = None
        self._feeds: OrderedDict[tuple[Path, int], asyncio.Future[Feed]] = OrderedDict()

    @property
    def turn(self) -> Turn | None:
        """Control ends with the test that it was taken for."""
        if self._turn and not self._turn.alive:
            self._turn = self._holder = None
        return self._turn

    @property
    def holder(self) -> str | None:
        _ = self.turn
        return self._holder

    def hand_control_to(self, name: str | None) -> None:
        _ = self.turn
        self._holder = name

    def require_control(self, name: str) -> None:
        if self.holder not in (None, name):
            raise Refusal(
                409,
                "not_in_control",
                f"{self.holder} is in control. You can stop the test, or take over control.",
            )

    @asynccontextmanager
    async def command(self) -> AsyncIterator[None]:
        """For every command but Stop, so that two at once cannot both find the rig free."""
        stops = self.stops
        async with self._commanding:
            self._stops_before = stops
            yield

    def turn_of(self, feed: Feed) -> Turn | None:
        turn = self.turn
        return turn if turn and turn.folder == feed.folder.path else None

    def begin(self, folder: Path, after: int, by: str, confirm: bool, **job: object) -> Turn:
        if self.stops != self._stops_before or self.closing:
            raise Refusal(409, "wrong_state", "A Stop came before the test had begun.", [])
        station = self.settings.station_file
        job |= {"by": by, "confirm": confirm, "speed": self.settings.speed}
        self._turn = Turn(folder.resolve(), after, job | {"station": station and str(station)})
        self._holder = by
        return self._turn

    async def feed(self, name: str) -> Feed:
        path = self.store.run(name)
        # A folder that was deleted and made again is another run.
        plan = path / "plan.toml"
        key = path, plan.stat().st_mtime_ns if plan.exists() else 0
        if key not in self._feeds:
            self._feeds[key] = asyncio.ensure_future(asyncio.to_thread(Feed, path))
        self._feeds.move_to_end(key)
        made = self._feeds[key]
        if len(self._feeds) > _FEEDS_KEPT:
            self._feeds.popitem(last=False)
        try:
            return await asyncio.shield(made)
        except Exception:
            self._feeds.pop(key, None)
            raise

    async def status(self, feed: Feed, fresh: bool = False) -> RunStatus:
        turn = self.turn_of(feed)
        standing = await feed.standing(fresh)
        if not fresh and not turn and (standing.held or not standing.ending):
            # It may have ended within the last moment, and must not be called interrupted.
            standing = await feed.standing(fresh=True)
        return status_of(feed, standing, turn or self.turn_of(feed))

    async def results(self, feed: Feed) -> Document:
        """Worked out once for each change, however many ask."""
        status = await self.status(feed)
        version = status.revision, status.ended
        if feed.results is None or feed.results[0] != version:
            feed.results = (
                version,
                asyncio.ensure_future(self.quick.do(results_of, feed.folder.path)),
            )
        try:
            found = await asyncio.shield(feed.results[1])
        except Exception:
            feed.results = None
            raise
        return found if status.ended else found | {"state": "running", "cycles": status.cycles}

    def renew_report(self, folder: Path) -> None:
        """In the background, and once for all the changes that come while one is being written."""

        async def renew() -> None:
            try:
                while self._outdated:
                    with suppress(Refusal):
                        await self.slow.do(renew_report, self._outdated.pop())
            finally:
                self._renewing = None

        self._outdated.add(folder)
        self._renewing = self._renewing or asyncio.create_task(renew())

    async def journal(self, folder: Path, kind: str, **data: object) -> None:
        entry: Document = {key: value for key, value in data.items() if value is not None}
        await asyncio.to_thread(append_entry, RunFolder(folder).journal, kind, **entry)

    async def settled(self, feed: Feed, reached: Callable[[RunStatus], bool]) -> RunStatus:
        """The status once it shows a command's effect, or after two seconds."""
        deadline = time.monotonic() + 2
        while not reached(status := await self.status(feed, fresh=True)):
            if status.ended or time.monotonic() > deadline:
                break
            await asyncio.sleep(0.02)
        return status

    async def finish_reports(self) -> None:
        if self._renewing:
            await asyncio.wait([self._renewing], timeout=20)

    def hang_up(self) -> None:
        self.closing = True
        if self._turn:
            self._turn.hang_up()

    def close(self) -> None:
        self.hang_up()
        for desk in (self.quick, self.slow, self.camera):
            desk.close()
        if self._turn:
            self._turn.wait()
