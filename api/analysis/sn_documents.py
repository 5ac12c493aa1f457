"""The fits to fatigue lives as documents, with a reason wherever there is none."""

import math
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from api.document import Document, with_reason
from lifecalc import DataError
from lifecalc.sn import (
    FatigueLimit,
    SnLine,
    fit_fatigue_limit,
    fit_strain_life,
    least_squares_slope,
)

_BAND_POINTS = 9
ONE_PPM = (
    "The limit at 1 ppm is extrapolated 4.75 standard deviations from {tests} tests, which cannot "
    "show the distribution's tail: {normal} if it is normal, {log_normal} if it is log-normal."
)


def line_document(line: SnLine, stresses: Sequence[float]) -> Document:
    levels = np.geomspace(min(stresses), max(stresses), _BAND_POINTS)
    band = zip(levels, line.life(levels), *line.band(levels), strict=True)
    keys = "stress", "cycles_50", "cycles_95", "cycles_5"
    low, high = line.band(line.stress_centre)
    likelihood = line.log_likelihood if math.isfinite(line.log_likelihood) else None
    return asdict(line) | {
        **with_reason("log_likelihood", likelihood, "the lives lie exactly on the line"),
        "scatter_index": line.scatter_index,
        "scatter_index_n": line.scatter_index_n,
        "band_index": float(10 ** min(math.log10(high / low) / line.slope_k, 200)),
        "band": [dict(zip(keys, map(float, row), strict=True)) for row in band],
    }


def plain_slopes(tests: Sequence[Document]) -> Document:
    """The slopes that least squares gives, which older reports quote."""
    failures = [test for test in tests if test["failed"]]
    highest = max((test["stress"] for test in tests if not test["failed"]), default=0)
    groups = {"failures": failures, "finite_zone": [t for t in failures if t["stress"] > highest]}
    document: Document = {}
    for name, group in groups.items():
        fit = least_squares_slope([t["stress"] for t in group], [t["cycles"] for t in group])
        found = fit and {"slope_k": fit[0], "intercept_log10_n": fit[1], "tests": len(group)}
        document |= with_reason(name, found, "there are not two such stress levels")
    return {"least_squares": document}


def limit_document(tests: Sequence[Document]) -> Document:
    """With lives, a test passes if it outlasts the shortest run-out. May raise `DataError`."""
    stops = [test["cycles"] for test in tests if test["cycles"] and not test["failed"]]
    at_cycles = min(stops, default=math.inf)
    if any(test["failed"] and (test["cycles"] or 0) > 2 * at_cycles for test in tests):
        raise DataError("the run-outs were stopped long before other specimens failed")
    stress, tested = ([test[key] for test in tests] for key in ("stress", "tested"))
    failed = [test["failed"] * ((test["cycles"] or 0) <= at_cycles) for test in tests]
    normal, log_normal = (fit_fatigue_limit(stress, failed, tested, log) for log in (False, True))
    levels, group = np.unique(stress, return_inverse=True)
    counts = zip(levels, np.bincount(group, tested), np.bincount(group, failed), strict=True)
    return {
        **with_reason("at_cycles", at_cycles if stops else None, "the table gives no lives"),
        **_limit(normal),
        "log_normal": _limit(log_normal),
        "levels": [{"stress": float(s), "tested": int(n), "failed": int(f)} for s, n, f in counts],
    }


def _limit(limit: FatigueLimit) -> Document:
    document: Document = {"deviation_log10" if limit.logarithmic else "deviation": limit.deviation}
    for name, probability in (("stress_50", 0.5), ("stress_1_ppm", 1e-6)):
        for end, value in zip(("", "_low", "_high"), limit.stress(probability), strict=True):
            document |= with_reason(name + end, value if value > 0 else None, "it is below zero")
    return document


def strain_document(
    tests: Sequence[Document], to_mpa: float, modulus_mpa: float | None, least_plastic: float
) -> Document:
    """May raise `DataError`."""
    used = [test for test in tests if "strain" in test and test["failed"] and test["cycles"]]
    moduli = [test["modulus_mpa"] for test in used if test["modulus_mpa"]]
    if not modulus_mpa and not moduli:
        raise DataError("it needs Young's modulus: give --modulus, or a column modulus_mpa")
    e_mpa = modulus_mpa or float(np.mean(moduli))
    strain, stress, cycles = (
        np.array([t[k] for t in used]) for k in ("strain", "stress", "cycles")
    )
    usual, turned = (
        fit_strain_life(strain, stress * to_mpa, 2 * cycles, e_mpa, least_plastic, on_amplitude)
        for on_amplitude in (False, True)
    )
    return asdict(usual) | {
        "transition_reversals": usual.transition_reversals,
        "life_on_amplitude": asdict(turned),
    }
