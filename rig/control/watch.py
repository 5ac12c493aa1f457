"""What the rig's readings mean, and how strongly to answer: warn, pause or unload."""

from dataclasses import dataclass
from typing import Literal

from rig.control.correction import load_error
from rig.drivers.driver import FAULTS, Burst, Envelope, Status

# Shares of the range.
WARN_ERROR = 0.01
PAUSE_ERROR = 0.05
LOAD_DROP = 0.3
# Compliance, over that of the test's first cycles.
WARN_COMPLIANCE = 1.1
FRACTURE_COMPLIANCE = 1.5
# A slack lever reads about zero, so a valley this far towards it counts as slack.
SLACK_SHARE = 0.2


@dataclass(frozen=True)
class Alarm:
    response: Literal["warn", "pause", "unload"]
    reason: str
    message: str


def watch_rig(status: Status, envelope: Envelope) -> Alarm | None:
    """Checks that hold in every state."""
    travel_mm, limit_mm = status.displacement_mm, envelope.displacement_mm
    if limit_mm and travel_mm is not None:
        # A specimen that springs back after the trip is whole: the plan's limit was too tight.
        whole = status.fault == "travel_limit" and abs(travel_mm) < limit_mm / 2
        if whole or (abs(travel_mm) > limit_mm and not status.fault):
            message = f"The displacement passed the plan's limit of {limit_mm:g} mm."
            return Alarm("unload", "displacement_limit", message)
    if status.fault:
        return Alarm("unload", status.fault, FAULTS[status.fault])
    if status.force_n is not None and abs(status.force_n) > 1.01 * envelope.highest_n:
        return Alarm("unload", "force_limit", f"The force reached {status.force_n:,.0f} N.")
    return None


def watch_cycle(
    burst: Burst, status: Status, first_compliance: float | None, correctable: bool
) -> Alarm | None:
    """Checks on the latest cycle at full amplitude. A `correctable` error is no alarm yet."""
    load, peak_n, valley_n = burst.load, status.peak_n, status.valley_n
    if peak_n is None or valley_n is None:
        return None
    seen = (
        f"The load ran from {valley_n:,.1f} to {peak_n:,.1f} N, "
        f"for a target of {load.valley_n:,.1f} to {load.peak_n:,.1f} N."
    )
    range_n = max(peak_n - valley_n, 1e-9)
    compliance = (status.stroke_mm or 0) / range_n / first_compliance if first_compliance else 1
    softer = f"The specimen's stiffness has fallen by {100 - 100 / max(compliance, 1):.0f} %."
    error = 0 if correctable else load_error(load, peak_n, valley_n)
    if compliance > FRACTURE_COMPLIANCE:
        return Alarm("unload", "fracture", softer)
    if range_n < LOAD_DROP * load.range_n:
        # Without a softer specimen to show for it, the load was lost in the rig.
        reason = "fracture" if status.stroke_mm is None else "load_lost"
        return Alarm("unload", reason, f"The load has dropped. {seen}")
    if load.valley_n > 0 and valley_n < SLACK_SHARE * load.valley_n:
        return Alarm("unload", "slack", f"The lever is going slack. {seen}")
    if error > WARN_ERROR:
        response: Literal["warn", "pause"] = "pause" if error > PAUSE_ERROR else "warn"
        return Alarm(response, "drift", f"Correction cannot hold the load. {seen}")
    if compliance > WARN_COMPLIANCE:
        return Alarm("warn", "stiffness", softer)
    return None
