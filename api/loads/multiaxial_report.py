"""The report of `multiaxial`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.ticker import MaxNLocator

from api.document import Document
from api.loads.reports import write_summary
from api.loads.summaries import multiaxial_summary
from api.reporting.canvas import BLUE, GREY, INK, RED, new_axes
from api.reporting.parts import Figure
from lifecalc.arrays import Floats
from lifecalc.multiaxial import StressField

_SHEARS = {"dang-van": "τ", "crossland": "√J2 amplitude", "papadopoulos": "√⟨Ta²⟩"}
_MOST_MARKS = 20_000


def multiaxial_report(
    found: Document,
    field: StressField | None,
    arrays: Mapping[str, Floats],
    out: str | Path,
    form: str | None,
) -> Document:
    case = {"history": "", "loads": " in the worst row", "field": " at the worst point"}[
        found["kind"]
    ]
    draw = {"findley": _plane_map, "von-mises": _signed_history}.get(found["criterion"], _diagram)
    parts = [
        _model(field, arrays["value_mpa"]) if field else None,
        _rows(found["rows"]) if "rows" in found else None,
        draw(found, case),
    ]
    return write_summary(multiaxial_summary(found), found, parts, (out, form, "multiaxial"))


def _plane_map(found: Document, case: str) -> Figure:
    planes, plane = found["plane_map"], found["critical_plane"]
    axes = new_axes("φ of the normal, from x towards y (°)", "θ of the normal, from z (°)")
    filled = axes.contourf(planes["phi_deg"], planes["theta_deg"], planes["value_mpa"], 14)
    axes.figure.colorbar(filled, label="τa + k·σn,max (MPa)")
    axes.plot(
        plane["phi_deg"], plane["theta_deg"], "o", color=RED, mec="white", ms=9, clip_on=False
    )
    axes.set(xticks=range(0, 181, 30), yticks=range(0, 181, 30))
    return Figure(
        "planes", f"Findley's value on every plane{case}. The dot is the critical one.", axes
    )


def _signed_history(found: Document, case: str) -> Figure:
    axes, history = new_axes("Step", "Signed von Mises stress (MPa)"), found["history_mpa"]
    axes.plot(range(1, len(history) + 1), history, ".-" if len(history) < 100 else "-", color=BLUE)
    for sign in (-1, 1):
        axes.axhline(found["mean_mpa"] + sign * found["value_mpa"], color=GREY, linestyle="--")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return Figure(
        "history", f"The history{case}. The dashed lines are the cycle that counts.", axes
    )


def _diagram(found: Document, case: str) -> Figure:
    pressure, shear = (np.array(found["diagram"][f"{key}_mpa"]) for key in ("hydrostatic", "shear"))
    name = "Hydrostatic stress" if len(shear) > 1 else "Greatest hydrostatic stress"
    axes = new_axes(f"{name} (MPa)", f"{_SHEARS[found['criterion']]} (MPa)")
    limit, alpha = found["limit_mpa"], found["alpha"]
    ends = (
        np.array([min(pressure.min(), 0), max(pressure.max(), 0)]) + np.array([-0.3, 0.3]) * limit
    )
    # Between two steps the path is no straight line here.
    style = "." if len(shear) <= 2 else ".-" if len(shear) < 100 else "-"
    axes.plot(ends, limit - alpha * ends, color=INK, label="Fatigue limit")
    axes.plot(
        pressure,
        shear,
        style,
        color=BLUE,
        label="Load" * (len(shear) > 1),
    )
    worst = np.argmax(shear + alpha * pressure)
    axes.plot(pressure[worst], shear[worst], "o", color=RED, label="Critical point")
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)
    return Figure(
        "diagram", f"The criterion's diagram{case}. Above the line it expects a failure.", axes
    )


def _rows(rows: list[Document]) -> Figure:
    indexed = all(row["limit_mpa"] for row in rows)
    key, label = (
        ("error_index_percent", "Error index (%)") if indexed else ("value_mpa", "Value (MPa)")
    )
    axes = new_axes("Row of the file", label, height=3)
    lines, values = [row["row"] for row in rows], [row[key] for row in rows]
    axes.vlines(lines, 0, values, color=BLUE, linewidth=min(200 / len(rows), 12))
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return Figure("rows", "Every load." + " Above zero, a failure is expected." * indexed, axes)


def _model(field: StressField, values: Floats) -> Figure:
    places, order = field.places_mm, np.argsort(values, kind="stable")
    if places is None:
        axes = new_axes("Value (MPa)", "Points", height=3)
        axes.hist(
            values, 40, range=(min(values.min(), 0), max(values.max(), 1e-9)), log=True, color=BLUE
        )
        return Figure("model", "The values at all points.", axes)
    across, up = np.argsort(-np.ptp(places, axis=0), kind="stable")[:2]
    axes = new_axes(f"{'xyz'[across]} (mm)", f"{'xyz'[up]} (mm)")
    shown = np.r_[order[: -_MOST_MARKS : len(order) // _MOST_MARKS + 1], order[-_MOST_MARKS:]]
    x, y = places[shown, across], places[shown, up]
    size = np.clip(20_000 / len(shown), 4, 40)
    marks = axes.scatter(x, y, size, values[shown], linewidths=0, rasterized=True)
    axes.figure.colorbar(marks, label="Value (MPa)")
    axes.plot(*places[values.argmax(), [across, up]], "o", mec=RED, mfc="none", mew=2, ms=13)
    axes.set_aspect("equal", "datalim")
    caption = "The model's points, with higher values drawn over lower. The ring marks the worst."
    return Figure("model", caption, axes)
