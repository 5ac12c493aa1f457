"""The fully reversed amplitude that does the same damage as a cycle with a mean stress."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError

RULES = ("none", "swt", "goodman", "gerber", "soderberg")


@dataclass(frozen=True)
class MeanStress:
    """One of `RULES`, with the strength that it needs (Shigley; Smith, Watson and Topper)."""

    rule: str = "none"
    ultimate_mpa: float | None = None
    yield_mpa: float | None = None

    def __post_init__(self) -> None:
        if self.rule not in RULES:
            raise DataError(f"mean stress: {self.rule!r} is not one of {', '.join(RULES)}")
        if not 0 < self.highest_mean_mpa <= math.inf:
            strength = "yield" if self.rule == "soderberg" else "ultimate"
            raise DataError(f"{self.rule.title()}'s rule needs the {strength} strength")

    @property
    def highest_mean_mpa(self) -> float:
        """At this mean the part fails with no amplitude at all."""
        if self.rule in ("none", "swt"):
            return math.inf
        return (self.yield_mpa if self.rule == "soderberg" else self.ultimate_mpa) or 0

    def equivalent_amplitude(self, amplitude_mpa: ArrayLike, mean_mpa: ArrayLike) -> Floats:
        """Infinite from `highest_mean_mpa` on. Only SWT credits a compressive mean."""
        amplitude, mean = np.broadcast_arrays(np.asarray(amplitude_mpa, float), mean_mpa)
        if self.rule == "swt":
            return np.asarray(np.sqrt(np.maximum(mean + amplitude, 0) * amplitude), float)
        used = (np.maximum(mean, 0) / self.highest_mean_mpa) ** (2 if self.rule == "gerber" else 1)
        return np.asarray(
            np.divide(amplitude, 1 - used, out=np.full(used.shape, np.inf), where=used < 1), float
        )
