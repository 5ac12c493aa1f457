"""`measure`: crack lengths from pictures that are already on disk."""

from collections.abc import Callable
from pathlib import Path

from pydantic import ValidationError

from api.curve import origin_document
from api.document import Document, with_reason
from api.inspector import Optics
from api.measure_files import require_free, write_files
from lifecalc import DataError
from lifecalc.files.table import Column, read_table
from rig.plan import Camera
from vision import FrameError, Frames, Measurement, Series, measure_series
from vision.crack import Point
from vision.frames import cycles_in_name
from vision.geometry import NO_TILT, Region, Tilt
from vision.look_back import origin_of
from vision.series import FirstFrame


def measure(
    frames: str | Path,
    mm_per_px: float,
    *,
    roi: Region | None = None,
    root: Point | None = None,
    cycles: str | Path | None = None,
    first_frame: FirstFrame = "auto",
    tilt: Tilt = NO_TILT,
    notch_edges_px: tuple[float, float] | None = None,
    out: str | Path | None = None,
    on_frame: Callable[[int], None] = lambda done: None,
) -> Document:
    """`cycles` is a table with the columns `file` and `cycles`; without it, names are read."""
    source = Frames(Path(frames))
    counts, notes = _read_cycles(Path(cycles)) if cycles else (None, [])
    if counts is not None and not any(_listed(counts, path.name) for path in source.files):
        raise DataError(f"{cycles}: names none of the frames, such as {source.files[0].name}")
    if out:
        require_free(Path(out))
    try:
        Camera(tilt=tilt, notch_edges_px=notch_edges_px)
    except ValidationError as error:
        raise FrameError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
    try:
        series = measure_series(source, mm_per_px, roi, root, first_frame, tilt, on_frame)
    except FrameError as error:
        raise FrameError(f"{frames}: {error}") from None
    optics = Optics(mm_per_px, roi, notch_edges_px, tilt)
    matched = {
        key for name in series.names for key in (name.casefold(), Path(name.casefold()).stem)
    }
    if unmatched := sorted(set(counts or ()) - matched):
        notes.append(f"In {cycles} but not among the frames: {', '.join(unmatched[:20])}.")
    if source.ignored:
        notes.append(f"Not pictures, and left out: {', '.join(source.ignored[:20])}.")
    document: Document = {
        "mm_per_px": mm_per_px,
        "reference": series.reference,
        "reference_cracked": series.reference_cracked,
        "frames": [
            _frame(name, found, counts)
            | {"live_length_mm": live.length_mm, "edge_gap_mm": optics.edge_gap_mm(found)}
            for name, found, live in zip(
                series.names, series.measurements, series.live, strict=True
            )
        ],
        **origin_document(origin_of(series.measurements, series.root, tilt)),
        "notes": notes + _assumptions(series, root),
    }
    if out:
        edges_px = notch_edges_px or ()
        document["files"] = write_files(Path(out), source, series.measurements, document, edges_px)
    return document


def _read_cycles(path: Path) -> tuple[dict[str, int], list[str]]:
    table = read_table(path, (Column("file", "text"), Column("cycles", "count")), keep_totals=True)
    counts: dict[str, int] = {}
    for row in table.rows:
        name = row.texts["file"].replace("\\", "/").rpartition("/")[2].casefold()
        count = row.numbers["cycles"]
        if count < 0 or not count.is_integer():
            raise DataError(f"{path}: row {row.line}, cycles: {count:g} is not a count of cycles")
        if counts.setdefault(name, int(count)) != count:
            raise DataError(f"{path}: row {row.line}: {name} is listed before with another count")
    return counts, list(table.notes)


def _listed(counts: dict[str, int], name: str) -> bool:
    return _look_up(counts, name) is not None or f"{name.casefold()}#1" in counts


def _look_up(counts: dict[str, int], name: str) -> int | None:
    """By the whole name, or by the name without its ending."""
    whole = name.casefold()
    return counts.get(whole, None if "#" in whole else counts.get(Path(whole).stem))


def _frame(name: str, found: Measurement, counts: dict[str, int] | None) -> Document:
    if counts is None:
        cycles = with_reason("cycles", cycles_in_name(name), "not in the name; see --cycles")
    else:
        cycles = with_reason("cycles", _look_up(counts, name), "not in the table")
    return {
        "file": name,
        **cycles,
        "length_mm": found.length_mm,
        **with_reason("uncertainty_mm", found.uncertainty_mm, found.reason or "no crack"),
        "status": found.status,
        "reason": found.reason,
        "paths_px": [[list(point) for point in crack.path] for crack in found.cracks],
    }


def _assumptions(series: Series, root: Point | None) -> list[str]:
    if not series.reference_cracked:
        return [
            f"{series.reference} is taken as free of cracks. If it shows one, "
            "use --first-frame cracked, or --root."
        ]
    notes = [f"{series.reference} already shows the crack. If not, use --first-frame clean."]
    if series.root and not root:
        x, y = series.root
        notes.append(
            f"The crack is measured from {x:g},{y:g}, where it leaves a notch or the region."
        )
    return notes
