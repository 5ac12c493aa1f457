"""`setup`: readying the rig and the specimen for a test."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal

from api.document import Document, with_reason
from api.operating import Operator
from api.plans import connection_with, load_plan
from api.stations import StationFile
from rig import RigConnection, RigError, SetupError, by_hand
from rig.control.background import in_background
from rig.control.guard import envelope_for
from rig.control.motion import Motion
from rig.control.requests import StopRequested
from rig.drivers.driver import Envelope
from rig.plan import Connection, Limits
from rig.station import Station

Step = Literal["position", "zero", "load", "clear"]


def set_up(
    step: Step,
    *,
    rig: str | None = None,
    driver: str | None = None,
    station: str | Path | None = None,
    operator: Operator | None = None,
) -> Document:
    """Go to position control, zero the load cell, go to load control, or clear a trip."""
    stations = StationFile(station, connection_with(Connection(), rig=rig, driver=driver))
    operator = operator or Operator()
    with stations.connected(operator.requests) as reached:
        settings = stations.for_rig(reached)
        if step == "load":
            operator.require_consent(
                reached, action="It goes to load control, and eases the force to zero."
            )
        with motion_on(reached, settings, plain_envelope(settings.max_force_n)) as motion:
            document: Document = {"step": step, "rig": reached.identity.name}
            if step == "zero":
                document["offset_n"] = by_hand.zero_load_cell(motion)
                stations.note_zero(document["offset_n"])
            elif step == "clear":
                reached.driver.clear_trip()
            elif step == "load":
                by_hand.to_load_control(motion)
            elif step == "position":
                by_hand.to_position_control(motion)
            else:
                raise SetupError(f"{step!r} is not position, zero, load or clear")
            status = reached.driver.status()
    force = with_reason("force_n", status.force_n, "the feedback is switched off")
    return document | force | {"fault": None if status.fault == "wrong_mode" else status.fault}


def hold(
    plan: str | Path,
    force_n: float | None = None,
    seconds: float | None = None,
    *,
    rig: str | None = None,
    driver: str | None = None,
    station: str | Path | None = None,
    operator: Operator | None = None,
) -> Document:
    """Hold a force for focusing, by default the plan's first peak, and unload again.

    With no `seconds` it lasts until the operator answers, or the plan's `pause_s` at most.
    """
    loaded = load_plan(Path(plan)).connected_to(rig=rig, driver=driver)
    operator, loads = operator or Operator(), loaded.plan.loads
    force_n = loads[0].peak_n if force_n is None else force_n
    lowest_n, highest_n = (
        min(0, *(load.valley_n for load in loads)),
        max(load.peak_n for load in loads),
    )
    if not lowest_n <= force_n <= max(highest_n, 0):
        raise SetupError(
            f"{force_n:g} N is outside the plan's own forces, {lowest_n:,.0f} to "
            f"{highest_n:,.0f} N, and would overload the specimen"
        )
    if seconds is not None and not 0 <= seconds <= 86_400:
        raise SetupError("--seconds must be from 0 to 86,400")
    stations = StationFile(station, loaded.plan.connection)
    with stations.connected(operator.requests) as reached:
        settings = stations.for_rig(reached)
        limit_n = loaded.checked(settings.max_force_n).force_limit_n
        stations.require_commissioned(reached)
        operator.require_consent(reached, action=f"It goes to {force_n:,.0f} N, and holds.")
        with motion_on(reached, settings, envelope_for(loaded.plan, limit_n)) as motion:
            if seconds is None:
                question = f"Holding {force_n:,.0f} N. Press Enter to unload."
                answer = in_background(lambda: operator.ask(question), operator.requests.wake)
                by_hand.hold_force(motion, force_n, loaded.plan.limits.pause_s, answer.done)
            else:
                by_hand.hold_force(motion, force_n, seconds, lambda: False)
    return {"rig": reached.identity.name, "force_n": force_n, "unloaded": True}


def plain_envelope(highest_n: float) -> Envelope:
    limits = Limits()
    return Envelope(-highest_n, highest_n, None, limits.watchdog_s, limits.ramp_s)


@contextmanager
def motion_on(rig: RigConnection, station: Station, envelope: Envelope) -> Iterator[Motion]:
    capped = replace(envelope, highest_n=min(envelope.highest_n, station.max_force_n))
    try:
        yield Motion(rig.driver, capped, rig.pace, station.patience_s)
    except StopRequested:
        raise RigError("operator", "Stopped on request.") from None
