"""Revising a series with hindsight. What was known at the time is kept beside it."""

import itertools
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import cv2
import numpy as np

from vision.crack import Crack, Measurement, Point
from vision.errors import UnusableFrameError
from vision.finding import find_lines
from vision.geometry import NO_TILT, Array, Tilt, distances, flattened, resampled
from vision.reference import View
from vision.seeds import find_seeds
from vision.tracking import as_crack, at_root, continues, seed_for, summarise

MAX_MISSES = 2
_RESTLESS = 3
YOUNG_CRACK_MM = 0.5


def look_back(
    live: Sequence[Measurement],
    view_of: Callable[[int], View],
    mm_per_px: float,
    root: Point | None = None,
    tilt: Tilt = NO_TILT,
) -> dict[int, Measurement]:
    """The measurements that hindsight changes, by index.

    Before its confirmation, the crack is sought again at the place where it is now known to be,
    and may be fainter there. A line that proved to be no crack becomes a zero.
    """
    usable = [index for index, found in enumerate(live) if found.length_mm is not None]
    confirmed = next(
        (index for index in usable if live[index].status in ("crack", "out_of_view")), None
    )
    if confirmed is None:
        return _vanished(live, usable)
    revised, crack, misses = {}, live[confirmed].cracks[0], 0
    for index in reversed([index for index in usable if index < confirmed]):
        found = live[index]
        seen = [each for each in (*found.cracks, *found.suspects) if _lies_on(each, crack)]
        if not seen and misses < MAX_MISSES and found.status != "reference":
            with suppress(UnusableFrameError):
                seen = _sought(view_of(index), crack, root)
        misses = 0 if seen else misses + 1
        if seen:
            crack = replace(max(seen, key=lambda each: each.length_px), confirmed=True)
            again = summarise([crack], mm_per_px, np.array(found.transform, dtype=float), tilt)
            same = again.length_mm == found.length_mm
            reason = "" if same else "found by looking back"
            revised[index] = replace(again, reason=reason, re_aimed=found.re_aimed)
        elif found.status == "unconfirmed":
            revised[index] = _no_crack(found, "a line that was not the crack")
    return revised


def origin_of(
    measurements: Sequence[Measurement], root: Point | None = None, tilt: Tilt = NO_TILT
) -> tuple[Point, float] | None:
    """Where the crack started, and its angle in degrees to the picture's x axis at 0.5 mm."""
    cracked = [found for found in measurements if found.status in ("crack", "out_of_view")]
    if not cracked:
        return None
    first = resampled(cracked[0].cracks[0].points, 0.5)
    x, y = root or first[len(first) // 2].round(1).tolist()
    young = next((f for f in cracked if (f.length_mm or 0) >= YOUNG_CRACK_MM), cracked[-1])
    start, end = flattened(young.cracks[0].points[[0, -1]], tilt)
    return (x, y), round(math.degrees(math.atan2(*np.abs(end - start)[::-1])), 1)


def _vanished(live: Sequence[Measurement], usable: list[int]) -> dict[int, Measurement]:
    """A crack does not heal, so a line that is gone by the last picture was none.

    Where several have come and gone, one that happens to be there at the end is no better.
    """
    last = live[usable[-1]] if usable else None
    lasting = (*last.cracks, *last.suspects) if last else ()
    lines = {index: live[index].cracks[0] for index in usable if live[index].cracks}
    gone = [index for index, line in lines.items() if not any(_lies_on(line, c) for c in lasting)]
    changes = sum(not _lies_on(lines[a], lines[b]) for a, b in itertools.pairwise(gone))
    if changes >= _RESTLESS:
        return {
            index: _no_crack(live[index], "one of many lines that come and go") for index in lines
        }
    return {index: _no_crack(live[index], "a line that later vanished") for index in gone}


def _no_crack(found: Measurement, reason: str) -> Measurement:
    return Measurement(
        "no_crack", 0.0, None, reason, transform=found.transform, re_aimed=found.re_aimed
    )


def _lies_on(early: Crack, late: Crack) -> bool:
    near = distances(resampled(early.points, 2), late.points) <= 4
    return early.bright == late.bright and bool(near.mean() >= 0.7)


def _sought(view: View, crack: Crack, root: Point | None) -> list[Crack]:
    seed = seed_for(crack, view.transform)
    place: Array = np.zeros_like(view.evidence.searchable)
    cv2.polylines(place, [np.rint(seed.points).astype(np.int32)], False, (255,), 7)
    seeds = [seed, *find_seeds(view.evidence, place)]
    lines = [
        line for line in find_lines(view.evidence, seeds, search=False) if continues(line, seed)
    ]
    transform = at_root(view, root, lines).transform
    cracks = (as_crack(line, transform, root) for line in lines)
    return [each for each in cracks if each and _lies_on(each, crack)]
