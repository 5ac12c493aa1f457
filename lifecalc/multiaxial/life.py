"""The life at which a history, counted as one cycle, just meets a criterion."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.errors import DataError
from lifecalc.loads.curves import SnCurve
from lifecalc.multiaxial.criteria import CRITERIA, Criterion
from lifecalc.multiaxial.invariants import crossland_point, dang_van_path, papadopoulos_point

_LONGEST = 1e15

SHEAR_AND_PRESSURE = {
    "dang-van": dang_van_path,
    "papadopoulos": papadopoulos_point,
    "crossland": crossland_point,
}


def multiaxial_life(
    stress_mpa: ArrayLike,
    criterion: Criterion,
    *,
    curve: SnCurve | None = None,
    shear_curve: SnCurve | None = None,
) -> float:
    """Cycles to failure of one history; infinite below an endurance limit.

    Von Mises reads the normal stress's `curve`. Findley's value is √(1 + k²)·τ(N) on the
    `shear_curve`, or else its value in bending on `curve`. The others take both limits from the
    curves, at the life that is sought.
    """
    if criterion.name in ("von-mises", "findley"):
        per_mpa = Criterion(criterion.name, 1, k=criterion.constant).limit_mpa or 1
        if criterion.name == "findley" and shear_curve:
            curve, per_mpa = shear_curve, math.hypot(1, criterion.constant)
        if curve is None:
            needed = "the shear stress" if criterion.name == "findley" else "the normal stress"
            raise DataError(f"a life by {CRITERIA[criterion.name]} needs an S-N curve for {needed}")
        return float(curve.life(amplitude_mpa=max(float(criterion.value(stress_mpa)), 0) / per_mpa))
    if not (curve and shear_curve):
        raise DataError(
            f"a life by {CRITERIA[criterion.name]} needs S-N curves for normal and for shear stress"
        )
    shear, pressure = SHEAR_AND_PRESSURE[criterion.name](stress_mpa)

    def fails(cycles: float) -> bool:
        f, t = float(curve.amplitude_at(cycles)), float(shear_curve.amplitude_at(cycles))
        alpha = criterion.with_limits(1, min(max(t / f, 1e-6), 1e6)).constant
        return bool(np.max(shear + alpha * pressure) >= t)

    # Curves of unlike slopes can cross the criterion twice, and the first crossing counts.
    long = next((float(n) for n in np.geomspace(1, _LONGEST, 151) if fails(n)), math.inf)
    short = max(long / 1.26, 1)
    while long > short * (1 + 1e-9):
        middle = math.sqrt(short * long)
        short, long = (short, middle) if fails(middle) else (middle, long)
    return long
