"""The dialects by name: each one's driver, its virtual rig, and what it cannot protect against."""

from collections.abc import Callable
from functools import partial

from rig.control.requests import Pace
from rig.drivers.driver import Capabilities, Driver
from rig.drivers.generator import GeneratorDriver
from rig.drivers.instron import InstronDriver
from rig.drivers.instron_wire import InstronWire
from rig.drivers.scpi import ScpiDriver
from rig.links.address import Address
from rig.links.transport import Link, open_link
from rig.plan import Dialect
from rig.station import Station
from rig.virtual.generator_rig import GeneratorRig
from rig.virtual.instron_rig import InstronRig
from rig.virtual.machine import Machine
from rig.virtual.scpi_rig import ScpiRig
from rig.virtual.server import Instrument

CAPABILITIES: dict[str, Capabilities] = {
    "scpi": ScpiDriver.capabilities,
    "instron": InstronDriver.capabilities,
    "generator": GeneratorDriver.capabilities,
}
VIRTUAL_RIGS: dict[str, Callable[[Machine], Instrument]] = {
    "scpi": ScpiRig,
    "instron": InstronRig,
    "generator": GeneratorRig,
}


def link_for(dialect: Dialect, address: Address, station: Station) -> Callable[[], Link]:
    terminator, timeout_s = "\n", 1.0
    if dialect == "instron":
        # On GPIB the bus ends a message; and the rig is known to stall for a while at times.
        on_bus = address.scheme == "visa" and address.target.upper().startswith("GPIB")
        terminator, timeout_s = "" if on_bus else "\r\n", 2.5
    return partial(open_link, address, terminator, station.link.timeout_s or timeout_s)


def make_driver(
    dialect: Dialect,
    link: Callable[[], Link],
    station: Station,
    pace: Pace,
    zero_offset_n: float = 0,
) -> Driver:
    retry_s = station.link.retry_s
    if dialect == "instron":
        wire = InstronWire(link, retry_s, station.instron.write_gap_s, pace)
        return InstronDriver(wire, station.instron, zero_offset_n)
    if dialect == "generator":
        scale = station.generator.newtons_per_volt if station.generator else None
        return GeneratorDriver(link, retry_s, scale, pace)
    return ScpiDriver(link, retry_s)


def missing_protection(dialect: Dialect, force_limit_n: float) -> list[str]:
    """What this dialect leaves to the operator."""
    can = CAPABILITIES[dialect]
    after_death = "finishes its burst and stays at the mean force"
    gaps = (
        (
            can.sets_limits,
            "cannot set the controller's limits. By hand, set and arm a force limit of "
            f"{force_limit_n:,.0f} N, a lower force limit and a displacement limit, all to unload.",
        ),
        (
            can.reads_peaks,
            "cannot read peaks, so the load is neither checked nor corrected, and a slack lever "
            "goes unseen. Use the controller's amplitude control and peak detectors.",
        ),
        (can.reads_faults, "cannot see a trip or a fracture, and goes on counting after one."),
        (can.counts_cycles, "cannot read a count, so an interrupted burst has only bounds."),
        (can.tapers, "starts each burst at its full amplitude."),
        (
            can.watchdog,
            "has no watchdog: if the PC dies, the rig "
            f"{after_death if can.stops_on_count else 'may cycle on until a limit trips'}.",
        ),
    )
    return [f"The {dialect} driver {gap}" for able, gap in gaps if not able]
