"""Figures of what was predicted: the local loop, and the lives."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from api.document import Document
from api.forecast.plan_basis import basis_of
from api.plans import LoadedPlan
from api.reporting.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    PURPLE,
    RED,
    new_axes,
    whole_numbers,
)
from api.reporting.predicted_frame import predicted_frame
from api.wording import comparisons
from lifecalc import METHODS
from lifecalc.plasticity import hysteresis_loop

__all__ = ["local_loops", "predicted_against_measured", "predicted_frame"]

_STYLES = {
    "tcd": (GREEN, "s"),
    "esed": (BLUE, "o"),
    "neuber": (RED, "^"),
    "tcd_esed": (PURPLE, "D"),
    "tcd_neuber": (ORANGE, "v"),
}


def local_loops(loaded: LoadedPlan) -> Axes | None:
    """For the block with the largest amplitude."""
    plan = loaded.plan
    load = max(plan.loads, key=lambda load: load.amplitude_n)
    basis = basis_of(plan, loaded.material, solve=False)
    factors, mean_n = (
        basis["factors"] or {},
        abs(load.mean_n) if basis["reversible"] else load.mean_n,
    )
    names = (
        ("esed", "neuber", "tcd") if factors.get("k_surface") else ("tcd_esed", "tcd_neuber", "tcd")
    )
    axes = new_axes("Local strain (%)", "Local stress (MPa)", 4.7, 4.9)
    for name, dashes in zip(names, ("-", "--", "-."), strict=True):
        method = METHODS[name]
        if k := factors.get(method.factor):
            scale = k * plan.mpa_per_n
            strain, stress = hysteresis_loop(
                loaded.material, scale * load.amplitude_n, scale * mean_n, method.rule
            )
            first, colour = len(strain) // 3, _STYLES[name][0]
            axes.plot(100 * strain[:first], stress[:first], color=colour, lw=0.8, ls=":")
            axes.plot(
                100 * strain[first:], stress[first:], dashes, color=colour, label=method.title
            )
    if not axes.lines:
        return None
    axes.axhline(0, color=GREY, lw=0.8)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3, fontsize=9, frameon=False)
    return axes


def predicted_against_measured(result: Document) -> Axes | None:
    rows, measured = comparisons(result), result["n_initiation"]
    lives = [model["life"] for row in rows for model in row["models"] if model["life"]]
    if not measured or not lives:
        return None
    axes = new_axes("Measured life, Ni (cycles)", "Predicted life, Np (cycles)", 4.7, 4.9)
    span = np.array([min(measured / 3, min(lives) / 1.4), max(measured * 3, max(lives) * 1.4)])
    axes.fill_between(span, span / 2, span * 2, color=PALE, lw=0)
    axes.plot(span, span, color=INK, lw=0.9)
    for factor in (0.5, 2):
        axes.plot(span, factor * span, color=GREY, lw=0.8, ls="--")
    keys = []
    for row in rows:
        colour, marker = _STYLES[row["method"]]
        for model, fill in zip(row["models"], (colour, "none"), strict=True):
            if model["life"]:
                axes.plot(measured, model["life"], marker, ms=7, mec=colour, mfc=fill, mew=1.4)
        if any(model["life"] for model in row["models"]):
            keys.append(Line2D([], [], ls="", marker=marker, color=colour, label=row["title"]))
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span)
    decades = np.log10(span[1] / span[0])
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_formatter(NullFormatter())
        if decades < 2 and span[1] < 1e7:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 1.5 else (1, 3)))
            axis.set_major_formatter(whole_numbers())
    axes.text(0.03, 0.97, "unsafe", transform=axes.transAxes, va="top", color=GREY)
    axes.text(0.97, 0.03, "safe", transform=axes.transAxes, ha="right", color=GREY)
    place: Document = {"loc": "upper center", "bbox_to_anchor": (0.45, -0.13), "ncols": 3}
    axes.legend(
        handles=keys, fontsize=9, frameon=False, columnspacing=0.8, handletextpad=0.1, **place
    )
    return axes
