"""`side-view`: following a through crack from the side of the bar."""

import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from api.document import Document
from api.run_folder import RunFolder
from rig import SetupError
from rig.whole_file import replace_text
from vision import FrameError, Measurement, Reference, UnusableFrameError
from vision.crack import Point
from vision.first_frame import strongest_line
from vision.geometry import IDENTITY, NO_TILT, Array
from vision.tracking import as_crack, check_scale, summarise

_FILE = "side-view.json"


@dataclass(frozen=True)
class SideView:
    """`offset_mm` turns the length seen from the side into one on the beach-mark schedule."""

    mm_per_px: float
    root: Point
    offset_mm: float = 0

    @classmethod
    def from_json(cls, data: Document) -> "SideView":
        x, y = data["root"]
        return cls(float(data["mm_per_px"]), (float(x), float(y)), float(data["offset_mm"]))


def side_view(folder: str | Path, mm_per_px: float, root: Point) -> Document:
    """From its next picture on, a paused or stopped test measures from `root` at this scale."""
    run = RunFolder(folder)
    if run.plan_as_run().plan.connection.camera in ("sim:", "none", "typed"):
        raise SetupError(f"{run.path}: this test has no real camera to move to the side")
    check_scale(mm_per_px)
    asked = asdict(SideView(mm_per_px, root))
    try:
        replace_text(run.path / _FILE, json.dumps(asked))
    except OSError as error:
        raise SetupError(f"{run.path / _FILE}: cannot be written: {error.strerror}") from None
    return {"folder": str(run.path), "mm_per_px": mm_per_px, "root": list(root)}


def requested_side_view(folder: RunFolder) -> SideView | None:
    try:
        return SideView.from_json(json.loads((folder.path / _FILE).read_text(encoding="utf-8")))
    except FileNotFoundError:
        return None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise FrameError(f"{_FILE} is damaged ({error})") from None


def first_side_picture(
    image: Array, asked: SideView, from_mm: float
) -> tuple[Measurement, SideView]:
    """It becomes the reference, and its crack counts as `from_mm` long on the schedule."""
    line = strongest_line(Reference(image), asked.root)
    crack = line and as_crack(line, IDENTITY, asked.root)
    if not crack:
        raise UnusableFrameError("no crack is seen to leave the side view's root")
    found = summarise([replace(crack, confirmed=True)], asked.mm_per_px, IDENTITY, NO_TILT)
    return replace(found, re_aimed=True), replace(asked, offset_mm=from_mm - (found.length_mm or 0))
