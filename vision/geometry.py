"""Points, paths and the similarity transforms between pictures. x runs right and y down."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Region = tuple[int, int, int, int]
"""x0, y0, x1, y1 in pixels, both corners included."""

Tilt = tuple[float, float, float, float]
"""Shear, stretch and the two perspective terms of a camera that looks at the surface askew."""

NO_TILT: Tilt = (0, 1, 0, 0)
IDENTITY: Array = np.eye(2, 3)


def moved(points: ArrayLike, transform: Array) -> Array:
    return np.asarray(np.asarray(points, dtype=float) @ transform[:, :2].T + transform[:, 2])


def flattened(points: ArrayLike, tilt: Tilt) -> Array:
    """Where an untilted camera would show these points."""
    shear, stretch, by_x, by_y = tilt
    x, y = np.asarray(points, dtype=float).T
    return np.asarray(np.array([x + shear * y, stretch * y]) / (1 + by_x * x + by_y * y)).T


def inverse(transform: Array) -> Array:
    return cv2.invertAffineTransform(transform)


def chained(first: Array, then: Array) -> Array:
    return np.asarray(then @ np.vstack([first, (0, 0, 1)]))


def zoom(transform: Array) -> float:
    return float(np.sqrt(abs(np.linalg.det(transform[:, :2]))))


def unit(vector: Array) -> Array:
    return np.asarray(vector / max(float(np.hypot(*vector)), 1e-9))


def normal(direction: Array) -> Array:
    return np.array([-direction[1], direction[0]])


def chord(path: Array) -> float:
    return float(np.hypot(*(path[-1] - path[0])))


def resampled(path: Array, step: float = 1) -> Array:
    """Evenly spaced points along a path, with both of its ends."""
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(path, axis=0).T))]
    places = np.linspace(0, along[-1], max(round(along[-1] / step), 1) + 1)
    return np.column_stack([np.interp(places, along, path[:, axis]) for axis in (0, 1)])


def distances(points: Array, path: Array) -> Array:
    """From each point to the nearest segment of a path."""
    start, span = path[:-1], np.diff(path, axis=0)
    offsets = points[:, None] - start
    share = np.clip((offsets * span).sum(2) / np.maximum((span**2).sum(1), 1e-12), 0, 1)
    return np.asarray(np.sqrt(((offsets - share[..., None] * span) ** 2).sum(2).min(1)))


def sampled(image: Array, points: Array) -> Array:
    """Bilinear values at points of shape (rows, columns, 2); zero outside the picture."""
    x, y = (np.ascontiguousarray(points[..., axis], dtype=np.float32) for axis in (0, 1))
    return cv2.remap(image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_CONSTANT)
