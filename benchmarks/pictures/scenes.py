"""Sequences with a known crack, drawn without any of the virtual camera's code.

A `wedge` narrows towards its tips, on a ground surface. An `ellipse` opens as an elastic crack
does, on a turned surface. `beaded` is a wedge whose facets catch the light unevenly, and `beaded
and blunt` the same with no taper.
"""

from functools import partial

import cv2
import numpy as np

SHAPE = (480, 640)
_PAD = 40
_FINE = 6


def smooth_noise(rng, shape, x_px, y_px=None):
    noise = cv2.GaussianBlur(
        rng.standard_normal(shape, np.float32), (0, 0), x_px, sigmaY=y_px or x_px
    )
    return noise / noise.std()


def ground_surface(rng, shape):
    surface = 120 * (
        1 + 0.05 * smooth_noise(rng, shape, 8, 0.8) + 0.03 * smooth_noise(rng, shape, 1)
    )
    surface *= 1 + 0.1 * smooth_noise(rng, shape, 25)
    return _marked(rng, surface, scratches=25, pits=50)


def turned_surface(rng, shape):
    rows, columns = np.indices(shape, dtype=np.float32)
    phase = (rows + 0.1 * columns + 2 * smooth_noise(rng, shape, 40)) / rng.uniform(7, 16)
    surface = 140 * (1 + 0.05 * np.sin(2 * np.pi * phase) + 0.05 * smooth_noise(rng, shape, 1.6))
    surface *= 1 + 0.12 * np.tanh(2 * smooth_noise(rng, shape, 12))
    return _marked(rng, surface, scratches=15, pits=120)


def _marked(rng, surface, scratches, pits):
    marks = np.full(surface.shape, 128, np.uint8)
    for _ in range(scratches):
        start = rng.uniform(0, surface.shape[::-1])
        ends = [tuple(map(int, point)) for point in (start, start + rng.normal(0, (110, 50)))]
        cv2.line(marks, *ends, int(rng.uniform(75, 180)), 1, cv2.LINE_AA)
    for _ in range(pits):
        centre = tuple(map(int, rng.uniform(0, surface.shape[::-1])))
        cv2.circle(
            marks, centre, int(rng.integers(1, 4)), int(rng.uniform(50, 110)), -1, cv2.LINE_AA
        )
    return (surface * marks / 128).astype(np.float32)


class DrawnCrack:
    """A zigzag through `site`, whose tips are exactly `length_px` apart."""

    def __init__(self, rng, style, site, angle_deg=None, sign=None):
        self.style = style
        self.sign = sign or rng.choice((-1, 1), p=(0.65, 0.35))
        self.depth = rng.uniform(0.4, 0.75)
        self._share = rng.uniform(0.4, 0.6)
        knots = np.cumsum(rng.uniform(*((3, 10) if style == "wedge" else (5, 22)), 600))
        knots -= knots[300]
        heights = np.cumsum(np.diff(knots, prepend=knots[0]) * rng.uniform(-0.5, 0.5, 600))
        self._along = np.arange(-700, 700, 0.1)
        across = np.interp(self._along, knots, heights - heights[300])
        angle = np.radians(rng.uniform(-28, 28) if angle_deg is None else angle_deg)
        self._points = site + np.outer(self._along, (np.cos(angle), np.sin(angle)))
        self._points += np.outer(across, (-np.sin(angle), np.cos(angle)))

    def path(self, length_px):
        reach = length_px
        for _ in range(8):
            on = (self._along >= -self._share * reach) & (self._along <= (1 - self._share) * reach)
            path = self._points[on]
            reach *= length_px / np.hypot(*(path[-1] - path[0]))
        return path

    def onto(self, surface, length_px):
        if not length_px:
            return surface
        path = self.path(length_px)
        blunt = partial(_wedge, taper_px=1e-9)
        draw = {"ellipse": _ellipse, "beaded and blunt": blunt}.get(self.style, _wedge)
        low = np.maximum(np.floor(path.min(axis=0)).astype(int) - 6, 0)
        high = np.minimum(np.ceil(path.max(axis=0)).astype(int) + 7, surface.shape[::-1])
        cracked = surface.copy()
        window = cracked[low[1] : high[1], low[0] : high[0]]
        ink = draw(path - low, window.shape, length_px)
        if self.style.startswith("beaded"):
            facets = smooth_noise(np.random.default_rng(int(1e6 * self.depth)), surface.shape, 1.5)
            ink *= np.clip(0.8 + 0.25 * facets[low[1] : high[1], low[0] : high[0]], 0.2, 1.3)
        window *= 1 + self.sign * self.depth * ink
        return cracked


def _wedge(path, shape, length_px, taper_px=10):
    """A filled outline, 1.6 px wide, that narrows to a third of that towards each tip."""
    to_tip = np.minimum(*(np.hypot(*(path - path[end]).T) for end in (0, -1)))
    half = 0.8 * (1 + 2 * np.minimum(to_tip / taper_px, 1)) / 3
    chord = (path[-1] - path[0]) / length_px
    sideways = np.outer(half, (-chord[1], chord[0]))
    outline = (np.vstack([path + sideways, (path - sideways)[::-1]]) + 0.5) * _FINE - 0.5
    fine = np.zeros(np.multiply(shape, _FINE), np.uint8)
    cv2.fillPoly(fine, [np.rint(16 * outline).astype(np.int32)], 255, shift=4)
    return cv2.resize(fine, shape[::-1], interpolation=cv2.INTER_AREA) / np.float32(255)


