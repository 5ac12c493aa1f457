"""One stress history under one criterion: its verdict, what explains it, and what to distrust."""

import math
from dataclasses import dataclass

import numpy as np

from api.document import Document, with_reason
from api.loads.curves import curve_document
from api.loads.options import MultiaxialOptions
from lifecalc import DataError
from lifecalc.arrays import Floats
from lifecalc.loads import SnCurve, rainflow
from lifecalc.multiaxial import (
    CRITERIA,
    Criterion,
    findley,
    findley_map,
    multiaxial_life,
    signed_von_mises,
)
from lifecalc.multiaxial.life import SHEAR_AND_PRESSURE
from lifecalc.multiaxial.signed import TRUSTED
from lifecalc.multiaxial.tensors import deviator

USUAL_CYCLES = 1e6
_HIGH_CYCLE = 1e4
_NO_LIMIT = "no fatigue limit is known; give --bending-limit or --torsion-limit"
_ALIASES = {"signed-von-mises": "von-mises", "vonmises": "von-mises", "dangvan": "dang-van"}
_MAP_DEG = np.arange(0, 181, 5)
# Of the path's length: a path as wide as this is not proportional.
_WIDE = 0.2


@dataclass(frozen=True)
class Assessor:
    options: MultiaxialOptions
    curve: SnCurve | None
    shear_curve: SnCurve | None

    def criterion(
        self, bending_mpa: float | None = None, torsion_mpa: float | None = None
    ) -> Criterion:
        """A limit is the option's, or else the curve's, or else the one that came with the data."""
        options, cycles = self.options, self.options.cycles or USUAL_CYCLES
        f, t = (c and float(c.amplitude_at(cycles)) for c in (self.curve, self.shear_curve))
        return Criterion(
            _ALIASES.get(options.criterion, options.criterion),
            options.bending_limit_mpa or f or bending_mpa,
            options.torsion_limit_mpa or t or torsion_mpa,
            options.k,
            options.hull,
            options.sign,
        )

    def verdict(self, criterion: Criterion, stress: Floats) -> Document:
        value, limit = float(criterion.value(stress)), criterion.limit_mpa
        index = float(criterion.error_index(value)) if limit else None
        safety = limit / value if limit and value > 1e-12 * limit else None
        try:
            life = multiaxial_life(
                stress, criterion, curve=self.curve, shear_curve=self.shear_curve
            )
            no_life = "the stress is too low to do damage"
        except DataError as error:
            life, no_life = math.inf, str(error)
        return {
            "value_mpa": value,
            **with_reason("limit_mpa", limit, _NO_LIMIT),
            **with_reason(
                "safety_factor", safety, "the value is not above zero" if limit else _NO_LIMIT
            ),
            **with_reason("error_index_percent", index, _NO_LIMIT),
            **with_reason("life_cycles", life if life < math.inf else None, no_life),
        }

    def explained(self, criterion: Criterion, stress: Floats) -> Document:
        """The verdict, with its constants, its plane or diagram, its notes and its warnings."""
        document = {"criterion": criterion.name, **self.verdict(criterion, stress)}
        for key in ("bending_limit_mpa", "torsion_limit_mpa"):
            document |= with_reason(key, getattr(criterion, key), "it was not given")
        for key in ("curve", "shear_curve"):
            document |= {key: curve_document(curve)} if (curve := getattr(self, key)) else {}
        warnings = criterion.warnings + doubts(criterion, stress)
        if criterion.name == "findley":
            document |= _planes(criterion, stress)
        elif criterion.name == "von-mises":
            document |= {"sign": criterion.sign, **_signed(criterion, stress)}
        else:
            shear, pressure = map(np.atleast_1d, SHEAR_AND_PRESSURE[criterion.name](stress))
            diagram = {"shear_mpa": shear.tolist(), "hydrostatic_mpa": pressure.tolist()}
            document |= {"alpha": criterion.constant, "diagram": diagram}
        if (document["life_cycles"] or math.inf) < _HIGH_CYCLE:
            warnings.append("A life under 10,000 cycles is outside these elastic criteria's range.")
        if document["life_cycles"] and (cycles := _large_cycles(stress)) > 1:
            warnings.append(
                f"The history holds {cycles} large cycles, and the life counts it as one; "
                "the true number of repeats is smaller."
            )
        return document | {"notes": self._notes(criterion), "warnings": warnings}

    def _notes(self, criterion: Criterion) -> list[str]:
        options = self.options
        notes = [note for curve in (self.curve, self.shear_curve) if curve for note in curve.notes]
        if criterion.name == "findley" and criterion.k is None:
            origin = (
                "follows from the two limits" if criterion.ratio else "is a usual value for steel"
            )
            notes.append(f"k = {criterion.constant:.3g} {origin}; see --k.")
        limits = (
            (self.curve, options.bending_limit_mpa),
            (self.shear_curve, options.torsion_limit_mpa),
        )
        if any(curve and not limit for curve, limit in limits):
            cycles = options.cycles or USUAL_CYCLES
            notes.append(f"The limit is read from the curve at {cycles:,.0f} cycles; see --cycles.")
        return notes


