"""A campaign's figures. Each loading keeps one colour and symbol through all of them."""

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from api.analysis.campaign_statistics import by_loading, prediction_pairs, sn_points
from api.document import Document
from api.reporting.canvas import (
    COLOURS,
    GREY,
    INK,
    PALE,
    literal,
    log_scale,
    new_axes,
    whole_numbers,
)
from api.reporting.sn_figures import draw_line, draw_tests, sn_axes
from api.wording import LIVES
from lifecalc.initiation import MODELS

Looks = dict[str, Document]
_HALF = 4.4, 3.9
_MOST_KEYS = 10
_STRESS_LABELS = {
    "nominal": "Nominal bending amplitude (MPa)",
    "local": "Local von Mises amplitude (MPa)",
}


def looks_of(loadings: Sequence[str]) -> Looks:
    pairs = zip(itertools.cycle(COLOURS), itertools.cycle("os^DvP<X"))
    return {
        loading: {"color": colour, "marker": marker}
        for loading, (colour, marker) in zip(dict.fromkeys(loadings), pairs, strict=False)
    }


def _key_below(axes: Axes, columns: int = 2) -> Axes:
    handles, labels = axes.get_legend_handles_labels()
    keys = dict(zip(labels, handles, strict=True))
    place: Document = {"loc": "upper center", "bbox_to_anchor": (0.45, -0.19), "ncols": columns}
    spacing: Document = {"columnspacing": 1, "handletextpad": 0.3, "handlelength": 1.6}
    if 0 < len(keys) <= _MOST_KEYS + 2:
        axes.legend(keys.values(), keys, fontsize=9, frameon=False, **place, **spacing)
    return axes


def crack_curves(tests: Sequence[Document]) -> Axes:
    """Of one loading. A few are told apart by their amplitudes, and a marked one is dashed."""
    axes = new_axes("Cycles, N", "Surface crack length, 2b (mm)", *_HALF)
    curves = [[(p["cycles"], p["length_mm"]) for p in test["curve"]] for test in tests]
    dashes = ["--" if test["marked"] else "-" for test in tests]
    if len(tests) <= len(COLOURS):
        for test, curve, dash, colour in zip(tests, curves, dashes, COLOURS, strict=False):
            stress = f", {test['amplitude_mpa']:.0f} MPa" if test["amplitude_mpa"] else ""
            label = literal(test["specimen"], 12) + stress
            dots = "o" if len(curve) < 100 else ""
            axes.plot(*np.transpose(curve), dash, marker=dots, ms=2.5, lw=1, c=colour, label=label)
    else:
        levels = [test["amplitude_mpa"] or np.nan for test in tests]
        lines = LineCollection(curves, linestyles=dashes, lw=0.8, array=levels, cmap="viridis")
        lines.set_cmap(lines.get_cmap().with_extremes(bad=GREY))
        axes.add_collection(lines)
        axes.autoscale()
        axes.figure.colorbar(lines, label=_STRESS_LABELS["nominal"])
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.locator_params("x", nbins=4)
    axes.xaxis.set_major_formatter(whole_numbers())
    return _key_below(axes)


def sn_diagram(
    tests: Sequence[Document], fits: Sequence[Document], life: str, stress: str, looks: Looks
) -> Axes | None:
    if not (points := sn_points(tests, life, stress)):
        return None
    axes = sn_axes((f"{LIVES[life][0]} (cycles)", _STRESS_LABELS[stress]), points, *_HALF)
    for loading, group in by_loading([point for point in points if point["counts"]]).items():
        draw_tests(axes, group, loading, **looks[loading])
    if left_out := [point for point in points if not point["counts"]]:
        draw_tests(axes, left_out, "Marked: not fitted", color=GREY, mfc="none")
    for fit in fits:
        if (fit["life"], fit["stress"]) == (life, stress) and fit["slope_k"]:
            colour = looks.get(fit["loading"], {"color": INK})["color"]
            draw_line(axes, fit, colour, "95/95 band" if stress == "local" else None)
    return _key_below(axes)


def life_shares(tests: Sequence[Document], looks: Looks) -> Axes | None:
    if not (known := [test for test in tests if test["n_0_5_over_n_failure"]]):
        return None
    axes = new_axes("Nr (cycles)", "N0.5/Nr (%)", 8, 3.4)
    for loading, group in by_loading(known).items():
        for counts in (True, False):
            part = [
                (t["n_failure"], 100 * t["n_0_5_over_n_failure"])
                for t in group
                if t["counts"] == counts
            ]
            look: Document = looks[loading] | ({} if counts else {"color": GREY, "mfc": "none"})
            if part:
                axes.plot(*np.transpose(part), ls="", label=loading if counts else "Marked", **look)
    lives = [test["n_failure"] for test in known]
    log_scale(axes, "x", min(lives) / 1.5, max(lives) * 1.5)
    axes.set_ylim(0, max(100, axes.get_ylim()[1]))
    return _key_below(axes, 4)


def predicted_lives(tests: Sequence[Document], method: str, looks: Looks) -> Axes | None:
    pairs = {model: prediction_pairs(tests, method, model) for model in MODELS}
    lives = [
        p[key] for each in pairs.values() for p in each for key in ("n_initiation", "predicted")
    ]
    if not lives:
        return None
    axes = new_axes("Measured life, Ni (cycles)", "Predicted life, Np (cycles)", *_HALF)
    span = np.array([min(lives) / 2.2, max(lives) * 2.2])
    _diagonal(axes, span, span / 2, span * 2)
    for model, each in pairs.items():
        for counts in (True, False):
            for loading, group in by_loading([p for p in each if p["counts"] == counts]).items():
                look: Document = looks[loading] | ({} if counts else {"color": GREY})
                points = np.transpose([(p["n_initiation"], p["predicted"]) for p in group])
                fill = look["color"] if model == "cm" else "none"
                label = (loading if counts else "Marked") if model == "cm" else None
                axes.plot(*points, ls="", ms=5, mfc=fill, label=label, **look)
    log_scale(axes, "x", *span)
    log_scale(axes, "y", *span)
    axes.text(0.03, 0.97, "unsafe", transform=axes.transAxes, va="top", color=GREY)
    axes.text(0.97, 0.03, "safe", transform=axes.transAxes, ha="right", color=GREY)
    return _key_below(axes)


def crack_angles(angles: Sequence[Document], looks: Looks) -> Axes | None:
    if not (known := [angle for angle in angles if angle["predicted_angle_deg"] is not None]):
        return None
    axes = new_axes("Predicted angle (degrees)", "Measured angle (degrees)", 8, 4.2)
    top = 5 + max(angle[key] for angle in known for key in ("angle_deg", "predicted_angle_deg"))
    span = np.array([0, top])
    _diagonal(axes, span, span - 3, span + 3)
    for loading, group in by_loading(known).items():
        points = np.transpose([(each["predicted_angle_deg"], each["angle_deg"]) for each in group])
        axes.plot(*points, ls="", ms=5, label=loading, **looks[loading])
    axes.set(xlim=span, ylim=span)
    return _key_below(axes, 4)


def _diagonal(axes: Axes, span: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
    axes.fill_between(span, low, high, color=PALE, lw=0)
    axes.add_line(Line2D(span, span, color=INK, lw=0.9))
    for edge in (low, high):
        axes.plot(span, edge, "--", color=GREY, lw=0.8)
