"""Telling a crack from a streak of oil or dye that lies along it.

A crack grows fainter towards its tips, but never wider. A streak is both fainter and wider.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.ndimage import label, median_filter

from vision.evidence import Evidence
from vision.geometry import Array, distances, normal, resampled, unit
from vision.seeds import Seed
from vision.tips import contrast_along, cross_sections
from vision.tracing import FLANK_PX, Trace, ridge, trace

_SHORTEST_PX = 15
_BESIDE_PX = 7
_BOLDER = 1.8
_WIDER, _WIDER_PX = 1.25, 0.5
_REACH_PX = 8
_STEP_PX = 0.25
_LEAP_PX, _LEAP_SHARE, _LEAP_BOLDER = 25, 0.5, 1.5
# The outer half of a leap has 0.58 of the inner half's contrast on an elastic crack, 1 on a streak.
_EVEN = 0.75


class Marking(Protocol):
    @property
    def path(self) -> Array: ...
    @property
    def sign(self) -> int: ...


@dataclass(frozen=True)
class Streaks:
    """Finds them in a frame's unshrunken evidence. Nothing on the `known` cracks is one."""

    evidence: Evidence
    known: Sequence[Array]

    def covers(self, outer: Marking, inner: Marking, scale: int = 1) -> bool:
        """Whether `outer`, where it goes on past `inner`, is a streak and not more of the same.

        `scale` is that of the shrunken picture in which `outer` was found.
        """
        path = resampled(outer.path)
        rest = path[~_near(path, [inner.path], scale)]
        if len(rest) < _SHORTEST_PX:
            return False
        faint, wide = _height_and_width(self.evidence.new, rest, outer.sign, scale)
        bold, thin = _height_and_width(self.evidence.new, resampled(inner.path), inner.sign)
        if outer.sign != inner.sign:
            return bold > faint
        if bold <= _BOLDER * faint or wide <= max(_WIDER * thin, thin + _WIDER_PX):
            return False
        # A scratch or a notch's rim is often sharper than the crack; only a reference cancels it.
        return self.evidence.old is not None and _near(rest, self.known).sum() < _SHORTEST_PX

    def line_within(self, found: Trace) -> Trace | None:
        """The sharp line within a streak that the trace has followed, if it has."""
        reach = _BESIDE_PX + FLANK_PX
        across = np.arange(-reach, reach + 1)
        response = ridge(found.sign * cross_sections(self.evidence.new, found.path, across))
        crest = median_filter(response.max(axis=1), _SHORTEST_PX, mode="nearest")
        low, high = np.percentile(crest, 10), crest.max()
        if high <= _BOLDER * low:
            return None
        runs = label(crest > (low + high) / 2)[0]
        core = runs == runs[crest.argmax()]
        if core.sum() < _SHORTEST_PX:
            return None
        sideways = normal(unit(found.path[-1] - found.path[0]))
        points = found.path[core] + np.outer(across[response[core].argmax(axis=1)], sideways)
        faintest = min(0.2 + 1.2 * low / high, 0.7)
        sharp = trace(self.evidence, Seed.along(points, found.sign), faintest)
        return sharp if sharp and self.covers(found, sharp) else None


def leaps_along_streak(image: Array, line: Marking, before: Sequence[Array]) -> bool:
    """Whether a tip has gone far past the paths `before`, along something faint that never fades.

    This is all that shows of a streak as thin as the crack.
    """
    path = resampled(line.path)
    old = np.flatnonzero(_near(path, before))
    if not old.size:
        return False
    contrast = line.sign * contrast_along(image, path)
    # The line may keep to the streak all the way, with the crack beside it.
    bold = max(np.median(line.sign * contrast_along(image, resampled(each))) for each in before)
    for leap in (contrast[: old[0]][::-1], contrast[old[-1] + 1 :]):
        if len(leap) > max(_LEAP_PX, _LEAP_SHARE * len(old)):
            inner, outer = (np.median(half) for half in np.array_split(leap, 2))
            if bold > _LEAP_BOLDER * max(inner, outer) and outer > _EVEN * inner:
                return True
    return False


def _near(points: Array, paths: Sequence[Array], scale: int = 1) -> Array:
    near = np.zeros(len(points), bool)
    for path in paths:
        near |= distances(points, resampled(path, 6)) <= _BESIDE_PX * scale
    return near


def _height_and_width(image: Array, path: Array, sign: int, scale: int = 1) -> tuple[float, float]:
    """A line's typical height above its surroundings, and its width at half of that."""
    reach_px = _REACH_PX * scale
    across = np.arange(-reach_px, reach_px + _STEP_PX / 2, _STEP_PX)
    section = sign * np.median(cross_sections(image, path, across), axis=0)
    top = section[np.abs(across) <= reach_px / 8].max()
    height = top - np.median(section[np.abs(across) >= 0.75 * reach_px])
    return float(height), float(np.sum(section > top - height / 2) * _STEP_PX)
