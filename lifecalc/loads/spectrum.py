"""Miner's sum over any number of cycles, and how it is shared among amplitudes."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.loads.curves import SnCurve
from lifecalc.loads.mean_stress import MeanStress

# Classes are 0.2 % wide, and reach 20,000 times above and below the knee, which is an edge.
_WIDTH = math.log(1.002)
_CLASSES = 10_000


class Spectrum:
    """Cycles are added as they come. Each one's damage is exact; only the display is in classes.

    `counts` and `damages` have an entry for each class of equivalent amplitude, from the least.
    """

    def __init__(self, curve: SnCurve, mean_stress: MeanStress | None = None) -> None:
        self.curve, self.mean_stress = curve, mean_stress or MeanStress()
        self.counts, self.damages = np.zeros(_CLASSES), np.zeros(_CLASSES)
        self.largest_mpa, self.peak_mpa = 0.0, 0.0
        self._amplitude_sums, self._mean_sum = np.zeros(_CLASSES), 0.0
        self._middle_mpa = curve.knee_amplitude_mpa or float(curve.amplitude_at(1e6))

    def add(
        self, *, amplitude_mpa: ArrayLike, mean_mpa: ArrayLike = 0, count: ArrayLike = 1
    ) -> Floats:
        """Returns the equivalent amplitudes."""
        given = (np.atleast_1d(np.asarray(x, float)) for x in (amplitude_mpa, mean_mpa, count))
        amplitude, mean, cycles = np.broadcast_arrays(*given)
        if not (np.isfinite(amplitude + mean + cycles) & (amplitude >= 0) & (cycles >= 0)).all():
            raise DataError("amplitudes and counts must be zero or more, and means be numbers")
        equivalent = self.mean_stress.equivalent_amplitude(amplitude, mean)
        if np.isinf(equivalent).any():
            raise DataError(
                f"a mean stress of {mean.max():,.0f} MPa is past the strength in the "
                f"{self.mean_stress.rule.title()} rule, {self.mean_stress.highest_mean_mpa:,.0f} "
                "MPa: the part fails at once. Are the units right?"
            )
        life = self.curve.life(amplitude_mpa=equivalent)
        if (life < 1e-100).any():
            raise DataError(f"an amplitude of {equivalent.max():.3g} MPa: are the units right?")
        damage = cycles / life
        with np.errstate(divide="ignore"):
            steps = np.log(equivalent / self._middle_mpa) / _WIDTH + _CLASSES // 2 + 1e-9
        classes = np.clip(steps, 0, _CLASSES - 1).astype(np.intp)
        self.counts += np.bincount(classes, cycles, _CLASSES)
        self.damages += np.bincount(classes, damage, _CLASSES)
        self._amplitude_sums += np.bincount(classes, cycles * equivalent, _CLASSES)
        self._mean_sum += float(damage @ mean)
        self.largest_mpa = float(equivalent.max(initial=self.largest_mpa, where=cycles > 0))
        peaks = np.abs(mean) + amplitude
        self.peak_mpa = float(peaks.max(initial=self.peak_mpa, where=cycles > 0))
        return equivalent

    def merge(self, other: "Spectrum", times: float = 1) -> None:
        """Add another spectrum on the same curve, so many times."""
        self.counts += times * other.counts
        self.damages += times * other.damages
        self._amplitude_sums += times * other._amplitude_sums
        self._mean_sum += times * other._mean_sum
        if times:
            self.largest_mpa = max(self.largest_mpa, other.largest_mpa)
            self.peak_mpa = max(self.peak_mpa, other.peak_mpa)

    @property
    def damage(self) -> float:
        """Miner's sum of n/N."""
        return float(self.damages.sum())

    @property
    def amplitudes_mpa(self) -> Floats:
        """The mean equivalent amplitude in each class; zero in an empty one."""
        return self._amplitude_sums / np.where(self.counts > 0, self.counts, 1)

    @property
    def mean_mpa(self) -> float:
        """The cycles' mean stress, weighted by their damage."""
        return self._mean_sum / self.damage if self.damage else 0
