"""The virtual rig behind the Instron dialect. It is strict where the real one is said to be."""

import math
import re
from collections.abc import Callable

from rig.virtual.machine import Machine, Wave

FULL_SCALE_N = 100_000
MIN_WRITE_GAP_S = 0.9
CONTROL_LAPSE_S = 3

_MESSAGE = re.compile(r"([CPQ])(\d+)((?:,-?\d+(?:\.\d+)?)*)")
_UNKNOWN = "None of the device's commands matched."
_STOPS = ("C1,0", "C200,0", "C200,4", "C23,0")
_BY_CHANNEL = (2, 4, 86, 201, 202, 203)
_FAULT_CODES = {None: 15, "travel_limit": 1, "emergency_stop": 3, "oil_fault": 11}


class InstronRig:
    """A write outside its wrapper, or too soon after another, trips the hydraulics.

    The wave does not stop on its count, and there is no watchdog. With `counter_freezes` the
    counter stops at its target, as the public emulator's does, while the wave goes on.
    """

    terminator = "\r\n"

    def __init__(self, machine: Machine, counter_freezes: bool = False) -> None:
        self.machine = machine
        self.counter_freezes = counter_freezes
        self.amplitude_is_full_range = False
        self.violations: list[str] = []
        self._power_on()

    def overrun(self) -> None:
        self.violations.append("an overlong message")

    def handle(self, message: str) -> str | None:
        with self.machine.lock:
            self.machine.advance()
            if self._restarts != self.machine.restarts:
                self._power_on()
            found = _MESSAGE.fullmatch(message.removesuffix("\r"))
            try:
                if not found or not message.endswith("\r"):
                    raise KeyError
                arguments = [float(part) for part in found[3].split(",")[1:]]
                if found[1] == "Q":
                    return self._query(int(found[2]), arguments)
                self._write(found[0], f"{found[1]}{found[2]}", arguments)
            except (KeyError, IndexError):
                self.violations.append(f"{message.strip()} is not in the dialect")
                return _UNKNOWN
            return None

    def _power_on(self) -> None:
        self._restarts = self.machine.restarts
        self._values: dict[tuple[int, float], float] = {
            (number, channel): 0 for number in _BY_CHANNEL for channel in (1, 2, 3)
        }
        self._target = self._detector = 0
        self._wave: Wave | None = None
        self._aborted = self._in_control = self._wrapped = False
        self._written = self._kept_alive = -math.inf

    def _query(self, number: int, arguments: list[float]) -> str:
        machine = self.machine
        if number in _BY_CHANNEL:
            return f"{self._values[number, arguments[0]]:.10g}"
        if number in (307, 308, 134):
            feedback = machine.shown(machine.force_n) / FULL_SCALE_N
            return {307: "0,2", 308: f"{FULL_SCALE_N:.1f}", 134: f"{feedback:.6g}"}[number]
        quarters = int(4 * self._wave.phase) if self._wave else 0
        tripped = self._detector == 2 and 0 < self._target <= quarters
        finishing = machine.wave is not None and machine.wave.cycles < math.inf
        replies = {
            1: int(bool(machine.ramp)),
            22: _FAULT_CODES.get(machine.trip, 5) << 9 | 8 * bool(machine.trip),
            200: (3 if finishing else 1) if machine.wave else 4 * self._aborted,
            209: self._target,
            210: min(quarters, self._target) if self.counter_freezes else quarters,
            212: 4 if tripped else self._detector,
            300: 2 if machine.load_control else 1,
            909: int(self._in_control),
        }
        return str(replies[number])

    def _write(self, message: str, header: str, arguments: list[float]) -> None:
        now = self.machine.clock.now()
        if now - self._kept_alive > CONTROL_LAPSE_S and header != "C904":
            self._in_control = self._wrapped = False
            if header == "P909":
                return
        if header == "P909":
            self._in_control, self._wrapped = arguments == [1], False
        elif header == "C904":
            self._kept_alive, self._wrapped = now, self._in_control
        elif not self._wrapped:
            self._trip(f"{message} came outside a wrapper")
        elif message not in _STOPS and now - self._written < MIN_WRITE_GAP_S:
            self._trip(f"{message} came too soon after another write")
        else:
            self._wrapped, self._written = False, now
            self._obey(header, arguments)

    def _obey(self, header: str, arguments: list[float]) -> None:
        number, first = int(header[1:]), int(arguments[0])
        if header.startswith("C") and (number, first) in self._values:
            self._values[number, first] = arguments[1]
            return
        actions: dict[str, Callable[[int], None]] = {
            "C1": self._ramp,
            "C23": lambda n: None if n else self.machine.drop("actuator_off"),
            "C200": self._generate,
            "C209": lambda n: setattr(self, "_target", n),
            "C212": self._arm,
            "C213": lambda n: None,
            "C214": lambda n: None,
            "C300": lambda n: setattr(self.machine, "load_control", n == 2),
        }
        actions[header](first)

    def _ramp(self, action: int) -> None:
        machine = self.machine
        if action != 1:
            machine.ramp = None
        elif machine.load_control and not machine.trip and not machine.wave:
            target_n = self._values[4, 2] * FULL_SCALE_N
            if self._values[2, 2] != 3:
                target_n += machine.level_n + machine.cell_error_n
            machine.active = True
            machine.start_ramp(target_n, max(self._values[86, 2], 0.001))

    def _arm(self, state: int) -> None:
        self._detector = state
        if state == 2:
            self._wave = None

    def _generate(self, action: int) -> None:
        machine, frequency_hz = self.machine, self._values[202, 2]
        if action == 1 and frequency_hz > 0 and machine.load_control and not machine.trip:
            amplitude_n = self._values[203, 2] * FULL_SCALE_N / (1 + self.amplitude_is_full_range)
            self._wave = Wave(amplitude_n, frequency_hz, math.inf)
            self._wave.overload = frequency_hz == machine.overload_hz
            machine.active, self._aborted = True, False
            machine.start_wave(self._wave)
        elif action != 1 and machine.wave:
            self._detector, self._aborted = 0, action == 0
            if action == 4:
                machine.wave.cycles = math.ceil(machine.wave.phase)
            else:
                machine.halt()

    def _trip(self, cause: str) -> None:
        self.violations.append(cause)
        self.machine.drop("rig_fault")
