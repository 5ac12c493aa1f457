"""The Instron 8800-family dialect, as the ISIS facility's public drivers use it.

Never tried on a real controller. docs/drivers.md says what is known and what is assumed.
"""

import math
from dataclasses import dataclass

from rig.drivers.driver import Burst, Capabilities, Count, Envelope, Identity, Status, Ticket
from rig.drivers.instron_wire import KEEP_ALIVE_S, InstronWire
from rig.errors import RigError, SetupError
from rig.station import InstronSettings

POSITION, LOAD, STRAIN = 1, 2, 3
_RELATIVE, _ABSOLUTE = 0, 3
_RAMPING = 1
_ARMED = 2
# Replies to Q200. Its writes are numbered differently: 0 aborts, 1 starts and 4 finishes.
_STOPPED, _RUNNING, _HOLDING, _FINISHING, _ABORTED = range(5)
_MIN_POLL_S = 0.2
_START_WAIT_S = 1
_FINISH_S = 5
_FAULT_CODES = {0: None, 15: None, 1: "travel_limit", 3: "emergency_stop", 6: "emergency_stop"}
_FAULT_CODES |= dict.fromkeys((7, 8, 10, 11, 12, 13, 14), "oil_fault")


@dataclass
class _Wave:
    """This process's burst. `below` is the last time and quarter count short of the target."""

    quarters: int
    frequency_hz: float
    below: tuple[float, float]
    started: float = -math.inf
    stopped_itself: bool = False