def _ellipse(path, shape, length_px):
    """A Gaussian line whose contrast follows an elliptical opening, and saturates."""
    place = np.linspace(-1, 1, len(path))
    opening = (0.8 + length_px / 70) * np.sqrt(1 - place**2)
    weights = opening * np.hypot(*np.gradient(path, axis=0).T)
    edges = [np.arange(side * 2 + 1) / 2 - 0.5 for side in shape]
    ink = np.histogram2d(path[:, 1], path[:, 0], edges, weights=weights)[0].astype(np.float32)
    ink = cv2.resize(
        cv2.GaussianBlur(4 * ink, (0, 0), 1.1), shape[::-1], interpolation=cv2.INTER_AREA
    )
    return 1 - np.exp(-1.5 * ink)


class Sequence:
    """A surface under a camera whose aim, light, focus and noise vary from frame to frame."""

    def __init__(self, seed, style="wedge", surface=None, noise=3.0):
        self.rng = rng = np.random.default_rng([seed, len(style)])
        padded = np.add(SHAPE, 2 * _PAD)
        if surface is None:
            surface = (ground_surface if style == "wedge" else turned_surface)(rng, tuple(padded))
        self.surface = surface.astype(np.float32)
        self.centre = np.array(surface.shape[::-1]) / 2
        self.crack = DrawnCrack(rng, style, self.centre + rng.uniform(-20, 20, 2))
        self.noise = noise
        self.jpeg = style != "wedge"

    def frame(self, length_px=0, scene=None, shift=(0, 0), turn_deg=0, zoom=1, blur_px=None):
        rng = self.rng
        scene = self.crack.onto(self.surface, length_px) if scene is None else scene
        size = tuple(np.minimum(SHAPE, np.subtract(scene.shape, 16))[::-1])
        motion = cv2.getRotationMatrix2D(tuple(self.centre), turn_deg + rng.normal(0, 0.1), zoom)
        motion[:, 2] += np.divide(size, 2) - self.centre + shift + rng.normal(0, 2, 2)
        scene = cv2.GaussianBlur(scene, (0, 0), (blur_px or rng.uniform(0.5, 1.0)) / zoom)
        seen = cv2.warpAffine(
            scene, motion, size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT
        )
        slope = np.linspace(-1, 1, size[0], dtype=np.float32) * rng.uniform(-0.15, 0.15)
        seen = seen * (rng.uniform(0.85, 1.1) + slope) + self.noise * rng.standard_normal(
            seen.shape
        )
        image = np.clip(seen, 0, 255).round().astype(np.uint8)
        if self.jpeg:
            image = cv2.imdecode(cv2.imencode(".jpg", image, (cv2.IMWRITE_JPEG_QUALITY, 90))[1], 0)
        return image

    def streak(self, gain, aside_px, half_width_px):
        """The gain of a 440 px streak of oil or dye that lies level, about the centre."""
        y, x = np.indices(self.surface.shape, np.float32) - self.centre[::-1, None, None]
        band = np.exp(-(((y - aside_px) / half_width_px) ** 2)) * (np.abs(x) < 220)
        return (1 + gain * band).astype(np.float32)

    def fibre(self, through, angle_deg, reaches_px):
        """The gain of a straight dark fibre, with these lengths before and after `through`."""
        heading = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
        ends = through + np.outer(np.multiply(reaches_px, (-1, 1)), heading)
        mask = np.zeros(self.surface.shape, np.uint8)
        cv2.polylines(mask, [(16 * ends).astype(np.int32)], False, 255, 1, cv2.LINE_AA, 4)
        return 1 - 0.5 * cv2.GaussianBlur(mask / np.float32(255), (0, 0), 0.5)

    def soil(self, kind, near=None):
        """Dust, a flake of dye, an oil drop or a fibre settles on the surface, and stays."""
        rng, surface = self.rng, self.surface
        centre = rng.uniform(0, surface.shape[::-1]) if near is None else np.asarray(near, float)
        mask = np.zeros(surface.shape, np.uint8)
        if kind == "fibre":
            steps = np.cumsum(
                np.exp(1j * (rng.uniform(0, 6.3) + np.cumsum(rng.normal(0, 0.05, 70))))
            )
            points = centre + np.column_stack([steps.real, steps.imag])
            cv2.polylines(mask, [(16 * points).astype(np.int32)], False, 255, 1, cv2.LINE_AA, 4)
        else:
            radius = {
                "dust": rng.uniform(1.5, 4),
                "flake": rng.uniform(4, 14),
                "oil": rng.uniform(12, 45),
            }
            turns = np.linspace(0, 2 * np.pi, 9 if kind == "flake" else 40, endpoint=False)
            radii = radius[kind] * (rng.uniform(0.4, 1.3, turns.size) if kind == "flake" else 1)
            points = centre + np.column_stack([radii * np.cos(turns), radii * np.sin(turns)])
            cv2.fillPoly(mask, [(16 * points).astype(np.int32)], 255, cv2.LINE_AA, 4)
        cover = cv2.GaussianBlur(mask / np.float32(255), (0, 0), 1.5 if kind == "oil" else 0.5)
        gain = {"dust": rng.choice((-0.5, 0.5)), "flake": 0.45, "oil": -0.15, "fibre": -0.5}[kind]
        surface *= 1 + gain * cover - (kind == "oil") * 0.8 * cover * (1 - cover)
