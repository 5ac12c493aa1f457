"""From grey values to contrast, which uneven or changing light leaves alone."""

import cv2
import numpy as np

from vision.errors import UnusableFrameError
from vision.geometry import Array

MIN_SIDE_PX = 32
_SMOOTHING_PX = 0.8


def to_grey(image: Array) -> Array:
    """Any depth, grey or RGB, as float32."""
    pixels = np.asarray(image)
    if pixels.ndim == 3:
        colour = np.ascontiguousarray(pixels[..., :3], dtype=np.float32)
        pixels = (
            cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY) if colour.shape[2] == 3 else colour[..., 0]
        )
    if pixels.ndim != 2 or min(pixels.shape) < MIN_SIDE_PX:
        raise UnusableFrameError(f"not a picture of at least {MIN_SIDE_PX} pixels a side")
    grey = np.ascontiguousarray(pixels, dtype=np.float32)
    if pixels.dtype.kind == "f" and not np.isfinite(grey).all():
        raise UnusableFrameError("some pixels have no value")
    return grey


def blurred(image: Array, sigma_px: float) -> Array:
    size = 2 * int(2.5 * sigma_px + 0.5) + 1
    return cv2.GaussianBlur(image, (size, size), sigma_px)


def shrunk(image: Array, factor: int) -> Array:
    height, width = (max(side // factor, 1) for side in image.shape)
    whole_blocks = image[: height * factor, : width * factor]
    return cv2.resize(whole_blocks, (width, height), interpolation=cv2.INTER_AREA)


def enlarged(small: Array, factor: int, shape: tuple[int, ...]) -> Array:
    """Undo `shrunk`."""
    padded = cv2.copyMakeBorder(small, 0, 1, 0, 1, cv2.BORDER_REPLICATE)
    return cv2.resize(padded, None, fx=factor, fy=factor)[: shape[0], : shape[1]]


def level(grey: Array) -> Array:
    """Each pixel's brightness over that of its surroundings, less one."""
    factor = max(4, min(grey.shape) // 120)
    # The median keeps the crack itself out of its surroundings.
    light = blurred(cv2.medianBlur(shrunk(grey, factor), 5), 1.5)
    darkest, brightest = cv2.minMaxLoc(grey)[:2]
    typical = float(light.mean())
    if brightest <= 0 or brightest - darkest <= 0.02 * brightest or typical <= 0:
        raise UnusableFrameError("the picture is blank")
    floor = 0.1 * typical
    light = enlarged(light + floor, factor, grey.shape)
    return np.asarray(cv2.divide(blurred(grey, _SMOOTHING_PX) + floor, light) - 1)


def burnt_out(grey: Array) -> Array:
    """Patches at the camera's white level, where a crack could not show."""
    white = cv2.minMaxLoc(grey)[1]
    flat = cv2.compare(grey, np.array(0.995 * white), cv2.CMP_GE)
    return cv2.morphologyEx(flat, cv2.MORPH_OPEN, np.ones((7, 7), np.uint8))


def fine_detail(contrast: Array) -> Array:
    """What is left when everything much wider than a crack is taken away."""
    coarse = cv2.pyrUp(blurred(cv2.pyrDown(contrast), 1.3))
    return np.asarray(contrast - coarse[: contrast.shape[0], : contrast.shape[1]])
