"""Commands that work on files, with no rig."""

import enum
from collections.abc import Callable
from typing import Annotated

import typer

import api
from api.cli.operate import RunDir
from api.cli.output import AsJson, plain_errors, show


class ReportFormat(enum.StrEnum):
    HTML = "html"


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


COMMANDS: tuple[Callable[..., None], ...] = (report,)
