"""The virtual camera. It is told where the crack is; only its pixels reach the measurement."""

import cv2
import numpy as np

from vision.geometry import Array
from vision.virtual.crack_drawing import CrackPath, coverage
from vision.virtual.surface import NotchView, draw_surface

_MARGIN_PX = 16
_CRACK_DARKNESS = 0.8


class VirtualCamera:
    """The seed fixes the surface and the crack's path."""

    def __init__(self, view: NotchView | None = None, seed: int = 1) -> None:
        self.view = view or NotchView()
        self._seed = seed
        rng = np.random.default_rng([seed, 0])
        self._surface = draw_surface(self.view, _MARGIN_PX, rng)
        self._path = CrackPath(rng)
        self._crack = self.view.aim_mm, 0.0, 0.0
        self._cycles = self._pictures = 0

    def show(self, cycles: int, site_mm: float, left_mm: float, right_mm: float) -> None:
        """Set the crack: its site along the root, and the way from there to each tip."""
        self._pictures *= cycles == self._cycles
        self._cycles, self._crack = cycles, (site_mm, left_mm, right_mm)

    def capture(self) -> Array:
        """An 8-bit grey picture, with a shift, light, focus and noise of its own."""
        self._pictures += 1
        rng = np.random.default_rng([self._seed, self._cycles, self._pictures])
        size = self.view.width_px, self.view.height_px
        centre = size[0] / 2 + _MARGIN_PX, size[1] / 2 + _MARGIN_PX
        motion = cv2.getRotationMatrix2D(centre, rng.normal(0, 0.04), 1)
        motion[:, 2] = motion[:, 2] + np.clip(rng.normal(0, 1.2, 2), -5, 5) - _MARGIN_PX
        scene = cv2.GaussianBlur(self._scene(), (0, 0), rng.uniform(0.6, 0.85))
        seen = cv2.warpAffine(scene, motion, size, flags=cv2.INTER_CUBIC)

        x = np.linspace(-1, 1, size[0], dtype=np.float32)[None, :]
        y = np.linspace(-1, 1, size[1], dtype=np.float32)[:, None]
        slant = rng.normal(-0.12, 0.02) * x + rng.normal(0.05, 0.02) * y
        grey = np.maximum(seen * (1 + slant - 0.12 * (x**2 + y**2)) * rng.normal(265, 8), 0)
        noise = np.sqrt(1.5 + 0.03 * grey) * rng.standard_normal(grey.shape, np.float32)
        return np.asarray(np.clip(np.rint(grey + noise), 0, 255), dtype=np.uint8)

    def close(self) -> None:
        """There is no device to let go of."""

    def _scene(self) -> Array:
        site_mm, left_mm, right_mm = self._crack
        if left_mm + right_mm <= 0:
            return self._surface
        points_mm, opening_mm = self._path.points(left_mm, right_mm)
        site_px = np.array([self.view.x_px(site_mm), (self.view.height_px - 1) / 2]) + _MARGIN_PX
        scale = self.view.mm_per_px
        covered = coverage(self._surface.shape, site_px + points_mm / scale, opening_mm / scale)
        return np.asarray(self._surface * (1 - _CRACK_DARKNESS * covered))
