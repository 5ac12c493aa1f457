"""da/dN against ΔK, with every rate that was merged, doubted or left out drawn as such."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from api.analysis.crack_growth import OVERLOAD
from api.document import Document
from api.reporting.canvas import BLUE, GREY, INK, MANY, ORANGE, RED, log_scale, new_axes
from api.reporting.parts import Fact, Facts, Field, Figure, Table
from lifecalc.growth import Paris

_KINDS: dict[str, Document] = {
    "Rate": {"marker": "o", "color": BLUE},
    "Over merged steps": {"marker": "s", "mec": BLUE, "mfc": "none"},
    "Outside the formula's range": {"marker": "^", "mec": RED, "mfc": "none"},
    "After an overload: left out": {"marker": "x", "color": ORANGE},
    "Left out": {"marker": "+", "color": GREY},
}


def rate_figure(
    rows: Sequence[Document], paris: Document | None, symbol: str, remark: str = ""
) -> Figure | None:
    """Without ΔK, the rate of the measured length is drawn against that length."""
    keys = "delta_k_mpa_sqrt_m", "da_dn_mm_per_cycle"
    labels = "Stress-intensity range, ΔK (MPa√m)", "Growth rate, da/dN (mm/cycle)"
    caption = "Growth rate against ΔK."
    if not any(row[keys[0]] for row in rows):
        keys = "length_mm", "rate_mm_per_cycle"
        labels = f"Crack length, {symbol} (mm)", f"Growth rate of {symbol} (mm/cycle)"
        caption = "Growth rate against crack length."
    drawn = [row for row in rows if all((row[key] or 0) > 0 for key in keys)]
    if not drawn:
        return None
    axes = new_axes(*labels, height=4.4)
    dense = len(drawn) > MANY
    for label, style in _KINDS.items():
        if points := [[row[key] for key in keys] for row in drawn if _kind(row) == label]:
            size: Document = {"ms": 2, "alpha": 0.35, "mew": 0.4} if dense else {"ms": 5}
            axes.plot(*np.transpose(points), ls="", label=label, rasterized=dense, **size, **style)
    x, y = np.transpose([[row[key] for key in keys] for row in drawn])
    log_scale(axes, "x", x.min() / 1.08, x.max() * 1.08)
    log_scale(axes, "y", y.min() / 1.4, y.max() * 1.4)
    if paris:
        _law(axes, Paris(**paris))
    if axes.get_legend_handles_labels()[1] != ["Rate"]:
        axes.legend(loc="upper left" if dense else "best", fontsize=9, edgecolor=GREY)
    if hidden := len(rows) - len(drawn):
        caption += f" Rates with no growth or no ΔK, which these axes cannot show: {hidden:,}."
    return Figure("growth-rate", f"{caption} {remark}".strip(), axes)


def _kind(row: Document) -> str:
    if not row["in_fit"]:
        return "After an overload: left out" if OVERLOAD in row["flag"] else "Left out"
    if not row["in_range"]:
        return "Outside the formula's range"
    return "Over merged steps" if row["merged_readings"] else "Rate"


def _law(axes: Axes, law: Paris) -> None:
    x = np.geomspace(law.delta_k_min, law.delta_k_max, 50)
    axes.plot(x, law.rate(x), color=INK, lw=1.2, label=f"Paris law, m = {law.m:.2f}")
    low, high = law.rate(x, -1), law.rate(x, 1)
    axes.fill_between(x, low, high, color=INK, alpha=0.13, lw=0, label="95 % confidence")


def paris_table(law: Document) -> Table:
    fields = (
        Field("constant", "Constant"),
        Field("value", "Value", ".4g"),
        Field("low", "Lower 95 % limit", ".4g"),
        Field("high", "Upper 95 % limit", ".4g"),
    )
    rows = [
        {"constant": label, "value": law[key], "low": law[f"{key}_low"], "high": law[f"{key}_high"]}
        for key, label in (("c", "C (mm/cycle, with ΔK in MPa√m)"), ("m", "m"))
    ]
    caption = "The Paris law da/dN = C·ΔKᵐ. The limits take the rates as independent."
    return Table("paris", caption, fields, rows)


def paris_facts(law: Document) -> Facts:
    facts = [
        Fact("Rates in the fit", law["points"], ",.0f"),
        Fact("Least ΔK (MPa√m)", law["delta_k_min"], ".2f"),
        Fact("Greatest ΔK (MPa√m)", law["delta_k_max"], ".2f"),
        Fact("Scatter of log10 da/dN", law["scatter_log10"], ".4f"),
        Fact("r², in logarithms", law["r_squared"], ".4f"),
    ]
    return Facts("paris-fit", facts)


def rate_table(rows: Sequence[Document], symbol: str) -> Table:
    has_a = any(row["a_mm"] for row in rows)
    fields = (
        *[Field("specimen", "Specimen")] * any("specimen" in row for row in rows[:1]),
        Field("from_cycles", "From cycle", ",.0f"),
        Field("to_cycles", "To cycle", ",.0f"),
        Field("cycles", "At cycle", ",.0f", shown=False),
        Field("length_mm", f"{symbol} (mm)", ".3f", shown=symbol != "a"),
        Field("rate_mm_per_cycle", f"Rate of {symbol} (mm/cycle)", ".2e", shown=not has_a),
        Field("a_mm", "a (mm)", ".3f", shown=has_a),
        Field("da_dn_mm_per_cycle", "da/dN (mm/cycle)", ".2e", shown=has_a),
        Field("delta_k_mpa_sqrt_m", "ΔK (MPa√m)", ".2f"),
        Field("merged_readings", "Readings merged", ".0f"),
        Field("in_fit", "Counts"),
        Field("flag", "Remark"),
    )
    return Table("rates", "Every growth rate.", fields, rows)
