"""Commands for the browser console and REST."""

import enum
import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import api
from api.cli.output import AsJson, CameraUrl, DriverName, RigUrl, StationFile, plain_errors, show
from api.server import DEFAULT_DATA, DEFAULT_PORT, DEFAULT_SPEED

DataDir = Annotated[Path, typer.Option(metavar="DIR", help="Holds the plans, runs and tokens.")]


class Role(enum.StrEnum):
    OPERATOR = "operator"
    VIEWER = "viewer"


def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65_535, help="0 takes a free one.")
    ] = DEFAULT_PORT,
    data: DataDir = Path(DEFAULT_DATA),
    rig: RigUrl = None,
    camera: CameraUrl = None,
    driver: DriverName = None,
    station: StationFile = None,
    speed: Annotated[float, typer.Option(help="Hastens the rig sim:.")] = DEFAULT_SPEED,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="0.0.0.0 is the whole network, and needs tokens.")
    ] = "127.0.0.1",
    name: Annotated[
        list[str] | None, typer.Option(metavar="HOST", help="A further name of this PC.")
    ] = None,
    require_token: Annotated[
        bool, typer.Option("--require-token", help="Even on this PC alone.")
    ] = False,
    tls_cert: Annotated[Path | None, typer.Option(metavar="FILE", help="In PEM.")] = None,
    tls_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="If it is not in the certificate's file.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Operate the rig from a browser and over REST, until Ctrl-C."""
    from rig import SetupError

    def announce(url: str) -> None:
        words = f"{url}\nOpen that in a browser. Ctrl-C ends the server, and stops a running test."
        print(json.dumps({"url": url}) if as_json else words, flush=True)

    with plain_errors():
        if tls_key and not tls_cert:
            raise SetupError("--tls-key needs --tls-cert")
        api.serve(
            data,
            port,
            host=host,
            names=tuple(name or ()),
            require_token=require_token,
            tls=(tls_cert, tls_key or tls_cert) if tls_cert else None,
            rig=rig,
            camera=camera,
            driver=driver,
            station=station,
            speed=speed,
            on_ready=announce,
        )


def token(
    name: Annotated[str, typer.Argument(help="The person, as the journal is to name them.")],
    role: Annotated[Role, typer.Option(help="A viewer can only look.")] = Role.OPERATOR,
    data: DataDir = Path(DEFAULT_DATA),
    remove: Annotated[bool, typer.Option("--remove", help="Take the token away.")] = False,
    as_json: AsJson = False,
) -> None:
    """Make a person's token for a server on the network. It is shown only once."""
    with plain_errors():
        made = api.token(name, role.value, data=data, remove=remove)
    show(made, as_json, lambda _: print(made["token"] or "The token is removed."))


COMMANDS: tuple[Callable[..., None], ...] = (serve, token)
