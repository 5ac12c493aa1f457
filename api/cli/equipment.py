"""Commands for the rig itself."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from api.cli.output import AsJson, plain_errors


def sim(
    port: Annotated[
        int | None, typer.Option(min=0, max=65_535, help="A loopback port; 0 takes a free one.")
    ] = None,
    pty: Annotated[bool, typer.Option("--pty", help="A pseudo-terminal (not on Windows).")] = False,
    speed: Annotated[float, typer.Option(help="Hastens the motion, but not the watchdog.")] = 1,
    truth: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A JSON file of what the rig really did.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Run the virtual rig alone, until Ctrl-C. Its URL is printed first."""
    from api.cli.signals import stop_on_signals
    from rig import Requests, SetupError
    from rig.clock import RealClock
    from rig.virtual.machine import Machine
    from rig.virtual.scpi_rig import ScpiRig
    from rig.virtual.server import RigServer

    requests = Requests()
    with plain_errors(), stop_on_signals(requests):
        if pty == (port is not None):
            raise SetupError("give either --port N or --pty")
        if not 0.01 <= speed <= 1e7:
            raise SetupError("--speed must be from 0.01 to 10,000,000")
        with RigServer(ScpiRig(Machine(RealClock(speed))), port, truth) as server:
            print(json.dumps({"url": server.url}) if as_json else server.url, flush=True)
            while not requests.stopping:
                requests.wait(1)


COMMANDS: tuple[Callable[..., None], ...] = (sim,)
