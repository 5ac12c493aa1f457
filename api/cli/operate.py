"""Commands that prepare and run a test."""

import enum
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import api
from api.cli.output import (
    FAULT,
    INTERRUPTED,
    AsJson,
    CameraUrl,
    DriverName,
    RigUrl,
    StationFile,
    Yes,
    plain_errors,
    show,
)
from api.document import Document

PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="The plan, in TOML.")]
RunDir = Annotated[Path, typer.Argument(metavar="DIR", help="The test's run folder.")]


class Request(enum.StrEnum):
    PAUSE = "pause"
    CONTINUE = "continue"
    STOP = "stop"


def demo(
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The new run folder.")] = None,
    seed: Annotated[int, typer.Option(min=0, max=10**9, help="Picks the specimen.")] = 1,
    as_json: AsJson = False,
) -> None:
    """Run a whole test on the virtual rig and camera, and write its report."""
    _conduct(partial(api.demo, out, seed), yes=False, as_json=as_json)


def init(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("plan.toml"),
    as_json: AsJson = False,
) -> None:
    """Write a commented plan to start from."""
    from api.cli.tables import say

    with plain_errors():
        written = api.init(file)
    show(written, as_json, lambda _: say(f'Wrote {file}. Edit it, then: beachmark check "{file}"'))


def check(
    plan: PlanFile,
    rig: RigUrl = None,
    camera: CameraUrl = None,
    driver: DriverName = None,
    station: StationFile = None,
    as_json: AsJson = False,
) -> None:
    """Show what a plan would do, or why it is refused. Touches no hardware."""
    from api.cli.tables import show_check

    with plain_errors():
        checked = api.check(plan, rig=rig, camera=camera, driver=driver, station=station)
    show(checked, as_json, show_check)


def run(
    plan: PlanFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The new run folder.")],
    rig: RigUrl = None,
    camera: CameraUrl = None,
    driver: DriverName = None,
    station: StationFile = None,
    yes: Yes = False,
    as_json: AsJson = False,
) -> None:
    """Run a test, and write its report. Ctrl-C stops and unloads."""
    test = partial(api.run, plan, out, rig=rig, camera=camera, driver=driver, station=station)
    _conduct(test, yes, as_json)


def resume(
    folder: RunDir, station: StationFile = None, yes: Yes = False, as_json: AsJson = False
) -> None:
    """Carry on with a test after a crash, a trip or a stop."""
    _conduct(partial(api.resume, folder, station=station), yes, as_json)


def control(
    folder: RunDir,
    request: Annotated[Request, typer.Argument(help="What the test is to do.")],
    as_json: AsJson = False,
) -> None:
    """Pause, continue or stop a running test from another terminal."""
    with plain_errors():
        taken = api.control(folder, request.value)
    show(taken, as_json, lambda _: print(f"The test has taken the request to {request.value}."))


def _conduct(test: Callable[..., Document], yes: bool, as_json: bool) -> None:
    from api.cli.tables import show_result
    from api.cli.terminal import at_terminal

    with plain_errors(), at_terminal(yes) as (operator, signals):
        result = test(operator=operator)
    show(result, as_json, show_result)
    if result["state"] == "faulted":
        if as_json:
            print(f"Error: {result['message']}", file=sys.stderr)
        raise typer.Exit(FAULT)
    if signals and result["state"] == "stopped":
        raise typer.Exit(INTERRUPTED)


COMMANDS: tuple[Callable[..., None], ...] = (demo, init, check, run, resume, control)
