"""What every SCPI instrument has: the interpreter, the error queue and the status registers."""

import re
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from rig.virtual.machine import Machine
from rig.virtual.scpi_syntax import (
    ERRORS,
    Numeric,
    Parameter,
    ScpiError,
    header_pattern,
    reply_text,
    units,
)

QUEUE_LENGTH = 20

_OPERATION_COMPLETE, _POWER_ON = 1, 128
# The event bit for errors −1xx, −2xx, −3xx and −4xx.
_ERROR_BITS = {1: 32, 2: 16, 3: 8, 4: 4}
_BYTE = Numeric(0, 255, 0, whole=True)
_WORD = Numeric(0, 32_767, 0, whole=True)


@dataclass
class Register:
    """An event register that latches the rising edges of a live condition."""

    condition: Callable[[], int]
    enable: int = 0
    event: int = 0
    last: int = 0

    def update(self) -> None:
        now = self.condition()
        self.event |= now & ~self.last
        self.last = now

    def take_event(self) -> int:
        event, self.event = self.event, 0
        return event


@dataclass(frozen=True)
class _Command:
    pattern: re.Pattern[str]
    action: Callable[..., object]
    parameters: tuple[Parameter, ...]
    required: int


class ScpiInstrument:
    """A subclass adds its own tree with `command` and `setting`, and says what `reset` does."""

    terminator = "\n"

    def __init__(self, machine: Machine, identity: str) -> None:
        self.machine = machine
        self.headers: list[str] = []
        self.replies: list[str] = []
        self.operation = Register(self.operation_condition)
        self.questionable = Register(self.questionable_condition)
        self._commands: list[_Command] = []
        self._found: dict[str, _Command] = {}
        self._errors: deque[int] = deque()
        self._awaiting_completion = False
        self._power_on()
        self._add_common_commands(identity)

    def reset(self) -> None:
        """Back to the default settings, with the output off."""

    def operation_condition(self) -> int:
        return 0

    def questionable_condition(self) -> int:
        return 0

    def busy(self) -> bool:
        return self.machine.moving

    def command(
        self, header: str, action: Callable[..., object], *parameters: Parameter, optional: int = 0
    ) -> None:
        self.headers.append(header)
        required = len(parameters) - optional
        self._commands.append(_Command(header_pattern(header), action, parameters, required))

    def setting(self, header: str, owner: object, name: str, parameter: Parameter) -> None:
        """A command that sets an attribute, and the query that reads it back."""
        self.command(header, partial(setattr, owner, name), parameter)
        self.read_back(header, partial(getattr, owner, name), parameter)

    def read_back(self, header: str, read: Callable[[], object], parameter: Parameter) -> None:
        if isinstance(parameter, Numeric):
            self.command(
                f"{header}?", lambda *end: end[0] if end else read(), parameter.named, optional=1
            )
        else:
            self.command(f"{header}?", read)

    def handle(self, message: str) -> str | None:
        """Carry out one message, and return its reply if it has one."""
        with self.machine.lock:
            self._update()
            self.machine.heard()
            replies: list[str] = []
            try:
                for header, arguments in units(message):
                    self.replies = replies
                    self._execute(header, arguments, replies)
            except ScpiError as error:
                # The rest is dropped: a start must not follow a setting that was not understood.
                self.queue_error(error.code)
            return ";".join(replies) if replies else None

    def overrun(self) -> None:
        with self.machine.lock:
            self.queue_error(-363)

    def queue_error(self, code: int) -> None:
        self.events |= _ERROR_BITS[-code // 100]
        if len(self._errors) < QUEUE_LENGTH:
            self._errors.append(code)
        else:
            self._errors[-1] = -350

    def _execute(self, header: str, arguments: list[str], replies: list[str]) -> None:
        command = self._find(header.upper())
        if len(arguments) > len(command.parameters):
            raise ScpiError(-108)
        if len(arguments) < command.required or "" in arguments:
            raise ScpiError(-109)
        try:
            values = [read(text) for read, text in zip(command.parameters, arguments, strict=False)]
            result = command.action(*values)
            if header.endswith("?"):
                replies.append(reply_text(result))
        except ScpiError as error:
            if error.code > -200:
                raise
            self.queue_error(error.code)
        self._update()

    def _find(self, header: str) -> _Command:
        if header not in self._found:
            command = next((c for c in self._commands if c.pattern.fullmatch(header)), None)
            if command is None:
                raise ScpiError(-113)
            self._found[header] = command
        return self._found[header]

    def _power_on(self) -> None:
        self._restarts = self.machine.restarts
        self._clear()
        self.events = _POWER_ON
        self.event_enable = self.service_enable = 0

    def _update(self) -> None:
        self.machine.advance()
        if self._restarts != self.machine.restarts:
            self._power_on()
            self.reset()
        self.operation.update()
        self.questionable.update()
        if self._awaiting_completion and not self.busy():
            self.events |= _OPERATION_COMPLETE
            self._awaiting_completion = False

    def _add_common_commands(self, identity: str) -> None:
        self.command("*IDN?", lambda: identity)
        self.command("*TST?", lambda: 0)
        self.command("*CLS", self._clear)
        self.command("*RST", self._reset)
        self.command("*OPC", partial(setattr, self, "_awaiting_completion", True))
        self.command("*OPC?", self._wait)
        self.command("*WAI", self._wait)
        self.command("*ESR?", self._take_events)
        self.command("*STB?", self._status_byte)
        self.setting("*ESE", self, "event_enable", _BYTE)
        self.command("*SRE", lambda mask: setattr(self, "service_enable", mask & ~64), _BYTE)
        self.command("*SRE?", lambda: self.service_enable)
        self.command("SYSTem:ERRor[:NEXT]?", self._take_error)
        self.command("SYSTem:ERRor:COUNt?", lambda: len(self._errors))
        self.command("SYSTem:VERSion?", lambda: "1999.0")
        self.command("STATus:PRESet", self._preset)
        for name, register in (("OPERation", self.operation), ("QUEStionable", self.questionable)):
            self.command(f"STATus:{name}:CONDition?", register.condition)
            self.command(f"STATus:{name}[:EVENt]?", register.take_event)
            self.setting(f"STATus:{name}:ENABle", register, "enable", _WORD)

    def _clear(self) -> None:
        self._errors.clear()
        self.events = self.operation.event = self.questionable.event = 0
        self._awaiting_completion = False

    def _reset(self) -> None:
        self._awaiting_completion = False
        self.reset()

    def _preset(self) -> None:
        self.operation.enable = self.questionable.enable = 0

    def _wait(self) -> int:
        while self.busy():
            self.machine.clock.sleep(0.01 * self.machine.clock.speed, self.machine.lock.wait)
            self.machine.heard()  # A host that waits for us is not silent.
            self._update()
        return 1

    def _take_events(self) -> int:
        events, self.events = self.events, 0
        return events

    def _take_error(self) -> str:
        code = self._errors.popleft() if self._errors else 0
        return f'{code},"{ERRORS.get(code, "No error")}"'

    def _status_byte(self) -> int:
        bits: dict[int, Any] = {
            4: self._errors,
            8: self.questionable.event & self.questionable.enable,
            16: self.replies,
            32: self.events & self.event_enable,
            128: self.operation.event & self.operation.enable,
        }
        byte = sum(bit for bit, raised in bits.items() if raised)
        return byte | (64 if byte & self.service_enable else 0)
