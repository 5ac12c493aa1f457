"""The parts of a test's report that tell of its loads: their accuracy, and the beach marks."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from api.document import Document
from api.record import Record
from api.reporting.measured_figures import load_history
from api.reporting.parts import Field, Figure, Heading, Part, Table, Text
from api.results import load_accuracy
from rig.history import BurstRecord

_ACCURACY = (
    Field("block", "Block", ".0f"),
    Field("cycles", "Cycles", ",.0f"),
    Field("peak_n", "Target peak (N)", ",.1f"),
    Field("measured_peak_n", "Mean peak (N)", ",.1f"),
    Field("valley_n", "Target valley (N)", ",.1f"),
    Field("measured_valley_n", "Mean valley (N)", ",.1f"),
    Field("mean_percent", "Mean error (%)", ".2f"),
    Field("worst_percent", "Worst error (%)", ".2f"),
    Field("cycles_over_1_percent", "Cycles over 1 %", ",.0f"),
)
_MARKS = (
    Field("mark_mm", "Mark (mm)", ".3g"),
    Field("length_mm", "Measured 2b (mm)", ".2f"),
    Field("cycles", "At cycle", ",.0f"),
    Field("overload_cycles", "Overload cycles", ",.0f"),
    Field("overload_cycles_max", "At most", ",.0f"),
    Field("frequency_hz", "Frequency (Hz)", "g"),
    Field("valley_n", "Valley (N)", ",.0f"),
    Field("peak_n", "Peak (N)", ",.0f"),
    Field("measured_peak_n", "Measured peak (N)", ",.0f"),
)
_FRONTS = (
    Field("front", "Front"),
    Field("a_mm", "a (mm)", ".3f"),
    Field("surface_length_mm", "2b (mm)", ".3f"),
    Field("aspect_ratio", "a/b", ".3f"),
    Field("remark", "Overload"),
)


def load_parts(record: Record, result: Document) -> Iterator[Part]:
    yield Heading("Load history")
    if not (axes := load_history(record.bursts)):
        yield Text("No cycle was counted.")
        return
    caption = "Force against cycles. Holds and overloads are not counted among the cycles."
    if not (error := result["load_error"]):
        yield Figure("load", f"{caption} These are commands: {result['load_error_reason']}.", axes)
        return
    yield Figure("load", caption, axes)
    blocks: dict[int, list[BurstRecord]] = defaultdict(list)
    for burst in record.bursts:
        if burst.mark_mm is None and burst.done:
            blocks[burst.block].append(burst)
    caption = (
        "Load accuracy, from each burst's last cycle. Peak and valley missed their targets by "
        f"{error['mean_percent']:.2f} % of the range on average, and by "
        f"{error['worst_percent']:.2f} % at worst."
    )
    yield Table("load-accuracy", caption, _ACCURACY, [_block(*item) for item in blocks.items()])


def _block(index: int, bursts: list[BurstRecord]) -> Document:
    load = bursts[0].load
    row: Document = {"block": index + 1, "cycles": sum(burst.done for burst in bursts)}
    row |= {"peak_n": load.peak_n, "valley_n": load.valley_n}
    if seen := [b for b in bursts if b.peak_n is not None and b.valley_n is not None]:
        forces = np.array([(burst.peak_n, burst.valley_n) for burst in seen], dtype=float)
        peak_n, valley_n = np.average(forces, axis=0, weights=[burst.done for burst in seen])
        row |= {"measured_peak_n": peak_n, "measured_valley_n": valley_n}
    return row | (load_accuracy(bursts)["load_error"] or {})


def mark_parts(result: Document) -> Iterator[Part]:
    marks, fronts = result["beachmarks"], result["fronts"]
    if marks:
        exact = all(mark["overload_cycles"] == mark["overload_cycles_max"] for mark in marks)
        fields = [field for field in _MARKS if not exact or field.key != "overload_cycles_max"]
        yield Table("beach-marks", "The overloads that marked the crack front.", fields, marks)
    if fronts:
        rows = [f | {"surface_length_mm": 2 * f["b_mm"], "remark": _overload(f)} for f in fronts]
        yield Table("fronts", "The fronts fitted on the fracture surface.", _FRONTS, rows)


def _overload(front: Document) -> str:
    mark = front["overload"]
    words = mark and f"the {mark['mark_mm']:g} mm mark, at cycle {mark['cycles']:,}"
    fitted = "" if front["snapped"] else "; fitted to the given points alone"
    return f"{words or front['overload_reason']}{fitted}"
