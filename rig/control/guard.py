"""The one gate between any wish for a force and the rig."""

from rig.drivers.driver import Burst, Driver, Envelope, Ticket
from rig.errors import RigError
from rig.plan import Plan

MAX_GAIN = 1.25
MIN_RAMP_S = 0.5

# The lower limit of a lever that takes no reversed load: zero, less room for noise.
_BELOW_ZERO = 0.02


def envelope_for(plan: Plan, force_limit_n: float) -> Envelope:
    lowest_n = -force_limit_n * (1 if plan.fixture.reversed_load else _BELOW_ZERO)
    limits = plan.limits
    return Envelope(
        lowest_n, force_limit_n, limits.displacement_mm, limits.watchdog_s, limits.ramp_s
    )


class Guard:
    """Only this class calls a driver's `ramp` and `arm`. Its tests are written to refuse NaN."""

    def __init__(self, driver: Driver, envelope: Envelope) -> None:
        self._driver = driver
        self._envelope = envelope

    def ramp(self, force_n: float, seconds: float) -> None:
        self._allow(force_n)
        if not seconds >= MIN_RAMP_S:
            raise RigError("guard", f"A ramp of {seconds:g} s is a jolt, and was refused.")
        self._driver.ramp(force_n, seconds)

    def arm(self, burst: Burst, level_n: float | None) -> Ticket:
        """`level_n` is where the last ramp ended, for the wave rides on it."""
        load, command = burst.load, burst.command
        if level_n != command.mean_n:
            raise RigError("guard", "A burst was refused, for the rig is not at its mean force.")
        if not 0 < command.amplitude_n <= MAX_GAIN * load.amplitude_n * (1 + 1e-9):
            raise RigError("guard", "A burst was refused, for its correction is out of bounds.")
        # The command's own peak must be safe too, in case the lag that it allows for goes away.
        for force_n in (load.valley_n, load.peak_n, command.largest_n):
            self._allow(force_n)
        return self._driver.arm(burst)

    def _allow(self, force_n: float) -> None:
        lowest_n, highest_n = self._envelope.lowest_n, self._envelope.highest_n
        if not lowest_n - 1e-9 <= force_n <= highest_n + 1e-9:
            raise RigError(
                "guard",
                f"A force of {force_n:,.1f} N was refused: "
                f"the limits are {lowest_n:,.1f} and {highest_n:,.1f} N.",
            )
