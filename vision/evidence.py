"""What is new in a frame, and how much of that is to be expected from noise."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from vision.errors import UnusableFrameError
from vision.geometry import Array
from vision.levelling import blurred, enlarged, fine_detail, shrunk

# The share of the reference's fine detail that a frame must still show.
MIN_SHARPNESS = 0.3
_NOISE_BLOCK_PX = 16
_NOISE_FLOOR = 0.0008
_FIT_SAMPLES = 15_000


@dataclass(frozen=True)
class Evidence:
    """`new` is the contrast that `old`, the reference as this frame would show it, lacks.

    A crack may be followed where `searchable` is set; one pixel here is `scale` in the frame.
    """

    new: Array
    old: Array | None
    searchable: Array
    scale: int = 1
    uncovered: Array | None = None
    """Where the reference does not reach, so that the surface's own marks are all still there."""

    @cached_property
    def detail(self) -> Array:
        return fine_detail(self.new)

    @cached_property
    def noise(self) -> Array:
        """The spread of `detail` about each pixel; larger on marks, which never cancel fully."""
        size = np.abs(self.detail)
        seen = self.searchable[::3, ::3] > 0
        typical = max(float(np.median(size[::3, ::3][seen])) if seen.any() else 0, _NOISE_FLOOR)
        # Clipping, and then the median over blocks, keep a crack from hiding itself.
        blocks = shrunk(np.minimum(size, 10 * typical), _NOISE_BLOCK_PX)
        blocks = np.maximum(1.25 * blurred(cv2.medianBlur(blocks, 5), 0.8), typical)
        noise = enlarged(blocks, _NOISE_BLOCK_PX, size.shape)
        if self.old is None:
            return noise
        marks = cv2.dilate(np.abs(fine_detail(self.old)), np.ones((3, 3), np.uint8))
        strong = marks[::3, ::3] > 8 * typical
        ratios = size[::3, ::3][strong] / marks[::3, ::3][strong]
        share = max(float(np.median(ratios)), 0.06) if ratios.size > 20 else 0.1
        noise = cv2.magnitude(np.ascontiguousarray(noise), share * marks)
        if self.uncovered is not None:
            texture = float(np.median(marks[::5, ::5][self.uncovered[::5, ::5] == 0]))
            cv2.copyTo(np.maximum(noise, texture), self.uncovered, noise)
        return noise

    def coarser(self) -> "Evidence":
        old = None if self.old is None else cv2.pyrDown(self.old)
        searchable = np.ascontiguousarray(self.searchable[::2, ::2])
        uncovered = None if self.uncovered is None else self.uncovered[::2, ::2].copy()
        return Evidence(cv2.pyrDown(self.new), old, searchable, 2 * self.scale, uncovered)


def without_reference(contrast: Array, searchable: Array) -> Evidence:
    """Every line in the picture counts as new."""
    return Evidence(contrast, None, searchable)


def what_changed(
    contrast: Array, reference: Array, covered: Array, searchable: Array, textured: bool
) -> Evidence:
    """Subtract the aligned reference, after matching its strength and focus to the frame's.

    A least-squares blend of the reference under several blurs stands for any change of focus.
    """
    soft = blurred(reference, 1.0)
    softer = blurred(soft, 2.0)
    stride = max(int((contrast.size / _FIT_SAMPLES) ** 0.5), 1)
    inside = covered[::stride, ::stride] > 0
    if inside.sum() < 100:
        raise UnusableFrameError("the picture hardly overlaps the reference")
    layers = (reference, soft, softer)
    known = np.column_stack([layer[::stride, ::stride][inside] for layer in layers]).astype(float)
    weights = _robust_fit(known, contrast[::stride, ::stride][inside].astype(float))
    if textured and _sharpness(known, weights) < MIN_SHARPNESS:
        raise UnusableFrameError("the picture is out of focus, or too faint")
    old = cv2.addWeighted(reference, weights[0], soft, weights[1], 0)
    old = cv2.scaleAdd(softer, weights[2], old)
    return Evidence(contrast - old, old, searchable, uncovered=cv2.bitwise_not(covered))


def _robust_fit(known: Array, wanted: Array) -> Array:
    """Pixels far from the first fit, such as the crack's own, count for less in the second.

    So do glaring ones throughout, or one bright rim would set the focus for the whole surface.
    """
    size = np.abs(known).max(axis=1)
    trust = modest = 1 / (1 + (size / (6 * np.median(size) + 1e-9)) ** 2)
    for _ in range(2):
        weighted = known * trust[:, None]
        weights = np.linalg.lstsq(weighted.T @ known, weighted.T @ wanted, rcond=1e-9)[0]
        error = np.abs(wanted - known @ weights)
        trust = modest / (1 + (error / (6 * error.mean() + 1e-9)) ** 2)
    return np.asarray(weights)


def _sharpness(known: Array, weights: Array) -> float:
    """How much of the reference's crack-sized detail the blend keeps."""
    detail = known[:, 1] - known[:, 2]
    return float(detail @ (known @ weights) / max(detail @ known[:, 0], 1e-12))
