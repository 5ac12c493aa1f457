"""Small pictures of cracks whose tips are known, as varied as labs' pictures are.

The ranges here are all that the tip's network knows. It is shown no real picture, and nothing that
the virtual camera or the benchmarks draw.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.geometry import Array, normal, unit

SHAPE = 88, 112
_FINE = 3
_STEP_PX = 0.1
_ACROSS = (np.arange(13) - 6) / 13

Rng = np.random.Generator


@dataclass(frozen=True)
class Pair:
    """One surface without the crack and with it. `path` runs from tip to tip."""

    clean: Array
    cracked: Array
    path: Array
    sign: int


def draw_pair(rng: Rng) -> Pair:
    sign = 1 if rng.random() < 0.4 else -1
    path, surface, camera = _path(rng), _surface(rng), _Camera.chosen(rng)
    depth = _between(rng, 0.25, 2.5) if sign > 0 else rng.uniform(0.25, 0.95)
    ink = _ink(rng, path)
    # A crack either shades the surface or, as one that glints, adds light of its own.
    glints = sign > 0 and rng.random() < 0.5
    cracked = surface + sign * depth * ink * (1 if glints else surface)
    if rng.random() < 0.1:
        near_tip = path[rng.choice((0, -1))] + rng.normal(0, 7, 2)
        cracked = cracked * (1 + rng.uniform(-0.5, 0.5) * _spot(near_tip, rng.uniform(0.8, 3)))
    clean = camera.picture(rng, surface, rng.normal(0, 0.1, 2))
    return Pair(clean, camera.picture(rng, cracked, np.zeros(2)), path, sign)


def _between(rng: Rng, low: float, high: float) -> float:
    """Evenly on a log scale."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _path(rng: Rng) -> Array:
    length_px = _between(rng, 9, 40) if rng.random() < 0.3 else rng.uniform(40, 80)
    along = np.arange(-length_px / 2, length_px / 2, _STEP_PX)
    facet_px = _between(rng, 2, 20)
    knots = along[0] - facet_px + np.cumsum(rng.uniform(0.4, 1.6, 120) * facet_px)
    slopes = rng.normal(0, rng.uniform(0, 0.45), knots.size + 1).clip(-0.9, 0.9)
    across = np.cumsum(slopes[np.searchsorted(knots, along)]) * _STEP_PX
    across -= np.linspace(across[0], across[-1], along.size)
    angle = rng.uniform(-0.8, 0.8)
    forward = np.array([np.cos(angle), np.sin(angle)])
    centre = np.array(SHAPE[::-1]) / 2 + rng.uniform(-4, 4, 2)
    return np.asarray(centre + np.outer(along, forward) + np.outer(across, normal(forward)))


def _opening(rng: Rng, to_tip_px: Array) -> Array:
    """As a share of the crack's body: blunt, or closing as a power of the way to the tip.

    The power is 1/2 for an elastic crack and 1 for a wedge. Yielding holds a tip open, and its
    dimple can show more than the crack behind it.
    """
    kind = rng.random()
    if kind < 0.15:
        return np.ones_like(to_tip_px)
    if kind < 0.22:
        return np.asarray(1 + rng.uniform(0, 1) * np.exp(-to_tip_px / rng.uniform(2, 6)))
    way = to_tip_px / _between(rng, 2, 40)
    rise = np.minimum(way, 1) if rng.random() < 0.5 else np.tanh(way)
    at_tip = 0 if rng.random() < 0.55 else rng.uniform(0, 0.6)
    power = 0.5 if rng.random() < 0.4 else rng.uniform(0.3, 1.1)
    return np.asarray(at_tip + (1 - at_tip) * rise**power)


def _ripple(rng: Rng, count: int) -> Array:
    """Facets that catch the light unevenly."""
    size = rng.uniform(0, 0.08) if rng.random() < 0.35 else rng.uniform(0.05, 0.45)
    places = np.arange(count) * _STEP_PX / _between(rng, 1.5, 8) + rng.random()
    knots = np.arange(int(places[-1]) + 2)
    return np.asarray(np.exp(np.interp(places, knots, rng.normal(0, size, knots.size))))


