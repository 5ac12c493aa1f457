"""A run's status: its state, what may be done, and all that the console shows at a glance."""

import time
from typing import Literal

from pydantic import BaseModel, Field

from api.server.following import Feed, Standing
from api.server.turn import Turn
from rig import Entry
from rig.load import Load

RESUMABLE = ("stopped", "faulted", "interrupted")
ENDED = ("finished", *RESUMABLE)
_AT_WORK = ("preparing", "cycling", "inspecting", "marking")


class Forces(BaseModel):
    """The latest full cycle against its target. A rig that cannot read a force gives null."""

    force_n: float | None
    peak_n: float | None
    valley_n: float | None
    target_peak_n: float
    target_valley_n: float


class Moment(BaseModel):
    cycles: int
    seconds: float = Field(description="From now, in the rig's time.")


class ExpectedEnd(Moment):
    basis: str = Field(description="`crack_growth`, or `last_cycle` until growth tells more.")


class Overload(BaseModel):
    cycles: int
    peak_n: float


class Alarm(BaseModel):
    level: Literal["note", "warning", "fault"]
    reason: str
    message: str
    time_utc: str | None


class RunStatus(BaseModel):
    id: str
    specimen: str
    simulated: bool
    state: str = Field(
        description="While it runs: preparing, cycling, inspecting, marking, paused, unloading or "
        "concluding. Then: finished, stopped, faulted or interrupted."
    )
    ended: bool
    stop_reason: str | None
    allowed: list[str] = Field(description="The commands that the state allows.")
    cycles: int
    last_cycle: int
    elapsed_s: float
    forces: Forces
    length_mm: float | None = Field(description="The last usable reading, as it was made live.")
    confirmed: bool
    readings: int
    next_inspection: Moment | None
    expected_end: ExpectedEnd | None
    overload: Overload | None = Field(description="What `mark` would apply now.")
    overload_reason: str | None
    alarms: list[Alarm]
    silent_s: float | None = Field(description="Since the running rig was last heard.")
    entry: int = Field(description="The number of the journal's last entry.")
    revision: int = Field(description="Changes whenever the results do.")


def status_of(feed: Feed, standing: Standing, turn: Turn | None) -> RunStatus:
    """`turn` is this server's process for this run, if it was alive before `standing` was read."""
    state, ahead = _state(standing, turn), standing.outlook
    ended, gauges = state in ENDED, (turn and turn.gauges) or {}
    cycles = max(ahead.cycles, gauges.get("cycles", 0))
    load = Load(**gauges["load"]) if "load" in gauges else ahead.load
    going_on = state in (*_AT_WORK, "paused")
    inspection = end = overload = None
    if going_on and (due := ahead.next_inspection) is not None:
        inspection = Moment(cycles=due, seconds=feed.timetable.seconds(cycles, due))
    if going_on:
        seconds = feed.timetable.seconds(cycles, ahead.end)
        end = ExpectedEnd(cycles=max(ahead.end, cycles), seconds=seconds, basis=ahead.end_basis)
    if ahead.mark:
        overload = Overload(cycles=ahead.mark.cycles, peak_n=ahead.mark.overload(ahead.load).peak_n)
    return RunStatus(
        id=feed.folder.path.name,
        specimen=feed.programme.plan.specimen.id,
        simulated=standing.simulated,
        state=state,
        ended=ended,
        stop_reason=standing.ending.data["reason"] if ended and standing.ending else None,
        allowed=_allowed(state, standing, turn),
        cycles=cycles,
        last_cycle=feed.programme.last_cycle,
        elapsed_s=standing.elapsed_s,
        forces=Forces(
            **{key: gauges.get(key) for key in ("force_n", "peak_n", "valley_n")},
            target_peak_n=load.peak_n,
            target_valley_n=load.valley_n,
        ),
        length_mm=ahead.reading.length_mm if ahead.reading else None,
        confirmed=bool(ahead.reading and ahead.reading.length_mm and ahead.reading.confirmed),
        readings=standing.readings,
        next_inspection=inspection,
        expected_end=end,
        overload=overload,
        overload_reason=ahead.no_mark,
        alarms=_alarms(state, standing, feed.programme.plan.limits.pause_s),
        silent_s=round(time.monotonic() - turn.heard_at, 1) if turn and going_on else None,
        entry=standing.entry,
        revision=standing.revision,
    )


def _state(standing: Standing, turn: Turn | None) -> str:
    """An end counts only once the process has looked back through the frames, and gone."""
    if not turn and not standing.held:
        return standing.state if standing.ending else "interrupted"
    if standing.state == "ready" or (turn and turn.gauges is None):
        return "preparing"
    if standing.ending:
        return "preparing" if turn and standing.ending.number <= turn.after else "concluding"
    return "preparing" if standing.state in ENDED else standing.state


def _allowed(state: str, standing: Standing, turn: Turn | None) -> list[str]:
    """A test that another process runs, such as `beachmark run`, can only be stopped."""
    allowed = ["resume"] if state in RESUMABLE else [] if state == "finished" else ["stop"]
    if turn and not turn.stopping and state == "paused":
        allowed += ["resume"]
    elif turn and not turn.stopping and state in _AT_WORK:
        allowed += ["pause"] + ["inspect"] * (standing.outlook.next_inspection is not None)
        allowed += ["mark"] * (standing.outlook.mark is not None and state != "marking")
    return [*allowed, "note", "correct"]


def _alarms(state: str, standing: Standing, pause_s: float) -> list[Alarm]:
    """The gravest first."""

    def alarm(level: Literal["note", "warning", "fault"], entry: Entry, more: str = "") -> Alarm:
        reason, message = entry.data["reason"], entry.data["message"] + more
        return Alarm(level=level, reason=reason, message=message, time_utc=entry.time_utc)

    alarms = [alarm("warning", entry) for entry in reversed(standing.warnings)]
    if state == "paused" and (pause := standing.pause):
        more = f" The specimen is under load, and is unloaded after {pause_s / 60:.3g} min."
        alarms.insert(
            0, alarm("note" if pause.data["reason"] == "operator" else "fault", pause, more)
        )
    elif state == "interrupted":
        message = "The test was cut off, and the rig was not seen to unload. Check it, then resume."
        alarms.insert(0, Alarm(level="fault", reason=state, message=message, time_utc=None))
    elif state in ENDED and standing.ending:
        alarms.insert(0, alarm("fault" if state == "faulted" else "note", standing.ending))
    return alarms
