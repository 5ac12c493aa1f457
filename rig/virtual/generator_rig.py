"""The virtual rig behind a function generator, with that instrument's traps left in."""

import math
from collections.abc import Callable
from typing import Any

from rig.virtual.machine import Machine, Wave
from rig.virtual.scpi_instrument import ScpiInstrument
from rig.virtual.scpi_syntax import Keyword, Numeric, ScpiError, boolean
from rig.virtual.simulation_commands import add_simulation_commands

NEWTONS_PER_VOLT = 1000.0
_INFINITY = 9.9e37
_DEFAULTS = {
    "load": 50.0,
    "function": "SIN",
    "frequency_hz": 1000.0,
    "unit": "VPP",
    "vpp": 0.1,
    "offset": 0.0,
    "mode": "TRIG",
    "cycles": 1,
    "phase": 0.0,
    "source": "IMM",
    "burst": False,
    "output": False,
}


class GeneratorRig(ScpiInstrument):
    """It starts set for a 50 Ω load, which doubles the force, and plays on without end unless it
    is in burst mode with a bus trigger. The 33220A has no ABORt. `largest_step_n` is the worst
    jump that the offset has made.
    """

    def __init__(self, machine: Machine, model: str = "33511B") -> None:
        super().__init__(machine, f"Beachmark,Virtual {model},0,1.0")
        self.largest_step_n = 0.0
        self._burst_end = -math.inf
        self.reset()
        most_cycles = 50_000 if model == "33220A" else 100_000_000
        ohms = Numeric(1, 10_000, 50)
        settings: dict[str, tuple[str, Callable[[str], Any]]] = {
            "OUTPut#:LOAD": ("load", lambda t: _INFINITY if t[:3].upper() == "INF" else ohms(t)),
            "[SOURce#]:FUNCtion": ("function", Keyword(("SINusoid", "SQUare", "DC"))),
            "[SOURce#]:FREQuency": ("frequency_hz", Numeric(1e-6, 2e7, 1000, "HZ")),
            "[SOURce#]:VOLTage:UNIT": ("unit", Keyword(("VPP", "VRMS"))),
            "[SOURce#]:VOLTage": ("vpp", Numeric(0.002, 20, 0.1)),
            "[SOURce#]:VOLTage:OFFSet": ("offset", Numeric(-10, 10, 0)),
            "[SOURce#]:BURSt:MODE": ("mode", Keyword(("TRIGgered", "GATed"))),
            "[SOURce#]:BURSt:NCYCles": ("cycles", Numeric(1, most_cycles, 1, whole=True)),
            "[SOURce#]:BURSt:PHASe": ("phase", Numeric(-360, 360, 0)),
            "TRIGger#:SOURce": ("source", Keyword(("IMMediate", "BUS", "EXTernal"))),
            "[SOURce#]:BURSt:STATe": ("burst", boolean),
            "OUTPut#": ("output", boolean),
        }
        for header, (name, parameter) in settings.items():
            self.command(header, lambda value, name=name: self._change(name, value), parameter)
            self.command(f"{header}?", lambda name=name: self._values[name])
        self.command("*TRG", self._trigger)
        self.command("[SOURce#]:APPLy:SINusoid", self._apply)
        self.command("SIMulation:SCALe?", lambda: NEWTONS_PER_VOLT)
        if model != "33220A":
            self.command("ABORt", self._abort)
        add_simulation_commands(self)

    def reset(self) -> None:
        self._values: dict[str, Any] = dict(_DEFAULTS)
        self._abort()
        self._drive()

    def busy(self) -> bool:
        return self.machine.clock.now() < self._burst_end - 1e-5

    @property
    def _newtons_per_volt(self) -> float:
        """The source is 50 Ω, and the controller's input draws nothing."""
        return NEWTONS_PER_VOLT * (1 + 50 / float(self._values["load"]))

    def _change(self, name: str, value: object) -> None:
        values = self._values
        values[name] = value
        room = (10 if values["load"] > 1e37 else 5) - abs(values["offset"])
        if values["vpp"] / 2 > room + 0.011:
            values["vpp"] = max(2 * room, 0.002)
            self.queue_error(-222)
        if name in ("vpp", "output", "burst", "source"):
            self.machine.halt()
        self._drive()

    def _drive(self) -> None:
        machine, values = self.machine, self._values
        machine.active = values["output"] and not machine.trip
        level_n = values["offset"] * self._newtons_per_volt * machine.active
        self.largest_step_n = max(self.largest_step_n, abs(level_n - machine.level_n))
        machine.jump_to(level_n)
        if machine.active and not (values["burst"] and values["source"] != "IMM"):
            self._play(math.inf)

    def _play(self, cycles: float) -> None:
        frequency_hz, machine = self._values["frequency_hz"], self.machine
        amplitude_n = self._values["vpp"] / 2 * self._newtons_per_volt
        overload = frequency_hz == machine.overload_hz
        machine.start_wave(Wave(amplitude_n, frequency_hz, cycles, overload=overload))

    def _trigger(self) -> None:
        values = self._values
        if self.busy() or not values["burst"] or values["source"] != "BUS":
            raise ScpiError(-211)
        self._burst_end = self.machine.clock.now() + values["cycles"] / values["frequency_hz"]
        if self.machine.active:
            self._play(values["cycles"])

    def _abort(self) -> None:
        self._burst_end = -math.inf
        self.machine.halt()

    def _apply(self) -> None:
        self._values |= {"source": "IMM", "burst": False, "frequency_hz": 1000.0}
        self._change("output", True)
