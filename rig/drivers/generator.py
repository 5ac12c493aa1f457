"""A Keysight 33500 or 33220A that feeds the servo controller's external command input.

Never tried on a real generator. It sees nothing of the rig: forces are the commanded ones, and
a burst that is cut short is counted by the clock. APPLy is never sent, for it starts an endless
wave; nor is BURSt:STATe OFF, *RST or anything that waits.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from rig.control.requests import Pace
from rig.drivers.driver import (
    Burst,
    Capabilities,
    Count,
    Envelope,
    Identity,
    Status,
    Ticket,
    confirm,
    matches,
)
from rig.drivers.scpi import IDN_REPLY, VIRTUAL_RIG
from rig.errors import RigError, SetupError
from rig.links.conversation import Conversation
from rig.links.transport import Link

MAX_VOLTS = 10
MIN_VPP = 0.02
_STEP_S = 0.05
# In the order in which they are set. The load comes first: at its default of 50 Ω, a controller's
# high-impedance input gets twice the voltage, and the specimen twice the force.
_MODE: dict[str, float | str] = {
    "OUTP:LOAD": 9.9e37,
    "FUNC": "SIN",
    "VOLT:UNIT": "VPP",
    "BURS:MODE": "TRIG",
    "BURS:PHAS": 0,
    "TRIG:SOUR": "BUS",
    "BURS:STAT": 1,
}


@dataclass
class _Burst:
    """It started between `sent` and `seen`, and has run from `low` to `high` cycles."""

    cycles: int
    frequency_hz: float
    sent: float = math.inf
    seen: float | None = None
    mishaps: int = 0
    low: int = 0
    high: int = 0
    over: bool = False


class GeneratorDriver:
    capabilities = Capabilities(
        reads_force=False,
        reads_peaks=False,
        reads_faults=False,
        sets_limits=False,
        counts_cycles=False,
        stops_on_count=True,
        tapers=False,
        watchdog=False,
    )

    def __init__(
        self,
        connect: Callable[[], Link],
        retry_s: float,
        newtons_per_volt: float | None,
        pace: Pace,
    ) -> None:
        self._rig = Conversation(connect, "*IDN?", IDN_REPLY, retry_s)
        self._scale = newtons_per_volt or math.nan
        self._pace = pace
        self._aborts = True
        self._prepared = self._muted = False
        self._burst: _Burst | None = None
        self._steps: list[float] = []
        self._stepped = -math.inf
        self._state: list[str] = []

    @property
    def resolution_n(self) -> float:
        return 0.001 * abs(self._scale)

    @property
    def max_poll_s(self) -> float:
        return _STEP_S if self._steps else math.inf

    @property
    def max_burst_s(self) -> float:
        """A dead PC leaves one burst running, and a 33220A cannot end one early."""
        return 600 if self._aborts else 30

    def send(self, *commands: str) -> list[str]:
        """Commands that are safe to repeat. With no checksum, replies must come twice."""
        message = ";".join(
            c if c.startswith("*") else f":{c}" for c in ("*CLS", *commands, "SYST:ERR?")
        )
        *replies, error = self._rig.ask_twice(message, _fields(message))
        if not error.lstrip("+").startswith("0,"):
            raise RigError("command_refused", f"The generator refused {commands[0]}: {error}.")
        return replies

    def identify(self) -> Identity:
        name = self._rig.identity()
        model = re.search(r"\b(33[56]\d\d|332[12]0)[A-Z]\b", name)
        if not model:
            raise SetupError(f"{name} is not a Keysight 33500 or 33220A")
        self._aborts = not model[1].startswith("332")
        virtual = name.startswith(VIRTUAL_RIG)
        if virtual and math.isnan(self._scale):
            self._scale = float(self.send("SIM:SCAL?")[0])
        if math.isnan(self._scale):
            raise SetupError("the station file must give generator.newtons_per_volt")
        return Identity(name, virtual)

    def status(self) -> Status:
        now = self._pace.clock.now
        if self._steps and now() - self._stepped >= 0.9 * _STEP_S:
            self._set("VOLT:OFFS", self._steps[0])
            self._steps, self._stepped = self._steps[1:], now()
        asked = now()
        events, output, offset, *mode = self._read_state()
        intact = all(map(matches, _MODE.values(), mode)) and output == "1"
        fault = "controller_restarted" if self._prepared and not intact else None
        busy = not int(events) & 1
        if self._burst and not self._burst.over:
            self._follow(self._burst, busy, asked, lost=bool(fault))
        force_n = float(offset) * self._scale * (output == "1")
        moving = (busy and not self._muted) or bool(self._steps)
        return Status(moving, self._burst.low if self._burst else 0, fault, force_n)

    def prepare(self, envelope: Envelope, clear_trip: bool) -> None:
        if envelope.highest_n > MAX_VOLTS * abs(self._scale):
            raise RigError(
                "setting_mismatch", "The force limit needs more than the generator's 10 V."
            )
        _, output, _, *mode = self._read_state()
        if output == "1":
            # Changing any of these under load could move the rig.
            for (header, value), reply in zip(_MODE.items(), mode, strict=True):
                confirm(f"With the output on, {header}", value, reply)
        else:
            for header, value in (_MODE | {"VOLT": MIN_VPP, "VOLT:OFFS": 0, "OUTP": 1}).items():
                self._set(header, value)
        self._prepared = True

    def ramp(self, force_n: float, seconds: float) -> None:
        """The offset moves one small step for each poll, so a late poll never makes a jump."""
        self._set("VOLT", MIN_VPP)
        start, end = float(self.send("VOLT:OFFS?")[0]), force_n / self._scale
        steps = math.ceil(seconds / _STEP_S)
        self._steps = [start + (end - start) * step / steps for step in range(1, steps + 1)]

    def arm(self, burst: Burst) -> Ticket:
        command = burst.command
        vpp = command.range_n / abs(self._scale)
        if vpp < MIN_VPP:  # The generator would round it up, and apply that.
            raise RigError(
                "setting_mismatch", f"{vpp:.4f} Vpp is below what the generator can give."
            )
        while not int(self._read_state()[0]) & 1:
            self._pace.sleep(0.5)  # A 33220A plays a muted burst to its end.
        self._set("FREQ", command.frequency_hz)
        self._set("BURS:NCYC", burst.cycles)
        self._set("VOLT", vpp)
        self._burst, self._muted = _Burst(burst.cycles, command.frequency_hz), False
        return {"cycles": burst.cycles}

    def start(self) -> None:
        if self._burst:
            self._burst.sent, self._burst.mishaps = self._pace.clock.now(), self._rig.mishaps
        self._rig.tell("*TRG")

    def halt(self) -> None:
        self._steps, self._muted = [], not self._aborts
        self.send("ABOR" if self._aborts else f"VOLT {MIN_VPP}")
        if self._burst and not self._burst.over:
            self._cut_short(self._burst)

    def count(self, ticket: Ticket) -> Count:
        burst = self._burst
        return Count(burst.low, burst.high) if burst else Count(0, ticket["cycles"])

    def unload(self, seconds: float) -> None:
        if self._read_state()[1] == "1":
            self.ramp(0, seconds)

    def release(self) -> None:
        self._prepared = False
        self._set("OUTP", 0)

    def transfer(self, to_load: bool) -> None:
        raise SetupError("a generator cannot change the control mode; do it at the controller")

    def zero(self) -> float:
        raise SetupError("a generator cannot see the load cell; zero it at the controller")

    def clear_trip(self) -> None:
        raise SetupError("a generator cannot reset a trip; do it at the controller")

    def close(self) -> None:
        self._rig.close()

    def _follow(self, burst: _Burst, busy: bool, asked: float, lost: bool) -> None:
        now = self._pace.clock.now()
        if lost:
            self._cut_short(burst)
        elif busy:
            burst.seen = burst.seen or now
            by_clock = math.floor(max(asked - burst.seen, 0) * burst.frequency_hz)
            burst.low = min(by_clock, burst.cycles - 1)
        elif burst.sent < math.inf:
            had_time = now - burst.sent >= 0.9 * burst.cycles / burst.frequency_hz
            if not had_time:  # The trigger was lost, or someone ended the burst by hand.
                self._cut_short(burst)
                burst.high *= burst.seen is not None
            else:
                sure = burst.seen is not None or burst.mishaps == self._rig.mishaps
                burst.low, burst.high, burst.over = burst.cycles * sure, burst.cycles, True

    def _cut_short(self, burst: _Burst) -> None:
        elapsed_s = self._pace.clock.now() - burst.sent
        by_clock = math.floor(elapsed_s * burst.frequency_hz) + 1 if elapsed_s >= 0 else 0
        burst.high, burst.over = min(by_clock, burst.cycles), True

    def _read_state(self) -> list[str]:
        # *OPC sets bit 0 at once if no burst is playing, and never holds up a later command.
        message = "*CLS;*OPC;*ESR?;:OUTP?;:VOLT:OFFS?;" + ";".join(f":{key}?" for key in _MODE)
        state = self._rig.ask(message, _fields(message))
        if state != self._state:
            self._state = state = self._rig.ask_twice(message, _fields(message))
        return state

    def _set(self, header: str, value: float | str) -> None:
        text = value if isinstance(value, str) else "INF" if value > 1e37 else f"{value:.8g}"
        (reply,) = self.send(f"{header} {text}", f"{header}?")
        # Voltages are kept to four digits.
        resolution = 1e-4 + 5e-4 * abs(float(text)) if header in ("VOLT", "VOLT:OFFS") else 1e-6
        confirm(header, value, reply, resolution)


def _fields(message: str) -> Callable[[str], list[str]]:
    def parse(line: str) -> list[str]:
        fields = line.split(";")
        if len(fields) != message.count("?") or not all(fields):
            raise ValueError(f"garbled reply {line[:80]!r}")
        return fields

    return parse
