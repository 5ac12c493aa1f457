"""`serve`: REST and the browser console.

The server's own process only passes messages. A test runs in a process of its own (`worker`), and
so does all slow work (`desk`), so that nothing a browser asks for can hold up a Stop.
"""

from collections.abc import Callable
from pathlib import Path

DEFAULT_DATA = "beachmark-data"
DEFAULT_PORT = 8470
DEFAULT_SPEED = 300.0


def serve(
    data: str | Path = DEFAULT_DATA,
    port: int = DEFAULT_PORT,
    *,
    host: str = "127.0.0.1",
    names: tuple[str, ...] = (),
    require_token: bool = False,
    tls: tuple[str | Path, str | Path] | None = None,
    rig: str | None = None,
    camera: str | None = None,
    driver: str | None = None,
    station: str | Path | None = None,
    speed: float = DEFAULT_SPEED,
    on_ready: Callable[[str], None] = lambda url: None,
) -> None:
    """Serve until Ctrl-C, which stops and unloads a running test. `tls` is certificate and key."""
    from api.server.listening import listen
    from api.server.settings import Settings, connection_of
    from api.server.store import Store

    settings = Settings(
        Store(Path(data)),
        connection_of(station, rig=rig, camera=camera, driver=driver),
        Path(station).resolve() if station else None,
        speed,
        host,
        names,
        require_token,
    )
    listen(settings, port, tls, on_ready)
