"""A beach mark that the operator asks for, between those of the schedule."""

from dataclasses import replace

from rig.beachmarks import Mark
from rig.plan import Programme
from rig.progress import Progress

SAME_FRONT_MM = 0.1


def mark_at(programme: Programme, length_mm: float) -> Mark:
    """With the schedule's overload for this length, which the plan's check has allowed for."""
    passed = (mark for mark in reversed(programme.marks) if mark.length_mm <= length_mm)
    return replace(next(passed, programme.marks[0]), length_mm=round(length_mm, 3))


def why_no_mark(programme: Programme, progress: Progress) -> str | None:
    """What speaks against an overload now, going by the last reading."""
    last = progress.last_reading
    if not programme.marks:
        return "the plan has no beach marks, so its force limit allows no overload"
    if last is None or not last.length_mm or not last.confirmed:
        return "the last picture shows no confirmed crack"
    if progress.marked_at_mm is not None and last.length_mm < progress.marked_at_mm + SAME_FRONT_MM:
        return f"the crack has grown by less than {SAME_FRONT_MM:g} mm since the last mark"
    return None
