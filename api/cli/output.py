"""What every command shares: its common options, its output and its exit codes."""

import json
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from api.document import Document

FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document, and nothing else.")]
Yes = Annotated[bool, typer.Option("--yes", help="Move a real rig without asking first.")]
RigUrl = Annotated[
    str | None,
    typer.Option(metavar="URL", help="sim:, serial://COM3, tcp://HOST:PORT or visa://RESOURCE."),
]
CameraUrl = Annotated[
    str | None,
    typer.Option(metavar="URL", help="sim:, usb:0, folder:PATH, genicam:, typed or none."),
]
DriverName = Annotated[str | None, typer.Option(metavar="NAME", help="scpi, instron or generator.")]
StationFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The rig's own settings, in TOML.")
]


@contextmanager
def plain_errors() -> Iterator[None]:
    """Bad input exits 2 and a fault of the rig exits 1, each with one message."""
    try:
        yield
    except (ValueError, RuntimeError) as error:
        from lifecalc import DataError
        from rig import RigError, SetupError
        from vision import FrameError

        if not isinstance(error, DataError | SetupError | FrameError | RigError):
            raise
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        raise typer.Exit(FAULT if isinstance(error, RigError) else BAD_INPUT) from None


def numbers(option: str, text: str | None, form: str) -> Any:
    """An option such as `--root X,Y` as a tuple, or None if it was not given."""
    from rig import SetupError

    if text is None:
        return None
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        values = []
    if len(values) != len(form.split(",")) or not all(map(math.isfinite, values)):
        raise SetupError(f"{option}: {text!r} is not {form}")
    return tuple(values)


def printable(text: str) -> str:
    """Users' text cannot carry escape codes into the terminal."""
    return "".join(c if c.isprintable() or c in "\n\u00a0" else "?" for c in text)


def show(document: Document, as_json: bool, readable: Callable[[Document], None]) -> None:
    if as_json:
        print(json.dumps(document, indent=2, allow_nan=False))
    else:
        readable(document)
