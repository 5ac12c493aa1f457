"""One open connection, over pyserial, a socket or PyVISA.

Every failure is an `OSError`. A `TimeoutError` leaves the connection usable.
"""

import socket
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

import serial

from rig.links.address import Address

MAX_REPLY_BYTES = 65_536


class Link(Protocol):
    def write(self, message: str) -> None: ...

    def read(self) -> str:
        """One whole reply, without its terminator."""

    def close(self) -> None: ...


def open_link(address: Address, terminator: str, timeout_s: float) -> Link:
    """`terminator` is the dialect's own; the URL can override it."""
    kinds: dict[str, Callable[[Address, str, float], Link]]
    kinds = {"serial": SerialLink, "tcp": SocketLink, "visa": VisaLink}
    return kinds[address.scheme](address, address.terminator(terminator), timeout_s)


class _StreamLink(ABC):
    def __init__(self, terminator: str, timeout_s: float) -> None:
        self._terminator = terminator.encode("ascii")
        self._timeout_s = timeout_s
        self._pending = b""

    @abstractmethod
    def _send(self, data: bytes) -> None: ...

    @abstractmethod
    def _receive(self) -> bytes: ...

    def write(self, message: str) -> None:
        self._send(message.encode("ascii") + self._terminator)

    def read(self) -> str:
        end = self._terminator[-1:]
        deadline = time.monotonic() + self._timeout_s
        while end not in self._pending:
            if time.monotonic() >= deadline or len(self._pending) > MAX_REPLY_BYTES:
                self._pending = b""  # Part of a line is never a reply.
                raise TimeoutError("no whole reply in time")
            self._pending += self._receive()
        line, _, self._pending = self._pending.partition(end)
        return line.decode("ascii", errors="replace").strip("\r\n ")


class SerialLink(_StreamLink):
    def __init__(self, address: Address, terminator: str, timeout_s: float) -> None:
        super().__init__(terminator, timeout_s)
        option = address.options.get
        try:
            self._port = serial.Serial(
                address.target,
                baudrate=int(option("baud", "9600")),
                bytesize=int(option("bits", "8")),
                parity=option("parity", "none")[0].upper(),
                stopbits=int(option("stop", "1")),
                rtscts=option("flow") == "rtscts",
                xonxoff=option("flow") == "xonxoff",
                timeout=timeout_s / 4,
                write_timeout=timeout_s,
                exclusive=True,
            )
        except ValueError as error:
            raise OSError(str(error)) from None

    def _send(self, data: bytes) -> None:
        self._port.write(data)

    def _receive(self) -> bytes:
        return self._port.read(self._port.in_waiting or 1)

    def close(self) -> None:
        self._port.close()


class SocketLink(_StreamLink):
    def __init__(self, address: Address, terminator: str, timeout_s: float) -> None:
        super().__init__(terminator, timeout_s)
        self._socket = socket.create_connection(address.host_and_port, timeout_s)
        # A stop must not wait for more bytes to share its packet with.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _send(self, data: bytes) -> None:
        self._socket.sendall(data)

    def _receive(self) -> bytes:
        try:
            data = self._socket.recv(4096)
        except TimeoutError:
            return b""
        if not data:
            raise ConnectionError("the rig closed the connection")
        return data

    def close(self) -> None:
        self._socket.close()


class VisaLink:
    """The lab's VISA library if it has one, and otherwise pyvisa-py."""

    def __init__(self, address: Address, terminator: str, timeout_s: float) -> None:
        import pyvisa

        backend = address.options.get("backend")
        with _visa_errors():
            manager = pyvisa.ResourceManager(f"@{backend}" if backend else "")
            resource = manager.open_resource(address.target, open_timeout=int(1000 * timeout_s))
            if not isinstance(resource, pyvisa.resources.MessageBasedResource):
                raise OSError("this VISA resource does not take messages")
            resource.timeout = 1000 * timeout_s
            resource.write_termination = terminator
            resource.read_termination = terminator[-1:] or None
        self._resource = resource
        self._end = terminator[-1:].encode("ascii")

    def write(self, message: str) -> None:
        with _visa_errors():
            self._resource.write(message)

    def read(self) -> str:
        with _visa_errors():
            reply = self._resource.read_raw()
        if not reply.endswith(self._end):
            raise TimeoutError("no whole reply in time")
        return reply.decode("ascii", errors="replace").strip("\r\n ")

    def close(self) -> None:
        with _visa_errors():
            self._resource.close()


@contextmanager
def _visa_errors() -> Iterator[None]:
    from pyvisa.constants import StatusCode

    try:
        yield
    except OSError:
        raise
    except Exception as error:  # pyvisa-py raises bare Exception and ValueError, too.
        timed_out = getattr(error, "error_code", None) == StatusCode.error_timeout
        raise (TimeoutError if timed_out else OSError)(str(error)) from None
