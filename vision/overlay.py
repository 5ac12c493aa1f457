"""A frame with its measurement drawn on it."""

from collections.abc import Sequence

import cv2
import numpy as np

from vision.crack import Measurement
from vision.fronts import Front
from vision.geometry import Array, moved, normal, unit
from vision.levelling import to_grey

_CRACK = (255, 176, 0)
_EDGE = (86, 200, 255)
_SUBPIXEL_BITS = 4


def draw_overlay(
    image: Array, measurement: Measurement, mm_per_px: float, edges_px: tuple[float, ...] = ()
) -> Array:
    """8-bit RGB. The path is drawn beside the crack, so that the crack itself stays visible."""
    canvas = for_screen(image)
    transform = np.array(measurement.transform, dtype=float)
    height, width = canvas.shape[:2]
    size = max(width / 640, 1)
    for x in edges_px if measurement.length_mm is not None else ():
        for y in range(0, height, round(16 * size)):
            _stroke(canvas, moved([(x, y), (x, y + 7 * size)], transform), _EDGE, size)
    for crack in measurement.cracks:
        path = moved(crack.path, transform)
        aside = 9 * size * normal(unit(path[-1] - path[0]))
        for side in (aside, -aside):
            _stroke(canvas, path + side, _CRACK, size)
            for tip in (path[0], path[-1]):
                _stroke(canvas, np.array([tip + 0.4 * side, tip + 1.8 * side]), _CRACK, 2 * size)
    _scale_bar(canvas, mm_per_px / float(np.hypot(*transform[0, :2])), size)
    return canvas


def captioned(canvas: Array, text: str) -> Array:
    size = max(canvas.shape[1] / 640, 1)
    _text(canvas, text, (16 * size, 28 * size), size)
    return canvas


def draw_fronts(image: Array, fronts: Sequence[Front]) -> Array:
    """Dashed, so that the marks themselves stay visible."""
    canvas = for_screen(image)
    size = max(canvas.shape[1] / 1000, 1)
    for front in fronts:
        for start in range(0, len(front.outline), 4):
            _stroke(
                canvas, front.outline[start : start + 3], _CRACK if front.snapped else _EDGE, size
            )
    return canvas


def for_screen(image: Array) -> Array:
    """Grey, as 8-bit RGB."""
    grey = to_grey(image)
    white = (
        255 if image.dtype == np.uint8 else max(float(np.percentile(grey[::4, ::4], 99.9)), 1e-9)
    )
    return cv2.cvtColor(cv2.convertScaleAbs(grey, alpha=255 / white), cv2.COLOR_GRAY2RGB)


def _text(canvas: Array, text: str, place: tuple[float, float], size: float) -> None:
    font, (x, y) = cv2.FONT_HERSHEY_SIMPLEX, map(round, place)
    for shift, colour in ((1, (0, 0, 0)), (0, (255, 255, 255))):
        cv2.putText(
            canvas, text, (x + shift, y + shift), font, 0.6 * size, colour, round(size), cv2.LINE_AA
        )


def _stroke(canvas: Array, points: Array, colour: tuple[int, int, int], weight: float) -> None:
    fixed = np.rint(points * 2**_SUBPIXEL_BITS).astype(np.int32)
    cv2.polylines(canvas, [fixed], False, colour, round(weight), cv2.LINE_AA, _SUBPIXEL_BITS)


def _scale_bar(canvas: Array, mm_per_px: float, size: float) -> None:
    height, width = canvas.shape[:2]
    length_mm = 10.0 ** np.floor(np.log10(0.3 * width * mm_per_px))
    x, y = round(16 * size), round(height - 16 * size)
    for colour, weight in (((0, 0, 0), 5 * size), ((255, 255, 255), 3 * size)):
        _stroke(canvas, np.array([(x, y), (x + length_mm / mm_per_px, y)]), colour, weight)
    _text(canvas, f"{length_mm:g} mm", (x, y - 10 * size), size)
