"""The five criteria behind one face, with their constants from the two fatigue limits."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.multiaxial.findley import findley
from lifecalc.multiaxial.invariants import crossland, dang_van, papadopoulos
from lifecalc.multiaxial.signed import signed_von_mises

CRITERIA = {
    "von-mises": "Signed von Mises",
    "findley": "Findley",
    "dang-van": "Dang Van",
    "papadopoulos": "Papadopoulos",
    "crossland": "Crossland",
}
USUAL_K = 0.3

_ROOT_3 = math.sqrt(3)
# Of t/f. Below the lower bound α is negative, and tension would seem to help.
_VALID_RATIOS = {
    "von-mises": (0.5, 0.65),
    "findley": (0.5, 1),
    "dang-van": (0.5, 1),
    "papadopoulos": (0.577, 0.8),
    "crossland": (0.577, 0.8),
}


@dataclass(frozen=True)
class Criterion:
    """One of `CRITERIA`, for a material with the fully reversed limits f and t, as amplitudes.

    `k` and `hull` are Findley's, and `sign` is von Mises's. Without `k`, it follows from the two
    limits, or else is `USUAL_K`.
    """

    name: str
    bending_limit_mpa: float | None = None
    torsion_limit_mpa: float | None = None
    k: float | None = None
    hull: str = "rectangle"
    sign: str = "largest"

    def __post_init__(self) -> None:
        if self.name not in CRITERIA:
            raise DataError(f"criterion: {self.name!r} is not one of {', '.join(CRITERIA)}")
        for load, limit in ("bending", self.bending_limit_mpa), ("torsion", self.torsion_limit_mpa):
            if limit is not None and not 1e-6 <= limit <= 1e6:
                raise DataError(f"the {load} limit must be a stress above zero, not {limit:g} MPa")
        if self.ratio is None and self.name not in ("findley", "von-mises"):
            raise DataError(
                f"{CRITERIA[self.name]} needs the fatigue limits in bending and torsion"
            )
        if self.name == "findley" and self.k is None and not 0.5 <= (self.ratio or 0.6) < 1:
            raise DataError(
                f"Findley's k follows from the limits only for t/f from 0.5 to under 1, and it is "
                f"{self.ratio:.3g}; give k"
            )

    @property
    def ratio(self) -> float | None:
        """t/f."""
        f, t = self.bending_limit_mpa, self.torsion_limit_mpa
        return t / f if f and t else None

    @property
    def constant(self) -> float:
        """The weight of the normal stress: Findley's k, or α."""
        if self.name == "von-mises":
            return 0
        if self.ratio is None or (self.name == "findley" and self.k is not None):
            return USUAL_K if self.k is None else self.k
        if self.name == "findley":
            return (2 - 1 / self.ratio) / (2 * math.sqrt(1 / self.ratio - 1))
        return 3 * self.ratio - (1.5 if self.name == "dang-van" else _ROOT_3)

    @property
    def limit_mpa(self) -> float | None:
        """The value at the fatigue limit; None without the limits."""
        f, t, k = self.bending_limit_mpa, self.torsion_limit_mpa, self.constant
        if self.name == "von-mises":
            return f or (t and _ROOT_3 * t)
        if self.name == "findley":
            return t * math.hypot(1, k) if t else f and f * (k + math.hypot(1, k)) / 2
        return t

    @property
    def warnings(self) -> list[str]:
        least, most = _VALID_RATIOS[self.name]
        if self.ratio is None or least <= self.ratio <= most:
            return []
        return [
            f"{CRITERIA[self.name]} is meant for t/f from {least} to {most}, and this material has "
            f"{self.ratio:.3f}."
        ]

    def with_limits(self, bending_mpa: float | None, torsion_mpa: float | None) -> "Criterion":
        return replace(self, bending_limit_mpa=bending_mpa, torsion_limit_mpa=torsion_mpa)

    def value(self, stress_mpa: ArrayLike) -> Floats:
        """In MPa, for one history of shape (steps, 6) or for many of shape (points, steps, 6)."""
        if self.name == "von-mises":
            return signed_von_mises(stress_mpa, self.sign).amplitude_mpa
        if self.name == "findley":
            return findley(stress_mpa, self.constant, self.hull).value_mpa
        formula = {"dang-van": dang_van, "papadopoulos": papadopoulos, "crossland": crossland}
        return formula[self.name](stress_mpa, self.constant)

    def error_index(self, value_mpa: ArrayLike) -> Floats:
        """100·(value − limit)/limit: above zero, the criterion expects a failure."""
        if self.limit_mpa is None:
            raise DataError("an error index needs a fatigue limit")
        return np.asarray(100 * (np.divide(value_mpa, self.limit_mpa) - 1), float)
