"""The socket, TLS, and an end that leaves the rig unloaded."""

import gc
import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import uvicorn

from api.plans import template
from api.server.app import make_app
from api.server.bench import Bench
from api.server.settings import Settings
from api.server.tokens import Tokens
from rig import SetupError
from rig.locks import exclusive

_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGBREAK")


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, bench: Bench) -> None:
        super().__init__(config)
        self._bench = bench

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The rig is told first, and unloads while the connections close."""

        def leave(number: int, frame: object) -> None:
            self._bench.hang_up()
            self.should_exit = True

        ours = threading.current_thread() is threading.main_thread()
        numbers = [getattr(signal, n) for n in _STOP_SIGNALS if ours and hasattr(signal, n)]
        before = [signal.signal(number, leave) for number in numbers]
        try:
            yield
        finally:
            for number, handler in zip(numbers, before, strict=True):
                signal.signal(number, handler)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        await super().shutdown(sockets)
        await self._bench.finish_reports()
        self._bench.close()


def listen(
    settings: Settings,
    port: int,
    tls: tuple[str | Path, str | Path] | None,
    on_ready: Callable[[str], None],
) -> None:
    store = settings.store
    tokens = Tokens(store.tokens) if settings.needs_token else None
    if tokens is not None and not tokens:
        raise SetupError(
            f'this server needs a token, and has none: beachmark token NAME --data "{store.root}"'
        )
    first_time = not store.plans.exists()
    store.make()
    if first_time and settings.simulated:
        store.plan_file("demo").write_text(template("demo.toml"), encoding="utf-8")
    with (
        exclusive(store.root / ".lock", f"the data folder {store.root}"),
        closing(_bound(settings.host, port)) as listener,
        closing(Bench(settings)) as bench,
    ):
        certificate, key = map(str, tls) if tls else (None, None)
        config = uvicorn.Config(
            make_app(bench, tokens),
            log_level="warning",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
            ssl_certfile=certificate,
            ssl_keyfile=key,
        )
        try:
            config.load()
        except OSError as error:
            raise SetupError(f"{certificate}, {key}: no TLS certificate and key: {error}") from None
        # What was imported lives on, and a full collection over it would stall every request.
        gc.freeze()
        host, port = listener.getsockname()[:2]
        host = socket.gethostname() if host in ("0.0.0.0", "::") else host
        on_ready(f"http{'s' * bool(tls)}://{f'[{host}]' if ':' in host else host}:{port}")
        _Server(config, bench).run([listener])


def _bound(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=512)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise SetupError(f"cannot listen on {host}, port {port}: {cause}; see --port") from None
    # Connections inherit this. Without it each reply's body waits 40 ms behind its header.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
