"""A steel's S-N curve estimated from its ultimate strength (Shigley, chapter 6)."""

import math
from dataclasses import astuple, dataclass
from statistics import NormalDist

import numpy as np

from lifecalc.errors import DataError
from lifecalc.loads.curves import SnCurve

# The factor is a·Su^b, with Su in MPa.
SURFACES = {
    "polished": (1, 0),
    "ground": (1.58, -0.085),
    "machined": (4.51, -0.265),
    "cold-drawn": (4.51, -0.265),
    "hot-rolled": (57.7, -0.718),
    "forged": (272, -0.995),
}
LOADINGS = {"bending": 1, "axial": 0.85, "torsion": 0.59}
_TEMPERATURES_C = (20, 50, 100, 150, 200, 250, 300, 350, 400, 450, 500, 550, 600)
_HOT_STRENGTH = (1, 1.01, 1.02, 1.025, 1.02, 1, 0.975, 0.943, 0.9, 0.843, 0.768, 0.672, 0.549)
_SHEAR_ULTIMATE = 0.67


@dataclass(frozen=True)
class MarinFactors:
    """What lowers a polished rotating beam's endurance limit to a part's."""

    surface: float = 1
    size: float = 1
    load: float = 1
    temperature: float = 1
    reliability: float = 1
    other: float = 1


def marin_factors(
    ultimate_mpa: float,
    *,
    surface: str = "polished",
    diameter_mm: float | None = None,
    loading: str = "bending",
    temperature_c: float = 20,
    reliability_percent: float = 50,
    other: float = 1,
) -> MarinFactors:
    """`diameter_mm` is that of a rotating round bar, or its equivalent."""
    for key, word, known in (("surface", surface, SURFACES), ("loading", loading, LOADINGS)):
        if word not in known:
            raise DataError(f"{key}: {word!r} is not one of {', '.join(known)}")
    for key, value, least, most in (
        ("ultimate_mpa", ultimate_mpa, 50, 5000),
        ("diameter_mm", diameter_mm, 2.79, 254),
        ("temperature_c", temperature_c, -50, 600),
        ("reliability_percent", reliability_percent, 50, 99.9999),
        ("other", other, 0.01, 3),
    ):
        if value is not None and not least <= value <= most:
            raise DataError(f"{key}: Marin's factors hold from {least} to {most}, not {value:g}")
    a, b = SURFACES[surface]
    size = 1.0
    if diameter_mm and loading != "axial":
        size = 1.24 * diameter_mm**-0.107 if diameter_mm <= 51 else 1.51 * diameter_mm**-0.157
    return MarinFactors(
        surface=min(a * ultimate_mpa**b, 1),
        size=size,
        load=LOADINGS[loading],
        temperature=float(np.interp(temperature_c, _TEMPERATURES_C, _HOT_STRENGTH)),
        reliability=1 - 0.08 * NormalDist().inv_cdf(reliability_percent / 100),
        other=other,
    )


def estimated_curve(
    ultimate_mpa: float,
    *,
    endurance_mpa: float | None = None,
    f: float | None = None,
    factors: MarinFactors | None = None,
) -> SnCurve:
    """A line from the amplitude f·Su at 1e3 cycles to the endurance limit at 1e6.

    `endurance_mpa` is the limit before the `factors`: by default Su/2, and at most 700 MPa.
    In torsion the line starts from the shear strength, 0.67·Su.
    """
    if not 0 < ultimate_mpa < math.inf:
        raise DataError(f"ultimate_mpa: must be above zero, not {ultimate_mpa:g}")
    factors = factors or MarinFactors()
    polished_mpa = min(ultimate_mpa / 2, 700)
    if f is None:
        # Where Basquin's line from σf′ = Su + 345 MPa to the polished limit passes 1e3 cycles.
        sigma_f_mpa = ultimate_mpa + 345
        b = math.log(polished_mpa / sigma_f_mpa) / math.log(2e6)
        f = min(sigma_f_mpa / ultimate_mpa * 2e3**b, 0.9)
    if factors.load == LOADINGS["torsion"]:
        ultimate_mpa *= _SHEAR_ULTIMATE
    limit_mpa = (endurance_mpa or polished_mpa) * math.prod(astuple(factors))
    if not 0 < limit_mpa < f * ultimate_mpa:
        raise DataError(
            f"the endurance limit, {limit_mpa:.4g} MPa, must be above zero and below the strength "
            f"at 1,000 cycles, {f * ultimate_mpa:.4g} MPa"
        )
    listed = ", ".join(f"{key} {value:.3g}" for key, value in vars(factors).items())
    return SnCurve(
        name=f"estimated from an ultimate strength of {ultimate_mpa:g} MPa",
        takes="amplitude",
        stress_mpa=limit_mpa,
        cycles=1e6,
        slope=3 / math.log10(f * ultimate_mpa / limit_mpa),
        knee_cycles=1e6,
        ultimate_mpa=ultimate_mpa,
        notes=(f"The curve is an estimate for steel, with f {f:.3g} and the factors {listed}.",),
    )
