"""Commands that work on files, with no rig."""

import enum
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import api
from api.cli.operate import RunDir
from api.cli.output import AsJson, numbers, plain_errors, show


class FirstFrame(enum.StrEnum):
    AUTO = "auto"
    CLEAN = "clean"
    CRACKED = "cracked"


class ReportFormat(enum.StrEnum):
    HTML = "html"


def measure(
    frames: Annotated[Path, typer.Argument(help="A folder, a picture, a TIFF stack or a video.")],
    mm_per_px: Annotated[float, typer.Option(metavar="X", help="The first frame's scale.")],
    roi: Annotated[
        str | None, typer.Option(metavar="X0,Y0,X1,Y1", help="Where to look, in pixels.")
    ] = None,
    root: Annotated[
        str | None, typer.Option(metavar="X,Y", help="Where a one-tipped crack starts.")
    ] = None,
    cycles: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table with the columns file and cycles.")
    ] = None,
    first_frame: Annotated[
        FirstFrame, typer.Option(help="Whether the first frame already shows the crack.")
    ] = FirstFrame.AUTO,
    as_json: AsJson = False,
) -> None:
    """Measure the crack in a series of pictures."""
    from rich.console import Console

    from api.cli.tables import show_measurements

    region = point = None
    with plain_errors(), Console(stderr=True).status("Reading the first frames") as status:
        if roi:
            x0, y0, x1, y1 = map(round, numbers("--roi", roi, "X0,Y0,X1,Y1"))
            region = x0, y0, x1, y1
        if root:
            x, y = numbers("--root", root, "X,Y")
            point = x, y
        document = api.measure(
            frames,
            mm_per_px,
            roi=region,
            root=point,
            cycles=cycles,
            first_frame=first_frame.value,
            on_frame=lambda done: status.update(f"Measured {done:,} frames"),
        )
    show(document, as_json, show_measurements)


def predict(
    source: Annotated[
        Path, typer.Argument(metavar="TABLE|PLAN", help="A table of specimens, or a plan (.toml).")
    ],
    material: Annotated[
        str | None, typer.Option(metavar="M", help="A built-in material, or a material file.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Predict initiation lives, and compare them with the measured ones."""
    from api.cli.tables import show_predictions

    with plain_errors():
        document = api.predict(source, material)
    show(document, as_json, show_predictions)


def report(
    folder: RunDir,
    form: Annotated[
        ReportFormat, typer.Option("--format", help="The file's kind.")
    ] = ReportFormat.HTML,
    as_json: AsJson = False,
) -> None:
    """Work out a test's results again from its run folder, and write its report."""
    from api.cli.tables import show_result

    with plain_errors():
        document = api.report(folder)
    show(document, as_json, show_result)


COMMANDS: tuple[Callable[..., None], ...] = (measure, predict, report)
