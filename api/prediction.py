"""Predicted lives as documents, with a reason wherever there is no number."""

import math
from collections.abc import Mapping

import numpy as np

from api.document import Document, with_reason
from lifecalc import (
    METHODS,
    DataError,
    Material,
    critical_distance_mm,
    initiation_length_mm,
    initiation_lives,
    published_aspect_ratio,
)
from lifecalc.initiation import life_under_blocks
from rig import Plan

NO_FACTORS = "no stress factors are given: add k_surface and k_line, from a finite-element model"


def lives_document(lives: Mapping[str, Mapping[str, float]]) -> Document:
    """`lives` has the methods whose stress factor is known, each with its life by model."""
    if not lives:
        return with_reason("predictions", None, NO_FACTORS)
    predictions: Document = {}
    for name, method in METHODS.items():
        if name not in lives:
            predictions[name] = {"cm": None, "swt": None, "reason": f"{method.factor} is not given"}
            continue
        flaws = {model: _flaw(life) for model, life in lives[name].items()}
        predictions[name] = {
            model: None if flaws[model] else round(life, 1) for model, life in lives[name].items()
        }
        if any(flaws.values()):
            reasons = (f"{model}: {flaw}" for model, flaw in flaws.items() if flaw)
            predictions[name]["reason"] = "; ".join(reasons)
    return {"predictions": predictions}


def _flaw(life: float) -> str:
    if math.isnan(life):
        return "the local mean stress reaches σf′, where Morrow's formula has no meaning"
    if math.isinf(life):
        return "no damage: the local stress never pulls"
    return "the strain is beyond the curve's first reversal" if life < 0.5 else ""


def predict_plan(plan: Plan, material: Material) -> Document:
    loads = np.array([(load.amplitude_n, load.mean_n) for load in plan.loads])
    amplitudes, means = loads[list(plan.order)].T
    cycles = [plan.blocks[at].cycles for at in plan.order]
    lives = {}
    for name, method in METHODS.items():
        if k := getattr(plan.specimen, method.factor):
            each = initiation_lives(material, amplitudes, means, k * plan.mpa_per_n, method.rule)
            lives[name] = {model: life_under_blocks(life, cycles) for model, life in each.items()}
    notes = ["The stress factors are the plan's."]
    if len(plan.blocks) > 1:
        notes.append("The blocks are summed by Miner's rule, with the last one going on.")
    if plan.beachmarks.enabled:
        notes.append("The overloads are not in the prediction.")
    return lives_document(lives) | {"prediction_notes": notes if lives else []}


def initiation_criterion(plan: Plan, material: Material, measured: float | None = None) -> Document:
    """The surface length that stands for Ni. The critical distance is at the first block's R."""
    ratio, theta_deg = plan.fixture.bending_to_torsion, plan.specimen.theta_deg
    known = {
        "measured": measured,
        "plan": plan.specimen.aspect_ratio,
        "published": published_aspect_ratio(ratio, theta_deg),
    }
    source = next(filter(known.get, known), None)
    aspect_ratio = known[source] if source else None
    reason = (
        f"no crack aspect ratio is published for B = {ratio:.3g}·T at {theta_deg:g}°: "
        "give specimen.aspect_ratio, or measure it with `beachmark fronts`"
    )
    try:
        a0_mm = float(critical_distance_mm(material, plan.loads[0].ratio or 0))
    except DataError as error:
        a0_mm, reason = None, str(error)
    length_mm = initiation_length_mm(a0_mm, aspect_ratio) if a0_mm and aspect_ratio else None
    return {
        "critical_distance_mm": a0_mm,
        "aspect_ratio": aspect_ratio,
        "aspect_ratio_source": source,
        **with_reason("length_mm", length_mm, reason),
    }
