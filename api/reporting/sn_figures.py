"""S-N diagrams, the probit of a fatigue limit, and the strain-life curve."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
from matplotlib.axes import Axes

from api.document import Document
from api.reporting.canvas import BLUE, GREEN, GREY, INK, RED, log_scale, new_axes
from lifecalc.sn import FatigueLimit, StrainLifeFit


def sn_axes(labels: tuple[str, str], tests: Sequence[Document], *size: float) -> Axes:
    """Log axes that hold these tests, each of which has `stress` and `cycles`."""
    axes = new_axes(*labels, *size)
    stress, cycles = (np.array([test[key] for test in tests]) for key in ("stress", "cycles"))
    log_scale(axes, "x", cycles.min() / 2.5, cycles.max() * 2.5)
    log_scale(axes, "y", stress.min() / 1.12, stress.max() * 1.12)
    return axes


def draw_tests(axes: Axes, tests: Sequence[Document], label: str, **style: object) -> None:
    """A run-out has an arrow."""
    look: Document = {"ls": "", "marker": "o", "ms": 5, "color": BLUE, **style}
    axes.plot([t["cycles"] for t in tests], [t["stress"] for t in tests], label=label, **look)
    for point in {(test["cycles"], test["stress"]) for test in tests if not test["failed"]}:
        arrow = {"arrowstyle": "<-", "color": look["color"], "lw": 0.9, "shrinkA": 0}
        axes.annotate("", point, (16, 0), textcoords="offset points", arrowprops=arrow)


def draw_line(axes: Axes, line: Document, colour: str, band: str | None) -> None:
    """With the label of its `band`, the line has one."""
    stress, median, low, high = np.transpose([list(level.values()) for level in line["band"]])
    label = f"Median, k = {line['slope_k']:.2f}" if band else None
    axes.plot(median, stress, color=colour, lw=1.1, label=label, zorder=1.5)
    if band:
        axes.plot(low, stress, "--", color=GREY, lw=0.9, label=band, zorder=1.5)
        axes.plot(high, stress, "--", color=GREY, lw=0.9, zorder=1.5)


def sn_diagram(found: Document, stress_label: str) -> Axes:
    tests = found["tests"]
    axes = sn_axes(("Life, N (cycles)", stress_label), tests, 8, 4.6)
    draw_tests(axes, [test for test in tests if test["failed"]], "Failure")
    if runouts := [test for test in tests if not test["failed"]]:
        draw_tests(axes, runouts, f"Run-out ({len(runouts)})", mfc="white", color=RED)
    if found["slope_k"]:
        draw_line(axes, found, INK, "95 % and 5 % survival, at 95 % confidence")
    if limit := found["fatigue_limit"]:
        label = f"50 % fail by {limit['at_cycles']:,.0f} cycles"
        axes.axhline(limit["stress_50"] or 0, color=GREEN, ls=":", lw=1.3, label=label)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=3, fontsize=9, frameon=False)
    return axes


def probit_diagram(limit: Document, stress_label: str) -> Axes:
    axes = new_axes(stress_label, "Specimens that fail (%)", height=3.8)
    stress, tested, failed = np.transpose([list(level.values()) for level in limit["levels"]])
    logs = limit["log_normal"]
    start = min(stress.min(), logs["stress_1_ppm"], limit["stress_1_ppm"] or np.inf)
    x = np.linspace(0.97 * start, 1.03 * stress.max(), 200)
    curves = (
        ("Normal", limit, limit["stress_50"] or 0, limit["deviation"], INK, "-"),
        ("Log-normal", logs, np.log10(logs["stress_50"]), logs["deviation_log10"], GREEN, "--"),
    )
    for name, fit, mean, deviation, colour, dashes in curves:
        law = FatigueLimit(mean, deviation, fit is logs, (0, 0, 0))
        axes.plot(x, 100 * law.probability(x), dashes, color=colour, lw=1.2, label=name)
        if fit["stress_1_ppm"]:
            axes.plot(fit["stress_1_ppm"], 0, "v", color=colour, label="1 ppm, extrapolated")
    axes.plot(stress, 100 * failed / tested, "o", color=BLUE, label="Tests")
    axes.legend(loc="upper left", fontsize=9, edgecolor="none")
    return axes


def strain_diagram(found: Document) -> Axes:
    fit = StrainLifeFit(
        **{each.name: found["strain_life"][each.name] for each in fields(StrainLifeFit)}
    )
    tests = [
        test | {"stress": test["strain"], "cycles": 2 * test["cycles"]}
        for test in found["tests"]
        if "strain" in test
    ]
    axes = sn_axes(("Reversals to failure, 2N", "Strain amplitude (mm/mm)"), tests)
    reversals = np.geomspace(*axes.get_xlim(), 100)
    elastic, plastic = fit.strains(reversals)
    draw_tests(axes, tests, "Tests")
    axes.plot(reversals, elastic + plastic, color=INK, lw=1.2, label="Total")
    axes.plot(reversals, elastic, "--", color=GREEN, lw=1, label="Elastic (Basquin)")
    axes.plot(reversals, plastic, "-.", color=RED, lw=1, label="Plastic (Coffin-Manson)")
    log_scale(axes, "y", elastic.min() / 3, (elastic + plastic).max() * 1.3)
    axes.legend(loc="upper right", fontsize=9, edgecolor="none")
    return axes
