"""The crack-free picture that frames are compared with."""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.errors import FrameError, UnusableFrameError
from vision.evidence import Evidence, what_changed
from vision.geometry import IDENTITY, Array, Region, moved
from vision.levelling import burnt_out, level, to_grey
from vision.registration import Landmarks, is_featureless

_BORDER_PX = 3
_MAX_BURNT_SHARE = 0.3


@dataclass(frozen=True)
class View:
    """A frame set against the reference. `transform` takes reference pixels to the frame's."""

    evidence: Evidence
    transform: Array
    glare: Array


class Reference:
    def __init__(self, image: Array, roi: Region | None = None) -> None:
        self.grey = to_grey(image)
        self.contrast = level(self.grey)
        self.roi = roi
        height, width = self.grey.shape
        if roi and not (roi[0] < min(roi[2], width - 8) and roi[1] < min(roi[3], height - 8)):
            raise FrameError(
                f"the region {','.join(map(str, roi))} is not X0,Y0,X1,Y1 "
                f"within the picture of {width}×{height} pixels"
            )
        self._landmarks = Landmarks(self.contrast)
        self._textured = not is_featureless(self.grey)
        self._burnt_share = self._burnt(burnt_out(self.grey), self.region())
        if self._burnt_share > 0.5:
            raise UnusableFrameError("the picture is overexposed")

    def region(self, transform: Array = IDENTITY, shape: tuple[int, ...] | None = None) -> Array:
        """A mask of where cracks are looked for, in a frame that `transform` leads to."""
        return self._mask(self.roi, transform, shape or self.grey.shape)

    def view(self, image: Array) -> View:
        grey = to_grey(image)
        contrast = level(grey)
        transform = self._landmarks.locate(contrast)
        if transform is None:
            if self._textured:
                raise UnusableFrameError("the picture cannot be aligned with the reference")
            transform = IDENTITY
        searchable = self.region(transform, grey.shape)
        if not searchable.any():
            raise UnusableFrameError("the region is out of the picture")
        glare = burnt_out(grey)
        if self._burnt(glare, searchable) > self._burnt_share + _MAX_BURNT_SHARE:
            raise UnusableFrameError("the picture is overexposed")
        aligned = cv2.warpAffine(
            self.contrast, transform, grey.shape[::-1], flags=cv2.INTER_CUBIC, borderValue=(0,)
        )
        covered = self._mask(None, transform, grey.shape) if self.roi else searchable
        evidence = what_changed(contrast, aligned, covered, searchable, self._textured)
        return View(evidence, transform, glare)

    def _mask(self, roi: Region | None, transform: Array, shape: tuple[int, ...]) -> Array:
        height, width = self.grey.shape
        x0, y0, x1, y1 = roi or (0, 0, width, height)
        x0, y0 = max(x0, _BORDER_PX), max(y0, _BORDER_PX)
        x1, y1 = min(x1, width - 1 - _BORDER_PX), min(y1, height - 1 - _BORDER_PX)
        corners = moved([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], transform)
        mask = np.zeros(shape, np.uint8)
        cv2.fillConvexPoly(mask, np.rint(corners).astype(np.int32), (255,))
        mask[:_BORDER_PX] = mask[-_BORDER_PX:] = mask[:, :_BORDER_PX] = mask[:, -_BORDER_PX:] = 0
        return mask

    @staticmethod
    def _burnt(glare: Array, region: Array) -> float:
        return cv2.countNonZero(cv2.bitwise_and(glare, region)) / max(cv2.countNonZero(region), 1)
