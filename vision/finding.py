"""Every crack-like line in one frame's evidence."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vision.evidence import Evidence
from vision.geometry import Array, chord, distances, resampled, sampled
from vision.seeds import Seed, find_seeds
from vision.streaks import Streaks
from vision.tips import cross_sections, is_free, place_tip
from vision.tracing import Trace, trace

MAX_WIDTH_PX = 5.5
"""At the scale where the line is traced; wider lines are traced in a shrunken picture."""
MAX_WIDTH_SHARE = 0.025
"""Of the picture's shorter side."""
_SAME_LINE_PX = 4
_NEIGHBOURS_PX = 30
_MIN_CLEARNESS = 4
_CROWDED_SPREAD_PX = 2


@dataclass(frozen=True)
class End:
    """A `free` end has clean surface ahead; one that is `cut_off` runs out of sight."""

    spread_px: float
    cut_off: bool
    free: bool


@dataclass(frozen=True)
class Line:
    """A path from tip to tip in the frame's pixels, and how far it stands out of the noise.

    It was traced in a picture shrunk by `scale`.
    """

    path: Array
    sign: int
    ends: tuple[End, End]
    width_px: float
    significance: float
    scale: int = 1


def find_lines(
    evidence: Evidence,
    trusted: Sequence[Seed] = (),
    suspected: Sequence[Seed] = (),
    search: bool = True,
    within: Array | None = None,
) -> list[Line]:
    """Lines along the seeds, and with `search` any others that pass through the mask `within`.

    A line along a `trusted` seed may be faint; all others must pass every test.
    """
    lines: list[Line] = []
    streaks = Streaks(evidence, [seed.points for seed in trusted])
    for layer in _layers(evidence):
        given = [replace(seed, points=seed.points / layer.scale) for seed in (*trusted, *suspected)]
        for index, seed in enumerate(given + (find_seeds(layer, within) if search else [])):
            if any(_explains(line, seed, layer) for line in lines):
                continue
            if line := _line_from(layer, seed, streaks, lenient=index < len(trusted)):
                lines = _with(line, lines, streaks)
    return lines


def _explains(line: Line, seed: Seed, layer: Evidence) -> bool:
    """Whether the seed is the line itself, or its halo, which is always the fainter."""
    if not lies_along(seed.points * layer.scale, line):
        return False
    if seed.sign == line.sign:
        return True
    theirs = line.sign * sampled(layer.new, line.path[None] / layer.scale)
    return bool(np.median(seed.sign * sampled(layer.new, seed.points[None])) < np.median(theirs))


def _with(line: Line, lines: list[Line], streaks: Streaks) -> list[Line]:
    """Of two lines in one place the longer stays, unless it is only a streak."""
    kept = []
    for other in lines:
        if lies_along(line.path, other):
            if not streaks.covers(other, line, other.scale):
                return lines
        elif not lies_along(other.path, line):
            kept.append(other)
        elif streaks.covers(line, other, line.scale):
            return lines
    return [*kept, line]


def trace_line(evidence: Evidence, seed: Seed) -> Trace | None:
    # With no reference, the surface's own marks are in the way, and only strong contrast counts.
    return trace(evidence, seed, 0.35 if evidence.old is None else 0.1)


def _line_from(evidence: Evidence, seed: Seed, streaks: Streaks, lenient: bool) -> Line | None:
    found = trace_line(evidence, seed)
    sharp = streaks.line_within(found) if found and evidence.scale == 1 else None
    line = sharp and _judge(evidence, sharp, lenient)
    line = line or (found and _judge(evidence, found, lenient))
    if line and not all(end.free or end.cut_off for end in line.ends):
        # It may have run on along something fainter that it touches, such as the rim of a drop.
        found = trace(evidence, seed, 0.5)
        bolder = found and _judge(evidence, found, lenient)
        if bolder and chord(bolder.path) < chord(line.path) - 2 * _SAME_LINE_PX * evidence.scale:
            line = bolder
    return line if line and (lenient or not _is_rim(line)) else None


def _is_rim(line: Line) -> bool:
    """An arc that goes on at both ends."""
    bow_px = distances(line.path, line.path[[0, -1]]).max()
    return not any(end.free for end in line.ends) and bow_px > 0.12 * chord(line.path)


def lies_along(points: Array, line: Line) -> bool:
    """Whether most of the points are on the line or in the halo beside it."""
    some = points[:: max(len(points) // 30, 1)]
    reach_px = _SAME_LINE_PX + line.width_px
    return bool(np.mean(distances(some, resampled(line.path, 6)) < reach_px) > 0.6)


def _layers(evidence: Evidence) -> Iterator[Evidence]:
    widest_px = MAX_WIDTH_SHARE * min(evidence.new.shape)
    yield evidence
    while 2 * evidence.scale * MAX_WIDTH_PX <= widest_px:
        evidence = evidence.coarser()
        yield evidence


def _follows_old_mark(evidence: Evidence, found: Trace) -> bool:
    """A scratch or an edge that has shifted, or caught the light, leaves a line beside itself."""
    if evidence.old is None:
        return False
    section = np.median(cross_sections(evidence.old, found.path), axis=0)
    return bool(np.ptp(section) > 0.8 * found.strength)


def _one_of_many(evidence: Evidence, found: Trace) -> bool:
    """Wiped oil and grinding leave streaks side by side. A crack stands out from its neighbours."""
    across = np.arange(-_NEIGHBOURS_PX, _NEIGHBOURS_PX + 1)
    sections = cross_sections(evidence.detail, found.path, across)
    section = np.median(found.sign * sections, axis=0)
    beside = np.sort(np.abs(section[np.abs(across) > 7]))
    # A few of the strongest are left out, to allow for a second crack.
    return bool(section[np.abs(across) <= 1].max() < 7 * beside[-8])


def _judge(evidence: Evidence, found: Trace, lenient: bool) -> Line | None:
    """A crack is thin, long, alike on both sides, clear of the noise and absent before."""
    path, sign = found.path, found.sign
    section = sign * np.median(cross_sections(evidence.new, path, np.arange(-8, 8.1, 0.5)), axis=0)
    left, right, top = section[:4].mean(), section[-4:].mean(), section[14:19].max()
    width_px = np.sum(section > (top + max(left, right)) / 2) / 2
    # Sharpening, in the camera or in levelling, puts a halo of the other sign beside every line.
    halo = min(left, right) - section.min() > top - max(left, right)
    if halo or width_px > MAX_WIDTH_PX or abs(left - right) > top - max(left, right):
        return None
    clearness = found.strength / float(np.median(sampled(evidence.noise, path[None])))
    significance = (clearness - 2) * np.sqrt(len(path))
    if significance < (4 if lenient else 12) or clearness < (0 if lenient else _MIN_CLEARNESS):
        return None
    if not lenient and (_follows_old_mark(evidence, found) or _one_of_many(evidence, found)):
        return None

    ends = []
    for cut_off in found.cut_off:
        path, spread = (path[::-1], 0.0) if cut_off else place_tip(evidence, path[::-1], sign)
        free = not cut_off and is_free(evidence, path, sign)
        spread = spread if free or cut_off else math.hypot(spread, _CROWDED_SPREAD_PX)
        ends.append(End(spread * evidence.scale, cut_off, free))
    slenderness = 3 if lenient else 5 if evidence.scale == 1 else 20
    if chord(path) < slenderness * width_px:
        return None
    scale = evidence.scale
    return Line(path * scale, sign, (ends[0], ends[1]), width_px * scale, significance, scale)
