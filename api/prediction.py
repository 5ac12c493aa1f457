"""Predicted lives as documents, with a reason wherever there is no number."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from api.document import Document, with_reason
from api.forecast.calibrated import calibrated_document, calibrated_sentence
from api.forecast.own_files import PreparedPlan
from api.forecast.plan_basis import basis_from, basis_of
from api.forecast.plan_steps import History
from api.plans import LoadedPlan
from lifecalc import (
    METHODS,
    DataError,
    Material,
    critical_distance_mm,
    initiation_length_mm,
    published_aspect_ratio,
)
from rig import Plan
from rig.history import BurstRecord

NO_FACTORS = "no stress factors are given: add k_surface and k_line, from a finite-element model"
MIRRORED = "A negative mean pulls the site's mirror image, so the life is that of a positive one."
PUSHED = (
    "A negative mean compresses the site that these lives are for. "
    "A crack may start sooner where that load pulls."
)
_MOST_CYCLES = 1_000_000_000


def lives_document(
    lives: Mapping[str, Mapping[str, float]], basis: Document | None = None
) -> Document:
    """`lives` has the methods whose stress factor is known, each with its life by model.

    `basis` has the `factors`, and so the reason for any that is missing.
    """
    factors = (basis or {}).get("factors") or {}
    if not lives:
        return with_reason("predictions", None, (basis or {}).get("factors_reason", NO_FACTORS))
    predictions: Document = {}
    for name, method in METHODS.items():
        if name not in lives:
            cause = factors.get(f"{method.factor}_reason", "it is not given")
            predictions[name] = {"cm": None, "swt": None, "reason": f"no {method.factor}: {cause}"}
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


def prepared(loaded: LoadedPlan, solve: bool = True) -> LoadedPlan:
    """With the prediction's basis fixed, and its expected life if the inspections ask for one."""
    plan, rules = PreparedPlan.of(loaded.plan), loaded.plan.inspection
    if plan.basis is not None:
        return loaded
    try:
        basis = basis_of(plan, loaded.material, solve)
    except Exception as error:  # Whatever goes wrong in a prediction, the test must run.
        basis = basis_from(
            PreparedPlan.of(plan, calibration=None), loaded.material, None, _failure(error)
        )
    plan = PreparedPlan.of(plan, basis=basis)
    if rules.from_prediction and rules.expected_cycles is None:
        expected = _expected_cycles(predict_plan(plan, loaded.material))
        plan = PreparedPlan.of(
            plan, inspection=rules.model_copy(update={"expected_cycles": expected})
        )
    return replace(loaded, plan=plan)


def _expected_cycles(prediction: Document) -> int | None:
    """The low end of a calibrated interval, or else the shorter life by ESED."""
    if calibrated := prediction.get("calibrated"):
        lives = [calibrated["low"]]
    else:
        esed = (prediction["predictions"] or {}).get("esed", {})
        lives = [life for model in ("cm", "swt") if (life := esed.get(model))]
    return min(max(round(min(lives)), 1), _MOST_CYCLES) if lives else None


def predict_plan(
    plan: Plan, material: Material, bursts: Sequence[BurstRecord] | None = None
) -> Document:
    """It never raises. With a run's `bursts`, the marks' share is that of the cycles as run.

    A plan as run brings its own basis. For any other, a model is solved if none is at hand.
    """
    try:
        return _predicted(plan, material, basis_of(plan, material, solve=True), bursts)
    except Exception as error:  # Whatever goes wrong in a prediction, the test must run.
        document: Document = {"prediction_notes": []}
        for key in ("predictions", "factors", "predicted_crack", "marks_damage"):
            document |= with_reason(key, None, _failure(error))
        return document


def _failure(error: Exception) -> str:
    return f"the prediction failed: {type(error).__name__}: {error}"


def _predicted(
    plan: Plan, material: Material, basis: Document, bursts: Sequence[BurstRecord] | None
) -> Document:
    document = {key: basis[key] for key in basis if key.startswith(("factors", "predicted_crack"))}
    if not (factors := basis["factors"]):
        unknown = with_reason("marks_damage", None, "there is no predicted life")
        return lives_document({}, basis) | document | unknown | {"prediction_notes": []}
    pushed = max(plan.loads, key=lambda load: load.largest_n).mean_n < 0
    history = History(plan, material, factors, -1 if pushed and basis["reversible"] else 1)
    steps, length_mm = history.blocks(), initiation_criterion(plan, material)["length_mm"]
    damages = history.with_marks(history.damages(steps), length_mm)
    lives = {
        name: {model: each.life() for model, each in damages[name].items()} for name in damages
    }
    document |= history.marks_document(damages, length_mm, bursts)
    notes = [factors["note"], *basis["notes"], *material_notes(material)]
    if pushed:
        notes.append(MIRRORED if basis["reversible"] else PUSHED)
    if len(plan.blocks) > 1:
        notes.append(
            "Damage is summed loop by loop, with the material's memory. If the plan ends first, "
            f"its last {'group of blocks' if steps.tail > 1 else 'block'} goes on."
        )
    if document["marks_damage"]:
        notes.append(_marks_sentence(document["marks_damage"]))
    if basis["calibration"]:
        document |= calibrated_document(basis["calibration"], factors, material, steps)
        found = document["calibrated"]
        reason = f"There is no calibrated life: {document.get('calibrated_reason')}."
        notes.append(calibrated_sentence(found) if found else reason)
    return lives_document(lives, basis) | document | {"prediction_notes": notes}


def material_notes(material: Material) -> list[str]:
    return [f"The material card is an estimate: {material.estimate}."] if material.estimate else []


def _marks_sentence(found: Document) -> str:
    def span(key: str) -> str:
        shares = (models[model] for models in found[key].values() for model in ("cm", "swt"))
        known = [100 * share for share in shares if share is not None]
        return f"{min(known):.0f} to {max(known):.0f} %" if known else "an unknown share"

    if found["basis"] == "as_run":
        whole = f"{span('share')} of the damage predicted for the cycles that were run"
    else:
        whole = f"{span('share')} of the predicted damage, if all are made"
    early = found["marks_before_initiation"]
    return f"The beach marks cause {whole}, depending on the method. " + (
        f"The lives include the {early} planned before Ni, with "
        f"{span('share_to_initiation')} of the damage up to it."
        if early
        else "None is known to come before Ni, so the lives are those without marks."
    )


def initiation_criterion(plan: Plan, material: Material, measured: float | None = None) -> Document:
    """The surface length that stands for Ni. The critical distance is at the first block's R."""
    ratio, theta_deg = plan.fixture.bending_to_torsion, plan.specimen.theta_deg
    lateral = plan.specimen.notch.shape == "lateral"
    known = {
        "measured": measured,
        "plan": plan.specimen.aspect_ratio,
        "published": published_aspect_ratio(ratio, theta_deg) if lateral else None,
    }
    source = next(filter(known.get, known), None)
    aspect_ratio = known[source] if source else None
    case = f"B = {ratio:.3g}·T at {theta_deg:g}°" if lateral else f"a {plan.specimen.notch.shape}"
    reason = (
        f"no crack aspect ratio is published for {case}: "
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