def doubts(criterion: Criterion, stress: Floats) -> list[str]:
    """Where this kind of history is outside what the criterion can judge."""
    warnings = []
    spread = np.linalg.svd(_centred(stress), compute_uv=False)
    if criterion.name in ("von-mises", "crossland", "dang-van") and spread[1] > _WIDE * spread[0]:
        warnings.append(
            f"The load is not proportional, where {CRITERIA[criterion.name]} can err far on the "
            "unsafe side. Compare Papadopoulos and Findley."
        )
    if criterion.name != "von-mises":
        return warnings
    signed = signed_von_mises(stress, criterion.sign)
    amplitude, path = float(signed.amplitude_mpa), float(signed.path_amplitude_mpa)
    if signed.blind:
        warnings.append(
            "The shear reverses and the sign does not, as in torsion, where no sign rule works. "
            "The value is the von Mises amplitude of the stress path instead."
        )
    elif amplitude < TRUSTED * path:
        warnings.append("The sign of σ1 loses the compressive half, so the value is too low.")
    elif path < TRUSTED * amplitude:
        warnings.append("The sign jumps while the stress changes little, so the value is too high.")
    if signed.mean_mpa > 0.25 * amplitude > 0:
        warnings.append("Signed von Mises ignores the mean stress, and here it is high.")
    return warnings


def _centred(stress: Floats) -> Floats:
    path = deviator(stress)
    return np.asarray(path - path.mean(axis=0), float)


def _large_cycles(stress: Floats) -> int:
    """Along the path's longest direction, those of at least half the largest range."""
    path = _centred(stress)
    ranges = rainflow(path @ np.linalg.svd(path, full_matrices=False)[2][0], repeat=True).range
    return int(np.sum(ranges >= ranges.max(initial=0) / 2))


def _planes(criterion: Criterion, stress: Floats) -> Document:
    plane = findley(stress, criterion.constant, criterion.hull)
    x, y, z = (plane.normal * (-1 if plane.normal[1] < 0 else 1)).tolist()
    values = findley_map(stress, criterion.constant, _MAP_DEG, _MAP_DEG, criterion.hull)
    angles = _MAP_DEG.tolist()
    return {
        "k": criterion.constant,
        "hull": criterion.hull,
        "critical_plane": {
            "normal": [x, y, z],
            "theta_deg": math.degrees(math.atan2(math.hypot(x, y), z)),
            "phi_deg": math.degrees(math.atan2(abs(y), x)),
            "shear_amplitude_mpa": float(plane.shear_amplitude_mpa),
            "normal_stress_mpa": float(plane.normal_stress_mpa),
        },
        "plane_map": {"theta_deg": angles, "phi_deg": angles, "value_mpa": values.tolist()},
    }


def _signed(criterion: Criterion, stress: Floats) -> Document:
    signed = signed_von_mises(stress, criterion.sign)
    return {"mean_mpa": float(signed.mean_mpa), "history_mpa": signed.history_mpa.tolist()}
