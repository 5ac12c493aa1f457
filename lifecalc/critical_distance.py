"""The theory of critical distances (TCD): the length a0, and a stress profile read over it."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.material import Material


def critical_distance_mm(material: Material, load_ratio: ArrayLike = 0.0) -> Floats:
    """El Haddad's a0 = (ΔKth/σ0)²/π, unless the card gives the distance itself.

    This follows Vieira (2017): ΔKth is taken at the test's own R, and σ0 is the fatigue limit
    moved to R = 0 by Goodman's line, as an amplitude. Texts that take σ0 as a range get a
    quarter of this length. Since σ0 stays at R = 0, a negative R is taken as 0.
    """
    ratio = np.maximum(np.asarray(load_ratio, dtype=float), 0)
    if material.critical_distance_mm is not None:
        return np.full(np.shape(ratio), material.critical_distance_mm)
    if material.threshold_mpa_sqrt_m is None or material.fatigue_limit_mpa is None:
        raise DataError(
            f"the card for {material.name} has neither critical_distance_mm nor both "
            "fatigue_limit_mpa and threshold_mpa_sqrt_m"
        )
    if np.any(ratio >= 1):
        raise DataError("the threshold is known only for a load ratio below 1")
    threshold = material.threshold_mpa_sqrt_m * (1 - ratio) ** material.threshold_r_exponent
    limit_mpa = 1 / (1 / material.fatigue_limit_mpa + 1 / material.ultimate_mpa)
    return np.asarray(1000 * (threshold / limit_mpa) ** 2 / math.pi)


def point_method(depth_mm: ArrayLike, stress_mpa: ArrayLike, a0_mm: float) -> Floats:
    """The stress at a depth of a0/2. Depth runs along the last axis of `stress_mpa`."""
    return np.asarray(_profile(depth_mm, stress_mpa, a0_mm / 2)(a0_mm / 2))


def line_method(depth_mm: ArrayLike, stress_mpa: ArrayLike, a0_mm: float) -> Floats:
    """The mean stress from the surface to a depth of 2·a0."""
    reach_mm = 2 * a0_mm
    return np.asarray(_profile(depth_mm, stress_mpa, reach_mm).integrate(0, reach_mm) / reach_mm)


def area_method(depth_mm: ArrayLike, stress_mpa: ArrayLike, a0_mm: float) -> Floats:
    """The mean stress over a half disc of radius a0, for a stress that varies with depth alone."""
    # With depth = a0·sin φ, the strip at that depth has an area in proportion to cos² φ.
    angles = (np.arange(1000) + 0.5) * math.pi / 2000
    stresses = _profile(depth_mm, stress_mpa, a0_mm)(a0_mm * np.sin(angles))
    return np.asarray(np.average(stresses, axis=-1, weights=np.cos(angles) ** 2))


def _profile(depth_mm: ArrayLike, stress_mpa: ArrayLike, reach_mm: float) -> Any:
    from scipy.interpolate import make_interp_spline  # Slow to load, and seldom needed.

    depth, stress = np.asarray(depth_mm, dtype=float), np.asarray(stress_mpa, dtype=float)
    if not reach_mm > 0:
        raise DataError("the critical distance must be above zero")
    if depth.ndim != 1 or depth.size < 2 or stress.shape[-1:] != depth.shape:
        raise DataError("a stress profile needs one stress for each of two or more depths")
    if not (np.isfinite(depth).all() and np.isfinite(stress).all()):
        raise DataError("a stress profile cannot have gaps")
    if depth[0] != 0 or np.any(np.diff(depth) <= 0):
        raise DataError("a stress profile's depths must start at 0 and rise")
    if depth[-1] < reach_mm * (1 - 1e-9):
        raise DataError(f"the profile ends at {depth[-1]:g} mm, and {reach_mm:g} mm are needed")
    return make_interp_spline(depth, stress, k=1, axis=-1)
