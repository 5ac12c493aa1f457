"""Signs that a confirmed crack's tip is not where it seems to be."""

import math
from collections.abc import Sequence

import cv2
import numpy as np

from vision.crack import Crack, Measurement
from vision.finding import Line
from vision.geometry import Array, distances, moved, resampled
from vision.reference import View
from vision.seeds import Seed
from vision.streaks import leaps_along_streak

_GLARE_REACH_PX = 6
_JUMP_PX = 25
_ON_FIBRE_PX, _ASIDE_PX = 3, 15
# One stress field drives both tips, so they grow at much the same rate.
_LOPSIDED = 3


def runs_along_streak(line: Line, parents: list[Crack], view: View) -> bool:
    sure = [parent for parent in parents if parent.confirmed] or parents
    before = [moved(parent.path, view.transform) for parent in sure]
    return leaps_along_streak(view.evidence.new, line, before)


def turns_along_fibre(crack: Crack, parents: list[Crack], known: Sequence[Crack]) -> bool:
    """Whether a tip has moved onto a line that has never grown, and that lies across its way.

    A piece of the crack itself, seen ahead of its tip, would be taken up whole.
    """
    sure = [parent for parent in parents if parent.confirmed]
    if not sure:
        return False
    tips = crack.points[[0, -1]][_advances_px(crack, sure) > _ON_FIBRE_PX]
    return any(
        (distances(tips, other.points) <= _ON_FIBRE_PX).any()
        and (distances(resampled(other.points), crack.points) > _ON_FIBRE_PX).sum() >= _ASIDE_PX
        for other in known
        if not (other.confirmed or other.advances) and other.bright == crack.bright
    )


def runs_into_mark(line: Line, seed: Seed) -> bool:
    """A tip that has jumped, and then merges with something else, may have followed that."""
    jumps = distances(line.path[[0, -1]], seed.points)
    crowded = (not end.free and not end.cut_off for end in line.ends)
    return any(jump > _JUMP_PX and merges for jump, merges in zip(jumps, crowded, strict=True))


def tip_in_glare(line: Line, glare: Array) -> bool:
    size = (2 * _GLARE_REACH_PX + 1,) * 2
    return line.sign < 0 and any(
        cv2.getRectSubPix(glare, size, tuple(line.path[end].tolist())).any() for end in (0, -1)
    )


def odd_change(found: Measurement, previous: Measurement, mm_per_px: float, rooted: bool) -> str:
    """What should make a person look at this picture, though its length is kept.

    A fibre that lands on a tip cannot be told from a crack that kinks, or joins another.
    """
    fall_mm = (previous.length_mm or 0) - (found.length_mm or 0)
    if fall_mm > math.hypot(found.uncertainty_mm or 0, previous.uncertainty_mm or 0):
        return f"{fall_mm:.2g} mm shorter than in the picture before"
    if rooted or not previous.cracks:
        return ""
    slow, fast = sorted(_advances_px(found.cracks[0], previous.cracks))
    if fast > max(_JUMP_PX, _LOPSIDED * slow):
        return f"one tip leapt {fast * mm_per_px:.2g} mm; look for a fibre or oil there"
    return ""


def _advances_px(crack: Crack, before: Sequence[Crack]) -> Array:
    """How far each tip lies from the nearest of the cracks `before`."""
    tips = crack.points[[0, -1]]
    return np.asarray(np.min([distances(tips, each.points) for each in before], axis=0))
