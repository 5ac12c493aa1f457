"""What the readings call for: when to look again, when to mark and when to stop."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from rig.beachmarks import Mark
from rig.control.asked import mark_at
from rig.control.watch import Alarm
from rig.plan import Programme
from rig.progress import Progress
from rig.reading import CrackReading

# Aim this far past a length, so that the next reading finds it passed.
_AIM_PAST_MM = 0.02
# A rate is taken over at least this much growth, where there is so much, to outweigh noise.
_RATE_SPAN_MM = 0.1
# At the high end for steels, which brings the camera early rather than late.
_PARIS_EXPONENT = 4
# Of a power law through the 2b-N curve, likewise.
_STEEPEST_POWER = 8


@dataclass(frozen=True)
class Ending:
    reason: str
    message: str


def confirmed_length_mm(progress: Progress) -> float:
    """The latest length, if the reading before it leaves no doubt that it is a crack's.

    One false reading must never fire an overload or end a test. So the reading before must
    show a crack too, of at least half the length and at most 1 mm shorter.
    """
    if len(progress.readings) < 2 or progress.last_reading is not progress.readings[-1]:
        return 0
    before, latest = (progress.readings[at].length_mm or 0 for at in (-2, -1))
    return (
        latest if progress.readings[-1].confirmed and before >= max(latest / 2, latest - 1) else 0
    )


def due_mark(programme: Programme, progress: Progress) -> Mark | None:
    """The longest mark that the crack has passed, until it has had its cycles.

    Marks that were passed in the same interval are skipped: they would lie on one front.
    """
    length_mm = confirmed_length_mm(progress)
    if not progress.last_reading or progress.last_reading.cycles != progress.cycles:
        return None
    mark = next((m for m in reversed(programme.marks) if m.length_mm <= length_mm), None)
    if mark is None or mark.length_mm < max(progress.marked, default=0):
        return None
    return mark if progress.marked.get(mark.length_mm, 0) < mark.cycles else None


def due_ending(programme: Programme, progress: Progress) -> Ending | None:
    plan = programme.plan
    length_mm = confirmed_length_mm(progress)
    if plan.stop.length_mm and length_mm >= plan.stop.length_mm:
        return Ending("crack_length", f"The crack reached {plan.stop.length_mm:g} mm.")
    if plan.stops_at_edge and length_mm and _at_edge(progress.readings[-1]):
        return Ending("notch_edge", "A crack tip reached the notch edge.")
    if progress.cycles >= programme.block_ends[-1]:
        return Ending("end_of_blocks", "Every block was run.")
    if progress.cycles >= programme.last_cycle:
        return Ending("cycles", f"The test reached its limit of {programme.last_cycle:,} cycles.")
    return None


def next_inspection(programme: Programme, progress: Progress) -> int:
    """The cycle count at which the next picture is due."""
    last, readings = progress.last_reading, progress.readings
    if last is None or progress.look_again:
        return progress.cycles
    rules = programme.plan.inspection
    length_mm = (readings[-1].length_mm or 0) if readings else 0
    long = length_mm >= rules.long_crack_mm
    due = last.cycles + (rules.long_interval_cycles if long else rules.interval_cycles)
    if last.length_mm is not None and not _cracked(readings):
        due = last.cycles + programme.uncracked_interval(last.cycles)
    if length_mm:
        arrival = readings[-1].cycles + _cycles_to_next_event(programme, progress, length_mm)
        arrival -= _overload_since_picture(programme, progress)
        due = math.ceil(min(due, max(arrival, last.cycles + rules.min_interval_cycles)))
    return due if last.cycles >= programme.last_cycle else min(due, programme.last_cycle)


def outruns_inspections(programme: Programme, progress: Progress) -> bool:
    """Whether the crack grew by more than the plan allows between the last two pictures."""
    if len(progress.readings) < 2 or progress.last_reading is not progress.readings[-1]:
        return False
    before, latest = (progress.readings[at].length_mm or 0 for at in (-2, -1))
    return latest - before > programme.plan.limits.growth_mm


def crack_alarm(programme: Programme, progress: Progress) -> Alarm | None:
    """Why cycling must not go on from the picture just taken."""
    readings, last = progress.readings, progress.last_reading
    if len(readings) < 2 or last is not readings[-1] or last.cycles != progress.cycles:
        return None
    if not last.in_view and confirmed_length_mm(progress):
        return Alarm("pause", "crack_left_view", "A crack tip has left the camera's view.")
    closest = last.cycles - readings[-2].cycles <= programme.plan.inspection.min_interval_cycles
    if closest and readings[-2].length_mm and outruns_inspections(programme, progress):
        return Alarm("unload", "crack_too_fast", "The crack outruns the closest inspections.")
    return None


def _at_edge(reading: CrackReading) -> bool:
    return reading.edge_gap_mm is not None and reading.edge_gap_mm <= 0


def _cycles_to_next_event(programme: Programme, progress: Progress, length_mm: float) -> float:
    """Until the crack should pass a mark, a stop or the notch edge, or grow too far unseen."""
    plan, latest = programme.plan, progress.readings[-1]
    marked_mm = max(progress.marked, default=0)
    targets = [mark.length_mm for mark in programme.marks if mark.length_mm > marked_mm][:1]
    targets += [length_mm + 0.75 * plan.limits.growth_mm, plan.stop.length_mm or math.inf]
    if latest.edge_gap_mm is not None and (plan.stops_at_edge or not _at_edge(latest)):
        # Each tip takes about half of the growth.
        targets.append(length_mm + 2 * latest.edge_gap_mm)
    target_mm = min(targets)
    if target_mm <= length_mm or not latest.in_view or outruns_inspections(programme, progress):
        # Look again at once; but ever less often at a line that stays unconfirmed.
        doubted = list(takewhile(_in_doubt, reversed(progress.readings)))
        return latest.cycles - doubted[-1].cycles if doubted else 0
    rate = _relative_rate(progress.readings)
    if rate is None:
        return (
            math.inf if len(_cracked(progress.readings)) > 1 else _first_guess(progress, target_mm)
        )
    return math.log((target_mm + _AIM_PAST_MM) / length_mm) / rate


def _overload_since_picture(programme: Programme, progress: Progress) -> float:
    """The base cycles that would grow the crack as far as the overload that no picture has seen."""
    if progress.unseen_mark_mm is None:
        return 0
    mark = mark_at(programme, progress.unseen_mark_mm)
    return mark.cycles * (1 + mark.raise_percent / 100) ** _PARIS_EXPONENT


def _in_doubt(reading: CrackReading) -> bool:
    return bool(reading.length_mm) and not reading.confirmed


def _cracked(readings: Sequence[CrackReading]) -> list[tuple[int, float]]:
    return [(reading.cycles, reading.length_mm) for reading in readings if reading.length_mm]


def _relative_rate(readings: Sequence[CrackReading]) -> float | None:
    """d(ln 2b)/dN. Cracks speed up, so a straight line would bring the camera too late."""
    *earlier, (cycles, length_mm) = _cracked(readings)
    if not earlier:
        return None
    shorter = [point for point in earlier if point[1] <= length_mm - _RATE_SPAN_MM]
    then, was_mm = shorter[-1] if shorter else earlier[0]
    if then >= cycles or was_mm >= length_mm:
        return None
    return math.log(length_mm / was_mm) / (cycles - then)


def _first_guess(progress: Progress, target_mm: float) -> float:
    """A crack seen once may have done all its growing since the picture before, or be steep."""
    if len(progress.readings) < 2:
        return 0
    before, latest = progress.readings[-2], progress.readings[-1]
    ratio = target_mm / (latest.length_mm or target_mm)
    steep: float = latest.cycles * (ratio ** (1 / _STEEPEST_POWER) - 1)
    return min((latest.cycles - before.cycles) * (ratio - 1), steep)
