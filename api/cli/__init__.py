"""The `beachmark` command. Commands import what they need when they run, so `--help` is quick."""

import io
import sys
from typing import Annotated

import typer

from api.cli import analyse, equipment, operate, pictures, predictions, service_loads, serving

__all__ = ["main"]

app = typer.Typer(
    help="Run a bending-torsion fatigue test from the plan to the report.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _panel, _commands in (
    ("Test", operate.COMMANDS + serving.COMMANDS),
    ("Pictures", pictures.COMMANDS),
    ("Prediction", predictions.COMMANDS),
    ("Analysis", analyse.COMMANDS),
    ("Service loads", service_loads.COMMANDS),
    ("Equipment", equipment.COMMANDS),
):
    for _command in _commands:
        app.command(rich_help_panel=_panel)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"beachmark {version('beachmark')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows code page has no θ, and must not turn a result into a crash.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    app(prog_name="beachmark")
