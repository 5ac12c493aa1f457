"""The real controller, driver, socket and journal on a virtual rig that a test can reach into."""

from contextlib import closing
from functools import partial

from rig import Controller, CrackReading, Journal, check_plan, read_journal
from rig.clock import SteppedClock
from rig.control.requests import Pace
from rig.drivers.scpi import ScpiDriver
from rig.history import bursts
from rig.links.address import parse_address
from rig.links.transport import open_link
from rig.virtual.machine import Machine
from rig.virtual.scpi_rig import ScpiRig
from rig.virtual.server import RigServer
from rig.virtual.simulator import mounting_for
from rig.virtual.specimen import VirtualSpecimen


class TrueLength:
    """An inspector with perfect sight."""

    def __init__(self, machine):
        self.machine = machine
        self.forces_n = []

    def inspect(self, cycles):
        self.forces_n.append(self.machine.force_n)
        specimen = self.machine.specimen
        gap_mm = specimen.mounting.half_width_mm - specimen.site_mm - specimen.reach_mm[1]
        return CrackReading(cycles, specimen.length_mm, 0.0, gap_mm if specimen.length_mm else None)


class Bench:
    def __init__(self, folder, plan):
        self.plan = plan
        self.clock = SteppedClock()
        self.machine = Machine(self.clock)
        self.machine.specimen = VirtualSpecimen(mounting_for(plan))
        self.machine.bandwidth_hz = plan.simulation.bandwidth_hz
        self.server = RigServer(ScpiRig(self.machine))
        self.inspector = TrueLength(self.machine)
        self.limit_n = check_plan(plan, 1035, 10_000).force_limit_n
        self.path = folder / "journal.sqlite"
        self.pace = Pace(self.clock)
        Journal.create(self.path).close()

    def run(self, *listeners):
        """One process's turn at the test. Returns the state and the reason."""
        self.pace = Pace(self.clock)
        link = partial(open_link, parse_address(self.server.url), "\n", 2)
        with closing(ScpiDriver(link, 0.1)) as driver, closing(Journal(self.path)) as journal:
            journal.listeners += listeners
            controller = Controller(
                self.plan, self.limit_n, driver, journal, self.pace, self.inspector
            )
            return controller.run()[:2]

    def entries(self, kind):
        return [entry.data for entry in read_journal(self.path) if entry.kind == kind]

    def bursts(self):
        return list(bursts(read_journal(self.path)))

    def cycles(self):
        return sum(burst.done for burst in self.bursts() if burst.mark_mm is None)


def at(kind, action, nth=1, **match):
    """A journal listener that acts once, on the nth entry of this kind with these values."""
    seen = []

    def listen(entry):
        if entry.kind == kind and match.items() <= entry.data.items():
            seen.append(entry)
            if len(seen) == nth:
                action()

    return listen
