"""Local stress and strain at a notch, from the elastic stress."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.material import Material
from lifecalc.two_powers import solve_two_powers

Rule = Literal["elastic", "esed", "neuber"]

_MANY = 16_384
_TABLE_STEP = 1 / 32
_ELASTIC_BELOW = -32.0


@dataclass(frozen=True)
class LocalCycle:
    """The stabilised cycle at the notch."""

    amplitude_mpa: Floats
    mean_mpa: Floats
    strain_amplitude: Floats

    @property
    def peak_mpa(self) -> Floats:
        return self.mean_mpa + self.amplitude_mpa


def cyclic_strain(material: Material, stress_mpa: ArrayLike) -> Floats:
    """Ramberg-Osgood: ε = σ/E + (σ/K′)^(1/n′), with the sign of σ."""
    stress = np.asarray(stress_mpa, dtype=float)
    plastic = (np.abs(stress) / material.k_prime_mpa) ** (1 / material.n_prime)
    return np.asarray(stress / material.e_mpa + np.sign(stress) * plastic)


def notch_stress(material: Material, elastic_mpa: ArrayLike, rule: Rule) -> Floats:
    """Solve σ²/E + w·σ·(σ/K′)^(1/n′) = S²/E for σ, with the sign of S.

    Neuber's rule has w = 1. The equivalent strain energy density rule (ESED) of Molski and
    Glinka has w = 2/(n′ + 1). Both as given by Vieira (2017).
    """
    elastic = np.asarray(elastic_mpa, dtype=float)
    if rule == "elastic":
        return elastic
    if rule not in ("esed", "neuber"):
        raise DataError(f"the notch rule must be elastic, esed or neuber, not {rule!r}")
    weight = 2 / (material.n_prime + 1) if rule == "esed" else 1
    power = 1 / material.n_prime
    log_plastic = math.log(weight * material.e_mpa) - power * math.log(material.k_prime_mpa)
    if (found := _from_table(elastic, log_plastic, power)) is not None:
        return found
    magnitude = solve_two_powers(0, 2, log_plastic, 1 + power, elastic**2)
    return np.asarray(np.copysign(magnitude, elastic))


def _from_table(elastic: Floats, log_plastic: float, power: float) -> Floats | None:
    """The same to ten digits, for many stresses; None where a table would not pay.

    With x = σ/S the rule is x² + e^t·x^(1 + 1/n′) = 1, where t is linear in ln S. So x is one
    smooth function of t, which is solved at a few points and joined by cubics.
    """
    flat = elastic.ravel()
    if flat.size < _MANY or not 0 < (largest := max(flat.max(), -flat.min())) < math.inf:
        return None
    span = max(log_plastic + (power - 1) * math.log(largest) - _ELASTIC_BELOW, 0)
    if span > _MANY * _TABLE_STEP:
        return None
    t = _ELASTIC_BELOW + _TABLE_STEP * np.arange(int(span / _TABLE_STEP) + 3)
    x = solve_two_powers(-t, 2, 0, 1 + power, np.exp(-t))
    slope = -_TABLE_STEP * x * (1 - x**2) / (2 * x**2 + (1 + power) * (1 - x**2))
    rise, before, after = np.diff(x), slope[:-1], slope[1:]
    terms = (before + after - 2 * rise, 3 * rise - 2 * before - after, before, x[:-1])
    local = np.empty_like(flat)
    for start in range(0, flat.size, _MANY):  # In pieces that stay in the processor's cache.
        part = flat[start : start + _MANY]
        place = np.log(np.maximum(np.abs(part), 1e-300)) * ((power - 1) / _TABLE_STEP)
        place = np.maximum(place + (log_plastic - _ELASTIC_BELOW) / _TABLE_STEP, 0)
        cell = place.astype(np.intp)
        place -= cell
        share = terms[0].take(cell)
        for term in terms[1:]:
            share *= place
            share += term.take(cell)
        np.multiply(share, part, out=local[start : start + _MANY])
    return local.reshape(elastic.shape)


def local_cycle(
    material: Material, elastic_amplitude_mpa: ArrayLike, elastic_mean_mpa: ArrayLike, rule: Rule
) -> LocalCycle:
    """The larger excursion follows the cyclic curve; the amplitude follows Masing's rule."""
    elastic_amplitude, elastic_mean = np.broadcast_arrays(
        np.asarray(elastic_amplitude_mpa, dtype=float), np.asarray(elastic_mean_mpa, dtype=float)
    )
    if np.any(elastic_amplitude < 0):
        raise DataError("a stress amplitude cannot be negative")
    amplitude = notch_stress(material, elastic_amplitude, rule)
    extreme = notch_stress(material, np.abs(elastic_mean) + elastic_amplitude, rule)
    strain = amplitude / material.e_mpa if rule == "elastic" else cyclic_strain(material, amplitude)
    return LocalCycle(amplitude, np.sign(elastic_mean) * (extreme - amplitude), strain)


def hysteresis_loop(
    material: Material, elastic_amplitude_mpa: float, elastic_mean_mpa: float, rule: Rule
) -> tuple[Floats, Floats]:
    """Strain and stress along the first loading, then once round the stabilised loop."""

    def branch(elastic_end_mpa: float) -> Floats:
        stress = np.linspace(0, float(notch_stress(material, elastic_end_mpa, rule)), 80)
        strain = stress / material.e_mpa if rule == "elastic" else cyclic_strain(material, stress)
        return np.column_stack([strain, stress])

    side = -1 if elastic_mean_mpa < 0 else 1
    first = branch(elastic_mean_mpa + side * elastic_amplitude_mpa)
    masing = 2 * branch(side * elastic_amplitude_mpa)
    back = first[-1] - masing
    path = np.vstack([first, back, back[-1] + masing])
    return path[:, 0], path[:, 1]
