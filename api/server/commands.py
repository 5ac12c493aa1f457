"""The commands that move the rig. Each is journalled with who sent it, and none acts twice."""

import asyncio
import hashlib
from contextlib import suppress
from pathlib import Path

from api.remote_control import control
from api.run_folder import RunFolder
from api.server.bench import Bench
from api.server.errors import Refusal, invalid
from api.server.following import Feed
from api.server.plan_files import for_station, plan_text
from api.server.status import RunStatus
from api.server.turn import Turn
from rig import SetupError


async def start(
    bench: Bench, plan: str, name: str | None, by: str, confirm: bool, key: str | None
) -> tuple[RunStatus, bool]:
    """The status, and whether the run is new. The run's name is what makes a repeat known."""
    name = name or (f"{plan[:70]}-{hashlib.sha256(key.encode()).hexdigest()[:8]}" if key else plan)
    folder, file = bench.store.run_folder(name), bench.store.plan(plan)
    async with bench.command():
        if RunFolder(folder).journal.exists():
            feed = await bench.feed(name)
            if (await asyncio.to_thread(feed.folder.plan_as_run)).text != plan_text(file):
                message = f"The run {name} exists, with another plan. Give the new run its own id."
                raise Refusal(409, "exists", message)
            return await bench.status(feed), False
        await _require_free(bench, by)
        link = (await asyncio.to_thread(for_station, file, bench.settings)).plan.connection
        turn = bench.begin(folder, 0, by, confirm, plan=str(file), link=link.model_dump())
        await _under_way(turn)
        await _journal(bench, turn, "start", by, key)
    return await bench.status(await bench.feed(name), fresh=True), True


async def command(
    bench: Bench, feed: Feed, word: str, by: str, key: str | None, confirm: bool = False
) -> RunStatus:
    """`pause`, `resume`, `inspect` or `mark`."""
    async with bench.command():
        status = await bench.status(feed, fresh=True)
        if key in (await feed.standing()).keys:
            return status
        _require_allowed(status, word)
        bench.require_control(by)
        if (turn := bench.turn_of(feed)) is None:
            return await _resume(bench, feed, by, key, confirm)
        bench.hand_control_to(by)
        # Journalled first: an overload must never happen without its key on record.
        await _journal(bench, turn, word, by, key)
        turn.send(word)
    if word in ("pause", "resume"):
        return await bench.settled(feed, lambda now: (now.state == "paused") == (word == "pause"))
    return await bench.status(feed, fresh=True)


async def stop(bench: Bench, folder: Path | None, by: str) -> None:
    """The named run, or every one. The server's own waits for no lock, no disk and no control."""
    turn = bench.turn
    if turn is None or folder in (None, turn.folder):
        bench.stops += 1
    if turn and folder in (None, turn.folder):
        turn.send("stop")
        turn.stopping = True
        if turn.has_journal:
            await _journal_stop(bench, turn.folder, by)
        else:
            turn.stopped_early_by = by
    elif folder:
        _require_allowed(await bench.status(await bench.feed(folder.name), fresh=True), "stop")
    for other in await asyncio.to_thread(_run_elsewhere, bench.store.runs, folder, turn):
        with suppress(SetupError):  # It has ended by itself.
            await asyncio.to_thread(control, other, "stop")
            await _journal_stop(bench, other, by)


def _run_elsewhere(runs: Path, only: Path | None, turn: Turn | None) -> list[Path]:
    """Tests in the data folder that another process runs, such as `beachmark run`."""
    folders = map(RunFolder, [only] if only else runs.glob("*/"))
    return [f.path for f in folders if not (turn and f.path == turn.folder) and f.in_use()]


async def _journal_stop(bench: Bench, folder: Path, by: str) -> None:
    with suppress(SetupError):  # A full disk must not make a Stop look as if it had failed.
        await bench.journal(folder, "command", command="stop", by=by)


def _require_allowed(status: RunStatus, word: str) -> None:
    if word not in status.allowed:
        why = f"the run is {status.state}"
        if word == "mark" and "pause" in status.allowed:
            why = status.overload_reason or why
        message = f"Cannot {word} now: {why}. Allowed: {', '.join(status.allowed)}."
        raise Refusal(409, "wrong_state", message, status.allowed)


async def _require_free(bench: Bench, by: str) -> None:
    if turn := bench.turn:
        allowed = (await bench.status(await bench.feed(turn.folder.name))).allowed
        message = f"The rig is busy with the run {turn.folder.name}."
        raise Refusal(
            409, "wrong_state", f"{message} Allowed there: {', '.join(allowed)}.", allowed
        )
    bench.require_control(by)
    async with bench.previewing:  # The test needs the camera to itself.
        pass


async def _resume(bench: Bench, feed: Feed, by: str, key: str | None, confirm: bool) -> RunStatus:
    await _require_free(bench, by)
    ours, its = bench.settings.connection, feed.programme.plan.connection
    if (its.rig, its.driver) != (ours.rig, ours.driver) or its.camera not in (ours.camera, "none"):
        raise invalid(
            "This run used another rig or camera than the server's: see `beachmark resume`."
        )
    turn = bench.begin(feed.folder.path, (await feed.standing()).entry, by, confirm, plan=None)
    await _under_way(turn)
    await _journal(bench, turn, "resume", by, key)
    return await bench.status(feed, fresh=True)


async def _under_way(turn: Turn) -> None:
    """Wait until the test has written to its journal, or has been refused."""
    while turn.alive and turn.gauges is None:
        await asyncio.sleep(0.02)
    if turn.gauges is None and turn.refusal:
        raise invalid(turn.refusal)
    if not turn.has_journal:
        raise RuntimeError("the test's process ended before it began")


async def _journal(bench: Bench, turn: Turn, word: str, by: str, key: str | None) -> None:
    await bench.journal(turn.folder, "command", command=word, by=by, key=key)
    if stopper := turn.stopped_early_by:
        turn.stopped_early_by = None
        await _journal_stop(bench, turn.folder, stopper)
