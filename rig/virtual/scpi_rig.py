"""The virtual rig's own SCPI command tree. docs/scpi.md describes it."""

import zlib

from rig.virtual.machine import MAX_FORCE_N, TRAVEL_MM, Machine, Wave
from rig.virtual.scpi_instrument import ScpiInstrument
from rig.virtual.scpi_syntax import Keyword, Numeric, ScpiError, boolean
from rig.virtual.simulation_commands import BURST_TYPE, CYCLES, FORCE, add_simulation_commands

_TRIPS = {
    "watchdog": "WATC",
    "emergency_stop": "EST",
    "oil_fault": "OIL",
    "travel_limit": "DISP",
    "force_limit": "UPP",
    "low_force_limit": "LOW",
}
_MODE = Keyword(("LOAD", "POSition"))

# Header, attribute and range. The first group belongs to the instrument, the second to the machine.
_SETTINGS = (
    ("[SOURce#]:FORCe[:LEVel]", "target_n", FORCE),
    ("[SOURce#]:FORCe:AMPLitude", "amplitude_n", Numeric(0, MAX_FORCE_N, 0, "N")),
    ("[SOURce#]:FREQuency", "frequency_hz", Numeric(0.01, 100, 1, "HZ")),
    ("[SOURce#]:BURSt:NCYCles", "cycles", CYCLES),
    ("[SOURce#]:BURSt:TAPer", "taper_cycles", Numeric(0, 100, 0, whole=True)),
)
_MACHINE_SETTINGS = (
    ("[SOURce#]:RAMP:TIME", "unload_s", Numeric(0.1, 3600, 5, "S")),
    ("LIMit:FORCe:UPPer", "upper_n", Numeric(0, MAX_FORCE_N, MAX_FORCE_N, "N")),
    ("LIMit:FORCe:LOWer", "lower_n", Numeric(-MAX_FORCE_N, 0, -MAX_FORCE_N, "N")),
    ("LIMit:DISPlacement", "travel_mm", Numeric(0.01, TRAVEL_MM, TRAVEL_MM, "MM")),
    ("SYSTem:WATChdog", "watchdog_s", Numeric(0, 3600, 3, "S")),
)


class ScpiRig(ScpiInstrument):
    target_n: float
    amplitude_n: float
    frequency_hz: float
    cycles: int
    taper_cycles: int

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine, "Beachmark,Virtual rig,0,1.0")
        self.reset()
        for owner, settings in ((self, _SETTINGS), (machine, _MACHINE_SETTINGS)):
            for header, name, parameter in settings:
                self.setting(header, owner, name, parameter)
        self.setting("[SOURce#]:BURSt:TYPE", self, "burst_type", BURST_TYPE)
        self._add_motion()
        self._add_readings()
        add_simulation_commands(self)

    def reset(self) -> None:
        for owner, settings in ((self, _SETTINGS), (self.machine, _MACHINE_SETTINGS)):
            for _, name, parameter in settings:
                setattr(owner, name, parameter.default)
        self.burst_type = "BASE"
        self._switch(False)

    def operation_condition(self) -> int:
        machine = self.machine
        return 2 * bool(machine.ramp) + 32 * bool(self._armed) + 256 * bool(machine.wave)

    def questionable_condition(self) -> int:
        return 512 * bool(self.machine.trip)

    def _add_motion(self) -> None:
        machine = self.machine
        self.command("OUTPut#[:STATe]", self._switch, boolean)
        self.command("OUTPut#[:STATe]?", lambda: machine.active)
        self.command("INITiate:RAMP", self._ramp)
        self.command("INITiate[:IMMediate]", self._arm)
        self.command("*TRG", self._trigger)
        self.command("ABORt", self._abort)
        self.command("CONTrol:MODE", self._transfer, _MODE)
        self.command("CONTrol:MODE?", lambda: "LOAD" if machine.load_control else "POS")
        self.command("CALibration:ZERO", self._zero)
        self.command("SYSTem:TRIP:CLEar", self._clear_trip)

    def _add_readings(self) -> None:
        machine = self.machine
        names = ("FORCe", "DISPlacement", "PEAK", "VALLey", "STRoke")
        for at, name in enumerate(names):
            self.command(f"MEASure:{name}?", lambda at=at: self._readings()[at])
        self.command("MEASure:ALL?", self._readings)
        self.command("COUNt[:TOTal]?", lambda: machine.counter)
        self.command("CALibration:ZERO:OFFSet?", lambda: machine.zero_offset_n)
        self.command("SYSTem:TRIP?", lambda: _TRIPS.get(machine.trip or "", "NONE"))
        self.command("SYSTem:SESSion?", lambda: machine.session)
        self.command("SYSTem:CHECksum?", lambda: zlib.crc32(";".join(self.replies).encode()))

    def _readings(self) -> tuple[float | None, ...]:
        machine = self.machine
        now = round(machine.shown(machine.force_n), 3), round(machine.displacement_mm, 5)
        if machine.last_cycle is None:
            return *now, None, None, None
        peak_n, valley_n = machine.last_cycle
        stroke_mm = round((peak_n - valley_n) * machine.specimen.compliance_mm_per_n, 7)
        return *now, round(machine.shown(peak_n), 3), round(machine.shown(valley_n), 3), stroke_mm

    def _switch(self, on: bool) -> None:
        machine = self.machine
        if not on:
            self._armed: Wave | None = None
            if machine.active or not machine.ramp:
                machine.unload()
        elif machine.trip or not machine.load_control:
            raise ScpiError(-221)
        else:
            machine.active = True

    def _ramp(self) -> None:
        machine = self.machine
        within = machine.lower_n <= self.target_n <= machine.upper_n
        if not machine.active or machine.wave or self._armed or not within:
            raise ScpiError(-221)
        machine.start_ramp(self.target_n, machine.unload_s)

    def _arm(self) -> None:
        machine = self.machine
        if self._armed or machine.moving:
            raise ScpiError(-213)
        largest_n = abs(machine.level_n + machine.cell_error_n) + self.amplitude_n
        if not machine.active or largest_n > max(machine.upper_n, -machine.lower_n) + 1e-3:
            raise ScpiError(-221)
        self._armed = Wave(
            self.amplitude_n,
            self.frequency_hz,
            self.cycles,
            self.taper_cycles,
            overload=self.burst_type == "OVER",
        )

    def _trigger(self) -> None:
        wave, self._armed = self._armed, None
        if not wave or not self.machine.active:
            raise ScpiError(-211)
        self.machine.start_wave(wave)

    def _abort(self) -> None:
        self._armed = None
        if self.machine.active:  # Nothing interrupts unloading.
            self.machine.halt()

    def _transfer(self, mode: str) -> None:
        """The new loop takes the present feedback as its set point, so nothing jumps."""
        if self.machine.moving or self.machine.active:
            raise ScpiError(-221)
        self.machine.load_control = mode == "LOAD"

    def _zero(self) -> None:
        machine = self.machine
        if machine.load_control:  # The loop would chase the new zero.
            raise ScpiError(-221)
        machine.zero_offset_n = machine.force_n + machine.dead_weight_n

    def _clear_trip(self) -> None:
        if self.machine.hardware_fault is None:
            self.machine.trip = None
