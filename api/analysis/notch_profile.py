"""ΔK for a crack at the hot spot of a notched bar."""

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
    solve: bool = True,
) -> Geometry:
    """The stress range is the nominal one in bending."""
    spot = hot_spot(notch_model(bar, poisson, solve=solve), theta_deg, bending_to_torsion)
    ligament_mm = bar.diameter_mm - bar.depth_mm * (2 if bar.shape == "groove" else 1)
    return notch_crack(spot.depth_mm, stress_range_mpa * spot.opening, aspect_ratio, ligament_mm)
