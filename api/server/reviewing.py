"""What the server reads from run folders. All of it runs at a desk."""

import hashlib
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np

from api.curve import automatic_measurements, measurements
from api.document import Document
from api.record import Record
from api.results import results
from api.run_folder import RunFolder
from api.server.errors import BAD_INPUT, Refusal
from api.server.store import Store
from rig.history import bursts
from vision import Measurement, UnusableFrameError, draw_overlay, read_picture
from vision.frames import write_png
from vision.geometry import Array, moved, zoom
from vision.overlay import for_screen

_TURNS = ("started", "connected", "ended", "burst", "progress", "burst_end")


@lru_cache(maxsize=2)
def _record(path: Path, revision: object) -> Record:
    """Kept, for scrubbing asks for one frame after another."""
    return Record.read(RunFolder(path))


def results_of(path: Path) -> Document:
    return results(Record.read(RunFolder(path)))


def notes_of(path: Path) -> list[Document]:
    return [
        {"time_utc": entry.time_utc, "by": entry.data["by"], "text": entry.data["text"]}
        for entry in RunFolder(path).entries("note")
    ]


def frame_details(path: Path, revision: object, reading: int) -> Document:
    """Positions are in this frame's own pixels."""
    record = _record(path, revision)
    image, view = _frame(record, reading)
    found, automatic = (
        Measurement.from_json(each[reading] or {})
        for each in (measurements(record), automatic_measurements(record))
    )
    return {
        "width_px": image.shape[1],
        "height_px": image.shape[0],
        "mm_per_px": view["mm_per_px"] / zoom(np.array(found.transform, dtype=float)),
        "paths_px": _paths(found),
        "automatic_paths_px": _paths(automatic),
    }


def frame_picture(path: Path, revision: object, reading: int, overlay: bool, form: str) -> bytes:
    record = _record(path, revision)
    image, view = _frame(record, reading)
    if overlay:
        found = Measurement.from_json(measurements(record)[reading] or {})
        edges_px = tuple(view.get("notch_edges_px") or ())
        image = draw_overlay(image, found, view["mm_per_px"], edges_px)
    return encoded(image if overlay else for_screen(image), form)


def encoded(rgb: Array, form: str) -> bytes:
    quality = (cv2.IMWRITE_JPEG_QUALITY, 92) if form == "jpeg" else ()
    return cv2.imencode(f".{form}", rgb[..., ::-1], quality)[1].tobytes()


def keep_photo(upload: Path, run: Path) -> Document:
    """As a PNG, which every browser shows, named by its content so that none is overwritten."""
    try:
        image = read_picture(upload)
    except UnusableFrameError as error:
        raise UnusableFrameError(f"{upload.name}: {error}") from None
    name = f"{hashlib.sha256(upload.read_bytes()).hexdigest()[:16]}.png"
    (run / "fracture").mkdir(exist_ok=True)
    if not (run / "fracture" / name).exists():
        write_png(run / "fracture" / name, image)
    return {"photo": name, "width_px": image.shape[1], "height_px": image.shape[0]}


def list_runs(store: Store) -> list[Document]:
    """The newest first. A folder that cannot be read is listed with its problem."""
    found = []
    for journal in store.runs.glob("*/journal.sqlite"):
        name = journal.parent.name
        try:
            folder, stamp = RunFolder(store.run(name)), journal.stat()
            summary = _summary(folder.path, stamp.st_mtime_ns, stamp.st_size)
            if folder.in_use() or summary["state"] == "interrupted":
                summary = _summary.__wrapped__(folder.path)
                summary |= {"state": "running"} if folder.in_use() else {}
        except (Refusal, OSError, *BAD_INPUT) as error:
            summary = {"state": "unreadable", "message": str(error)}
        found.append({"id": name, **summary})
    return sorted(found, key=lambda run: run.get("started_utc", ""), reverse=True)


@lru_cache(maxsize=10_000)
def _summary(path: Path, *stamp: int) -> Document:
    folder = RunFolder(path)
    specimen, entries = folder.plan_as_run().plan.specimen.id, list(folder.entries(*_TURNS))
    last = [entry for entry in entries if entry.kind in ("started", "connected", "ended")][-1]
    ending = last.data if last.kind == "ended" else {"state": "interrupted", "message": None}
    return {
        "specimen": specimen,
        "started_utc": entries[0].time_utc,
        "simulated": any(e.kind == "connected" and e.data["virtual"] for e in entries),
        "state": ending["state"],
        "message": ending["message"],
        "cycles": sum(burst.done for burst in bursts(entries) if burst.mark_mm is None),
    }


def _frame(record: Record, reading: int) -> tuple[Array, Document]:
    readings = record.all("reading")
    details = readings[reading]["details"] if reading < len(readings) else {}
    if "frame" not in details or record.optics is None:
        raise Refusal(404, "not_found", f"Reading {reading} has no picture.")
    try:
        image = read_picture(record.folder.frame(details["frame"]))
    except UnusableFrameError as error:
        raise Refusal(404, "not_found", f"{details['frame']}: {error}") from None
    return image, details.get("side", record.optics)


def _paths(found: Measurement) -> list[list[list[float]]]:
    transform = np.array(found.transform, dtype=float)
    return [moved(crack.path, transform).round(2).tolist() for crack in found.cracks]
