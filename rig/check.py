"""The dry run: what a plan would do, and whether it may."""

import math
from dataclasses import dataclass

from rig.beachmarks import Mark
from rig.errors import SetupError
from rig.load import Load
from rig.plan import Plan, Programme

LIMIT_MARGIN = 1.1
SLACK_WARNING = 0.015
MIN_AMPLITUDE_N = 0.001


@dataclass(frozen=True)
class PlanCheck:
    """An accepted plan's limit, length and warnings. `overloads` are those on the highest block."""

    force_limit_n: float
    overloads: tuple[tuple[Mark, Load], ...]
    cycling_s: float
    duration_s: float
    warnings: tuple[str, ...]


def check_plan(plan: Plan, ultimate_mpa: float, max_force_n: float) -> PlanCheck:
    """Raise `SetupError` for a plan that must not run on a station good for `max_force_n`."""
    programme = Programme(plan)
    strongest = max(programme.marks, key=lambda mark: mark.raise_percent, default=None)
    warnings: list[str] = []
    forces: list[tuple[float, str]] = []
    for number, load in enumerate(programme.loads, start=1):
        place = f"blocks[{number}]"
        warnings += _check_block(plan, load, ultimate_mpa, place)
        forces.append((load.largest_n, f"{place}: the force"))
        if strongest:
            mark = f"the overload for the mark at {strongest.length_mm:g} mm"
            forces.append((strongest.overload(load).largest_n, f"{place}: {mark}"))

    highest_n, cause = max(forces, key=lambda force: force[0])
    limit_n = _force_limit(plan, highest_n, cause, max_force_n)
    if (stress := _nominal_mpa(plan, highest_n)) > ultimate_mpa:
        warnings.append(
            f"{cause} takes the nominal von Mises stress to {stress:,.0f} MPa, past the ultimate "
            f"strength of {ultimate_mpa:,.0f} MPa. Published tests had such overloads."
        )
    if limit_n < 1.02 * highest_n:
        warnings.append(f"The force limit is within 2 % of the highest force, {highest_n:,.0f} N.")

    overloads: tuple[tuple[Mark, Load], ...] = ()
    if strongest:
        base = max(programme.loads, key=lambda load: strongest.overload(load).peak_n)
        overloads = tuple((mark, mark.overload(base)) for mark in programme.marks)
    return PlanCheck(limit_n, overloads, *_durations(programme), tuple(warnings))


def _nominal_mpa(plan: Plan, force_n: float) -> float:
    return plan.fixture.von_mises_mpa(force_n, plan.specimen.diameter_mm)


def _check_block(plan: Plan, load: Load, ultimate_mpa: float, place: str) -> list[str]:
    if load.amplitude_n < MIN_AMPLITUDE_N:
        raise SetupError(f"{place}: an amplitude of {load.amplitude_n:.2g} N is too small to apply")
    if load.valley_n <= 1e-9 * load.amplitude_n and not plan.fixture.reversed_load:
        raise SetupError(
            f"{place}: the lever would go slack, for the valley force is {load.valley_n:,.1f} N. "
            "The mean must be above the amplitude, unless fixture.reversed_load is true."
        )
    if (stress := _nominal_mpa(plan, load.largest_n)) > ultimate_mpa:
        raise SetupError(
            f"{place}: at {load.largest_n:,.0f} N the nominal von Mises stress, {stress:,.0f} MPa, "
            f"passes the ultimate strength of {ultimate_mpa:,.0f} MPa. Are the units right?"
        )
    if not plan.fixture.reversed_load and load.valley_n < SLACK_WARNING * load.peak_n:
        return [
            f"{place}: the valley of {load.valley_n:,.1f} N is under 1.5 % of the peak, "
            "so the lever is close to going slack."
        ]
    return []


def _force_limit(plan: Plan, highest_n: float, cause: str, max_force_n: float) -> float:
    asked_n = plan.limits.force_n
    for limit_n, name in ((max_force_n, "the station's maximum"), (asked_n, "limits.force_n")):
        if limit_n is not None and highest_n > limit_n:
            raise SetupError(
                f"{cause} reaches {highest_n:,.1f} N, which passes the force limit: "
                f"{name} is {limit_n:,.1f} N"
            )
    if asked_n is not None and asked_n > max_force_n:
        raise SetupError(
            f"limits.force_n: {asked_n:,.0f} N is above the station's maximum, {max_force_n:,.0f} N"
        )
    return asked_n or min(LIMIT_MARGIN * highest_n, max_force_n)


def _holds(programme: Programme) -> int:
    """Pictures of a specimen that never cracks."""
    last, holds, cycles = programme.last_cycle, 1, 0
    usual = programme.uncracked_interval(last)
    while (interval := programme.uncracked_interval(cycles)) > usual and cycles < last:
        holds, cycles = holds + 1, cycles + interval
    return holds + math.ceil(max(last - cycles, 0) / usual)


def _durations(programme: Programme) -> tuple[float, float]:
    """Cycling alone, and with holds and marks, if the test ran to its last cycle."""
    plan, last = programme.plan, programme.last_cycle
    blocks = (plan.blocks[at] for at in programme.order)
    cycling_s = sum(
        max(min(end, last) - (end - block.cycles), 0) / block.frequency_hz
        for block, end in zip(blocks, programme.block_ends, strict=True)
    )
    ramps_s = 2 * plan.limits.ramp_s
    holding_s = _holds(programme) * (ramps_s + plan.inspection.settle_s)
    if plan.connection.camera == "none":
        holding_s = 0
    marking_s = sum(mark.cycles / mark.frequency_hz + ramps_s / 2 for mark in programme.marks)
    changes = sum(end < last for end in programme.block_ends)
    return cycling_s, cycling_s + holding_s + marking_s + ramps_s * (1 + changes / 2)
