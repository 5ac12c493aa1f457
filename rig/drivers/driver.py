"""What the controller needs from any rig."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

from rig.errors import RigError
from rig.load import Load

Ticket = dict[str, Any]
"""What a driver needs to count a burst later, even in another process. It is journalled."""


@dataclass(frozen=True)
class Capabilities:
    reads_force: bool
    reads_peaks: bool
    reads_faults: bool
    sets_limits: bool
    counts_cycles: bool
    stops_on_count: bool
    tapers: bool
    watchdog: bool


@dataclass(frozen=True)
class Identity:
    """`session` changes when the controller restarts, in a dialect that can tell."""

    name: str
    virtual: bool = False
    session: str | None = None
    zero_offset_n: float | None = None


@dataclass(frozen=True)
class Envelope:
    """The limits that the guard holds, and that the controller is given where it takes them."""

    lowest_n: float
    highest_n: float
    displacement_mm: float | None
    watchdog_s: float
    ramp_s: float


@dataclass(frozen=True)
class Burst:
    """A counted run of cycles. `load` is to be reached; `command` is corrected for lag."""

    load: Load
    command: Load
    cycles: int
    taper_cycles: int = 0
    overload: bool = False


@dataclass(frozen=True)
class Status:
    """`done` counts the armed burst. Peak, valley and stroke are its latest cycle's.

    A value that the dialect cannot read is None, but for a force, which is then the commanded
    one. `fault` is a key of `FAULTS`.
    """

    moving: bool
    done: int = 0
    fault: str | None = None
    force_n: float | None = None
    displacement_mm: float | None = None
    peak_n: float | None = None
    valley_n: float | None = None
    stroke_mm: float | None = None


@dataclass(frozen=True)
class Count:
    """The true number of cycles lies from `low` to `high`."""

    low: int
    high: int


FAULTS = {
    "emergency_stop": "The emergency stop was pressed.",
    "oil_fault": "The rig reports a fault in its oil supply.",
    "rig_fault": "The rig reports a fault.",
    "actuator_off": "The actuator is switched off.",
    "travel_limit": "The actuator ran to its displacement limit.",
    "force_limit": "The rig tripped on its upper force limit.",
    "low_force_limit": "The rig tripped on its lower force limit.",
    "watchdog": "The rig heard nothing from the PC for too long, and unloaded by its watchdog.",
    "wrong_mode": "The rig is not in load control.",
    "controller_restarted": "The rig's controller restarted, or its settings were changed.",
}


class Driver(Protocol):
    """One thread calls these. A method that starts a motion returns while it goes on."""

    capabilities: Capabilities

    @property
    def max_poll_s(self) -> float: ...

    @property
    def max_burst_s(self) -> float: ...

    @property
    def resolution_n(self) -> float:
        """How far a force reading may be off for no fault."""

    def identify(self) -> Identity:
        """Reach the rig without moving or changing anything."""

    def status(self) -> Status: ...

    def prepare(self, envelope: Envelope, clear_trip: bool) -> None:
        """Set and read back the limits, and make the rig ready to move."""

    def ramp(self, force_n: float, seconds: float) -> None: ...

    def arm(self, burst: Burst) -> Ticket:
        """Set and read back a burst about the present force. Nothing moves yet."""

    def start(self) -> None:
        """Start the armed burst. The command is sent once; if it is lost, no cycle runs."""

    def halt(self) -> None:
        """Stop any motion at once, keeping the load. Safe to call at any time."""

    def count(self, ticket: Ticket) -> Count:
        """The cycles of a burst that is over."""

    def unload(self, seconds: float) -> None:
        """Start a ramp to zero force."""

    def release(self) -> None:
        """Let go of an unloaded rig."""

    def transfer(self, to_load: bool) -> None:
        """Change between position and load control."""

    def zero(self) -> float:
        """Take the present reading as zero force, and return that offset."""

    def clear_trip(self) -> None: ...

    def close(self) -> None: ...


def measured(reply: str) -> float | None:
    """A reading, or None for SCPI's not-a-number and infinities."""
    value = float(reply)
    if not math.isfinite(value):
        raise ValueError(f"{reply!r} is not a number")
    return value if abs(value) < 9e37 else None


def matches(sent: float | str, reply: str, resolution: float = 0) -> bool:
    if isinstance(sent, str):
        return reply.upper() == sent.upper()
    try:
        return math.isclose(float(reply), sent, rel_tol=1e-8, abs_tol=resolution + 1e-12)
    except ValueError:
        return False


def confirm(name: str, sent: float | str, reply: str, resolution: float = 0) -> None:
    """Raise unless a setting read back as it was sent."""
    if not matches(sent, reply, resolution):
        raise RigError("setting_mismatch", f"{name} should be {sent}, but reads back as {reply}.")
