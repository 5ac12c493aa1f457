"""The SCPI dialect, which the virtual rig speaks. docs/scpi.md lists its commands."""

import math
import zlib
from collections.abc import Callable

from rig.drivers.driver import (
    Burst,
    Capabilities,
    Count,
    Envelope,
    Identity,
    Status,
    Ticket,
    confirm,
    measured,
)
from rig.errors import RigError
from rig.links.conversation import Conversation
from rig.links.transport import Link

VIRTUAL_RIG = "Beachmark,Virtual"
IDN_REPLY = r"[^,;]+(,[^,;]*){3}"

_MOVING = 0b1_0000_0010  # STATus:OPERation bits: 1 ramping, 8 cycling.
_TRIPS = {
    "NONE": None,
    "EST": "emergency_stop",
    "OIL": "oil_fault",
    "DISP": "travel_limit",
    "UPP": "force_limit",
    "LOW": "low_force_limit",
    "WATC": "watchdog",
}


class ScpiDriver:
    capabilities = Capabilities(
        reads_force=True,
        reads_peaks=True,
        reads_faults=True,
        sets_limits=True,
        counts_cycles=True,
        stops_on_count=True,
        tapers=True,
        watchdog=True,
    )
    max_poll_s = math.inf
    max_burst_s = math.inf
    resolution_n = 1.5

    def __init__(self, connect: Callable[[], Link], retry_s: float) -> None:
        self._rig = Conversation(connect, "*IDN?", IDN_REPLY, retry_s)
        self._session: str | None = None
        self._counter_at_arming: int | None = None

    def send(self, *commands: str) -> list[str]:
        """Send commands that are safe to repeat, as one message, and return their replies."""
        *replies, error = self._ask("*CLS", *commands, "SYST:ERR?")
        if not error.lstrip("+").startswith("0,"):
            raise RigError("command_refused", f"The rig refused {'; '.join(commands)}: {error}.")
        return replies

    def identify(self) -> Identity:
        name = self._rig.identity()
        self._session, offset = self._ask("SYST:SESS?", "CAL:ZERO:OFFS?")
        return Identity(name, name.startswith(VIRTUAL_RIG), self._session, measured(offset))

    def status(self) -> Status:
        condition, counter, session, trip, mode, *readings = self._ask(
            "STAT:OPER:COND?", "COUN?", "SYST:SESS?", "SYST:TRIP?", "CONT:MODE?", "MEAS:ALL?"
        )
        fault = _TRIPS.get(trip, "rig_fault") or (None if mode == "LOAD" else "wrong_mode")
        done = 0 if self._counter_at_arming is None else int(counter) - self._counter_at_arming
        if session != self._session:
            fault, done = "controller_restarted", 0
        values = map(measured, readings[0].split(","))
        return Status(bool(int(condition) & _MOVING), done, fault, *values)

    def prepare(self, envelope: Envelope, clear_trip: bool) -> None:
        if clear_trip:
            self.clear_trip()
        self.send("LIM:DISP MAX")
        limits: dict[str, float | str] = {
            "LIM:FORC:UPP": envelope.highest_n,
            "LIM:FORC:LOW": envelope.lowest_n,
            "SYST:WATC": envelope.watchdog_s,
            "RAMP:TIME": envelope.ramp_s,
        }
        if envelope.displacement_mm:
            limits["LIM:DISP"] = envelope.displacement_mm
        self._set(limits)
        if self.status().fault is None:
            self._set({"OUTP": 1})

    def ramp(self, force_n: float, seconds: float) -> None:
        self._set({"FORC": force_n, "RAMP:TIME": seconds})
        self.send("INIT:RAMP")

    def arm(self, burst: Burst) -> Ticket:
        self._set(
            {
                "FORC:AMPL": burst.command.amplitude_n,
                "FREQ": burst.command.frequency_hz,
                "BURS:NCYC": burst.cycles,
                "BURS:TAP": burst.taper_cycles,
                "BURS:TYPE": "OVER" if burst.overload else "BASE",
            }
        )
        (counter,) = self.send("ABOR", "INIT", "COUN?")
        self._counter_at_arming = int(counter)
        return {"session": self._session, "counter": int(counter), "cycles": burst.cycles}

    def start(self) -> None:
        # The query has the message acknowledged at once, so that TCP holds back no later one.
        self._rig.tell("*TRG;*STB?", replies=True)

    def halt(self) -> None:
        self._ask("ABOR")

    def count(self, ticket: Ticket) -> Count:
        session, counter = self._ask("SYST:SESS?", "COUN?")
        if session != ticket["session"]:
            return Count(0, ticket["cycles"])
        done = int(counter) - ticket["counter"]
        if not 0 <= done <= ticket["cycles"]:
            # Something else has cycled this rig since, perhaps with another specimen in it.
            return Count(0, max(done, ticket["cycles"]))
        return Count(done, done)

    def unload(self, seconds: float) -> None:
        self._ask(f"RAMP:TIME {seconds:.9g}", "OUTP 0")

    def release(self) -> None:
        """Unloading has switched the output off already."""

    def transfer(self, to_load: bool) -> None:
        self._set({"CONT:MODE": "LOAD" if to_load else "POS"})

    def zero(self) -> float:
        return float(self.send("CAL:ZERO", "CAL:ZERO:OFFS?")[0])

    def clear_trip(self) -> None:
        self.send("SYST:TRIP:CLE")

    def close(self) -> None:
        self._rig.close()

    def _set(self, settings: dict[str, float | str]) -> None:
        commands = [
            f"{header} {value if isinstance(value, str) else format(value, '.10g')}"
            for header, value in settings.items()
        ]
        replies = self.send(*commands, *(f"{header}?" for header in settings))
        for (header, value), reply in zip(settings.items(), replies, strict=True):
            confirm(header, value, reply)

    def _ask(self, *commands: str) -> list[str]:
        message = ";".join(c if c.startswith("*") else f":{c}" for c in (*commands, "SYST:CHEC?"))
        expected = sum("?" in command for command in commands)

        def parse(line: str) -> list[str]:
            body, _, checksum = line.rpartition(";")
            replies = body.split(";") if body else []
            if int(checksum) != zlib.crc32(body.encode()) or len(replies) != expected:
                raise ValueError(f"garbled reply {line[:80]!r}")
            return replies

        return self._rig.ask(message, parse)
