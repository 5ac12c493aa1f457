"""Commands that predict, before any test."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import api
from api.cli.output import AsJson, plain_errors, show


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


COMMANDS: tuple[Callable[..., None], ...] = (predict,)
