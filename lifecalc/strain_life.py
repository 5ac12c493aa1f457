"""Cycles to crack initiation from the local strain amplitude."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.material import Material
from lifecalc.two_powers import solve_two_powers


def coffin_manson_life(
    material: Material, strain_amplitude: ArrayLike, mean_mpa: ArrayLike = 0.0
) -> Floats:
    """Solve εa = (σf′ − σm)/E·(2N)^b + εf′·(2N)^c for N: Coffin-Manson with Morrow's mean.

    The result is NaN where σm ≥ σf′, for there the formula has no meaning.
    """
    strength = material.sigma_f_mpa - np.asarray(mean_mpa, dtype=float)
    log_elastic = np.log(np.where(strength > 0, strength, np.nan) / material.e_mpa)
    strain = np.asarray(strain_amplitude, dtype=float)
    life = _cycles(log_elastic, material.b, math.log(material.epsilon_f), material.c, strain)
    return np.where(strength > 0, life, np.nan)


def swt_life(material: Material, strain_amplitude: ArrayLike, peak_mpa: ArrayLike) -> Floats:
    """Solve σmax·εa = σf′²/E·(2N)^(2b) + σf′·εf′·(2N)^(b+c) for N: Smith, Watson and Topper.

    The result is infinite where σmax ≤ 0, for the model then sees no damage.
    """
    tension = np.maximum(np.asarray(peak_mpa, dtype=float), 0)
    return _cycles(
        math.log(material.sigma_f_mpa**2 / material.e_mpa),
        2 * material.b,
        math.log(material.sigma_f_mpa * material.epsilon_f),
        material.b + material.c,
        tension * np.asarray(strain_amplitude, dtype=float),
    )


def _cycles(log_a: ArrayLike, p: float, log_b: float, q: float, total: Floats) -> Floats:
    damage_per_reversal = solve_two_powers(log_a, -p, log_b, -q, total)
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(0.5 / damage_per_reversal)
