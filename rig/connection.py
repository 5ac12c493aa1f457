"""From a rig URL to a driver that is ready to talk."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace

from rig.clock import RealClock, SteppedClock
from rig.control.requests import Pace, Requests
from rig.dialects import VIRTUAL_RIGS, link_for, make_driver
from rig.drivers.driver import Driver, Identity
from rig.drivers.generator import GeneratorDriver
from rig.drivers.scpi import ScpiDriver
from rig.links.address import parse_address
from rig.locks import exclusive_rig
from rig.plan import Dialect
from rig.station import Station
from rig.virtual.machine import MAX_FORCE_N, Machine
from rig.virtual.server import RigServer
from rig.virtual.simulator import Simulator

VIRTUAL_STATION = Station(max_force_n=MAX_FORCE_N)


@dataclass(frozen=True)
class RigConnection:
    """`simulator` is there when the rig is virtual."""

    driver: Driver
    identity: Identity
    pace: Pace
    simulator: Simulator | None


@contextmanager
def connect(
    url: str = "sim:",
    dialect: Dialect = "scpi",
    station: Station | None = None,
    requests: Requests | None = None,
    zero_offset_n: float = 0,
) -> Iterator[RigConnection]:
    """Reach and identify a rig, moving nothing. `sim:` starts a virtual one on loopback.

    `zero_offset_n` is for a dialect that cannot zero its load cell itself.
    """
    address, station = parse_address(url), station or VIRTUAL_STATION
    pace = Pace(RealClock(), requests)
    with ExitStack() as stack:
        machine = None
        if address.scheme == "sim":
            speed, station = pace.requests.speed, VIRTUAL_STATION
            pace.clock = RealClock(speed) if speed else SteppedClock()
            machine = Machine(pace.clock)
            address = parse_address(
                stack.enter_context(RigServer(VIRTUAL_RIGS[dialect](machine))).url
            )
        else:
            stack.enter_context(exclusive_rig(address))
        driver = make_driver(
            dialect, link_for(dialect, address, station), station, pace, zero_offset_n
        )
        stack.callback(driver.close)
        identity, simulator = driver.identify(), None
        if identity.virtual and isinstance(driver, ScpiDriver | GeneratorDriver):
            simulator = Simulator(driver.send)
            pace.clock = pace.clock if machine else RealClock(simulator.speed())
        if machine:
            # The Instron dialect has no words for a simulated specimen.
            simulator = simulator or Simulator.inside(machine)
            identity = replace(identity, virtual=True, session=machine.session)
        yield RigConnection(driver, identity, pace, simulator)
