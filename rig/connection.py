"""From a rig URL to a driver that is ready to talk."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial

from rig.clock import RealClock, SteppedClock
from rig.control.requests import Pace, Requests
from rig.drivers.driver import Driver, Identity
from rig.drivers.scpi import ScpiDriver
from rig.links.address import parse_address
from rig.links.transport import open_link
from rig.locks import exclusive_rig
from rig.plan import Dialect
from rig.station import Station
from rig.virtual.machine import MAX_FORCE_N, Machine
from rig.virtual.scpi_rig import ScpiRig
from rig.virtual.server import RigServer
from rig.virtual.simulator import Simulator

VIRTUAL_STATION = Station(max_force_n=MAX_FORCE_N)


@dataclass(frozen=True)
class RigConnection:
    """`simulator` is there when the rig is virtual and its specimen can be reached."""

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
) -> Iterator[RigConnection]:
    """Reach and identify a rig, moving nothing. `sim:` starts a virtual one on loopback."""
    address = parse_address(url)
    link = (station or VIRTUAL_STATION).link
    pace = Pace(RealClock(), requests)
    with ExitStack() as stack:
        if own := address.scheme == "sim":
            pace.clock = SteppedClock()
            server = stack.enter_context(RigServer(ScpiRig(Machine(pace.clock))))
            address = parse_address(server.url)
        else:
            stack.enter_context(exclusive_rig(address))
        driver = ScpiDriver(partial(open_link, address, "\n", link.timeout_s or 1), link.retry_s)
        stack.callback(driver.close)
        identity = driver.identify()
        simulator = Simulator(driver.send) if identity.virtual else None
        if simulator and not own:
            pace.clock = RealClock(simulator.speed())
        yield RigConnection(driver, identity, pace, simulator)
