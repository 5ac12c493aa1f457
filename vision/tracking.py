"""One frame's measurement, given the reference and the measurement before it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vision.anchoring import anchored
from vision.confirming import inherit
from vision.crack import Crack, Measurement, Point, Status, surface_length_px
from vision.doubts import (
    odd_change,
    runs_along_streak,
    runs_into_mark,
    tip_in_glare,
    turns_along_fibre,
)
from vision.errors import FrameError, UnusableFrameError
from vision.finding import Line, find_lines, lies_along
from vision.geometry import NO_TILT, Array, Tilt, inverse, moved, resampled, unit, zoom
from vision.reference import Reference, View
from vision.seeds import Seed

MAX_SUSPECTS = 6
ROOT_REACH_PX = 40
_COVERAGE_FACTOR = 1.96
_SOILED = "a tip runs into dirt or oil, and cannot be placed"
# A second crack lies within 45° of the first, for one stress field opens both.
_PARALLEL = math.cos(math.radians(45))


def measure_frame(
    reference: Reference,
    image: Array,
    mm_per_px: float,
    previous: Measurement | None = None,
    root: Point | None = None,
    tilt: Tilt = NO_TILT,
) -> Measurement:
    """Measure the surface length from pixels alone.

    `previous` is the last usable measurement. With `root`, the crack has one tip, and is measured
    from that point. The scale, the tilt and all positions are those of the first reference.
    """
    check_scale(mm_per_px)
    known = (*previous.cracks, *previous.suspects) if previous else ()
    try:
        view = reference.view(image)
        seeds = [seed_for(crack, view.transform) for crack in known]
        trusted = [seed for seed, crack in zip(seeds, known, strict=True) if crack.confirmed]
        lines = find_lines(view.evidence, trusted, seeds[len(trusted) :])
        view = at_root(view, root, lines)
        lost_lines = previous.lost_lines if previous else 0
        lost_lines += sum(not any(continues(line, seed) for line in lines) for seed in seeds)
        cracks = _follow(lines, known, seeds, view, root, lost_lines)
    except UnusableFrameError as error:
        return Measurement("unusable", None, reason=str(error))
    found = summarise(cracks, mm_per_px, view.transform, tilt)
    if found.status == "crack" and previous and previous.status == "crack":
        found = replace(found, reason=odd_change(found, previous, mm_per_px, bool(root)))
    return replace(found, re_aimed=view.re_aimed, lost_lines=lost_lines)


def at_root(view: View, root: Point | None, lines: Sequence[Line]) -> View:
    if root is None or not lines:
        return view
    paths = [line.path for line in lines]
    return replace(view, transform=anchored(view.transform, view.evidence, root, paths))


def check_scale(mm_per_px: float) -> None:
    if not 0 < mm_per_px < math.inf:
        raise FrameError(f"the scale must be above 0 mm per pixel, not {mm_per_px}")


def seed_for(crack: Crack, transform: Array) -> Seed:
    return Seed.along(resampled(moved(crack.path, transform)), 1 if crack.bright else -1)


def as_crack(line: Line, transform: Array, root: Point | None) -> Crack | None:
    """The line in the reference's pixels; None if it does not start near `root`."""
    path = moved(resampled(line.path, max(3, len(line.path) / 150)), inverse(transform))
    ends = list(line.ends)
    if root:
        away = np.hypot(*(path - root).T)
        if away.min() > ROOT_REACH_PX:
            return None
        if away[0] > away[-1]:
            path, away, ends = path[::-1], away[::-1], ends[::-1]
        path = np.vstack([root, path[min(away.argmin() + 1, len(path) - 1) :]])
        ends[0] = replace(ends[0], spread_px=0, cut_off=False, free=False)
    points = tuple((round(x, 2), round(y, 2)) for x, y in path.tolist())
    first, last = (round(end.spread_px / zoom(transform), 2) for end in ends)
    return Crack(
        points,
        bright=line.sign > 0,
        spreads_px=(first, last),
        in_view=not any(end.cut_off for end in ends),
        anchors=(points[0] if ends[0].free else None, points[-1] if ends[1].free else None),
    )


def summarise(
    found: Sequence[Crack], mm_per_px: float, transform: Array, tilt: Tilt
) -> Measurement:
    """Confirmed cracks make up the length. Until there is one, the likeliest suspect stands in."""
    matrix = tuple(tuple(round(value, 6) for value in row) for row in transform.tolist())
    if not found:
        return Measurement("no_crack", 0.0, transform=matrix)
    ranked = sorted(
        found, key=lambda c: (not c.confirmed, -c.length_px if c.confirmed else -c.advances)
    )
    main = ranked[0]
    cracks = (main, *(crack for crack in ranked[1:] if crack.confirmed and _alike(crack, main)))
    suspects = tuple(replace(c, confirmed=False) for c in ranked if c not in cracks)[:MAX_SUSPECTS]
    length_px, spread_px = surface_length_px(cracks, tilt)
    status: Status = "crack" if main.confirmed else "unconfirmed"
    reason = "" if main.confirmed else "a new line that has not yet been seen to grow"
    if status == "crack" and not all(crack.in_view for crack in cracks):
        status, reason = "out_of_view", "an end lies on the edge of the region or the picture"
    length_mm, uncertainty_mm = length_px * mm_per_px, _COVERAGE_FACTOR * spread_px * mm_per_px
    return Measurement(
        status, _tidy(length_mm), _tidy(uncertainty_mm), reason, cracks, suspects, matrix
    )


def continues(line: Line, seed: Seed) -> bool:
    as_line = replace(line, path=seed.points)
    return line.sign == seed.sign and (
        lies_along(seed.points, line) or lies_along(line.path, as_line)
    )


def _alike(crack: Crack, main: Crack) -> bool:
    ours, theirs = (unit(each.points[-1] - each.points[0]) for each in (crack, main))
    return crack.bright == main.bright and float(abs(ours @ theirs)) >= _PARALLEL


def _tidy(value: float) -> float:
    return float(f"{value:.5g}")


def _follow(
    lines: list[Line],
    known: Sequence[Crack],
    seeds: list[Seed],
    view: View,
    root: Point | None,
    lost_lines: int,
) -> list[Crack]:
    cracks, heirs = [], []
    for line in sorted(lines, key=lambda line: -line.significance):
        if crack := as_crack(line, view.transform, root):
            parents = [old for old, seed in zip(known, seeds, strict=True) if continues(line, seed)]
            cracks.append(inherit(crack, parents, lost_lines))
            if parents and parents[0] is known[0]:
                heirs.append(cracks[-1])
                if known[0].confirmed and not root and runs_into_mark(line, seeds[0]):
                    raise UnusableFrameError(_SOILED)
            if cracks[-1].confirmed and (
                runs_along_streak(line, parents, view) or turns_along_fibre(crack, parents, known)
            ):
                raise UnusableFrameError(_SOILED)
            if cracks[-1].confirmed and tip_in_glare(line, view.glare):
                raise UnusableFrameError("glare hides a tip of the crack")
    if known and known[0].confirmed and all(crack.in_view for crack in heirs):
        kept_px = surface_length_px(heirs)[0] if heirs else 0
        if kept_px < max(0.85 * known[0].length_px - 5, 1):
            raise UnusableFrameError("part of the crack that was seen before cannot be seen")
    return cracks
