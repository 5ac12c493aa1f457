"""ΔK for a crack at the hot spot of a notched bar."""

import numpy as np

from api.forecast.plan_basis import basis_of
from api.plans import LoadedPlan
from lifecalc import DataError
from lifecalc.growth import Geometry, notch_crack
from lifecalc.notch import Bar, hot_spot, notch_model

ESTIMATE = (
    "ΔK in the notch is an estimate: a weight function over the uncracked bar's opening stress, "
    "for the deepest point of a semi-elliptical crack of constant a/b. It leaves out shear, "
    "closure and the notch's plasticity."
)


def notch_geometry(
    bar: Bar,
    poisson: float,
    theta_deg: float,
    bending_to_torsion: float,
    stress_range_mpa: float,
    aspect_ratio: float,
) -> Geometry:
    """The stress range is the nominal one in bending."""
    spot = hot_spot(notch_model(bar, poisson), theta_deg, bending_to_torsion)
    stress = stress_range_mpa * spot.opening
    return notch_crack(spot.depth_mm, stress, aspect_ratio, bar.diameter_mm - bar.depth_mm)


def geometry_per_newton(loaded: LoadedPlan, aspect_ratio: float | None) -> Geometry:
    """From the profile that was stored with the run, so that its numbers never change."""
    plan, notch = loaded.plan, loaded.plan.specimen.notch
    if not aspect_ratio:
        raise DataError("the crack's aspect ratio a/b, and so its depth, is unknown")
    basis = basis_of(plan, loaded.material, solve=False)
    if not (profile := basis["opening"]):
        raise DataError(basis["predicted_crack_reason"])
    diameter_mm = plan.specimen.diameter_mm
    ligament_mm = {
        "lateral": diameter_mm - notch.depth_mm,
        "groove": diameter_mm - 2 * notch.depth_mm,
        "hole": diameter_mm / 2 - notch.radius_mm,
    }[notch.shape]
    stress = plan.mpa_per_n * np.array(profile["stress"])
    return notch_crack(profile["depth_mm"], stress, aspect_ratio, ligament_mm)
