"""Commands for the rig itself."""

import enum
import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import api
from api.cli.operate import PlanFile
from api.cli.output import (
    FAULT,
    AsJson,
    DriverName,
    RigUrl,
    StationFile,
    Yes,
    numbers,
    plain_errors,
    show,
)


def sim(
    port: Annotated[
        int | None, typer.Option(min=0, max=65_535, help="A loopback port; 0 takes a free one.")
    ] = None,
    pty: Annotated[bool, typer.Option("--pty", help="A pseudo-terminal (not on Windows).")] = False,
    speed: Annotated[float, typer.Option(help="Hastens the motion, but not the watchdog.")] = 1,
    truth: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A JSON file of what the rig really did.")
    ] = None,
    driver: DriverName = None,
    as_json: AsJson = False,
) -> None:
    """Run the virtual rig alone, until Ctrl-C. Its URL is printed first."""
    from api.cli.signals import stop_on_signals
    from rig import Requests, SetupError
    from rig.clock import RealClock
    from rig.dialects import VIRTUAL_RIGS
    from rig.virtual.machine import Machine
    from rig.virtual.server import RigServer

    requests = Requests()
    with plain_errors(), stop_on_signals(requests):
        if pty == (port is not None):
            raise SetupError("give either --port N or --pty")
        if not 0.01 <= speed <= 1e7:
            raise SetupError("--speed must be from 0.01 to 10,000,000")
        if (driver := driver or "scpi") not in VIRTUAL_RIGS:
            raise SetupError(f"--driver must be one of {', '.join(VIRTUAL_RIGS)}")
        with RigServer(VIRTUAL_RIGS[driver](Machine(RealClock(speed))), port, truth) as server:
            print(json.dumps({"url": server.url}) if as_json else server.url, flush=True)
            while not requests.stopping:
                requests.wait(1)


class Step(enum.StrEnum):
    POSITION = "position"
    ZERO = "zero"
    LOAD = "load"
    CLEAR = "clear"


def doctor(
    rig: RigUrl = None,
    driver: DriverName = None,
    station: StationFile = None,
    as_json: AsJson = False,
) -> None:
    """List ports, VISA resources and cameras; with --rig, try the connection. Nothing moves."""
    from api.cli.equipment_tables import show_doctor

    with plain_errors():
        found = api.doctor(rig=rig, driver=driver, station=station)
    show(found, as_json, show_doctor)
    if found["connection"] and not found["connection"]["ok"]:
        raise typer.Exit(FAULT)


def commission(
    rig: RigUrl = None,
    driver: DriverName = None,
    station: StationFile = None,
    force_n: Annotated[
        float | None, typer.Option(help="The mean force; by default 3 % of the station's maximum.")
    ] = None,
    shown_n: Annotated[
        str | None, typer.Option(metavar="VALLEY,PEAK", help="What the controller's display shows.")
    ] = None,
    yes: Yes = False,
    as_json: AsJson = False,
) -> None:
    """Confirm a rig's sign, scale and amplitude by a few cycles at low load."""
    from api.cli.equipment_tables import show_commissioning
    from api.cli.terminal import at_terminal

    with plain_errors(), at_terminal(yes) as (operator, _):
        found = api.commission(
            rig=rig,
            driver=driver,
            station=station,
            force_n=force_n,
            shown_n=numbers("--shown-n", shown_n, "VALLEY,PEAK"),
            operator=replace(operator, ask=lambda question: None) if yes else operator,
        )
    show(found, as_json, show_commissioning)


def setup(
    step: Annotated[Step, typer.Argument(help="Mounting goes position, zero, load.")],
    rig: RigUrl = None,
    driver: DriverName = None,
    station: StationFile = None,
    yes: Yes = False,
    as_json: AsJson = False,
) -> None:
    """Go to position control, zero the load cell, go to load control, or clear a trip."""
    from api.cli.equipment_tables import show_step
    from api.cli.terminal import at_terminal

    with plain_errors(), at_terminal(yes) as (operator, _):
        done = api.set_up(step.value, rig=rig, driver=driver, station=station, operator=operator)
    show(done, as_json, show_step)
    if done["fault"]:
        raise typer.Exit(FAULT)


def hold(
    plan: PlanFile,
    force_n: Annotated[float | None, typer.Option(help="By default the plan's first peak.")] = None,
    seconds: Annotated[float | None, typer.Option(help="By default until Enter.")] = None,
    rig: RigUrl = None,
    driver: DriverName = None,
    station: StationFile = None,
    yes: Yes = False,
    as_json: AsJson = False,
) -> None:
    """Hold a force while you aim and focus the camera, then unload."""
    from api.cli.terminal import at_terminal

    with plain_errors(), at_terminal(yes) as (operator, _):
        held = api.hold(
            plan, force_n, seconds, rig=rig, driver=driver, station=station, operator=operator
        )
    show(held, as_json, lambda _: print("The specimen is unloaded."))


COMMANDS: tuple[Callable[..., None], ...] = (doctor, commission, setup, hold, sim)
