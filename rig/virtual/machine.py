"""A simulated servo-hydraulic machine, whatever dialect commands it."""

import math
import random
import threading
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass

from rig.clock import Clock
from rig.virtual.specimen import Mounting, VirtualSpecimen

MAX_FORCE_N = 10_000
TRAVEL_MM = 50
NOISE_N = 0.2


@dataclass
class Ramp:
    from_n: float
    to_n: float
    started: float
    seconds: float


@dataclass
class Wave:
    """`cycles` may be infinite. A cycle counts at its peak, a quarter of the way in."""

    amplitude_n: float
    frequency_hz: float
    cycles: float
    taper_cycles: int = 0
    overload: bool = False
    started: float = 0
    phase: float = 0
    done: int = 0


class Machine:
    """State moves on only in `advance`. Whoever calls anything here holds `lock`.

    The watchdog runs on `wall`, so that a hastened clock does not hasten it.
    """

    def __init__(self, clock: Clock, wall: Callable[[], float] = time.monotonic) -> None:
        self.clock = clock
        self.lock = threading.Condition()
        self.specimen = VirtualSpecimen(Mounting())
        self.bandwidth_hz = 60.0
        self.drift_n = 0.0
        """An error in the mean of every wave, as from a valve that warms up."""
        self.dead_weight_n = 0.0
        """What the load cell shows with no force on the specimen."""
        self.overload_hz = 0.5
        """In a dialect that cannot name a burst's kind, waves at this frequency are overloads."""
        self.hardware_fault: str | None = None
        self.base_cycles = self.overload_cycles = 0
        self.peak_force_n = 0.0
        self.restarts = 0
        self._wall = wall
        self._power_on()

    def _power_on(self) -> None:
        self.session = uuid.uuid4().hex[:12].upper()
        self.counter = 0
        self.level_n = self.position_mm = self.zero_offset_n = 0.0
        self.load_control = True
        self.active = False
        self.ramp: Ramp | None = None
        self.wave: Wave | None = None
        self.last_cycle: tuple[float, float] | None = None
        self.trip = self.hardware_fault
        self.upper_n, self.lower_n = float(MAX_FORCE_N), -float(MAX_FORCE_N)
        self.travel_mm = float(TRAVEL_MM)
        self.watchdog_s = 0.0
        self.unload_s = 5.0
        self._heard = self._wall()

    def restart(self) -> None:
        """A power cut: the load drops, and the controller forgets its count and settings."""
        self.advance()
        self.restarts += 1
        self._power_on()

    def fail(self, fault: str | None) -> None:
        """Raise `emergency_stop` or `oil_fault`, or with None take its cause away."""
        self.advance()
        self.hardware_fault = fault
        if fault:
            self.drop(fault)

    def heard(self) -> None:
        self._heard = self._wall()

    @property
    def moving(self) -> bool:
        return bool(self.ramp or self.wave)

    @property
    def force_n(self) -> float:
        """The true force now."""
        if not self.wave:
            return self.level_n
        swing_n = self._amplitude_n(self.wave, int(self.wave.phase))
        return self.level_n + self.drift_n + swing_n * math.sin(2 * math.pi * self.wave.phase)

    @property
    def displacement_mm(self) -> float:
        if self.specimen.broken:
            return self.travel_mm
        return self.position_mm + self.force_n * self.specimen.compliance_mm_per_n

    @property
    def cell_error_n(self) -> float:
        """Shown force less true force. The servo loop closes on the shown one."""
        return self.dead_weight_n - self.zero_offset_n

    def shown(self, force_n: float) -> float:
        """A load-cell reading. Its noise depends on the state alone, so that runs repeat."""
        noise = random.Random(f"{self.specimen.cycles} {force_n:.3f}").gauss(0, NOISE_N)
        return force_n + self.cell_error_n + noise

    def start_ramp(self, shown_n: float, seconds: float) -> None:
        self.ramp = Ramp(self.level_n, shown_n - self.cell_error_n, self.clock.now(), seconds)

    def jump_to(self, force_n: float) -> None:
        self.level_n = force_n
        if self.active:
            self._bear(force_n, force_n)

    def start_wave(self, wave: Wave) -> None:
        wave.started = self.clock.now()
        self.wave, self.last_cycle = wave, None

    def halt(self) -> None:
        """A wave falls back to its mean; a ramp stays where it is."""
        self.ramp = self.wave = None

    def unload(self) -> None:
        self.halt()
        self.active = False
        if self.load_control and self.level_n != -self.cell_error_n:
            self.start_ramp(0, self.unload_s)

    def advance(self) -> None:
        now = self.clock.now()
        if self.ramp:
            self._advance_ramp(self.ramp, now)
        if self.wave:
            self._advance_wave(self.wave, now)
        if self.active and 0 < self.watchdog_s < self._wall() - self._heard:
            self.trip = "watchdog"
            self.unload()

    def _advance_ramp(self, ramp: Ramp, now: float) -> None:
        share = min((now - ramp.started + 1e-5) / ramp.seconds, 1)
        self.level_n = ramp.to_n if share == 1 else ramp.from_n + share * (ramp.to_n - ramp.from_n)
        if share == 1:
            self.ramp = None
        if self.active:
            self._bear(self.level_n, self.level_n)

    def _advance_wave(self, wave: Wave, now: float) -> None:
        wave.phase = min((now - wave.started + 1e-5) * wave.frequency_hz, wave.cycles)
        peaks = int(min(wave.phase + 0.75, wave.cycles))
        while self.wave and wave.done < peaks:
            count = 1 if wave.done < wave.taper_cycles else peaks - wave.done
            mean_n, amplitude_n = self.level_n + self.drift_n, self._amplitude_n(wave, wave.done)
            peak_n, valley_n = mean_n + amplitude_n, mean_n - amplitude_n
            if not self._bear(peak_n, valley_n):
                wave.phase = wave.done
                return
            count = self.specimen.cycle(peak_n, valley_n, count, wave.overload)
            wave.done += count
            self.counter += count
            self.base_cycles += 0 if wave.overload else count
            self.overload_cycles += count if wave.overload else 0
            self.last_cycle = peak_n, valley_n
            if self.specimen.broken:
                wave.phase = wave.done
                self.drop("travel_limit")
        if wave.phase >= wave.cycles:
            self.wave = None

    def _amplitude_n(self, wave: Wave, cycle: int) -> float:
        """The actuator is a first-order lag."""
        taper = min((cycle + 1) / (wave.taper_cycles + 1), 1)
        return taper * wave.amplitude_n / math.hypot(1, wave.frequency_hz / self.bandwidth_hz)

    def _bear(self, peak_n: float, valley_n: float) -> bool:
        """Apply a force, unless a limit trips on the way to it."""
        upper_n = self.upper_n - self.cell_error_n
        self.peak_force_n = max(self.peak_force_n, min(peak_n, upper_n))
        stretch_mm = max(peak_n, -valley_n) * self.specimen.compliance_mm_per_n
        if peak_n > upper_n + 1e-6:
            self.drop("force_limit")
        elif valley_n + self.cell_error_n < self.lower_n:
            self.drop("low_force_limit")
        elif self.specimen.broken or abs(self.position_mm) + stretch_mm > self.travel_mm:
            self.drop("travel_limit")
        else:
            return True
        return False

    def drop(self, trip: str) -> None:
        """The hydraulics go off."""
        self.halt()
        self.trip, self.active, self.level_n = trip, False, 0.0
