"""The reports of `rainflow`, `damage` and `programme`."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from api.document import Document
from api.loads.counting import cycle_rows
from api.loads.reports import write_summary
from api.loads.summaries import damage_summary, programme_summary, rainflow_summary
from api.reporting.canvas import BLUE, GREY, INK, ORANGE, literal, log_scale, new_axes
from api.reporting.parts import Field, Figure, Part, Table
from lifecalc.arrays import Floats
from lifecalc.loads import BlockProgramme, Cycles, Spectrum

MAX_TABLE_ROWS = 20_000
_HALF = (4.4, 3.6)


def rainflow_report(
    found: Document, stored: Iterable[Cycles], out: str | Path, form: str | None
) -> Document:
    parts = _rainflow_parts(found, stored) if found["total_cycles"] else []
    return write_summary(rainflow_summary(found), found, parts, (out, form, "rainflow"))


def damage_report(
    found: Document, spectrum: Spectrum, out: str | Path, form: str | None
) -> Document:
    parts = _damage_parts(found, spectrum) if spectrum.largest_mpa else []
    return write_summary(damage_summary(found), found, parts, (out, form, "damage"))


def programme_report(
    found: Document, service: Spectrum, made: BlockProgramme, out: str | Path, form: str | None
) -> Document:
    spectra = new_axes("Cycles at or above", "Equivalent amplitude (MPa)", *_HALF)
    _exceedance(spectra, service.amplitudes_mpa, service.counts, BLUE, "Service")
    amplitudes, means, cycles = np.transpose(
        [(block.amplitude_mpa, block.mean_mpa, block.cycles) for block in made.blocks]
    )
    equivalent = service.mean_stress.equivalent_amplitude(amplitudes, means)
    _exceedance(spectra, equivalent, made.rounds * cycles, ORANGE, "Programme")
    _finish(spectra, 0.5, 2 * max(found["service_cycles"], found["cycles"]))
    forces = new_axes("Block, with its cycles above it", "Force (N)", *_HALF)
    valleys, peaks = (
        np.array([b[f"{key}_n"] for b in found["blocks"]]) for key in ("valley", "peak")
    )
    numbers = np.arange(1, len(peaks) + 1)
    bars = forces.bar(numbers, peaks - valleys, 0.8, valleys, color=ORANGE)
    if len(peaks) <= 10:
        forces.bar_label(bars, [f"{count:,.0f}" for count in cycles], fontsize=7, color=INK)
        forces.set_xticks(numbers)
    forces.axhline(0, color=INK, linewidth=0.8)
    forces.use_sticky_edges = False
    parts = [
        Figure("spectra", "The service load and the programme.", spectra),
        Figure("forces", "One round, from each block's valley to its peak.", forces),
    ]
    return write_summary(programme_summary(found), found, parts, (out, form, "programme"))


def _rainflow_parts(found: Document, stored: Iterable[Cycles]) -> list[Part]:
    unit = f" ({literal(found['unit'])})" if found["unit"] else ""
    edges, counts = np.linspace(0, found["largest_range"], 1001), np.zeros(1000)
    largest = Cycles.empty()
    for cycles in stored:
        counts += np.histogram(cycles.range, edges, weights=cycles.count)[0]
        both = Cycles.joined([largest, cycles])
        largest = both[np.argsort(-both.range, kind="stable")[:MAX_TABLE_ROWS]]
    spectrum = new_axes("Cycles at or above", f"Range{unit}", *_HALF)
    _exceedance(spectrum, edges[1:], counts, BLUE, "")
    _finish(spectrum, 0.3, 2 * found["total_cycles"])
    grid, matrix = new_axes(f"Mean{unit}", f"Range{unit}", *_HALF), found["matrix"]
    filled = np.ma.masked_equal(matrix["counts"], 0)
    norm = LogNorm(0.5, max(filled.max(), 10))
    mesh = grid.pcolormesh(matrix["mean_edges"], matrix["range_edges"], filled, norm=norm)
    grid.figure.colorbar(mesh, label="Cycles")
    fields = [
        Field("range", "Range", ".6g"),
        Field("mean", "Mean", ".6g"),
        Field("count", "Count", ".1f"),
        Field("start", "From sample", ",d"),
        Field("end", "To sample", ",d"),
    ]
    every = len(largest) == found["whole_cycles"] + found["half_cycles"]
    caption = "Every cycle, from the largest." if every else f"The {len(largest):,} largest cycles."
    return [
        Figure("spectrum", "The load spectrum.", spectrum),
        Figure("matrix", "The rainflow matrix.", grid),
        Table("cycles", f"{caption} Samples number from 0.", fields, cycle_rows(largest)),
    ]


def _damage_parts(found: Document, spectrum: Spectrum) -> list[Part]:
    curve = spectrum.curve
    label = f"Equivalent {curve.takes} (MPa)"
    stresses = curve.per_amplitude * spectrum.amplitudes_mpa
    axes = new_axes("Cycles", label, *_HALF)
    _exceedance(axes, stresses, spectrum.counts, BLUE, "One repeat")
    repeats = min(found["repeats_to_failure"] or 1, 1e15)
    if found["repeats_to_failure"]:
        _exceedance(axes, stresses, repeats * spectrum.counts, ORANGE, "To failure")
    last = max(1e8, 3 * max(repeats, 1) * found["total_cycles"])
    lives = np.union1d(np.geomspace(curve.least_cycles, last, 100), [curve.knee_cycles or last])
    line = curve.per_amplitude * curve.amplitude_at(lives)
    axes.plot(lives, line, color=INK, label="S-N curve")
    _finish(axes, 0.3, last)
    top = curve.per_amplitude * spectrum.largest_mpa
    log_scale(axes, "y", min(top / 10, line[-1] / 1.5), 1.5 * max(top, line[0]))
    shares = new_axes(label, "Share (%)", *_HALF)
    lows, highs, counts, damages = np.transpose([list(row.values()) for row in found["spectrum"]])
    lows, width = curve.per_amplitude * lows, curve.per_amplitude * (highs[0] - lows[0]) / 2
    for offset, values, colour, name in (0, counts, GREY, "Cycles"), (1, damages, ORANGE, "Damage"):
        percent = 100 * values / (values.sum() or 1)
        shares.bar(lows + offset * width, percent, width, align="edge", color=colour, label=name)
    shares.set_xlim(left=0)
    shares.legend(frameon=False, fontsize=8)
    return [
        Figure("spectrum", "The cycles at or above each stress, beside the S-N curve.", axes),
        Figure("shares", "Which cycles do the damage, by Miner's rule.", shares),
    ]


def _exceedance(axes: Axes, sizes: Floats, counts: Floats, colour: str, label: str) -> None:
    order = [at for at in np.argsort(-sizes) if counts[at]]
    totals = np.cumsum(counts[order])
    x, y = np.r_[min(totals[0] / 2, 0.3), totals, totals[-1]], np.r_[sizes[order], 0, 0]
    axes.step(x, y, where="post", color=colour, label=label)


def _finish(axes: Axes, first: float, last: float) -> None:
    log_scale(axes, "x", first, max(last, 10))
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False, fontsize=8)
