"""The stress-intensity range of standard specimens."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.arrays import Floats
from lifecalc.errors import DataError


@dataclass(frozen=True)
class Geometry:
    """A specimen under one load range. Its formula holds for a within `valid_mm`, and at
    `through_mm` nothing of the section is left."""

    formula: Callable[[Floats], Floats]
    valid_mm: tuple[float, float]
    through_mm: float

    def delta_k(self, a_mm: ArrayLike) -> Floats:
        """NaN for a crack that cannot be."""
        a = np.asarray(a_mm, dtype=float)
        possible = (a > 0) & (a < self.through_mm)
        return np.where(possible, self.formula(np.where(possible, a, self.through_mm / 2)), np.nan)

    def in_range(self, a_mm: ArrayLike) -> NDArray[np.bool_]:
        a, (low, high) = np.asarray(a_mm, dtype=float), self.valid_mm
        return (a >= low * (1 - 1e-9)) & (a <= high * (1 + 1e-9))


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 1e-9 < value < 1e12:
            raise DataError(f"{name} must be a number above zero, not {value:g}")


def middle_tension(width_mm: float, stress_range_mpa: float) -> Geometry:
    """M(T): a centre crack 2a in a plate of full width W, by the secant formula, to 2a/W = 0.95."""
    require_positive(width_mm=width_mm, stress_range_mpa=stress_range_mpa)

    def formula(a: Floats) -> Floats:
        return stress_range_mpa * np.sqrt(np.pi * a / 1000 / np.cos(np.pi * a / width_mm))

    return Geometry(formula, (0, 0.475 * width_mm), width_mm / 2)


def compact_tension(width_mm: float, thickness_mm: float, force_range_n: float) -> Geometry:
    """C(T), for a/W of 0.2 or more. Both a and W run from the load line."""
    require_positive(width_mm=width_mm, thickness_mm=thickness_mm, force_range_n=force_range_n)
    scale = force_range_n / (thickness_mm * math.sqrt(1000 * width_mm))

    def formula(a: Floats) -> Floats:
        alpha = a / width_mm
        shape = np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], alpha)
        return np.asarray(scale * (2 + alpha) / (1 - alpha) ** 1.5 * shape)

    return Geometry(formula, (0.2 * width_mm, width_mm), width_mm)


def round_bar(diameter_mm: float, stress_range_mpa: float) -> Geometry:
    """A surface crack of depth a in a plain round bar in bending, to a/D = 0.6."""
    require_positive(diameter_mm=diameter_mm, stress_range_mpa=stress_range_mpa)

    def formula(a: Floats) -> Floats:
        beta = np.pi * a / (2 * diameter_mm)
        shape = 0.92 * (2 / np.pi) / np.cos(beta) * np.sqrt(np.tan(beta) / beta)
        shape *= 0.923 + 0.199 * (1 - np.sin(beta)) ** 4
        return np.asarray(stress_range_mpa * np.sqrt(np.pi * a / 1000) * shape)

    return Geometry(formula, (0, 0.6 * diameter_mm), diameter_mm)
