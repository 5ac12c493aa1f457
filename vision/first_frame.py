"""Series whose first picture already shows the crack."""

import cv2
import numpy as np

from vision.crack import Point
from vision.evidence import Evidence, without_reference
from vision.finding import Line, find_lines
from vision.geometry import IDENTITY, Array, chord, inverse, moved, resampled, unit
from vision.reference import Reference, without_lines
from vision.seeds import Seed, find_seeds
from vision.tips import contrast_along, cross_sections
from vision.tracking import ROOT_REACH_PX, as_crack

# With no reference to cancel them, grinding marks pass the usual test of significance.
_ALONE_SIGNIFICANCE = 40
_JOINT_PX = 6
_MAX_KINK_DEG = 35
_STUB_PX = 12
_MIN_GROWTH_PX = 8


def strongest_line(first: Reference, root: Point | None) -> Line | None:
    """The line that leaves `root`, or with no root the one that stands out most."""
    region = first.region()
    evidence = without_reference(first.contrast, region)
    if root is None:
        lines = [line for line in find_lines(evidence) if line.significance > _ALONE_SIGNIFICANCE]
    else:
        near = np.zeros_like(region)
        cv2.circle(near, (round(root[0]), round(root[1])), ROOT_REACH_PX, (255,), cv2.FILLED)
        lines = find_lines(evidence, within=near)
        lines = [line for line in lines if as_crack(line, IDENTITY, root)]
    return max(lines, key=lambda line: line.significance, default=None)


def line_grown_from(first: Reference, later: Array) -> Line | None:
    """The line in the first picture that has grown longer in a later one, if there is one.

    A scratch that merely crosses a new crack, or runs beside it, does not end where it begins.
    """
    view = first.view(later)
    alone = without_reference(first.contrast, first.region())
    for change in find_lines(view.evidence, find_seeds(view.evidence), search=False):
        path = resampled(moved(change.path, inverse(view.transform)))
        added = change.sign * contrast_along(view.evidence.new, moved(path, view.transform))
        # Only what lies on clean ground is growth: a rim that has shifted has itself beside it.
        fresh = np.ptp(cross_sections(first.contrast, path), axis=1) < added
        if fresh.sum() >= _MIN_GROWTH_PX and (
            line := _line_behind(alone, path, fresh, change.sign)
        ):
            return line
    return None


def _line_behind(evidence: Evidence, path: Array, fresh: Array, sign: int) -> Line | None:
    seeds = [Seed.along(path, sign)]
    for points in (path, path[::-1]):
        heading = unit(points[-1] - points[max(-_STUB_PX, -len(points))])
        seeds.append(Seed.along(points[-1] + np.outer(range(_STUB_PX), heading), sign))
    lines = [line for seed in seeds for line in find_lines(evidence, [seed], search=False)]
    # Traced again from its whole length, since a stub at the tip is not typical of its contrast.
    seeds = [Seed.along(line.path, sign) for line in lines]
    lines = [line for seed in seeds for line in find_lines(evidence, (), [seed], search=False)]
    growth = path[fresh]
    joined = [line for line in lines if chord(line.path) > _STUB_PX and _runs_into(line, growth)]
    return max(joined, key=lambda line: line.significance, default=None)


def erased(first: Reference, line: Line) -> Reference:
    """The first picture as it would have been without this crack."""
    size_px = 2 * round(1.5 * line.width_px) + 1
    return Reference(without_lines(first.grey, [(line.path, line.sign > 0)], size_px), first.roi)


def _runs_into(line: Line, growth: Array) -> bool:
    for path in (line.path, line.path[::-1]):
        tip, heading = path[-1], unit(path[-1] - path[max(-_STUB_PX, -len(path))])
        ahead = growth[(growth - tip) @ heading > 2]
        if len(ahead) >= _MIN_GROWTH_PX and np.hypot(*(ahead - tip).T).min() <= _JOINT_PX:
            near = ahead[np.argsort(np.hypot(*(ahead - tip).T))[:_STUB_PX]]
            if unit(near.mean(axis=0) - tip) @ heading > np.cos(np.radians(_MAX_KINK_DEG)):
                return True
    return False
