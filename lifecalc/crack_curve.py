"""A 2b-N curve, and the power law through it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError


@dataclass(frozen=True)
class PowerLaw:
    """2b = 1 mm · (N / cycles_at_1_mm)^exponent.

    Written so, the law has no coefficient that underflows when the exponent is large.
    """

    cycles_at_1_mm: float
    exponent: float
    r_squared: float
    points: int
    shortest_mm: float
    longest_mm: float

    def length_mm(self, cycles: ArrayLike) -> Floats:
        return np.asarray((np.asarray(cycles, dtype=float) / self.cycles_at_1_mm) ** self.exponent)

    def cycles(self, length_mm: float) -> float:
        return float(self.cycles_at_1_mm * length_mm ** (1 / self.exponent))

    def slope_mm_per_cycle(self, length_mm: float = 1.5) -> float:
        return self.exponent * length_mm / self.cycles(length_mm)


def usable_readings(
    cycles: ArrayLike, values_mm: ArrayLike, uncertainty_mm: ArrayLike = 0.0
) -> tuple[Floats, Floats, Floats]:
    """The readings in order of cycles, without those whose value is None or NaN."""
    counts, values = np.asarray(cycles, dtype=float), np.asarray(values_mm, dtype=float)
    if counts.ndim != 1 or counts.shape != values.shape:
        raise DataError("a curve needs one reading for each cycle count")
    if not np.all(np.isfinite(counts) & (counts >= 0)):
        raise DataError("cycle counts must be finite and not negative")
    spread = np.broadcast_to(np.nan_to_num(np.asarray(uncertainty_mm, dtype=float)), counts.shape)
    order = np.argsort(counts, kind="stable")
    order = order[np.isfinite(values[order])]
    return counts[order], values[order], spread[order]


def fit_power_law(cycles: ArrayLike, length_mm: ArrayLike) -> PowerLaw | None:
    """Least squares in logarithms, over the readings that show a crack.

    None with fewer than three such cycle counts, or when the crack does not grow.
    """
    counts, lengths, _ = usable_readings(cycles, length_mm)
    cracked = (counts > 0) & (lengths > 0)
    x, y = np.log(counts[cracked]), np.log(lengths[cracked])
    if np.unique(x).size < 3:
        return None
    exponent, intercept = np.polyfit(x, y, 1)
    if exponent < 0.02:
        return None
    return PowerLaw(
        cycles_at_1_mm=float(np.exp(-intercept / exponent)),
        exponent=float(exponent),
        r_squared=float(np.corrcoef(x, y)[0, 1] ** 2),
        points=x.size,
        shortest_mm=float(lengths[cracked].min()),
        longest_mm=float(lengths[cracked].max()),
    )
