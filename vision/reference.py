"""The crack-free picture that frames are compared with."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from vision.crack import Measurement
from vision.errors import FrameError, UnusableFrameError
from vision.evidence import Evidence, what_changed
from vision.geometry import IDENTITY, Array, Region, chained, moved, resampled, zoom
from vision.levelling import blurred, burnt_out, level, to_grey
from vision.registration import Landmarks, is_featureless

_BORDER_PX = 3
_MAX_BURNT_SHARE = 0.3
# Past these, the camera was re-aimed and not merely nudged.
_MIN_COVERED_SHARE = 0.88
_MAX_TURN_OR_ZOOM = 0.08


@dataclass(frozen=True)
class View:
    """A frame set against the reference. `transform` leads from the first reference's pixels."""

    evidence: Evidence
    transform: Array
    glare: Array
    re_aimed: bool


class Reference:
    """`roi` is where to look for cracks. `origin` leads here from the first reference's pixels."""

    def __init__(self, image: Array, roi: Region | None = None, origin: Array = IDENTITY) -> None:
        self.grey = to_grey(image)
        self.contrast = level(self.grey)
        self.roi = roi
        self.origin = origin
        height, width = self.grey.shape
        if roi and not (roi[0] < min(roi[2], width - 8) and roi[1] < min(roi[3], height - 8)):
            raise FrameError(
                f"the region {','.join(map(str, roi))} is not X0,Y0,X1,Y1 "
                f"within the picture of {width}×{height} pixels"
            )
        self._landmarks = Landmarks(self.contrast)
        self._textured = not is_featureless(self.grey)
        self._burnt_share = _share(burnt_out(self.grey), self.region())
        if self._burnt_share > 0.5:
            raise UnusableFrameError("the picture is overexposed")

    @classmethod
    def after(cls, image: Array, found: Measurement) -> "Reference":
        """The reference from a `re_aimed` frame on: that frame, with its cracks taken out."""
        transform = np.array(found.transform, dtype=float)
        lines = [
            (moved(crack.path, transform), crack.bright)
            for crack in (*found.cracks, *found.suspects)
        ]
        return cls(without_lines(to_grey(image), lines), None, transform)

    def region(self) -> Array:
        return self._mask(self.roi, IDENTITY, self.grey.shape)

    def view(self, image: Array) -> View:
        grey = to_grey(image)
        contrast = level(grey)
        transform = self._landmarks.locate(contrast)
        if transform is None:
            if self._textured:
                raise UnusableFrameError("the picture cannot be aligned with the reference")
            transform = IDENTITY
        covered = self._mask(None, transform, grey.shape)
        searchable = _whole(grey.shape)
        turn_or_zoom = np.abs(transform[:, :2] - np.eye(2)).max()
        re_aimed = (
            _share(covered, searchable) < _MIN_COVERED_SHARE or turn_or_zoom > _MAX_TURN_OR_ZOOM
        )
        if self.roi and not re_aimed:
            searchable = self._mask(self.roi, transform, grey.shape)
        if not searchable.any():
            raise UnusableFrameError("the region is out of the picture")
        glare = burnt_out(grey)
        if _share(glare, searchable) > self._burnt_share + _MAX_BURNT_SHARE:
            raise UnusableFrameError("the picture is overexposed")
        scale = zoom(transform)
        source = blurred(self.contrast, 0.4 / scale) if scale < 0.8 else self.contrast
        aligned = cv2.warpAffine(
            source, transform, grey.shape[::-1], flags=cv2.INTER_CUBIC, borderValue=(0,)
        )
        evidence = what_changed(contrast, aligned, covered, searchable, self._textured)
        return View(evidence, chained(self.origin, transform), glare, bool(re_aimed))

    def _mask(self, roi: Region | None, transform: Array, shape: tuple[int, ...]) -> Array:
        height, width = self.grey.shape
        x0, y0, x1, y1 = roi or (0, 0, width, height)
        x0, y0 = max(x0, _BORDER_PX), max(y0, _BORDER_PX)
        x1, y1 = min(x1, width - 1 - _BORDER_PX), min(y1, height - 1 - _BORDER_PX)
        corners = moved([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], transform)
        mask = np.zeros(shape, np.uint8)
        cv2.fillConvexPoly(mask, np.rint(corners).astype(np.int32), (255,))
        return cv2.bitwise_and(mask, _whole(shape))


def without_lines(grey: Array, lines: Iterable[tuple[Array, bool]], size_px: int = 9) -> Array:
    """The picture as it would be without these paths, each of which is bright or not."""
    kernel = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (size_px, size_px))
    for path, bright in lines:
        mask = np.zeros(grey.shape, np.uint8)
        # The stroke's round ends must not reach past the tips, and wipe out marks there.
        points = resampled(path)
        trim = min(size_px // 2 - 1, len(points) // 3)
        stroke = np.rint(points[trim : len(points) - trim]).astype(np.int32)
        cv2.polylines(mask, [stroke], False, (255,), size_px - 2)
        plain = blurred(grey, 1)
        for step in (cv2.MORPH_OPEN, cv2.MORPH_CLOSE)[:: 1 if bright else -1]:
            plain = cv2.morphologyEx(plain, step, kernel)
        grey = np.where(mask > 0, plain, grey)
    return grey


def _whole(shape: tuple[int, ...]) -> Array:
    mask = np.zeros(shape, np.uint8)
    mask[_BORDER_PX:-_BORDER_PX, _BORDER_PX:-_BORDER_PX] = 255
    return mask


def _share(part: Array, region: Array) -> float:
    return cv2.countNonZero(cv2.bitwise_and(part, region)) / max(cv2.countNonZero(region), 1)
