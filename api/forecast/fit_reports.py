"""The reports of a material card and of a calibration."""

import numpy as np
from matplotlib.axes import Axes

from api.document import Document
from api.forecast.wording import calibration_summary
from api.reporting.canvas import BLUE, GREEN, GREY, INK, ORANGE, PALE, log_scale, new_axes
from api.reporting.parts import Fact, Facts, Field, Figure, Report, Table, Text
from lifecalc import Material
from lifecalc.fitting import Calibration


def material_report(card: Material, document: Document) -> Report:
    fields = (
        Field("strain_amplitude", "Strain amplitude", ".5f"),
        Field("stress_amplitude_mpa", "Stress amplitude (MPa)", ".0f"),
        Field("reversals", "Reversals", ",.0f"),
        Field("plastic_strain", "Plastic strain", ".5f"),
        Field("plastic_fit", "In the plastic fit"),
    )
    tests = document["tests"]
    parts = [
        Facts("card", [Fact(key, value) for key, value in document["card"].items()]),
        Figure("strain_life", "Strain against life.", _strain_life(card, tests)),
        Table("tests", "The tests.", fields, tests) if tests else None,
        *(Text(note, "quiet") for note in document["notes"]),
    ]
    banners = [Text("An estimate: no fatigue test stands behind it.", "warning")] * (not tests)
    return Report("Material card", parts, card.name, banners)


def _strain_life(card: Material, tests: list[Document]) -> Axes:
    axes = new_axes("Reversals, 2N", "Strain amplitude")
    lives = [test["reversals"] for test in tests]
    reversals = np.geomspace(min([300, *lives]) / 3, max([3e6, *lives]) * 3)
    elastic = card.sigma_f_mpa / card.e_mpa * reversals**card.b
    plastic = card.epsilon_f * reversals**card.c
    axes.plot(reversals, elastic + plastic, color=INK, label="Total")
    axes.plot(reversals, elastic, "--", color=BLUE, label="Elastic")
    axes.plot(reversals, plastic, "-.", color=ORANGE, label="Plastic")
    for test in tests:
        life, total, lasting = test["reversals"], test["strain_amplitude"], test["plastic_strain"]
        axes.plot(life, total, "o", color=INK)
        axes.plot(life, total - lasting, "s", color=BLUE)
        axes.plot(life, lasting, "^", color=ORANGE, mfc=ORANGE if test["plastic_fit"] else "none")
    log_scale(axes, "x", reversals[0], reversals[-1])
    log_scale(axes, "y", elastic[-1] / 10, 1.5 * (elastic[0] + plastic[0]))
    axes.legend(frameon=False)
    return axes


def calibration_report(calibration: Calibration, document: Document) -> Report:
    fields = (
        Field("specimen", "Specimen"),
        Field("local_amplitude_mpa", "Local amplitude (MPa)", ".0f"),
        Field("n_initiation", "Measured", ",.0f"),
        Field("cycles", "Predicted", ",.0f"),
        Field("low", "From", ",.0f"),
        Field("high", "To", ",.0f"),
    )
    rows, caption = (
        document["specimens"],
        "Each test by a fit to the others, with its 95 % interval.",
    )
    parts = [
        Text(calibration_summary(document)),
        Figure("left_out", f"{caption} The band is a factor of 2.", _left_out(rows)),
        Figure("line", "The line, with its 95 % prediction interval.", _line(calibration, rows))
        if calibration.kind == "line"
        else None,
        Table("tests", caption, fields, rows),
        *(Text(note, "quiet") for note in document["notes"]),
    ]
    return Report(
        "Calibrated prediction", parts, calibration.material, simulated=document["simulated"]
    )


def _left_out(rows: list[Document]) -> Axes:
    axes = new_axes("Measured life, Ni (cycles)", "Predicted life (cycles)", 4.4, 4.2)
    keys = "n_initiation", "cycles", "low", "high"
    measured, life, low, high = np.array([[row[key] for key in keys] for row in rows]).T
    span = np.array([min(measured.min(), life.min()) / 3, max(measured.max(), life.max()) * 3])
    axes.fill_between(span, span / 2, span * 2, color=PALE, lw=0)
    axes.plot(span, span, color=INK, lw=0.9)
    axes.errorbar(
        measured, life, [life - low, high - life], fmt="o", color=BLUE, ecolor=GREY, lw=0.8
    )
    log_scale(axes, "x", *span)
    log_scale(axes, "y", *span)
    return axes


def _line(calibration: Calibration, rows: list[Document]) -> Axes:
    axes = new_axes("Life, Ni (cycles)", "Local elastic amplitude (MPa)", 4.4, 4.2)
    tested = [row["local_amplitude_mpa"] for row in rows]
    stress = np.geomspace(min(tested) / 1.1, max(tested) * 1.1)
    lives = calibration.line_life(stress)
    low, high = np.array([calibration.interval(life) for life in lives]).T
    axes.fill_betweenx(stress, low, high, color=PALE, lw=0)
    axes.plot(lives, stress, color=INK, lw=0.9)
    axes.plot([row["n_initiation"] for row in rows], tested, "o", color=GREEN)
    log_scale(axes, "x", low.min(), high.max())
    log_scale(axes, "y", stress[0], stress[-1])
    return axes