def _ink(rng: Rng, path: Array) -> Array:
    """From 0 on bare surface to about 1 in an open crack."""
    along = np.arange(len(path)) * _STEP_PX
    opening = _opening(rng, np.minimum(along, along[::-1]) + _STEP_PX / 2)
    # The taper and the ripple each show partly as width and partly as shade.
    ripple = _ripple(rng, len(path))
    width_px = _between(rng, 0.6, 4.5) * opening ** (by_width := min(rng.uniform(0, 1.6), 1))
    width_px *= ripple ** (ripple_by_width := rng.random())
    shade = opening ** (1 - by_width) * ripple ** (1 - ripple_by_width)
    sideways = normal(unit(path[-1] - path[0]))
    points = path[:, None] + (width_px[:, None] * _ACROSS)[..., None] * sideways
    height, width = np.multiply(SHAPE, _FINE)
    x, y = np.floor((points.reshape(-1, 2) + 0.5) * _FINE).astype(int).T
    area = np.repeat(width_px * shade, _ACROSS.size) * _STEP_PX * _FINE**2 / _ACROSS.size
    cells = y.clip(0, height - 1) * width + x.clip(0, width - 1)
    fine = np.bincount(cells, area, height * width).reshape(height, width).astype(np.float32)
    ink = cv2.resize(fine, SHAPE[::-1], interpolation=cv2.INTER_AREA)
    return np.asarray(1 - np.exp(-rng.uniform(1, 3) * ink) if rng.random() < 0.25 else ink)


def _spot(centre: Array, radius_px: float) -> Array:
    x, y = np.arange(SHAPE[1]) - centre[0], np.arange(SHAPE[0])[:, None] - centre[1]
    return np.asarray(np.clip(radius_px + 0.5 - np.hypot(x, y), 0, 1), np.float32)


def _surface(rng: Rng) -> Array:
    """Grain, grinding marks, scratches and pits, about a reflectance of 1."""
    surface = np.ones(SHAPE, np.float32)
    for _ in range(2):
        x_px, y_px = _between(rng, 0.6, 8), _between(rng, 0.6, 8)
        noise = rng.standard_normal(SHAPE, np.float32)
        grain = cv2.GaussianBlur(noise, (0, 0), x_px, sigmaY=y_px)
        surface *= np.exp(_between(rng, 0.005, 0.12) * grain / grain.std())
    marks = np.full(SHAPE, 128, np.uint8)
    for _ in range(rng.poisson(2)):
        start, end = (16 * rng.uniform(0, SHAPE[::-1], (2, 2))).astype(int).tolist()
        cv2.line(marks, start, end, (int(rng.uniform(70, 190)),), 1, cv2.LINE_AA, 4)
    for _ in range(rng.poisson(4)):
        centre = (16 * rng.uniform(0, SHAPE[::-1])).astype(int).tolist()
        radius, grey = int(16 * _between(rng, 0.6, 3.5)), int(rng.uniform(45, 150))
        cv2.circle(marks, centre, radius, (grey,), cv2.FILLED, cv2.LINE_AA, 4)
    return np.asarray(surface * marks / np.float32(128))


@dataclass(frozen=True)
class _Camera:
    grey: float
    blur_px: float
    noise: float
    sharpening: float
    jpeg_quality: int | None

    @classmethod
    def chosen(cls, rng: Rng) -> "_Camera":
        grey = rng.uniform(25, 190)
        return cls(
            grey,
            blur_px=_between(rng, 0.4, 1.6),
            noise=_between(rng, 0.05, 0.45) * grey**0.5,
            sharpening=rng.uniform(0, 1.5) if rng.random() < 0.25 else 0,
            jpeg_quality=int(rng.uniform(50, 98)) if rng.random() < 0.5 else None,
        )

    def picture(self, rng: Rng, scene: Array, shift_px: Array) -> Array:
        # Focus drifts, and a rig that shakes blurs one direction more than the other.
        x_px, y_px = self.blur_px * np.exp(rng.normal(0, 0.2) + rng.normal(0, 0.15, 2))
        seen = cv2.GaussianBlur(np.float32(self.grey) * scene, (0, 0), x_px, sigmaY=y_px)
        motion = np.column_stack([np.eye(2), shift_px])
        seen = cv2.warpAffine(seen, motion, SHAPE[::-1], None, cv2.INTER_CUBIC, cv2.BORDER_REFLECT)
        seen = seen + np.float32(self.noise) * rng.standard_normal(SHAPE, np.float32)
        seen = seen + self.sharpening * (seen - cv2.GaussianBlur(seen, (0, 0), 1.5))
        image = np.rint(seen).clip(0, 255).astype(np.uint8)
        if self.jpeg_quality is None:
            return np.asarray(image)
        saved = cv2.imencode(".jpg", image, (cv2.IMWRITE_JPEG_QUALITY, self.jpeg_quality))[1]
        return np.asarray(cv2.imdecode(saved, cv2.IMREAD_GRAYSCALE))
