"""What lies ahead of a test: the next picture, a mark by hand, and the end."""

from dataclasses import dataclass

import numpy as np

from lifecalc.growth import expected_cycles
from rig.beachmarks import Mark
from rig.control.asked import mark_at, why_no_mark
from rig.control.schedule import next_inspection
from rig.load import Load
from rig.plan import Programme
from rig.progress import Progress
from rig.reading import CrackReading


@dataclass(frozen=True)
class Outlook:
    cycles: int
    load: Load
    reading: CrackReading | None
    """The last usable one."""
    next_inspection: int | None
    mark: Mark | None
    no_mark: str | None
    end: int
    end_basis: str


def outlook(programme: Programme, progress: Progress) -> Outlook:
    reading = progress.readings[-1] if progress.readings else None
    no_mark = why_no_mark(programme, progress)
    has_camera = programme.plan.connection.camera != "none"
    return Outlook(
        progress.cycles_so_far,
        programme.loads[programme.block_after(progress.cycles)],
        reading,
        next_inspection(programme, progress) if has_camera else None,
        mark_at(programme, reading.length_mm or 0) if reading and not no_mark else None,
        no_mark,
        *_end(programme, progress),
    )


def _end(programme: Programme, progress: Progress) -> tuple[int, str]:
    """Where the crack's growth so far meets a stop rule, if that is before the last cycle."""
    plan, cracked = programme.plan, [r for r in progress.readings if r.length_mm and r.confirmed]
    targets_mm = [plan.stop.length_mm] if plan.stop.length_mm and cracked else []
    if plan.stops_at_edge and cracked and (gap_mm := cracked[-1].edge_gap_mm) is not None:
        # Each tip takes about half of the growth.
        targets_mm.append((cracked[-1].length_mm or 0) + 2 * max(gap_mm, 0))
    if targets_mm:
        counts, lengths_mm, spreads_mm = np.array(
            [(r.cycles, r.length_mm, r.uncertainty_mm or 0) for r in cracked]
        ).T
        expected = expected_cycles(counts, lengths_mm, min(targets_mm), spreads_mm)
        if expected is not None and expected < programme.last_cycle:
            return round(expected), "crack_growth"
    return programme.last_cycle, "last_cycle"


class Timetable:
    """Rig time from one cycle count to another: cycling, and holds at the plan's usual spacing."""

    def __init__(self, programme: Programme) -> None:
        plan = programme.plan
        blocks = [plan.blocks[at] for at in programme.order]
        self._cycles = np.array([0, *programme.block_ends], dtype=float)
        self._seconds = np.cumsum([0, *(block.cycles / block.frequency_hz for block in blocks)])
        self._hold_s = 2 * plan.limits.ramp_s + plan.inspection.settle_s
        self._hold_s *= plan.connection.camera != "none"
        self._interval = plan.inspection.interval_cycles

    def seconds(self, now: int, then: int) -> float:
        start_s, end_s = np.interp([now, max(then, now)], self._cycles, self._seconds)
        return float(end_s - start_s) + max(then - now, 0) // self._interval * self._hold_s
