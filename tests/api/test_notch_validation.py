"""The validation page's figures for the notch model and its predictions are current."""

import numpy as np

import api
from api.forecast.life_calibration import calibrate_life
from lifecalc import line_method
from lifecalc.notch import Bar, hot_spot, notch_model
from tests.support.notch import BARS, VALIDATION, cache, rows_of  # noqa: F401


def line(*cells):
    return f"| {' | '.join(map(str, cells))} |"


def spot_of(row):
    model = notch_model(Bar(float(row["diameter_mm"])))
    return hot_spot(model, float(row["theta_deg"]), float(row["bending_to_torsion"]))


def independent_lines():
    for row in rows_of("independent_fe.csv"):
        spot = spot_of(row)
        ours = {
            "k_principal": f"{spot.k_principal:.3f}",
            "k_surface": f"{spot.k_surface:.3f}",
            "k_line": f"{line_method(spot.depth_mm, spot.von_mises, 0.124):.3f}",
            "site_offset_mm": f"{spot.offset_mm:.1f}",
            "angle_deg": f"{spot.angle_deg:.1f}",
        }
        pairs = (f"{value} / {row[key]}" for key, value in ours.items())
        yield line(row["theta_deg"], row["bending_to_torsion"], *pairs, f"{spot.error_percent:.1f}")


def angle_lines():
    errors = []
    for row in rows_of("angles.csv"):
        ours, theirs = spot_of(row).angle_deg, float(row["published_prediction_deg"])
        errors += [(ours - float(a), theirs - float(a)) for a in row["measured_deg"].split()]
        loading = row["diameter_mm"], row["theta_deg"], row["bending_to_torsion"]
        yield line(*loading, row["measured_deg"].replace(" ", ", "), f"{ours:.1f}", theirs)
    means = (f"{mean:.1f}" for mean in np.abs(errors).mean(axis=0))
    yield line("", "", "", f"Mean absolute error of these {len(errors)}", *means)


def scores(found):
    span = f"{found['minimum']:.2f} to {found['maximum']:.2f}"
    return span, found["within_factor_2"], found["count"] - found["conservative"]


def method_lines():
    theirs, ours = (
        api.predict(BARS / "tests.csv", model_factors=m)["summary"] for m in (False, True)
    )
    for method, models in theirs.items():
        for model, found in models.items():
            yield line(f"`{method}`, `{model}`", *scores(found), *scores(ours[method][model]))


def calibration_lines():
    for kind in ("line", "distance"):
        for factors, model_factors in (("ours", True), ("the thesis's", False)):
            found = calibrate_life(BARS / "tests.csv", kind=kind, model_factors=model_factors)
            fit, score = found["calibration"], found["leave_one_out"]
            value = (
                f"k = {fit['slope_k']:.2f}"
                if kind == "line"
                else f"a0 = {fit['critical_distance_mm']:.3f} mm"
            )
            yield line(f"`{kind}`", factors, value, *scores(score), score["within_interval"])


def test_the_page_is_current():
    page = VALIDATION.read_text("utf-8")
    for lines in (independent_lines, angle_lines, method_lines, calibration_lines):
        assert [each for each in lines() if each not in page] == []