class InstronDriver:
    capabilities = Capabilities(
        reads_force=True,
        reads_peaks=False,
        reads_faults=True,
        sets_limits=False,
        counts_cycles=True,
        stops_on_count=False,
        tapers=False,
        watchdog=False,
    )
    max_poll_s = KEEP_ALIVE_S
    max_burst_s = 3600.0  # At any frequency, far inside the counter's 2^29 quarters.

    def __init__(self, wire: InstronWire, settings: InstronSettings, zero_offset_n: float) -> None:
        self._wire = wire
        self._settings = settings
        self._offset_n = zero_offset_n
        self._scale_n = 0.0
        self._wave: _Wave | None = None
        self._ramp: tuple[float, float] | None = None
        self._cycling = False
        self._halted: float | None = None
        self._polled = -math.inf

    @property
    def resolution_n(self) -> float:
        return 1e-4 * abs(self._scale_n)

    def identify(self) -> Identity:
        full_scale_n = self._wire.read(f"Q308,{LOAD}")
        if full_scale_n <= 0:
            raise RigError("rig_fault", f"The load channel's full scale reads {full_scale_n:g} N.")
        self._scale_n = -full_scale_n if self._settings.inverted else full_scale_n
        name = f"Instron controller, {full_scale_n:g} N full scale"
        return Identity(name, zero_offset_n=self._offset_n)

    def status(self) -> Status:
        wire = self._wire
        wire.wait_until(self._polled + _MIN_POLL_S)
        wire.keep_alive()
        self._polled = wire.now()
        word = int(wire.read("Q22"))
        fault = _FAULT_CODES.get(word >> 9 & 15, "rig_fault") or (
            "actuator_off" if word & 8 else None
        )
        fault = fault or (None if wire.read("Q300") == LOAD else "wrong_mode")
        feedback = wire.glance(f"Q134,{LOAD},0")
        cycling, done = self._follow_wave(fault)
        moving = self._follow_ramp(feedback) or cycling
        force_n = feedback * self._scale_n - self._offset_n
        return Status(moving, done, fault, force_n if self._settings.check_feedback else None)

    def prepare(self, envelope: Envelope, clear_trip: bool) -> None:
        if envelope.highest_n > abs(self._scale_n):
            raise RigError(
                "setting_mismatch",
                f"The force limit is above the load cell's full scale, {abs(self._scale_n):g} N.",
            )

    def ramp(self, force_n: float, seconds: float) -> None:
        wire = self._wire
        target = (force_n + self._offset_n) / self._scale_n
        if wire.read("Q1"):
            wire.write("C1,0", urgent=True)
        # A start leaves ramps relative, and a relative one would add to the present load.
        wire.set(f"2,{LOAD}", _ABSOLUTE)
        wire.set(f"86,{LOAD}", seconds, decimals=6)
        wire.set(f"4,{LOAD}", target, decimals=10)
        wire.wait_for_turn()
        self._ramp = target, wire.now() + seconds
        wire.write("C1,1")

    def arm(self, burst: Burst) -> Ticket:
        wire, command = self._wire, burst.command
        swing_n = command.range_n if self._settings.amplitude == "full" else command.amplitude_n
        wire.set(f"201,{LOAD}", 0)
        wire.set(f"202,{LOAD}", command.frequency_hz, decimals=6)
        wire.set(f"203,{LOAD}", swing_n / abs(self._scale_n), decimals=10)
        wire.set("209", 4 * burst.cycles)
        for channel in (POSITION, LOAD, STRAIN):
            wire.set(f"2,{channel}", _RELATIVE)
        for message in ("C200,0", "C212,0", "C213,3", "C214,0"):
            wire.write(message)
        wire.set("212", _ARMED)
        if wire.read("Q210") != 0:
            raise RigError("setting_mismatch", "Arming did not zero the cycle counter.")
        wire.wait_for_turn(_START_WAIT_S)
        self._wave = _Wave(4 * burst.cycles, command.frequency_hz, (wire.now(), 0))
        self._halted = None
        return {"cycles": burst.cycles, "frequency_hz": command.frequency_hz, "armed": wire.now()}

    def start(self) -> None:
        self._cycling = True
        self._wire.write("C200,1")
        if self._wave:
            self._wave.started = self._wire.now()

    def halt(self) -> None:
        wire = self._wire
        if self._cycling or (not self._ramp and wire.read("Q200") in (_RUNNING, _HOLDING)):
            wire.write("C200,4", urgent=True)
        if self._ramp or wire.read("Q1") == _RAMPING:
            wire.write("C1,0", urgent=True)
        self._ramp, self._halted = None, wire.now()

    def count(self, ticket: Ticket) -> Count:
        wire, target = self._wire, 4 * ticket["cycles"]
        quarters = int(wire.rig.ask_twice("Q210", int))
        since, counted = self._wave.below if self._wave else (ticket["armed"], 0)
        by_clock = math.ceil(counted / 4 + (wire.now() - since) * ticket["frequency_hz"]) + 1
        forgotten = quarters < counted or (quarters == 0 and wire.read("Q212") != _ARMED)
        if forgotten or wire.read("Q209") != target:
            return Count(0, max(by_clock, 1))
        if quarters == target and not (self._wave and self._wave.stopped_itself):
            # A counter may freeze at its target while the wave goes on.
            return Count(ticket["cycles"], max(by_clock, ticket["cycles"]))
        return Count(quarters // 4, math.ceil(quarters / 4))

    def unload(self, seconds: float) -> None:
        # In any other mode, C1,1 would start a ramp on a channel whose target is not ours.
        if self.status().fault is None:
            self.ramp(0, seconds)

    def release(self) -> None:
        for channel in (POSITION, LOAD, STRAIN) if self._wire.engaged else ():
            self._wire.set(f"2,{channel}", _ABSOLUTE)

    def transfer(self, to_load: bool) -> None:
        self._wire.set("300", LOAD if to_load else POSITION)

    def zero(self) -> float:
        """The dialect has no known command to balance the cell, so the driver keeps the offset."""
        readings = sorted(self._wire.glance(f"Q134,{LOAD},0") for _ in range(5))
        self._offset_n = readings[2] * self._scale_n
        return self._offset_n

    def clear_trip(self) -> None:
        raise SetupError("an Instron's trips are reset at its own buttons")

    def close(self) -> None:
        self._wire.rig.close()

    def _follow_wave(self, fault: str | None) -> tuple[bool, int]:
        wire, wave = self._wire, self._wave
        asked, state = wire.now(), wire.read("Q200")
        # The count moves on, so two replies need not agree; a garbled one must not raise it.
        counts = [wire.glance("Q210") for _ in range(2)] if wave else [0]
        quarters = min(counts)
        if wave and max(counts) < wave.quarters and quarters >= wave.below[1]:
            wave.below = asked, max(counts)
        elif wave and quarters == wave.quarters and self._halted is None and not fault:
            wave.stopped_itself = state in (_STOPPED, _HOLDING)
        starting = (
            wave is not None and self._halted is None and asked < wave.started + _START_WAIT_S
        )
        self._cycling = state not in (_STOPPED, _ABORTED, 5) or starting
        if self._cycling and self._halted is not None:
            self._insist(state, asked - self._halted)
        return self._cycling, int(quarters // 4)

    def _insist(self, state: float, waited_s: float) -> None:
        """A wave that does not finish is aborted; if even that fails, the pressure is dropped."""
        allowed_s = _FINISH_S + (2 / self._wave.frequency_hz if self._wave else 0)
        if waited_s > allowed_s + _FINISH_S:
            self._wire.write("C23,0", urgent=True)
        if waited_s > allowed_s:
            self._wire.write("C200,0", urgent=True)
        elif state != _FINISHING:
            self._wire.write("C200,4", urgent=True)

    def _follow_ramp(self, feedback: float) -> bool:
        wire = self._wire
        state = wire.read("Q1")
        if self._ramp is None:
            if state == _RAMPING and self._halted is not None:
                wire.write("C1,0", urgent=True)
            return state == _RAMPING
        target, end = self._ramp
        # A ramp to where the load already is may never report its end.
        arrived = abs(feedback - target) <= 1e-5 + 0.002 * abs(target)
        if wire.now() < end - 1e-6 or (state == _RAMPING and not arrived):
            return True
        if state:
            wire.write("C1,0", urgent=True)
        self._ramp = None
        return False
