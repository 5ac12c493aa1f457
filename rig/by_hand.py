"""Setting up a test: control modes, zeroing, a hold for focusing, and a low-load trial."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from rig.control.motion import Motion
from rig.control.requests import StopRequested
from rig.drivers.driver import FAULTS, Burst, Status
from rig.errors import RigError, SetupError
from rig.load import Load

TRIAL_CYCLES = 5


@dataclass(frozen=True)
class Trial:
    """What the rig's own feedback showed at a low load; None where it has none."""

    level_n: float | None
    range_n: float | None


def to_position_control(motion: Motion) -> None:
    _transfer(motion, to_load=False)


def to_load_control(motion: Motion) -> None:
    """Take over at the present force, then ease that force to zero."""
    _transfer(motion, to_load=True)
    with _driving(motion):
        pass


def zero_load_cell(motion: Motion) -> float:
    """With the lever mounted and the specimen free. Returns the offset in N."""
    if _at_rest(motion).fault != "wrong_mode":
        raise SetupError(
            "zero in position control: in load control the rig would chase the new zero"
        )
    return motion.driver.zero()


def hold_force(motion: Motion, force_n: float, seconds: float, until: Callable[[], bool]) -> None:
    motion.require_idle()
    with _driving(motion), suppress(StopRequested):
        motion.ramp_to(force_n)
        motion.wait_for(until, seconds)


def low_load_trial(motion: Motion, load: Load) -> Trial:
    """A few slow cycles, with the feedback sampled throughout."""
    motion.require_idle()
    readable = motion.driver.capabilities.reads_force
    samples: list[float | None] = []
    with _driving(motion):
        motion.ramp_to(load.mean_n)
        level_n = motion.poll().force_n
        motion.arm(Burst(load, load, TRIAL_CYCLES))
        motion.driver.start()
        clock = motion.pace.clock
        deadline = clock.now() + TRIAL_CYCLES / load.frequency_hz + motion.patience_s * clock.speed
        while (status := motion.poll()).moving and status.done < TRIAL_CYCLES:
            if clock.now() > deadline:
                raise RigError("rig_timeout", "The trial's cycles did not end.")
            samples += [status.force_n] * (status.done >= 1)
            motion.rest(0)
        samples += [status.peak_n, status.valley_n]
        if status.done < TRIAL_CYCLES:
            raise RigError(
                "no_cycles", f"The rig ran {status.done} of {TRIAL_CYCLES} trial cycles."
            )
    forces = [force_n for force_n in samples if force_n is not None]
    return Trial(level_n, max(forces) - min(forces)) if readable and forces else Trial(None, None)


@contextmanager
def _driving(motion: Motion) -> Iterator[None]:
    """Limits first, and unloaded afterwards whatever happens."""
    motion.driver.prepare(motion.envelope, False)
    try:
        yield
    finally:
        motion.halt()
        if not motion.unload():
            raise RigError("not_unloaded", "The rig could not be seen to unload.")


def _at_rest(motion: Motion) -> Status:
    status = motion.driver.status()
    if status.fault not in (None, "wrong_mode"):
        raise RigError(status.fault or "", FAULTS[status.fault or ""])
    if status.moving:
        raise RigError("rig_busy", "The rig is moving. Is a test running?")
    return status


def _transfer(motion: Motion, to_load: bool) -> None:
    before_n = _at_rest(motion).force_n
    if to_load and abs(before_n or 0) > motion.envelope.highest_n:
        raise RigError(
            "force_limit", f"The rig bears {before_n:,.0f} N, past the station's maximum."
        )
    motion.driver.transfer(to_load)
    after_n = motion.driver.status().force_n
    bump_n = abs((after_n or 0) - (before_n or 0))
    if not math.isclose(
        bump_n, 0, abs_tol=max(2 * motion.driver.resolution_n, 0.02 * abs(before_n or 0))
    ):
        motion.driver.transfer(False)
        raise RigError("bump", f"The force jumped by {bump_n:,.0f} N; position control is back on.")
