"""A plan's basis: worked out once, and then kept with the plan as it is run."""

from api.document import Document, with_reason
from api.forecast.basis import (
    Given,
    Site,
    cautions,
    crack_document,
    factors_document,
    stress_profile,
)
from api.forecast.calibrated import calibrated_basis
from api.forecast.own_files import PreparedPlan
from lifecalc import DataError, Material
from lifecalc.arrays import Floats
from lifecalc.notch import Bar, notch_model
from rig import Plan

SOLVE_TIMEOUT_S = 120
"""A test waits no longer for its model. `beachmark notch` is more patient, and fills the cache."""


def basis_of(plan: Plan, material: Material, solve: bool) -> Document:
    prepared = PreparedPlan.of(plan)
    if prepared.basis is not None:
        return prepared.basis
    specimen, notch = plan.specimen, plan.specimen.notch
    try:
        bar = Bar(specimen.diameter_mm, notch.radius_mm, notch.depth_mm, notch.shape)
        model = notch_model(bar, material.poisson, solve=solve, timeout_s=SOLVE_TIMEOUT_S)
        site = Site.of(model, specimen.theta_deg, plan.fixture.bending_to_torsion)
    except DataError as error:
        return basis_from(prepared, material, None, str(error))
    return basis_from(prepared, material, site, "")


def basis_from(plan: PreparedPlan, material: Material, site: Site | None, missing: str) -> Document:
    """`missing` says why there is no `site`."""
    own = {name: k for name in ("k_surface", "k_line") if (k := getattr(plan.specimen, name))}
    given = Given("plan", own, plan.profile)
    factors = factors_document(given, site, missing, material, plan.loads[0].ratio or 0)
    if plan.specimen.stress_table and plan.profile is None:
        factors = with_reason("factors", None, "the plan's stress table was not read")
    profile = stress_profile(given, site)
    return {
        **factors,
        **crack_document(site, missing),
        "notes": cautions(site),
        "reversible": bool(site and site.reversible and not own and not plan.profile),
        "calibration": plan.calibration and calibrated_basis(plan.calibration, profile),
        "profile": profile and _listed(depth_mm=profile[0], von_mises=profile[1]),
        "opening": site and _listed(depth_mm=site.spot.depth_mm, stress=site.spot.opening),
    }


def _listed(**arrays: Floats) -> Document:
    return {name: [float(f"{value:.6g}") for value in values] for name, values in arrays.items()}
