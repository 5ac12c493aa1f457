"""`correct`: a person's word on one reading. The automatic value stays in the journal beside it."""

import math
from dataclasses import asdict, replace
from pathlib import Path
from typing import Literal

import numpy as np

from api.curve import automatic_measurements, curve_of
from api.document import Document
from api.inspector import Optics
from api.operating import logged_in_user
from api.record import Record
from api.reporting import conclude
from api.run_folder import RunFolder
from rig import SetupError
from rig.journal import append_entry
from vision import Crack, Measurement, UnusableFrameError, read_picture
from vision.crack import Point
from vision.geometry import NO_TILT, distances, inverse, moved
from vision.tracking import summarise

Action = Literal["move", "reject", "restore"]

_HAND_SPREAD_PX = 1.0
_ON_PATH_PX = 5


def correct(
    folder: str | Path,
    reading: int,
    action: Action,
    why: str,
    *,
    tips_px: tuple[Point, Point] | None = None,
    length_mm: float | None = None,
    by: str | None = None,
) -> Document:
    """Returns the curve's point number `reading`, from 0, as it now stands.

    `move` takes the main crack's two tips in that frame's own pixels, or the whole length.
    A running test goes on by its own readings: a correction changes only the results.
    """
    point = journal_correction(folder, reading, action, why, tips_px, length_mm, by)
    renew_report(folder)
    return point


def renew_report(folder: str | Path) -> None:
    """So that no report with the old numbers is left lying. A running test writes its own."""
    if not (run := RunFolder(folder)).in_use():
        conclude(run)


def journal_correction(
    folder: str | Path,
    reading: int,
    action: Action,
    why: str,
    tips_px: tuple[Point, Point] | None,
    length_mm: float | None,
    by: str | None,
) -> Document:
    record = Record.read(RunFolder(folder))
    readings = record.all("reading")
    if not 0 <= reading < len(readings):
        raise SetupError(f"reading: must be from 0 to {len(readings) - 1}, not {reading}")
    if not why.strip():
        raise SetupError("why: a correction needs its reason")
    if (tips_px is not None) + (length_mm is not None) != (action == "move"):
        raise SetupError("`move` takes either tips_px or length_mm, and no other action takes any")
    stored = automatic_measurements(record)[reading]
    found = Measurement.from_json(stored) if stored else Measurement("unusable", None)
    change: Document = {}
    if action == "reject":
        found = Measurement("unusable", None, reason=why, transform=found.transform)
        change = _point(found, None) | {"status": "rejected"}
    elif action == "move":
        found, gap_mm = (
            _with_tips(record, readings[reading], found, tips_px)
            if tips_px
            else _with_length(record, reading, found, length_mm or 0)
        )
        change = _point(found, gap_mm)
        if readings[reading]["side_view"]:
            change |= {"status": "side_view", "edge_gap_mm": None}
    elif action != "restore":
        raise SetupError(f"{action!r} is not move, reject or restore")
    entry = append_entry(
        record.folder.journal,
        "correction",
        reading=reading,
        action=action,
        by=by or logged_in_user(),
        why=why.strip(),
        point=change,
        measurement=stored and asdict(found),
    )
    record.entries["correction"].append(entry)
    return curve_of(record)[reading]


def _point(found: Measurement, edge_gap_mm: float | None) -> Document:
    return {
        "length_mm": found.length_mm,
        "uncertainty_mm": found.uncertainty_mm,
        "edge_gap_mm": edge_gap_mm,
        "status": found.status,
    }


def _with_length(
    record: Record, reading: int, found: Measurement, length_mm: float
) -> tuple[Measurement, float | None]:
    """Nobody has said which tip moved, so the gap to the notch edge stays as it was measured."""
    longest_mm = 4 * record.loaded.plan.specimen.diameter_mm
    if not 0 <= length_mm <= longest_mm:
        raise SetupError(f"length_mm: must be from 0 to {longest_mm:g}, not {length_mm:g}")
    if not length_mm:
        return Measurement("no_crack", 0.0, transform=found.transform), None
    gap_mm = record.all("reading")[reading]["edge_gap_mm"] if found.cracks else None
    return replace(found, status="crack", length_mm=length_mm, uncertainty_mm=None), gap_mm


def _with_tips(
    record: Record, reading: Document, found: Measurement, tips_px: tuple[Point, Point]
) -> tuple[Measurement, float | None]:
    details = reading["details"]
    if "frame" not in details or record.optics is None:
        raise SetupError("tips_px: this reading has no picture; give length_mm")
    try:
        height, width = read_picture(record.folder.frame(details["frame"])).shape[:2]
    except UnusableFrameError as error:
        raise SetupError(f"{details['frame']}: {error}") from None
    if not all(-1 <= x <= width and -1 <= y <= height for x, y in tips_px):
        raise SetupError(f"tips_px: a tip lies outside the picture of {width}×{height} pixels")
    if math.dist(*tips_px) < 1:
        raise SetupError("tips_px: the tips coincide; for no crack, give a length_mm of 0")
    optics, transform = Optics(**record.optics), np.array(found.transform, dtype=float)
    if "side" in details:
        optics = Optics(details["side"]["mm_per_px"], None, None, NO_TILT)
    first, last = moved(tips_px, inverse(transform))
    main, *others = found.cracks or (Crack((tuple(first), tuple(last)), False, (0, 0)),)
    path = _between(main, first, last)
    spreads = _HAND_SPREAD_PX, _HAND_SPREAD_PX
    placed = Crack(path, main.bright, spreads, confirmed=True)
    again = summarise([placed, *others], optics.mm_per_px, transform, optics.tilt)
    return again, optics.edge_gap_mm(again)


def _between(crack: Crack, first: np.ndarray, last: np.ndarray) -> tuple[Point, ...]:
    """The crack's own path between two new tips, or a straight line if it runs elsewhere."""
    way = last - first
    shares = (crack.points - first) @ way / (way @ way)
    kept = crack.points[(shares > 0) & (shares < 1)]
    kept = kept[np.argsort((kept - first) @ way)]
    reach_px = _ON_PATH_PX + np.hypot(*way) / 4
    if len(kept) and distances(kept, np.array([first, last])).max() > reach_px:
        kept = kept[:0]
    return tuple((x, y) for x, y in np.vstack([first, kept, last]).round(2).tolist())
