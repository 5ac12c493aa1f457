"""Finding the shift, rotation and zoom that carry the reference picture onto a frame."""

from functools import cached_property

import cv2
import numpy as np

from vision.geometry import Array, inverse, moved, zoom
from vision.levelling import shrunk

_GRID = 12
_MIN_POINTS = 6
_FEATURE_SIDE_PX = 1000


class Landmarks:
    """The reference's corners and specks, ready to be found again."""

    def __init__(self, contrast: Array) -> None:
        self._contrast = contrast
        self._bytes = _as_bytes(contrast)
        self._factor = max(2, min(contrast.shape) // 120)
        self._small = shrunk(self._bytes, self._factor).astype(np.float32) - 128
        self._points = _spread_corners(self._bytes)

    def locate(self, contrast: Array) -> Array | None:
        """The transform from the reference to this frame; None if they share nothing."""
        frame = _as_bytes(contrast)
        found = self._refine(frame, self._shift(frame))
        if found is None and (guess := self._match_features(frame)) is not None:
            found = self._refine(frame, guess)
        return found

    def _shift(self, frame: Array) -> Array:
        small = shrunk(frame, self._factor).astype(np.float32) - 128
        shape = np.maximum(small.shape, self._small.shape)
        (x, y), _ = cv2.phaseCorrelate(_padded(self._small, shape), _padded(small, shape))
        return np.array([[1, 0, x * self._factor], [0, 1, y * self._factor]], dtype=float)

    def _refine(self, frame: Array, guess: Array) -> Array | None:
        """Follow each landmark to a fraction of a pixel, and fit one motion to most of them."""
        found = self._follow(frame, guess, levels=2)
        # A window that is turned or scaled against its match is placed less well.
        if found is not None and np.abs(found[:, :2] - guess[:, :2]).max() > 0.01:
            found = self._follow(frame, found, levels=1)
        return found

    def _follow(self, frame: Array, guess: Array, levels: int) -> Array | None:
        height, width = self._bytes.shape
        expected = moved(self._points, guess)
        inside = np.all((expected > 4) & (expected < np.array(frame.shape[::-1]) - 5), axis=1)
        points = self._points[inside]
        if len(points) < _MIN_POINTS:
            return None
        back = cv2.warpAffine(frame, inverse(guess), (width, height), borderValue=(128,))
        seen, tracked, _ = cv2.calcOpticalFlowPyrLK(
            self._bytes, back, points, points.copy(), winSize=(17, 17), maxLevel=levels
        )
        good = tracked.ravel() == 1
        if good.sum() < _MIN_POINTS:
            return None
        targets = moved(seen[good], guess).astype(np.float32)
        # The second tolerance is for a surface that oil and wear have changed.
        for tolerance_px, share in ((0.6, 0.15), (2, 0.2)):
            found, agree = cv2.estimateAffinePartial2D(
                points[good], targets, ransacReprojThreshold=tolerance_px * max(zoom(guess), 1)
            )
            if found is not None and agree.sum() >= max(_MIN_POINTS, share * len(points)):
                return found if 0.2 < zoom(found) < 5 else None
        return None

    @cached_property
    def _features(self) -> tuple[Array, Array | None]:
        return _features(self._bytes)

    def _match_features(self, frame: Array) -> Array | None:
        """The slow way, for a camera that was turned, zoomed or moved far."""
        (ours, described), (theirs, others) = self._features, _features(frame)
        if described is None or others is None or len(others) < 2:
            return None
        pairs = cv2.BFMatcher().knnMatch(described, others, k=2)
        matches = [best for best, second in pairs if best.distance < 0.8 * second.distance]
        if len(matches) < _MIN_POINTS:
            return None
        found, _ = cv2.estimateAffinePartial2D(
            ours[[match.queryIdx for match in matches]],
            theirs[[match.trainIdx for match in matches]],
        )
        return found if found is not None and 0.2 < zoom(found) < 5 else None


def is_featureless(grey: Array) -> bool:
    """True for a surface that shows only noise, which needs no aligning and allows none."""
    height, width = grey.shape
    middle = grey[max(height // 2 - 400, 0) :, max(width // 2 - 400, 0) :][:800, :800]
    # Noise alone gives block means that are `factor` times as smooth as single pixels.
    fine, coarse = (cv2.Laplacian(shrunk(middle, f), -1, ksize=1)[1:-1, 1:-1] for f in (1, 3))
    return bool(3 * coarse.std() < 1.6 * fine.std())


def _as_bytes(contrast: Array) -> Array:
    """Scaled by the picture's own texture, so that faint polish marks can be followed."""
    spread = float(np.abs(contrast[::4, ::4]).mean())
    return cv2.convertScaleAbs(cv2.max(contrast * (12 / max(spread, 1e-4)), -128.0), beta=128)


def _padded(image: Array, shape: Array) -> Array:
    padded = np.zeros(shape, np.float32)
    window = np.outer(*(np.hanning(side) ** 0.5 for side in image.shape))
    padded[: image.shape[0], : image.shape[1]] = image * window
    return padded


def _spread_corners(image: Array) -> Array:
    spacing = max(min(image.shape) / _GRID, 8)
    corners = cv2.goodFeaturesToTrack(image, _GRID**2, 0.02, spacing, blockSize=9)
    return np.zeros((0, 2), np.float32) if corners is None else corners.reshape(-1, 2)


def _features(image: Array) -> tuple[Array, Array | None]:
    factor = -(-max(image.shape) // _FEATURE_SIDE_PX)
    points, descriptors = cv2.SIFT.create(1500).detectAndCompute(shrunk(image, factor), None)
    places = np.array([point.pt for point in points], np.float32).reshape(-1, 2)
    return (places + 0.5) * factor - 0.5, descriptors
