"""One frame's measurement, given the reference and the measurement before it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from vision.crack import Crack, Measurement, Point, Status, surface_length_px
from vision.errors import FrameError, UnusableFrameError
from vision.finding import Line, find_lines, lies_along
from vision.geometry import Array, inverse, moved, resampled, zoom
from vision.reference import Reference, View
from vision.seeds import Seed

MIN_GROWTH_PX = 4
MAX_SUSPECTS = 6
ROOT_REACH_PX = 40
_COVERAGE_FACTOR = 1.96
_GLARE_REACH_PX = 6


def measure_frame(
    reference: Reference,
    image: Array,
    mm_per_px: float,
    previous: Measurement | None = None,
    root: Point | None = None,
) -> Measurement:
    """Measure the surface length from pixels alone.

    `previous` is the last usable measurement. With `root`, the crack has one tip, and is measured
    from that point of the reference picture.
    """
    check_scale(mm_per_px)
    known = (*previous.cracks, *previous.suspects) if previous else ()
    try:
        view = reference.view(image)
        seeds = [seed_for(crack, view.transform) for crack in known]
        lines = find_lines(view.evidence, seeds)
        cracks = _follow(lines, known, seeds, view, root)
    except UnusableFrameError as error:
        return Measurement("unusable", None, reason=str(error))
    return summarise(cracks, mm_per_px, view.transform)


def check_scale(mm_per_px: float) -> None:
    if not 0 < mm_per_px < math.inf:
        raise FrameError(f"the scale must be above 0 mm per pixel, not {mm_per_px}")


def seed_for(crack: Crack, transform: Array) -> Seed:
    return Seed.along(resampled(moved(crack.path, transform)), 1 if crack.bright else -1)


def as_crack(line: Line, transform: Array, root: Point | None) -> Crack | None:
    """The line in the reference's pixels; None if it does not start near `root`."""
    path = moved(resampled(line.path, max(4, len(line.path) / 100)), inverse(transform))
    spreads = [spread / zoom(transform) for spread in line.spreads_px]
    cut_off = list(line.cut_off)
    if root:
        away = np.hypot(*(path - root).T)
        if away.min() > ROOT_REACH_PX:
            return None
        if away[0] > away[-1]:
            path, away, spreads, cut_off = path[::-1], away[::-1], spreads[::-1], cut_off[::-1]
        path = np.vstack([root, path[min(away.argmin() + 1, len(path) - 1) :]])
        spreads[0], cut_off[0] = 0, False
    points = tuple((round(x, 2), round(y, 2)) for x, y in path.tolist())
    return Crack(
        points,
        bright=line.sign > 0,
        spreads_px=(round(spreads[0], 2), round(spreads[1], 2)),
        in_view=not any(cut_off),
        first_tips=(points[0], points[-1]),
    )


def summarise(found: Sequence[Crack], mm_per_px: float, transform: Array) -> Measurement:
    """Confirmed cracks make up the length. Until there is one, the likeliest suspect stands in."""
    matrix = tuple(tuple(round(value, 6) for value in row) for row in transform.tolist())
    if not found:
        return Measurement("no_crack", 0.0, transform=matrix)
    cracks = tuple(crack for crack in found if crack.confirmed) or (found[0],)
    suspects = tuple(crack for crack in found if crack not in cracks)[:MAX_SUSPECTS]
    length_px, spread_px = surface_length_px(cracks)
    status: Status = "crack" if cracks[0].confirmed else "unconfirmed"
    reason = "" if cracks[0].confirmed else "a new line that has not yet been seen to grow"
    if status == "crack" and not all(crack.in_view for crack in cracks):
        status, reason = "out_of_view", "an end lies on the edge of the region or the picture"
    length_mm, uncertainty_mm = length_px * mm_per_px, _COVERAGE_FACTOR * spread_px * mm_per_px
    return Measurement(
        status, _tidy(length_mm), _tidy(uncertainty_mm), reason, cracks, suspects, matrix
    )


def _tidy(value: float) -> float:
    return float(f"{value:.5g}")


def _follow(
    lines: list[Line], known: Sequence[Crack], seeds: list[Seed], view: View, root: Point | None
) -> list[Crack]:
    """Hand each known crack's history on to the line that it has become."""
    cracks = []
    heirs: dict[Crack, list[Crack]] = {crack: [] for crack in known}
    for line in sorted(lines, key=lambda line: -line.significance):
        crack = as_crack(line, view.transform, root)
        if crack is None:
            continue
        parents = [old for old, seed in zip(known, seeds, strict=True) if _continues(line, seed)]
        crack = _inherit(crack, parents)
        if crack.confirmed and _tip_in_glare(line, view.glare) and not root:
            raise UnusableFrameError("glare hides a tip of the crack")
        for parent in parents:
            heirs[parent].append(crack)
        cracks.append(crack)
    for old, new in heirs.items():
        kept_px = sum(crack.length_px for crack in new)
        if old.confirmed and kept_px < 0.8 * old.length_px - 5 and all(c.in_view for c in new):
            raise UnusableFrameError("part of the crack that was seen before cannot be seen")
    return cracks


def _continues(line: Line, seed: Seed) -> bool:
    as_line = replace(line, path=seed.points)
    return line.sign == seed.sign and (
        lies_along(seed.points, line) or lies_along(line.path, as_line)
    )


def _inherit(crack: Crack, parents: list[Crack]) -> Crack:
    if not parents:
        return crack
    eldest = max(parents, key=lambda parent: (parent.confirmed, parent.sightings))
    first = eldest.first_tips or (eldest.path[0], eldest.path[-1])
    needed_px = max(MIN_GROWTH_PX, 3 * math.hypot(*crack.spreads_px, *eldest.spreads_px))
    grown = crack.length_px - math.dist(*first) >= needed_px
    return replace(
        crack,
        confirmed=eldest.confirmed or grown,
        sightings=eldest.sightings + 1,
        first_tips=first,
    )


def _tip_in_glare(line: Line, glare: Array) -> bool:
    size = (2 * _GLARE_REACH_PX + 1,) * 2
    return line.sign < 0 and any(
        cv2.getRectSubPix(glare, size, tuple(line.path[end].tolist())).any() for end in (0, -1)
    )
