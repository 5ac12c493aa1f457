"""What the tests that count have in common: S-N lines, life ratios and crack angles."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from api.analysis.sn_documents import line_document
from api.document import Document, with_reason
from api.wording import LIVES
from lifecalc import METHODS, DataError, ratio_statistics
from lifecalc.initiation import MODELS
from lifecalc.sn import fit_sn

STRESSES = {"nominal": "amplitude_mpa", "local": "local_amplitude_mpa"}
ALL = "All loadings"


def loading_of(test: Document) -> str:
    ratio, theta = test["bending_to_torsion"], test["theta_deg"]
    if ratio is None or theta is None:
        return "Loading not stated"
    if not ratio:
        return "Torsion"
    return f"B = {ratio:.3g}T, θ = {theta:g}°".replace("= 1T", "= T")


def by_loading(tests: Sequence[Document]) -> dict[str, list[Document]]:
    groups = defaultdict(list)
    for test in tests:
        groups[test["loading"]].append(test)
    return dict(groups)


def sn_points(tests: Sequence[Document], life: str, stress: str) -> list[Document]:
    """The tests that have this life or ran out before it, and that had one amplitude."""
    return [
        test | {"stress": test[STRESSES[stress]], "cycles": cycles, "failed": bool(test[life])}
        for test in tests
        if test[STRESSES[stress]] and (cycles := test[life] or test["runouts"].get(life))
    ]


def sn_fits(tests: Sequence[Document]) -> list[Document]:
    """A line for each loading against nominal stress, and one for all against local stress."""
    fits = []
    for life in LIVES:
        groups = [
            ("nominal", *item) for item in by_loading(sn_points(tests, life, "nominal")).items()
        ]
        groups += [("local", ALL, points) for points in [sn_points(tests, life, "local")] if points]
        for stress, loading, points in groups:
            levels, cycles = ([point[key] for point in points] for key in ("stress", "cycles"))
            try:
                line = fit_sn(levels, cycles, [not point["failed"] for point in points])
                fit = line_document(line, levels)
            except DataError as error:
                fit = with_reason("slope_k", None, str(error))
            fits.append(
                {"life": life, "stress": stress, "loading": loading, "tests": len(points)} | fit
            )
    return fits


def life_ratios(tests: Sequence[Document]) -> list[Document]:
    """N0.5/Nr, the share of the life that passed before the crack was 0.5 mm long."""
    groups = by_loading([test for test in tests if test["n_0_5_over_n_failure"]])
    if len(groups) > 1:
        groups[ALL] = [test for group in groups.values() for test in group]
    shares = {name: [t["n_0_5_over_n_failure"] for t in group] for name, group in groups.items()}
    return [
        {
            "loading": name,
            "count": len(v),
            "minimum": min(v),
            "mean": sum(v) / len(v),
            "maximum": max(v),
        }
        for name, v in shares.items()
    ]


def prediction_pairs(tests: Sequence[Document], method: str, model: str) -> list[Document]:
    return [
        test | {"predicted": predicted}
        for test in tests
        if test["n_initiation"]
        and (predicted := (test["predictions"] or {}).get(method, {}).get(model))
    ]


def prediction_summary(tests: Sequence[Document]) -> Document:
    """Ni/Np by method and model, as `predict` gives it."""

    def statistics(pairs: list[Document]) -> Document:
        if not pairs:
            reason = "no specimen that counts has both a measured and a predicted life"
            return {"count": 0, "within_factor_2": 0, "conservative": 0, "reason": reason}
        lives = ([pair[key] for pair in pairs] for key in ("n_initiation", "predicted"))
        return asdict(ratio_statistics(*lives))

    return {
        method: {model: statistics(prediction_pairs(tests, method, model)) for model in MODELS}
        for method in METHODS
    }


def angle_errors(angles: Sequence[Document]) -> Document:
    """The mean distance of the measured angles from ours, and from a published prediction."""
    document: Document = {}
    for key, name in (("predicted", "mean_error_deg"), ("published", "published_mean_error_deg")):
        known = [angle for angle in angles if angle.get(f"{key}_angle_deg") is not None]
        errors = [abs(angle["angle_deg"] - angle[f"{key}_angle_deg"]) for angle in known]
        mean = float(np.mean(errors)) if errors else None
        document |= with_reason(name, mean, f"no measured angle has a {key} one beside it")
    return document
