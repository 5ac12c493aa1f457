"""The SIMulation subsystem, which every virtual SCPI instrument has."""

from dataclasses import astuple

from rig.virtual.machine import MAX_FORCE_N
from rig.virtual.scpi_instrument import ScpiInstrument
from rig.virtual.scpi_syntax import Keyword, Numeric, ScpiError
from rig.virtual.specimen import Mounting, VirtualSpecimen

FORCE = Numeric(-MAX_FORCE_N, MAX_FORCE_N, 0, "N")
BURST_TYPE = Keyword(("BASE", "OVERload"))
CYCLES = Numeric(1, 1_000_000_000, 1, whole=True)
_ANY = Numeric(1e-12, 1e9, 1)


def add_simulation_commands(instrument: ScpiInstrument) -> None:
    """What no real rig has: a specimen to mount, and the truth about it."""
    machine = instrument.machine

    def mount(*values: float) -> None:
        seed, *rest, bandwidth_hz = values
        mounting = Mounting(int(seed), *rest)
        if machine.moving or mounting.notch_depth_mm >= mounting.diameter_mm / 2:
            raise ScpiError(-221)
        machine.specimen, machine.bandwidth_hz = VirtualSpecimen(mounting), bandwidth_hz
        if machine.trip == "travel_limit":
            machine.trip = None

    def age(to_cycles: int, peak_n: float, valley_n: float, count: int, kind: str) -> None:
        """Base cycles stop at `to_cycles`, so that a repeated message adds none."""
        overload = kind == "OVER"
        count = count if overload else min(count, to_cycles - machine.specimen.cycles)
        machine.specimen.cycle(peak_n, valley_n, count, overload)

    whole = Numeric(0, 1e13, 0, whole=True)
    mounting = (whole, _ANY, _ANY, Numeric(0, 90, 45), _ANY, _ANY, _ANY)
    command = instrument.command
    command("SIMulation:MOUNt", mount, *mounting)
    command(
        "SIMulation:MOUNt?", lambda: (*astuple(machine.specimen.mounting), machine.bandwidth_hz)
    )
    command("SIMulation:AGE", age, whole, FORCE, FORCE, CYCLES, BURST_TYPE)
    command("SIMulation:SPEed?", lambda: machine.clock.speed)
    command("SIMulation:CRACk?", lambda: (machine.specimen.site_mm, *machine.specimen.reach_mm))
    command("SIMulation:TRUTh?", lambda: (machine.specimen.cycles, machine.specimen.n_0_5))
    faults = {"NONE": None, "EST": "emergency_stop", "OIL": "oil_fault"}
    fault = Keyword(("NONE", "ESTop", "OIL"))
    command("SIMulation:FAULt", lambda name: machine.fail(faults[name]), fault)
    command("SIMulation:RESTart", machine.restart)
    instrument.setting("SIMulation:DRIFt", machine, "drift_n", FORCE)
    instrument.setting("SIMulation:WEIGht", machine, "dead_weight_n", FORCE)
    instrument.setting("SIMulation:OVERload", machine, "overload_hz", Numeric(0, 100, 0.5, "HZ"))
