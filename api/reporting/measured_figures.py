"""Figures of what was measured: the crack and the load."""

import numpy as np
from matplotlib.axes import Axes

from api.document import Document
from api.reporting.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MANY,
    ORANGE,
    PURPLE,
    RED,
    new_axes,
    whole_numbers,
)
from api.wording import LIVES, count
from lifecalc import PowerLaw
from rig.history import BurstRecord


def crack_curve(result: Document) -> Axes | None:
    curve = result["curve"]
    if not any(point["length_mm"] is not None for point in curve):
        return None
    axes = new_axes("Cycles, N", "Surface crack length, 2b (mm)")
    kinds = (
        (("no_crack", "reference"), "No crack seen", {"color": GREY, "ms": 3}),
        (("crack",), "Measured, with its 95 % interval", {"color": BLUE, "ms": 4}),
        (("unconfirmed",), "A line that was never confirmed", {"color": GREY, "marker": "x"}),
        (("out_of_view",), "At least this long: a tip out of view", {"color": BLUE, "marker": "^"}),
        (("side_view",), "Through crack, from the side", {"color": INK, "marker": "s", "ms": 4}),
    )
    for statuses, label, style in kinds:
        if points := [point for point in curve if point["status"] in statuses]:
            x, y = ([point[key] for point in points] for key in ("cycles", "length_mm"))
            spread = [point["uncertainty_mm"] or 0 for point in points]
            options: Document = {"marker": "o", "ls": "", "rasterized": len(x) > MANY, **style}
            axes.errorbar(x, y, spread if any(spread) else None, label=label, **options)
    if fit := result["power_law"]:
        law = PowerLaw(**{key: fit[key] for key in PowerLaw.__dataclass_fields__})
        lengths = np.linspace(law.shortest_mm, law.longest_mm, 100)
        cycles = [law.cycles(length) for length in lengths]
        label = f"Power law, exponent {law.exponent:.2f}"
        axes.plot(cycles, lengths, color=INK, lw=0.9, label=label, zorder=1)
    if changed := [point for point in curve if point["correction"]]:
        x, y = [point["cycles"] for point in changed], [_before(point) for point in changed]
        axes.plot(x, y, "x", color=PURPLE, ms=7, label="Automatic reading, since corrected")
    if marks := result["beachmarks"]:
        x, y = ([mark[key] for mark in marks] for key in ("cycles", "length_mm"))
        axes.plot(x, y, "D", ms=9, mfc="none", mec=ORANGE, mew=1.6, label="Beach mark")
    for name, colour, dashes in zip(LIVES, (GREEN, RED, INK), ("--", "-.", ":"), strict=True):
        if life := result[name]:
            label = f"{LIVES[name][0]} = {count(life)}"
            axes.axvline(life, color=colour, ls=dashes, lw=1.2, label=label)
    axes.set_xlim(0, 1.04 * max(result["cycles"], 10))
    top_mm = 1.08 * max(0.5, *(point["length_mm"] or 0 for point in curve))
    axes.set_ylim(-0.025 * top_mm, top_mm)
    axes.xaxis.set_major_formatter(whole_numbers())
    axes.legend(loc="upper left", fontsize=9, framealpha=0.9, edgecolor="none")
    return axes


def _before(point: Document) -> float:
    length_mm = point["correction"].get("automatic_length_mm")
    return np.nan if length_mm is None else float(length_mm)


def load_history(bursts: list[BurstRecord]) -> Axes | None:
    base = [burst for burst in bursts if burst.mark_mm is None and burst.done]
    if not base:
        return None
    axes = new_axes("Cycles, N", "Actuator force (N)", height=3)
    many = len(base) > MANY
    edges = [burst.at_cycles for burst in base] + [base[-1].at_cycles + base[-1].done]
    peaks, valleys = np.array([(burst.load.peak_n, burst.load.valley_n) for burst in base]).T
    axes.stairs(
        peaks, edges, baseline=valleys, fill=True, color="#cfe3f1", label="Target", rasterized=many
    )
    if seen := [burst for burst in base if burst.peak_n is not None]:
        x = [burst.at_cycles + burst.done for burst in seen]
        y = np.array([burst.peak_n for burst in seen] + [burst.valley_n for burst in seen], float)
        axes.plot(
            x + x, y, ".", color=BLUE, ms=4, label="Measured peak and valley", rasterized=many
        )
    if overloads := [burst for burst in bursts if burst.mark_mm is not None and burst.done]:
        x = [burst.at_cycles for burst in overloads]
        low, high = np.array([(burst.load.valley_n, burst.load.peak_n) for burst in overloads]).T
        axes.vlines(x, low, high, color=ORANGE, lw=1.6)
        axes.plot(x, high, "D", color=ORANGE, ms=5, label="Overload")
    axes.use_sticky_edges = False
    axes.set_xlim(0, 1.04 * max(edges[-1], 10))
    axes.axhline(0, color=GREY, lw=0.8)
    axes.xaxis.set_major_formatter(whole_numbers())
    axes.yaxis.set_major_formatter(whole_numbers())
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=9, frameon=False)
    return axes
