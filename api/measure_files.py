"""What `measure --out` writes: the a-N table, a picture of each measurement and a time-lapse."""

import csv
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

from api.document import Document
from vision import FrameError, Measurement, UnusableFrameError, draw_overlay
from vision.frames import Frame, write_png
from vision.overlay import captioned
from vision.time_lapse import TimeLapse

_COLUMNS = ("file", "cycles", "length_mm", "uncertainty_mm", "live_length_mm", "status", "reason")
_FILES = {"table": "a-N.csv", "overlays": "overlays", "time_lapse": "time-lapse.mp4"}


def require_free(out: Path) -> None:
    for path in (out / name for name in _FILES.values()):
        if path.exists():
            raise FrameError(f"{path}: exists, and would be overwritten; name another folder")


def write_files(
    out: Path,
    frames: Iterable[Frame],
    found: Iterable[Measurement],
    document: Document,
    edges_px: tuple[float, ...],
) -> Document:
    paths = {key: out.resolve() / name for key, name in _FILES.items()}
    rows = document["frames"]
    try:
        paths["overlays"].mkdir(parents=True)
        # The mark at the start lets Excel know the encoding.
        with paths["table"].open("x", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows(
                [_COLUMNS, *([_cell(r[key]) for key in _COLUMNS] for r in rows)]
            )
        with closing(TimeLapse(paths["time_lapse"])) as video:
            for number, (frame, each, row) in enumerate(
                zip(frames, found, rows, strict=False), start=1
            ):
                with suppress(UnusableFrameError):
                    overlay = draw_overlay(frame.load(), each, document["mm_per_px"], edges_px)
                    overlay = captioned(overlay, _caption(number, row))
                    write_png(paths["overlays"] / f"{number:05d}.png", overlay)
                    video.add(overlay)
    except OSError as error:
        raise FrameError(f"{error.filename or out}: cannot be written: {error.strerror}") from None
    return {key: str(path) for key, path in paths.items()}


def _cell(value: object) -> object:
    """A spreadsheet must not take a file's name for a formula."""
    return f"'{value}" if isinstance(value, str) and value[:1] in tuple("=+-@\t\r") else value


def _caption(number: int, row: Document) -> str:
    moment = f"frame {number}" if row["cycles"] is None else f"{row['cycles']:,} cycles"
    length = f"{row['length_mm']:.2f} mm" if row["length_mm"] else ""
    status = "" if row["status"] == "crack" else row["status"].replace("_", " ")
    return ", ".join(filter(None, (moment, length, status)))
