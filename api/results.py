"""A test's results. They are derived from the journal alone, and never stored."""

from api.curve import crack_origin, curve_of
from api.document import Document, with_reason
from api.life_documents import measured_document, power_law_document
from api.prediction import initiation_criterion, predict_plan
from api.record import Record
from lifecalc import Life, life_at_edge, life_at_length
from rig.control.correction import load_error
from rig.history import BurstRecord, marks, most_cycles

_FAR_MM = 1e6


def results(record: Record) -> Document:
    plan, material = record.loaded.plan, record.loaded.material
    base = [burst for burst in record.bursts if burst.mark_mm is None]
    cycles = sum(burst.done for burst in base)
    ending = record.latest("ended") or _unfinished(record)
    curve = curve_of(record)
    fronts = record.all("fronts")[-1]["fronts"] if record.all("fronts") else []
    criterion = initiation_criterion(plan, material, fronts[0]["aspect_ratio"] if fronts else None)
    broke_at = cycles if ending["reason"] == "fracture" else None
    unbounded = "the rig does not stop on its count, and has not been read since: resume the test"
    document: Document = {
        "specimen": plan.specimen.id,
        "simulated": record.simulated,
        "state": ending["state"],
        "stop_reason": ending["reason"],
        "message": ending["message"],
        **with_reason("unloaded", ending["unloaded"], "the rig was not reached, or not taken"),
        "cycles": cycles,
        **with_reason("cycles_max", most_cycles(base), unbounded),
        "overload_cycles": sum(burst.done for burst in record.bursts) - cycles,
        "elapsed_s": record.last_entry.elapsed_s,
    }
    cracked = [point for point in curve if point["status"] == "crack"]
    document |= {
        **measured_document(*(_lives(curve, criterion, broke_at, side) for side in (0, 1, -1))),
        "initiation": criterion,
        **power_law_document([p["cycles"] for p in cracked], [p["length_mm"] for p in cracked]),
        **crack_origin(record),
        **predict_plan(plan, material, record.bursts),
        "beachmarks": [_mark(mark) for mark in marks(record.bursts)],
        "fronts": fronts,
        **load_accuracy(base),
        "curve": curve,
        "warnings": _warnings(record),
        "folder": str(record.folder.path),
    }
    if record.simulated:
        truth = record.latest("truth")
        if truth:
            truth = truth | with_reason("n_0_5", truth["n_0_5"], "the crack stayed under 0.5 mm")
        document |= with_reason("truth", truth, "the virtual rig was not reached at the end")
    return document


def _unfinished(record: Record) -> Document:
    if record.folder.in_use():
        state, message = "running", "The test is running."
    else:
        state, message = "interrupted", "The test was cut off. `beachmark resume` carries it on."
    return {"state": state, "reason": state, "message": message, "unloaded": None}


def _moved(point: Document, side: int) -> Document:
    """The reading at one end of its uncertainty."""
    shift = side * (point["uncertainty_mm"] or 0)
    length_mm, gap_mm = point["length_mm"], point["edge_gap_mm"]
    return point | {
        "length_mm": length_mm and max(length_mm + shift, 0),
        "edge_gap_mm": None if gap_mm is None or length_mm is None else gap_mm - shift,
    }


def _lives(
    curve: list[Document], criterion: Document, broke_at: int | None, side: int
) -> dict[str, Life]:
    counted = [_moved(p, side) for p in curve if p["status"] not in ("unconfirmed", "side_view")]
    cycles, lengths, spreads, gaps = (
        [point[key] for point in counted]
        for key in ("cycles", "length_mm", "uncertainty_mm", "edge_gap_mm")
    )
    if any(gap is not None for gap in gaps):
        # A reading with no gap has no tip near the edge.
        gaps = [
            _FAR_MM if g is None and mm is not None else g
            for g, mm in zip(gaps, lengths, strict=True)
        ]
    lives = {
        "n_0_5": life_at_length(cycles, lengths, 0.5, spreads),
        "n_initiation": life_at_length(cycles, lengths, criterion["length_mm"], spreads)
        if criterion["length_mm"]
        else Life(None, "unknown", note=criterion["length_mm_reason"]),
        "n_failure": life_at_edge(cycles, gaps, spreads),
    }
    if broke_at is None:
        return lives
    for name, life in lives.items():
        if name == "n_failure" and life.cycles is None:
            note = "no tip was seen at the notch edge, so this is the count at fracture"
            lives[name] = Life(broke_at, "fracture", life.low or 0, broke_at, note)
        elif life.basis == "run_out":
            note = "the specimen broke before a reading showed this length"
            lives[name] = Life(None, "unknown", life.low, broke_at, note)
    return lives


def _mark(mark: BurstRecord) -> Document:
    return {
        "mark_mm": mark.mark_mm,
        "length_mm": mark.length_mm,
        "cycles": mark.at_cycles,
        "overload_cycles": mark.done,
        **with_reason("overload_cycles_max", mark.done_max, "the rig has not been read since"),
        "frequency_hz": mark.load.frequency_hz,
        "peak_n": mark.load.peak_n,
        "valley_n": mark.load.valley_n,
        **with_reason("measured_peak_n", mark.peak_n, "the rig gave no peak reading"),
    }


def load_accuracy(base: list[BurstRecord]) -> Document:
    """Each burst's last cycle stands for the burst."""
    errors = [
        (100 * load_error(burst.load, burst.peak_n, burst.valley_n), burst.done)
        for burst in base
        if burst.peak_n is not None and burst.valley_n is not None and burst.done
    ]
    if not errors:
        return with_reason("load_error", None, "the rig gave no peak readings")
    cycles = sum(done for _, done in errors)
    return {
        "load_error": {
            "mean_percent": sum(error * done for error, done in errors) / cycles,
            "worst_percent": max(error for error, _ in errors),
            "cycles_over_1_percent": sum(done for error, done in errors if error > 1),
        }
    }


def _warnings(record: Record) -> list[str]:
    before = [warning for setup in record.all("setup") for warning in setup["warnings"]]
    return list(dict.fromkeys(before + [warning["message"] for warning in record.all("warning")]))
