"""An estimate of ΔK at the deepest point of a semi-elliptical surface crack in a notch.

The weight function has the form of Shen and Glinka (1991). Its two free terms are set so that it
returns Newman and Raju's (1981) solutions for a plate in tension and in bending.
"""

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.growth.geometries import Geometry, require_positive

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def notch_crack(
    depth_mm: ArrayLike, stress_range_mpa: ArrayLike, aspect_ratio: float, ligament_mm: float
) -> Geometry:
    """`stress_range_mpa` is the uncracked bar's opening stress at each depth below the site.

    The crack keeps its `aspect_ratio` a/b, and the stress does not vary along the surface.
    Past the profile's end its last value is taken, and the crack counts as out of range.
    """
    require_positive(aspect_ratio=aspect_ratio, ligament_mm=ligament_mm)
    if aspect_ratio > 2:
        raise DataError(f"the aspect ratio a/b must be at most 2, not {aspect_ratio:g}")
    depths, stresses = np.asarray(depth_mm, float), np.asarray(stress_range_mpa, float)
    # With u² = 1 − x/a the weight function is a cubic in u, and no longer singular.
    u = (_NODES + 1) / 2

    def formula(a_mm: Floats) -> Floats:
        a = a_mm[..., None]
        uniform, falling = _references(aspect_ratio, a / ligament_mm)
        first = 8 * uniform - 12 * falling - 4.8
        third = 4 * uniform - 2 * first - 8
        weight = 1 + first * u + 3 * u**2 + third * u**3
        integral = (np.interp(a * (1 - u**2), depths, stresses) * weight) @ _WEIGHTS / 2
        return np.asarray(2 * np.sqrt(2 * a_mm / 1000 / np.pi) * integral)

    return Geometry(formula, (0, min(0.8 * ligament_mm, float(depths[-1]))), ligament_mm)


def _references(ratio: float, depth: Floats) -> tuple[Floats, Floats]:
    """K over 2·√(2a/π) for a stress of 1, and for one that falls from 1 to 0 over the crack."""
    r = min(ratio, 1 / ratio)
    if ratio <= 1:
        terms = 1.13 - 0.09 * r, 0.89 / (0.2 + r) - 0.54, 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24
        bending = -1.22 - 0.12 * r, 0.55 - 1.05 * r**0.75 + 0.47 * r**1.5
    else:
        terms = r**0.5 * (1 + 0.04 * r), 0.2 * r**4, -0.11 * r**4
        bending = -2.11 + 0.77 * r, 0.55 - 0.72 * r**0.75 + 0.14 * r**1.5
    tension = terms[0] + terms[1] * depth**2 + terms[2] * depth**4
    uniform = tension * np.pi / (2 * np.sqrt(2 * (1 + 1.464 * r**1.65)))
    return uniform, uniform * (1 + (bending[0] + bending[1] * depth) / 2)
