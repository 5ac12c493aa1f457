"""Commands that work on files, with no rig."""

import enum
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import api
from api.cli.operate import RunDir
from api.cli.output import AsJson, plain_errors, show


class ReportFormat(enum.StrEnum):
    HTML = "html"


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


COMMANDS: tuple[Callable[..., None], ...] = (predict, report)
