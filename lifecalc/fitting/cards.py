"""Strain-life constants, fitted to strain-controlled tests or estimated from tensile strength."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import ValidationError

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.material import Material

LEAST_PLASTIC_STRAIN = 0.0005
"""Below it, plastic strain is a small difference of two large numbers."""

# The modulus and Poisson's ratio that are taken where none is given.
FAMILIES = {"steel": (210_000, 0.3), "aluminium": (70_000, 0.33), "titanium": (110_000, 0.34)}


@dataclass(frozen=True, eq=False)
class StrainLifeFit:
    """`plastic` says which tests had enough plastic strain for εf′, c, K′ and n′."""

    sigma_f_mpa: float
    b: float
    epsilon_f: float
    c: float
    k_prime_mpa: float
    n_prime: float
    transition_reversals: float
    plastic_strain: Floats
    plastic: NDArray[np.bool_]


def fit_strain_life(
    strain_amplitude: ArrayLike,
    stress_amplitude_mpa: ArrayLike,
    reversals: ArrayLike,
    e_mpa: float,
    least_plastic_strain: float = LEAST_PLASTIC_STRAIN,
) -> StrainLifeFit:
    """In logarithms: stress and plastic strain on life, and stress on plastic strain."""
    given = (np.ravel(each) for each in (strain_amplitude, stress_amplitude_mpa, reversals))
    tests = np.array(np.broadcast_arrays(*given), dtype=float)
    if not (np.all(np.isfinite(tests) & (tests > 0)) and e_mpa > 0):
        raise DataError("strains, stresses, lives and the modulus must be finite and above zero")
    strain, stress, life = tests
    plastic_strain = strain - stress / e_mpa
    plastic = (plastic_strain >= least_plastic_strain) & (plastic_strain > 0)
    if plastic.sum() < 3:
        raise DataError(
            f"a fit needs 3 tests with a plastic strain of {least_plastic_strain:g} or more, "
            f"and there are {plastic.sum()}"
        )
    sigma_f, b = _power_law(life, stress)
    epsilon_f, c = _power_law(life[plastic], plastic_strain[plastic])
    k_prime, n_prime = _power_law(plastic_strain[plastic], stress[plastic])
    if not c + 0.01 < b < 0 < n_prime:
        raise DataError(
            f"these tests give b = {b:.3g}, c = {c:.3g} and n′ = {n_prime:.3g}, "
            "but a metal has c < b < 0 < n′"
        )
    transition = (epsilon_f * e_mpa / sigma_f) ** (1 / (b - c))
    return StrainLifeFit(
        sigma_f, b, epsilon_f, c, k_prime, n_prime, transition, plastic_strain, plastic
    )


def _power_law(x: Floats, y: Floats) -> tuple[float, float]:
    if x.max() < 1.5 * x.min():
        raise DataError("the tests are all at about one level, so no slope can be fitted")
    power, log_factor = np.polyfit(np.log(x), np.log(y), 1)
    return float(np.exp(log_factor)), float(power)


def estimate_material(ultimate_mpa: float, family: str = "steel", **known: Any) -> Material:
    """By the uniform material law of Bäumel and Seeger. `known` keys of the card prevail."""
    if family not in FAMILIES:
        raise DataError(f"the family must be one of {', '.join(FAMILIES)}, not {family!r}")
    e_mpa = known.get("e_mpa", FAMILIES[family][0])
    if not 0 < ultimate_mpa < (most_mpa := 0.011 * e_mpa if family == "steel" else 0.02 * e_mpa):
        raise DataError(
            f"with a modulus of {e_mpa:,g} MPa, the estimate for {family} takes a tensile strength "
            f"above 0 and below {most_mpa:,.0f} MPa, not {ultimate_mpa:g}"
        )
    if family == "steel":
        ductility = 0.59 * min(1.375 - 125 * ultimate_mpa / e_mpa, 1)
        sigma_f, b, epsilon_f, c, k_prime, n_prime = 1.5, -0.087, ductility, -0.58, 1.65, 0.15
    else:
        sigma_f, b, epsilon_f, c, k_prime, n_prime = 1.67, -0.095, 0.35, -0.69, 1.61, 0.11
    values = {
        "name": f"{family.capitalize()} of {ultimate_mpa:g} MPa (estimate)",
        "estimate": f"from the tensile strength alone, by the uniform material law for {family}",
        "e_mpa": e_mpa,
        "poisson": FAMILIES[family][1],
        "yield_mpa": cyclic_yield_mpa(k_prime * ultimate_mpa, n_prime),
        "ultimate_mpa": ultimate_mpa,
        "sigma_f_mpa": sigma_f * ultimate_mpa,
        "b": b,
        "epsilon_f": epsilon_f,
        "c": c,
        "k_prime_mpa": k_prime * ultimate_mpa,
        "n_prime": n_prime,
    }
    return card_of(values | known)


def cyclic_yield_mpa(k_prime_mpa: float, n_prime: float) -> float:
    """At a plastic strain of 0.2 %."""
    return float(k_prime_mpa * 0.002**n_prime)


def card_of(values: dict[str, Any]) -> Material:
    """With six digits, which is more than any test gives."""
    short = {key: float(f"{v:.6g}") if isinstance(v, float) else v for key, v in values.items()}
    try:
        return Material.model_validate(short)
    except ValidationError as failure:
        error = failure.errors()[0]
        place = "".join(f"{key} = {short.get(str(key))}: " for key in error["loc"])
        cause = error["msg"].removeprefix("Value error, ").replace("Input should", "it must")
        raise DataError(f"no card can be made: {place}{cause}") from None
