"""Aligning a frame at the root of a one-tipped crack.

That length runs from a point of the reference to a tip in the frame, so any error of alignment goes
straight into it. One motion for the whole picture is not exact there: a ruler or a grip lies in
another plane than the surface, and the specimen stretches.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from vision.crack import Point
from vision.evidence import Evidence
from vision.geometry import Array, moved
from vision.levelling import blurred

_REACH_PX = 32
_EXPECTED_SHIFT_PX = 0.5
_LARGEST_SHIFT_PX = 1.5
# Neighbouring pixels are not independent: smoothing ties about this many together.
_PIXELS_PER_SAMPLE = 20


def anchored(transform: Array, evidence: Evidence, root: Point, paths: Sequence[Array]) -> Array:
    """`transform`, shifted so that the surface round `root` matches, but for the new `paths`.

    Where that surface is bare, and so tells nothing, the shift tends to zero.
    """
    if evidence.old is None:
        return transform
    centre = np.rint(moved([root], transform)[0]).astype(int)
    x0, y0 = np.maximum(centre - _REACH_PX, 0)
    x1, y1 = np.maximum(centre + _REACH_PX, 0)
    old, new = evidence.old[y0:y1, x0:x1], evidence.new[y0:y1, x0:x1]
    if min(old.shape) < 16:
        return transform
    usable = np.zeros(old.shape, np.uint8)
    usable[4:-4, 4:-4] = 1
    if evidence.uncovered is not None:
        usable[cv2.dilate(evidence.uncovered[y0:y1, x0:x1], np.ones((7, 7), np.uint8)) > 0] = 0
    cv2.polylines(usable, [np.rint(p - (x0, y0)).astype(np.int32) for p in paths], False, (0,), 9)
    if usable.sum() < 10 * _PIXELS_PER_SAMPLE:
        return transform

    old, new = blurred(old, 1), blurred(new, 1)
    down, across = (np.gradient(old + new / 2, axis=axis) for axis in (0, 1))
    # The last two columns take up a change of light and of focus, which moves nothing.
    layers = (-across, -down, old, cv2.Laplacian(old, -1))
    known = np.column_stack([layer[usable > 0] for layer in layers]).astype(float)
    change = new[usable > 0].astype(float)
    misfit = np.var(change - known @ np.linalg.lstsq(known, change, rcond=None)[0])
    doubt = _PIXELS_PER_SAMPLE * misfit / _EXPECTED_SHIFT_PX**2
    normal = known.T @ known + np.diag([doubt, doubt, 0, 0])
    shift = np.linalg.lstsq(normal, known.T @ change, rcond=None)[0][:2]
    if np.hypot(*shift) > _LARGEST_SHIFT_PX:
        return transform
    return np.column_stack([transform[:, :2], transform[:, 2] + shift])
