"""The real controller, driver, socket and journal on a virtual rig that a test can reach into."""

from contextlib import closing

from rig import Controller, CrackReading, Journal, RigConnection, check_plan, read_journal
from rig.clock import SteppedClock
from rig.control.requests import Pace
from rig.dialects import link_for, make_driver
from rig.history import bursts
from rig.links.address import parse_address
from rig.station import Station
from rig.virtual.machine import Machine
from rig.virtual.scpi_rig import ScpiRig
from rig.virtual.server import RigServer
from rig.virtual.simulator import mounting_for
from rig.virtual.specimen import VirtualSpecimen

STATION = {"max_force_n": 10_000, "link": {"retry_s": 0.1}, "generator": {"newtons_per_volt": 1000}}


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
    reading_timeout_s = 60

    def __init__(self, folder, plan, instrument=ScpiRig, station=None):
        self.plan = plan
        self.station = Station.model_validate(STATION | (station or {}))
        self.clock = SteppedClock()
        self.wall_s = 0
        self.machine = Machine(self.clock, wall=lambda: self.wall_s)
        self.machine.specimen = VirtualSpecimen(mounting_for(plan))
        self.machine.bandwidth_hz = plan.simulation.bandwidth_hz
        self.instrument = instrument(self.machine)
        self.heard = []
        self._pass_on, self.instrument.handle = self.instrument.handle, self._handle
        self.on_message = lambda message: None
        self.server = RigServer(self.instrument)
        self.inspector = TrueLength(self.machine)
        self.limit_n = check_plan(plan, 1035, 10_000).force_limit_n
        self.path = folder / "journal.sqlite"
        self.pace = Pace(self.clock)
        Journal.create(self.path).close()

    def run(self, *listeners):
        """One process's turn at the test. Returns the state and the reason."""
        with closing(self.driver()) as driver, closing(Journal(self.path)) as journal:
            journal.listeners += listeners
            rig = RigConnection(driver, driver.identify(), self.pace, None)
            self.controller = Controller(
                self.plan,
                self.limit_n,
                rig,
                journal,
                self.inspector,
                reading_timeout_s=self.reading_timeout_s,
            )
            return self.controller.run()[:2]

    def stop(self):
        self.pace.requests.stop()

    def pause(self):
        self.pace.requests.pause()

    def carry_on(self):
        self.pace.requests.carry_on()

    def inspect(self):
        self.pace.requests.inspect()

    def mark(self):
        self.pace.requests.mark()

    def driver(self):
        self.pace = Pace(self.clock)
        dialect = self.plan.connection.driver
        link = link_for(dialect, parse_address(self.server.url), self.station)
        return make_driver(dialect, link, self.station, self.pace)

    def when_cycling(self, action, cycles, overload=False):
        """Act once, while the machine is in a burst that has run this many cycles."""

        def check(message):
            self.machine.advance()
            wave = self.machine.wave
            if wave and wave.overload == overload and wave.done >= cycles:
                self.on_message = lambda message: None
                action()

        self.clock.speed, self.on_message = 50, check

    def _handle(self, message):
        self.heard.append(message.strip())
        with self.machine.lock:
            self.on_message(message)
        return self._pass_on(message)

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
