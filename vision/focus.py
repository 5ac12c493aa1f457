"""How sharp a picture is, for turning the focus ring to the highest figure."""

import numpy as np

from vision.geometry import Array, Region
from vision.levelling import burnt_out, fine_detail, level, to_grey


def sharpness(image: Array, roi: Region | None = None) -> float:
    """The contrast of crack-sized detail, in per cent. The light's level does not enter it."""
    return float(100 * _within(fine_detail(level(to_grey(image))), roi).std())


def burnt_share(image: Array, roi: Region | None = None) -> float:
    return float(np.mean(_within(burnt_out(to_grey(image)), roi) > 0))


def _within(pixels: Array, roi: Region | None) -> Array:
    part = pixels[roi[1] : roi[3] + 1, roi[0] : roi[2] + 1] if roi else pixels
    return part if part.size else pixels
