"""A life and its interval from a calibration on the lab's own tests."""

import math

import numpy as np

from api.document import Document, with_reason
from lifecalc import METHODS, DataError, Material, line_method
from lifecalc.arrays import Floats
from lifecalc.fitting import Calibration
from lifecalc.fitting.calibration import CONFIDENCE
from lifecalc.sequence import Hysteresis, StepDamage, Steps

_STRESS_SLACK, _MEAN_SLACK = 1.05, 0.15


def calibrated_basis(calibration: Calibration, profile: tuple[Floats, Floats] | None) -> Document:
    """The calibration, and for a distance the line method's factor over it."""
    k_line, reason = None, "a calibrated distance needs the notch model or a stress table"
    if calibration.kind == "distance" and profile:
        try:
            k_line = round(float(line_method(*profile, calibration.critical_distance_mm)), 4)
        except DataError as error:
            reason = str(error)
    return {"values": calibration.model_dump(), **with_reason("k_line", k_line, reason)}


def calibrated_document(
    basis: Document, factors: Document, material: Material, steps: Steps
) -> Document:
    calibration, k = Calibration.model_validate(basis["values"]), factors["k_surface"]
    if k is None:
        return with_reason("calibrated", None, "there is no k_surface")
    if calibration.kind == "line":
        with np.errstate(divide="ignore"):
            each = 1 / calibration.line_life(k * steps.amplitude_mpa)
        life = StepDamage(steps, each, each).life()
    elif basis["k_line"] is None:
        return with_reason("calibrated", None, basis["k_line_reason"])
    else:
        rule = METHODS[calibration.method].rule
        life = Hysteresis(steps).damage(material, basis["k_line"], rule)[calibration.model].life()
    if not 0.5 <= life < math.inf:
        return with_reason("calibrated", None, "the load is far beyond what was calibrated")
    low, high = calibration.interval(life)
    return {
        "calibrated": {
            "cycles": round(life, 1),
            "low": round(low, 1),
            "high": round(high, 1),
            "confidence": CONFIDENCE,
            "kind": calibration.kind,
            "tests": calibration.tests,
            "cautions": _cautions(calibration, factors, material, steps),
        }
    }


def _cautions(known: Calibration, factors: Document, material: Material, steps: Steps) -> list[str]:
    """The interval holds for tests like those that were fitted."""
    found = []
    if known.material and known.material != material.name:
        found.append(f"The calibration is for {known.material}, and not for {material.name}.")
    own = {source != "model" for source in known.factor_sources}
    if own and (factors["source"] != "model") not in own:
        found.append("The calibration's stress factors came from another model than these.")
    stress, tested = factors["k_surface"] * steps.amplitude_mpa, known.local_amplitudes_mpa
    if tested and _outside(stress, min(tested) / _STRESS_SLACK, max(tested) * _STRESS_SLACK):
        found.append(
            f"The local amplitude lies outside the calibration's {min(tested):.0f} to "
            f"{max(tested):.0f} MPa, so the life is extrapolated."
        )
    means, tested = steps.mean_mpa / steps.amplitude_mpa, known.mean_over_amplitude
    if tested and _outside(means, min(tested) - _MEAN_SLACK, max(tested) + _MEAN_SLACK):
        found.append("The load ratio is not that of the calibration's tests.")
    return found


def _outside(values: Floats, low: float, high: float) -> bool:
    return bool(values.min() < low or values.max() > high)


def calibrated_sentence(found: Document) -> str:
    return " ".join(
        [
            f"Calibrated on {found['tests']} tests, the life is {found['cycles']:,.0f} cycles, "
            f"with a {100 * found['confidence']:g} % prediction interval of {found['low']:,.0f} "
            f"to {found['high']:,.0f}.",
            *found["cautions"],
        ]
    )
