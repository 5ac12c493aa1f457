"""Commands that work on pictures."""

import enum
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import api
from api.cli.operate import RunDir
from api.cli.output import AsJson, numbers, plain_errors, show

Scale = Annotated[float, typer.Option(metavar="X", help="The scale, in mm for each pixel.")]


class FirstFrame(enum.StrEnum):
    AUTO = "auto"
    CLEAN = "clean"
    CRACKED = "cracked"


def _list(form: str, meaning: str) -> Any:
    return typer.Option(metavar=form, help=meaning)


def measure(
    frames: Annotated[Path, typer.Argument(help="A folder, a picture, a TIFF stack or a video.")],
    mm_per_px: Scale,
    roi: Annotated[str | None, _list("X0,Y0,X1,Y1", "Where to look, in pixels.")] = None,
    root: Annotated[str | None, _list("X,Y", "Where a one-tipped crack starts.")] = None,
    cycles: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table with the columns file and cycles.")
    ] = None,
    first_frame: Annotated[
        FirstFrame, typer.Option(help="Whether the first frame already shows the crack.")
    ] = FirstFrame.AUTO,
    tilt: Annotated[str, _list("A,B,C,D", "From calibrate, for a tilted camera.")] = "0,1,0,0",
    notch_edges: Annotated[str | None, _list("LEFT,RIGHT", "x of the notch's edges.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the table, overlays and a time-lapse.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Measure the crack in a series of pictures."""
    from rich.console import Console

    from api.cli.picture_tables import show_measurements

    with plain_errors(), Console(stderr=True).status("Reading the first frames") as status:
        region: Any = roi and tuple(map(round, numbers("--roi", roi, "X0,Y0,X1,Y1")))
        document = api.measure(
            frames,
            mm_per_px,
            roi=region or None,
            root=numbers("--root", root, "X,Y"),
            cycles=cycles,
            first_frame=first_frame.value,
            tilt=numbers("--tilt", tilt, "A,B,C,D"),
            notch_edges_px=numbers("--notch-edges", notch_edges, "LEFT,RIGHT"),
            out=out,
            on_frame=lambda done: status.update(f"Measured {done:,} frames"),
        )
    show(document, as_json, show_measurements)


def calibrate(
    picture: Annotated[Path | None, typer.Argument(help="Of a grid or a chessboard.")] = None,
    pitch_mm: Annotated[float | None, typer.Option(help="The grid's spacing.")] = None,
    points: Annotated[str | None, _list("X0,Y0,X1,Y1", "Two marks of a ruler.")] = None,
    distance_mm: Annotated[float | None, typer.Option(help="Between those marks.")] = None,
    as_json: AsJson = False,
) -> None:
    """Find the camera's scale from a ruler, or its scale and tilt from a grid."""
    from api.cli.picture_tables import show_calibration

    with plain_errors():
        both = numbers("--points", points, "X0,Y0,X1,Y1")
        found = api.calibrate(
            picture,
            pitch_mm=pitch_mm,
            points=both and (both[:2], both[2:]),
            distance_mm=distance_mm,
        )
    show(found, as_json, show_calibration)


def fronts(
    photo: Annotated[Path, typer.Argument(help="Of the fracture surface.")],
    points: Annotated[Path, typer.Option(metavar="FILE", help="A table of front, x and y.")],
    mm_per_px: Scale,
    run: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The test whose Ni is to use the result.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PNG", help="The photograph with the fits drawn on it.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Fit the beach marks on a photograph of the fracture surface."""
    from api.cli.picture_tables import show_fronts

    with plain_errors():
        document = api.fronts(photo, points, mm_per_px, run=run, out=out)
    show(document, as_json, show_fronts)


def side_view(
    folder: RunDir,
    mm_per_px: Scale,
    root: Annotated[str, _list("X,Y", "Where the crack leaves the notch, seen from the side.")],
    as_json: AsJson = False,
) -> None:
    """Tell a paused or stopped test that the camera now sees a through crack from the side."""
    with plain_errors():
        asked = api.side_view(folder, mm_per_px, numbers("--root", root, "X,Y"))
    show(asked, as_json, lambda _: print("The test's next picture is taken as a side view."))


COMMANDS: tuple[Callable[..., None], ...] = (measure, calibrate, fronts, side_view)
