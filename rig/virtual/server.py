"""Serving a virtual instrument on loopback TCP or a pseudo-terminal."""

import json
import os
import select
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Protocol, Self

from rig.errors import SetupError
from rig.virtual.machine import Machine
from rig.whole_file import replace_text

MAX_MESSAGE_BYTES = 4096
MAX_CLIENTS = 16
_TICK_S = 0.02


class Instrument(Protocol):
    machine: Machine
    terminator: str

    def handle(self, message: str) -> str | None: ...

    def overrun(self) -> None:
        """A message was too long, and was dropped."""


class RigServer:
    """Listens on `port` (0 for any free one), or with None on a new pseudo-terminal.

    `truth` names a JSON file that is kept current with what the machine has really done.
    """

    def __init__(self, instrument: Instrument, port: int | None = 0, truth: Path | None = None):
        self.instrument = instrument
        self._truth = truth
        self._written = ""
        self._closing = threading.Event()
        self._threads: list[threading.Thread] = []
        self._to_close: list[Callable[[], None]] = []
        try:
            self._write_truth()
        except OSError as error:
            raise SetupError(f"{truth}: cannot be written: {error.strerror}") from None
        self.url = self._open_terminal() if port is None else self._listen(port)
        self._spawn(self._tick)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closing.set()
        for thread in list(self._threads):
            thread.join(timeout=1)
        while self._to_close:
            self._to_close.pop()()

    def _spawn(self, work: Callable[[], None]) -> None:
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(thread := threading.Thread(target=work, daemon=True))
        thread.start()

    def _listen(self, port: int) -> str:
        try:
            listener = socket.create_server(("127.0.0.1", port))
        except (OSError, OverflowError) as error:
            raise SetupError(f"port {port} cannot be used: {error}") from None
        self._to_close.append(listener.close)

        def accept() -> None:
            while self._readable(listener):
                with suppress(OSError):
                    client, _ = listener.accept()
                    self._spawn(lambda client=client: serve(client))  # type: ignore[misc]

        def serve(client: socket.socket) -> None:
            with client, suppress(OSError):
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                if len(self._threads) <= MAX_CLIENTS + 2:
                    self._converse(client, lambda: client.recv(4096), client.sendall)

        self._spawn(accept)
        return f"tcp://127.0.0.1:{listener.getsockname()[1]}"

    def _open_terminal(self) -> str:
        if sys.platform == "win32":
            raise SetupError("Windows has no pseudo-terminals; use a port")
        import tty

        ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        # Their end stays open here too, or ours would fail between two clients.
        self._to_close += [lambda: os.close(ours), lambda: os.close(theirs)]

        def send(data: bytes) -> None:
            with suppress(BlockingIOError):  # As on a wire, what nobody reads is lost.
                os.write(ours, data)

        self._spawn(lambda: self._converse(ours, lambda: os.read(ours, 4096), send))
        return f"serial://{os.ttyname(theirs)}"

    def _readable(self, source: socket.socket | int) -> bool:
        while not self._closing.is_set():
            if select.select([source], [], [], _TICK_S)[0]:
                return True
        return False

    def _converse(
        self,
        source: socket.socket | int,
        receive: Callable[[], bytes],
        send: Callable[[bytes], None],
    ) -> None:
        pending = b""
        while self._readable(source) and (data := receive()):
            *lines, pending = (pending + data).split(b"\n")
            pending = pending[: MAX_MESSAGE_BYTES + 1]
            for line in lines:
                if len(line) > MAX_MESSAGE_BYTES:
                    self.instrument.overrun()
                    continue
                reply = self.instrument.handle(line.decode("latin-1"))
                if reply is not None:
                    # Before the reply, so that the file is never behind what a client knows.
                    self._keep_truth()
                    send((reply + self.instrument.terminator).encode("latin-1"))

    def _tick(self) -> None:
        while not self._closing.wait(_TICK_S):
            with self.instrument.machine.lock:
                self.instrument.machine.advance()
            self._keep_truth()

    def _keep_truth(self) -> None:
        # On Windows the file cannot be replaced while it is being read; the next tick tries again.
        with suppress(OSError):
            self._write_truth()

    def _write_truth(self) -> None:
        if self._truth is None:
            return
        machine = self.instrument.machine
        with machine.lock:
            text = json.dumps(
                {
                    "cycles": machine.base_cycles,
                    "overload_cycles": machine.overload_cycles,
                    "force_n": machine.force_n,
                    "peak_force_n": machine.peak_force_n,
                    "cycling": machine.wave is not None,
                    "length_mm": machine.specimen.length_mm,
                    "n_0_5": machine.specimen.n_0_5,
                    "trip": machine.trip,
                }
            )
            if text != self._written:
                replace_text(self._truth, text)
                self._written = text
