"""Strain-life constants from half-life amplitudes, by least squares in logarithms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError


@dataclass(frozen=True)
class StrainLifeFit:
    """Named as in a material file. `plastic_tests` is how many were in the two plastic fits."""

    e_mpa: float
    sigma_f_mpa: float
    b: float
    epsilon_f: float
    c: float
    k_prime_mpa: float
    n_prime: float
    plastic_tests: int

    @property
    def transition_reversals(self) -> float:
        """Where the elastic and the plastic strain are equal."""
        return float((self.epsilon_f * self.e_mpa / self.sigma_f_mpa) ** (1 / (self.b - self.c)))

    def strains(self, reversals: ArrayLike) -> tuple[Floats, Floats]:
        """The elastic and the plastic amplitude."""
        life = np.asarray(reversals, dtype=float)
        return self.sigma_f_mpa / self.e_mpa * life**self.b, self.epsilon_f * life**self.c


def fit_strain_life(
    strain: ArrayLike,
    stress_mpa: ArrayLike,
    reversals: ArrayLike,
    e_mpa: float,
    least_plastic_strain: float = 0.0005,
    life_on_amplitude: bool = False,
) -> StrainLifeFit:
    """Basquin's law, Coffin and Manson's, and the cyclic curve. `strain` is the total amplitude.

    A smaller plastic strain than the least is mostly the error of E, and is left out.
    Amplitude is regressed on life, unless `life_on_amplitude`.
    """
    tests = np.array([np.ravel(strain), np.ravel(stress_mpa), np.ravel(reversals)], dtype=float)
    if not np.all(np.isfinite(tests) & (tests > 0)) or not 0 < e_mpa < np.inf:
        raise DataError("a strain-life fit needs strains, stresses, lives and a modulus above zero")
    total, stress, life = tests
    plastic = total - stress / e_mpa
    used = plastic > max(least_plastic_strain, 0)
    sigma_f, b = _power(life, stress, life_on_amplitude)
    epsilon_f, c = _power(life[used], plastic[used], life_on_amplitude)
    k_prime, n_prime = _power(plastic[used], stress[used], False)
    if not c + 0.02 < b < 0:
        raise DataError("the plastic strain does not fall faster with life than the stress does")
    return StrainLifeFit(e_mpa, sigma_f, b, epsilon_f, c, k_prime, n_prime, int(used.sum()))


def _power(x: Floats, y: Floats, x_on_y: bool) -> tuple[float, float]:
    """The factor and exponent of y = factor·x^exponent."""
    u, v = np.log10(x), np.log10(y)
    if u.size < 2 or min(np.ptp(u), np.ptp(v)) < 1e-3 or abs(np.corrcoef(u, v)[0, 1]) < 0.3:
        raise DataError("it needs two or more tests with clearly different plastic strains")
    exponent = 1 / np.polyfit(v, u, 1)[0] if x_on_y else np.polyfit(u, v, 1)[0]
    return float(10 ** np.clip(v.mean() - exponent * u.mean(), -30, 30)), float(exponent)
