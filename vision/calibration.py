"""The scale, from two points on a ruler or from a grid target, and with it the camera's tilt."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from vision.crack import Point
from vision.errors import FrameError
from vision.geometry import NO_TILT, Array, Tilt, flattened
from vision.levelling import blurred, to_grey

MIN_GRID_POINTS = 12
MIN_SPAN_PX = 20
_MAX_MISFIT = 0.06
"""Of the pitch."""


@dataclass(frozen=True)
class Calibration:
    """`error_percent` is how far the scale may be off, at one standard deviation."""

    mm_per_px: float
    tilt: Tilt
    error_percent: float
    points: int

    def distance_mm(self, first: Point, second: Point) -> float:
        return self.mm_per_px * math.dist(*flattened([first, second], self.tilt))


def calibrate_two_points(first: Point, second: Point, distance_mm: float) -> Calibration:
    """Each point is taken to be good to half a pixel."""
    span_px = math.dist(first, second)
    if not 0 < distance_mm < math.inf or not span_px >= MIN_SPAN_PX:
        raise FrameError(f"the points must be over 0 mm and at least {MIN_SPAN_PX} pixels apart")
    return Calibration(distance_mm / span_px, NO_TILT, 100 * math.hypot(0.5, 0.5) / span_px, 2)


def calibrate_grid(image: Array, pitch_mm: float) -> Calibration:
    """From a square grid of dots or lines, or a chessboard with squares `pitch_mm` wide."""
    if not 0 < pitch_mm < math.inf:
        raise FrameError("the grid's pitch must be above 0 mm")
    grey = blurred(to_grey(image), 0.8)
    scaled = np.clip(100 * grey / (_light(grey) + 1e-6), 0, 255).astype(np.uint8)
    _, bright = cv2.threshold(scaled, 0, 255, cv2.THRESH_OTSU)
    lattices = [found for mask in (bright, 255 - bright) if (found := _lattice(_centres(mask)))]
    if not lattices:
        raise FrameError(
            f"no even grid of at least {MIN_GRID_POINTS} dots, cells or squares is seen"
        )
    pixels, places = max(lattices, key=lambda lattice: len(lattice[0]))
    # Both colours form a lattice only on a chessboard, where like squares meet at their corners.
    step_mm = pitch_mm * math.sqrt(len(lattices))
    to_mm = cv2.findHomography(pixels, places * step_mm)[0]
    misfit_mm = np.hypot(*(_through(to_mm, pixels) - places * step_mm).T)
    spread_mm = math.sqrt(np.sum((places - places.mean(axis=0)) ** 2)) * step_mm

    # A shift and a turn change no length, so only the rest of the homography is kept.
    upright = np.linalg.qr(to_mm[:2, :2] - np.outer(to_mm[:2, 2], to_mm[2, :2]))[1]
    upright *= np.sign(np.diag(upright))[:, None]
    scale, shear, _, stretch = upright.ravel().tolist()
    tilt = shear / scale, stretch / scale, float(to_mm[2, 0]), float(to_mm[2, 1])
    return Calibration(scale, tilt, 100 * math.sqrt(np.mean(misfit_mm**2)) / spread_mm, len(pixels))


def _light(grey: Array) -> Array:
    small = cv2.resize(grey, (48, 36), interpolation=cv2.INTER_AREA)
    return cv2.resize(cv2.GaussianBlur(small, (0, 0), 6), grey.shape[::-1])


def _through(homography: Array, points: Array) -> Array:
    return np.asarray(cv2.perspectiveTransform(points[None].astype(float), homography)[0])


def _centres(mask: Array) -> Array:
    """Of the whole patches of the usual size. Erosion parts a chessboard's squares."""
    _, _, boxes, centres = cv2.connectedComponentsWithStats(
        cv2.erode(mask, np.ones((3, 3), np.uint8), iterations=1 + min(mask.shape) // 1000),
        connectivity=4,
    )
    x, y, width, height, area = boxes[1:].T
    whole = (
        (x > 0) & (y > 0) & (x + width < mask.shape[1]) & (y + height < mask.shape[0]) & (area > 3)
    )
    if not whole.any():
        return np.zeros((0, 2))
    size = area / np.median(area[whole])
    return np.asarray(centres[1:][whole & (size > 0.5) & (size < 2)])


def _lattice(centres: Array) -> tuple[Array, Array] | None:
    """The centres that lie on one lattice, and their whole-number places in it."""
    if len(centres) < MIN_GRID_POINTS:
        return None
    middle = centres[np.hypot(*(centres - centres.mean(axis=0)).T).argmin()]
    steps = (centres - middle)[np.hypot(*(centres - middle).T).argsort()[1:9]]
    turned = (
        s
        for s in steps
        if abs(np.linalg.det([steps[0], s])) > 0.7 * np.prod(np.hypot(*np.array([steps[0], s]).T))
    )
    if (second := next(turned, None)) is None:
        return None
    places = (centres - middle) @ np.linalg.inv([steps[0], second])
    # Outwards from the middle, for under perspective the steps change from place to place.
    for reach in (2.5, 5, 10, 20, math.inf):
        on = (np.abs(places - places.round()).max(axis=1) < 0.2) & (
            np.abs(places).max(axis=1) < reach
        )
        fit = cv2.findHomography(centres[on], places[on].round())[0] if on.sum() >= 6 else None
        if fit is None:
            return None
        places = _through(fit, centres)
    on = np.hypot(*(places - places.round()).T) < _MAX_MISFIT
    even = on.sum() >= max(MIN_GRID_POINTS, 0.8 * len(centres))
    return (centres[on], places[on].round()) if even else None
