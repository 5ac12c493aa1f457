"""A dyed, polished notch as a monochrome camera sees it."""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.geometry import Array


@dataclass(frozen=True)
class NotchView:
    """The camera looks straight at the notch root, which runs from left to right.

    `aim_mm` is the place along the root, from the notch's middle, at the picture's centre.
    """

    diameter_mm: float = 16
    radius_mm: float = 1.5
    depth_mm: float = 3
    aim_mm: float = 4.4
    mm_per_px: float = 0.01
    width_px: int = 640
    height_px: int = 480

    def x_px(self, along_root_mm: float) -> float:
        return (self.width_px - 1) / 2 + (along_root_mm - self.aim_mm) / self.mm_per_px

    @property
    def edges_px(self) -> tuple[float, float]:
        """Where the root meets the bar's surface, as a technician would mark it on the picture."""
        half_mm = (self.depth_mm * (self.diameter_mm - self.depth_mm)) ** 0.5
        return self.x_px(-half_mm), self.x_px(half_mm)


def draw_surface(view: NotchView, margin_px: int, rng: np.random.Generator) -> Array:
    """Reflectance, with `margin_px` to spare on each side for the camera's shifts."""
    shape = view.height_px + 2 * margin_px, view.width_px + 2 * margin_px
    dye = 1 + 0.06 * _grain(rng, shape, 30, 14) + 0.025 * _grain(rng, shape, 3, 3)
    polish = 1 + 0.025 * _grain(rng, shape, 0.7, 14) + 0.02 * _grain(rng, shape, 0.8, 0.8)
    marks = _scratches(rng, shape) * _pits(rng, shape)
    return np.asarray(_shading(view, shape) * dye * polish * marks, dtype=np.float32)


def _grain(rng: np.random.Generator, shape: tuple[int, int], x_px: float, y_px: float) -> Array:
    noise = cv2.GaussianBlur(rng.standard_normal(shape, np.float32), (0, 0), x_px, sigmaY=y_px)
    return np.asarray(noise / noise.std())


def _shading(view: NotchView, shape: tuple[int, int]) -> Array:
    """The root faces the light; the flanks, and the bar beyond the notch's edge, turn away."""
    rows, columns = np.indices(shape, dtype=np.float32)
    along = view.aim_mm + (columns - (shape[1] - 1) / 2) * view.mm_per_px
    across = (rows - (shape[0] - 1) / 2) * view.mm_per_px
    bar_mm = view.diameter_mm / 2
    facing = np.sqrt(np.clip(1 - (across / view.radius_mm) ** 2, 0, 1))
    floor_mm = bar_mm - view.depth_mm + view.radius_mm * (1 - facing)
    skin_mm = np.sqrt(np.clip(bar_mm**2 - along**2, 0, None))
    cut = ((floor_mm < skin_mm) & (facing > 0)).astype(np.float32)
    cut = cv2.GaussianBlur(cut, (0, 0), 1.2)
    bar = (0.22 + 0.26 * skin_mm / bar_mm) * (0.3 + 0.7 * (skin_mm > 0))
    return np.asarray(cut * (0.26 + 0.36 * facing**2) + (1 - cut) * cv2.blur(bar, (5, 5)))


def _scratches(rng: np.random.Generator, shape: tuple[int, int]) -> Array:
    """Dark and bright, and some along the root, where they look most like a crack."""
    layer = np.full(shape, 128, np.uint8)
    for index in range(36):
        centre = rng.uniform(0, shape[::-1])
        angle = rng.normal(0, 0.2) if index % 3 == 0 else rng.uniform(0, np.pi)
        steps = np.linspace(-1, 1, 12) * rng.uniform(15, 130)
        turn = angle + rng.normal(0, 0.0008) * steps
        points = centre + steps[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
        grey = 128 + int(rng.choice((-1, 1)) * rng.uniform(10, 48))
        cv2.polylines(layer, [(16 * points).astype(np.int32)], False, (grey,), 1, cv2.LINE_AA, 4)
    return layer / np.float32(128)


def _pits(rng: np.random.Generator, shape: tuple[int, int]) -> Array:
    layer = np.full(shape, 128, np.uint8)
    for _ in range(70):
        x, y = (16 * rng.uniform(0, shape[::-1])).astype(int).tolist()
        radii = (16 * (0.6 + rng.exponential(0.9)) * rng.uniform(0.7, 1.3, 2)).astype(int).tolist()
        turn, grey = rng.uniform(0, 180), int(rng.uniform(45, 105))
        cv2.ellipse(layer, (x, y), radii, turn, 0, 360, (grey,), cv2.FILLED, cv2.LINE_AA, 4)
    return layer / np.float32(128)
