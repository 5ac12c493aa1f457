"""A thin, wandering crack that tapers to its tips."""

import numpy as np

from vision.geometry import Array

_STEP_MM = 0.001
_REACH_MM = 40
_TAPER_MM = 0.15


class CrackPath:
    """The line that a specimen's crack will follow, in mm from its initiation site."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.offset_mm = rng.normal(0, 0.08)
        self._x = np.arange(-_REACH_MM, _REACH_MM, _STEP_MM)
        # It starts slanted by the torsion, and turns towards the root as it grows.
        slope = np.tan(np.radians(rng.uniform(8, 20))) * (
            0.3 + 0.7 * np.exp(-np.abs(self._x) / 1.5)
        )
        slope += self._wander(rng, 0.05, 0.28) + self._wander(rng, 0.4, 0.1)
        self._y = np.cumsum(slope) * _STEP_MM
        self._y -= np.interp(0, self._x, self._y)
        self._roughness = np.clip(1 + self._wander(rng, 0.04, 0.2), 0.4, None)

    def points(self, left_mm: float, right_mm: float) -> tuple[Array, Array]:
        """Points from tip to tip, and the opening at each. The tips are left + right apart."""
        length_mm, stretch = left_mm + right_mm, 1.0
        for _ in range(6):
            ends = np.array([-left_mm, right_mm]) * stretch
            rise = np.diff(np.interp(ends, self._x, self._y))[0]
            stretch *= length_mm / np.hypot(ends[1] - ends[0], rise)
        x = np.linspace(ends[0], ends[1], max(int(length_mm / _STEP_MM), 3))
        # An elastic crack opens as the root of the distance from its tip.
        taper = np.sqrt(np.tanh(np.minimum(x - x[0], x[-1] - x) / _TAPER_MM))
        opening = (
            (0.009 + 0.002 * min(length_mm, 5)) * taper * np.interp(x, self._x, self._roughness)
        )
        return np.column_stack([x, np.interp(x, self._x, self._y) + self.offset_mm]), opening

    def _wander(self, rng: np.random.Generator, every_mm: float, spread: float) -> Array:
        knots = np.arange(-_REACH_MM, _REACH_MM + every_mm, every_mm)
        return np.asarray(np.interp(self._x, knots, rng.normal(0, spread, knots.size)))


def coverage(shape: tuple[int, ...], points_px: Array, opening_px: Array) -> Array:
    """The share of each pixel that the open crack takes up."""
    area = opening_px * np.hypot(*np.gradient(points_px, axis=0).T)
    covered = np.zeros(shape, np.float32)
    for across in (-0.4, -0.2, 0, 0.2, 0.4):
        x, y = points_px[:, 0], points_px[:, 1] + across * opening_px
        for column in (np.floor(x), np.floor(x) + 1):
            for row in (np.floor(y), np.floor(y) + 1):
                share = (1 - np.abs(x - column)) * (1 - np.abs(y - row)) * area / 5
                inside = (column >= 0) & (column < shape[1]) & (row >= 0) & (row < shape[0])
                places = row[inside].astype(int), column[inside].astype(int)
                np.add.at(covered, places, share[inside].astype(np.float32))
    return np.minimum(covered, 1)
