"""What a server is started with. No request can change any of it."""

import ipaddress
from dataclasses import dataclass
from pathlib import Path

from api.cameras import check_camera_url
from api.plans import connection_with
from api.server.store import Store
from api.stations import station_path
from lifecalc.files.settings import read_settings
from rig import SetupError
from rig.links.address import parse_address
from rig.plan import Connection
from rig.station import Station


@dataclass(frozen=True)
class Settings:
    """`speed` hastens the rig `sim:`. `names` are further host names that the server answers to."""

    store: Store
    connection: Connection
    station_file: Path | None
    speed: float
    host: str
    names: tuple[str, ...]
    require_token: bool

    def __post_init__(self) -> None:
        if not 1 <= self.speed <= 100_000:
            raise SetupError("--speed must be from 1 to 100,000")

    @property
    def simulated(self) -> bool:
        return parse_address(self.connection.rig).scheme == "sim"

    @property
    def needs_token(self) -> bool:
        """A further name may be a proxy's, which would open a loopback server to the network."""
        return self.require_token or bool(self.names) or not is_loopback(self.host)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def connection_of(station: str | Path | None, **given: str | None) -> Connection:
    """The station file's `connection`, with whatever the command line gives in its place."""
    path = station_path(station)
    own = read_settings(path, Station).values.connection if station or path.exists() else None
    connection = connection_with(own or Connection(), **given)
    parse_address(connection.rig)
    check_camera_url(connection.camera)
    if connection.camera == "typed":
        raise SetupError("the camera `typed` asks at a terminal: use it with `beachmark run`")
    return connection
