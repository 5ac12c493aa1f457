"""`fronts`: the beach marks on a photograph of the fracture surface."""

import hashlib
from collections import defaultdict
from contextlib import closing
from pathlib import Path

import numpy as np

from api.document import Document, with_reason
from api.operating import logged_in_user
from api.reporting import conclude
from api.run_folder import RunFolder
from lifecalc.files.table import Column, read_table
from rig import Journal
from rig.history import bursts, marks
from vision import FrameError, Front, UnusableFrameError, fit_fronts, read_picture
from vision.crack import Point
from vision.frames import write_png
from vision.overlay import draw_fronts
from vision.tracking import check_scale

MAX_FRONTS = 200
# A front belongs to an overload if their surface lengths agree within this share.
_MATCH = 0.2


def fronts(
    photo: str | Path,
    points: str | Path,
    mm_per_px: float,
    *,
    run: str | Path | None = None,
    out: str | Path | None = None,
) -> Document:
    """`points` is a table of `front`, `x` and `y`; the front named `surface` is the notch root.

    With `run`, the fronts are matched to that test's overloads and journalled, and the smallest
    one's aspect ratio decides its Ni.
    """
    check_scale(mm_per_px)
    table = read_table(Path(points), (Column("front", "text"), Column("x"), Column("y")))
    clicked: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for row in table.rows:
        clicked[row.texts["front"].casefold()].append((row.numbers["x"], row.numbers["y"]))
    document = fronts_from(photo, clicked, mm_per_px, str(points), run, out, logged_in_user())
    return document | {"notes": list(table.notes)}


def fronts_from(
    photo: str | Path,
    clicked: dict[str, list[Point]],
    mm_per_px: float,
    points: str,
    run: str | Path | None,
    out: str | Path | None,
    who: str | None,
) -> Document:
    """`points` names the origin of `clicked` in messages."""
    if len(clicked) > MAX_FRONTS:
        raise FrameError(f"{points}: more than the limit of {MAX_FRONTS} fronts")
    try:
        image = read_picture(Path(photo))
        found = fit_fronts(image, clicked.pop("surface", []), clicked)
    except UnusableFrameError as error:
        raise FrameError(f"{photo}: {error}") from None
    except FrameError as error:
        raise FrameError(f"{points}: {error}") from None
    fitted = [_front(front, mm_per_px) for front in found]
    document: Document = {
        "fronts": fitted,
        "aspect_ratio": fitted[0]["aspect_ratio"],
        "outlines_px": [front.outline[::3].round(1).tolist() for front in found],
    }
    if out:
        try:
            write_png(Path(out), draw_fronts(image, found))
        except OSError as error:
            raise FrameError(f"{out}: cannot be written: {error.strerror}") from None
    if run:
        source = {"photo": Path(photo).name, "mm_per_px": mm_per_px, "points": clicked, "who": who}
        source["sha256"] = hashlib.sha256(Path(photo).read_bytes()).hexdigest()
        document |= _into_run(RunFolder(run), fitted, source)
    return document


def _front(front: Front, mm_per_px: float) -> Document:
    return {
        "front": front.name,
        "a_mm": round(front.a_px * mm_per_px, 4),
        "b_mm": round(front.b_px * mm_per_px, 4),
        "aspect_ratio": round(front.a_px / front.b_px, 4),
        "misfit_mm": round(front.misfit_px * mm_per_px, 4),
        "snapped": front.snapped,
    }


def _into_run(folder: RunFolder, fitted: list[Document], source: Document) -> Document:
    from scipy.optimize import linear_sum_assignment

    applied = list(marks(bursts(folder.entries())))
    misses = np.array(
        [[abs(np.log(2 * f["b_mm"] / (m.length_mm or 1e-9))) for m in applied] for f in fitted]
    ).reshape(len(fitted), len(applied))
    pairs = dict(zip(*linear_sum_assignment(np.minimum(misses, _MATCH)), strict=True))
    for index, front in enumerate(fitted):
        mark = (
            applied[pairs[index]]
            if index in pairs and misses[index, pairs[index]] < _MATCH
            else None
        )
        overload = mark and {
            "mark_mm": mark.mark_mm,
            "length_mm": mark.length_mm,
            "cycles": mark.at_cycles,
        }
        front.update(with_reason("overload", overload, "no overload was applied near this length"))
    if applied and not any(front["overload"] for front in fitted):
        raise FrameError(
            f"no front is as long as the crack was at any overload of {folder.path}: "
            "check the scale, and that this is the right specimen"
        )
    if not 0.02 <= fitted[0]["aspect_ratio"] <= 2:
        raise FrameError(
            f"front {fitted[0]['front']} has an a/b outside 0.02 to 2; check its points"
        )
    with folder.held(), closing(Journal(folder.journal)) as journal:
        journal.write("fronts", fronts=fitted, **source)
    result = conclude(folder)
    return {
        key: value for key, value in result.items() if key.startswith(("n_initiation", "report"))
    }
