"""One short marked test on the virtual rig, with one fault struck at a chosen moment."""

import random
from collections import Counter
from contextlib import closing

from benchmarks.faults.noisy_link import LINK_FAULTS, NoisyLink
from rig import (
    Controller,
    CrackReading,
    Journal,
    Plan,
    RigConnection,
    RigError,
    check_plan,
    read_journal,
)
from rig.clock import SteppedClock
from rig.control.requests import Pace
from rig.dialects import link_for, make_driver
from rig.history import bursts, marks, most_cycles
from rig.links.address import parse_address
from rig.station import Station
from rig.virtual.generator_rig import NEWTONS_PER_VOLT, GeneratorRig
from rig.virtual.instron_rig import InstronRig
from rig.virtual.machine import Machine
from rig.virtual.scpi_rig import ScpiRig
from rig.virtual.server import RigServer
from rig.virtual.simulator import Simulator

HOST_FAULTS = ("kill", "power_cut", "cable_pull", "stop", "pause", "sleep", "camera", "disk_full")
RIG_FAULTS = ("restart", "emergency_stop", "oil_fault", "drift")
ALL_FAULTS = (*HOST_FAULTS, *RIG_FAULTS, *LINK_FAULTS)
# A generator cannot see the rig's faults. Neither it nor the Instron can take back a command that
# arrives garbled, and only the SCPI dialect reads the peaks that show drift.
_NOT_INSTRON = {"drift", "garbled_command"}
RIGS = {
    "scpi": ("scpi", ScpiRig, set()),
    "instron": ("instron", InstronRig, _NOT_INSTRON),
    "instron, freezing counter": ("instron", lambda m: InstronRig(m, True), _NOT_INSTRON),
    "33500": ("generator", GeneratorRig, _NOT_INSTRON | {"emergency_stop", "oil_fault"}),
    "33220A": (
        "generator",
        lambda m: GeneratorRig(m, "33220A"),
        _NOT_INSTRON | {"emergency_stop", "oil_fault"},
    ),
}
STATION = Station.model_validate(
    {
        "max_force_n": 10_000,
        "link": {"timeout_s": 0.5, "retry_s": 0.01},
        "generator": {"newtons_per_volt": NEWTONS_PER_VOLT},
    }
)
STAGE = {"from_mm": 1, "to_mm": 2, "every_mm": 0.5, "raise_percent": [50, 40], "cycles": [6, 4]}
PLAN = Plan.model_validate(
    {
        "specimen": {
            "id": "faults",
            "material": "34CrNiMo6",
            "diameter_mm": 16,
            "theta_deg": 45,
            "notch": {"radius_mm": 1.5, "depth_mm": 3},
        },
        "fixture": {"l1_mm": 60, "l2_mm": 125, "l3_mm": 62.5},
        "blocks": [{"amplitude_n": 700, "mean_n": 750, "frequency_hz": 8, "cycles": 5000}],
        "inspection": {"interval_cycles": 300, "min_interval_cycles": 30},
        "beachmarks": {"enabled": True, "stages": [STAGE]},
        "limits": {"ramp_s": 0.5, "pause_s": 1},
        "stop": {"length_mm": 1.9},
        "simulation": {"life_factor": 0.012},
    }
)
LIMIT_N = check_plan(PLAN, 1035, 10_000).force_limit_n


class Killed(BaseException):
    """The host is gone: none of the controller's handlers may run."""


class World:
    """`fault` strikes at the `moment`th message or journal entry of the controller's `state`."""

    def __init__(self, folder, rig, seed=0, fault=None, state=None, moment=0):
        self.dialect, instrument, _ = RIGS[rig]
        self.chance = random.Random(seed)
        self.fault, self._when = fault, (state, moment)
        self.struck = self.unplugged = False
        self.moments = Counter()
        self.problems = []
        self._pending = None
        self._blind = 0
        self._wall_s = 0.0
        self.clock = SteppedClock(speed=20)
        self.machine = Machine(self.clock, wall=lambda: self._wall_s)
        self.instrument = instrument(self.machine)
        Simulator.inside(self.machine).mount(PLAN)
        self.path = folder / "journal.sqlite"
        Journal.create(self.path).close()

    def play(self):
        """Run, and resume until the test is finished. Whatever went wrong is in `problems`."""
        with RigServer(self.instrument) as server:
            link = link_for(self.dialect, parse_address(server.url), STATION)
            for _ in range(4):
                ending = self._one_process(lambda: NoisyLink(link(), self))
                self.let_pass(0 if ending and ending["unloaded"] else self.chance.uniform(6, 12))
                self._audit(ending)
                if ending and ending["state"] == "finished":
                    return self
                self._repair()
        self.problems.append(f"never finished: {ending}")
        return self

    def inspect(self, cycles):
        if self._blind:
            self._blind -= 1
            return CrackReading(cycles, None, reason="no picture")
        return CrackReading(cycles, self.machine.specimen.length_mm)

    def let_pass(self, seconds):
        """Time in which the rig hears nothing."""
        for _ in range(round(seconds * 4)):
            self._wall_s += 0.25
            self.clock.sleep(0.25)
            with self.machine.lock:
                self.machine.advance()

    def take(self, fault):
        taken = self._pending == fault
        self._pending = None if taken else self._pending
        return taken

    def on_message(self, sent):
        if not sent:
            self.clock.sleep(0.002)
        self._tick()

    def _tick(self):
        state = str(self._controller.state) if self._controller else "ready"
        self.moments[state] += 1
        if not self.struck and (state, self.moments[state]) == self._when:
            self.struck = True
            self._strike()

    def _strike(self):
        machine, fault = self.machine, self.fault
        with machine.lock:
            if fault in ("power_cut", "restart"):
                machine.restart()
            elif fault in ("emergency_stop", "oil_fault"):
                machine.fail(fault)
            elif fault == "drift":
                machine.advance()
                machine.drift_n = self.chance.uniform(-120, 200)
        if fault in ("kill", "power_cut"):
            raise Killed
        if fault in ("stop", "pause"):
            getattr(self._requests, fault)()
        elif fault == "sleep":
            self.let_pass(20)
        elif fault == "disk_full":
            self._journal._database.execute("PRAGMA query_only = true")
        self._blind = self.chance.choice((1, 3, 9)) * (fault == "camera")
        self.unplugged = fault == "cable_pull"
        self._pending = fault

    def _one_process(self, link):
        pace = Pace(self.clock)
        self._requests = pace.requests
        driver = make_driver(self.dialect, link, STATION, pace)
        with closing(driver), closing(Journal(self.path)) as self._journal:
            self._journal.listeners.append(self._follow)
            self._controller = None
            try:
                rig = RigConnection(driver, driver.identify(), pace, None)
                self._controller = Controller(PLAN, LIMIT_N, rig, self._journal, self)
                state, reason, _ = self._controller.run()
            except Killed:
                return None
            except RigError as error:
                if self._controller:
                    self.problems.append(f"the controller raised {error!r}")
                return None
        if reason in ("guard", "software_error") or (state != "finished" and not self.struck):
            self.problems.append(f"ended by {reason}")
        return self._controller.progress.ending or {"state": "unrecorded", "unloaded": None}

    def _follow(self, entry):
        """Every test has one pause, so that faults can strike in that state too."""
        if entry.kind == "hold" and entry.data["cycles"] and not self.moments["paused"]:
            self._requests.pause()
        elif entry.kind == "paused" and entry.data["reason"] == "operator":
            self._requests.carry_on()
        self._tick()

    def _repair(self):
        """What the technician does in the morning."""
        self.unplugged, self._blind = False, 0
        with self.machine.lock:
            self.machine.fail(None)
            self.machine.drift_n = 0
            if self.dialect != "scpi" or not any(
                e.kind == "connected" for e in read_journal(self.path)
            ):
                self.machine.trip = None

    def _audit(self, ending):
        machine, complain = self.machine, self.problems.append
        records = list(bursts(read_journal(self.path)))
        finished = bool(ending) and ending["state"] == "finished"
        must_be_exact = self.dialect == "scpi" and finished and not machine.restarts
        for overload, true in ((False, machine.base_cycles), (True, machine.overload_cycles)):
            kind = [burst for burst in records if (burst.mark_mm is not None) == overload]
            low, high = sum(burst.done for burst in kind), most_cycles(kind)
            if true < low or (high is not None and true > high) or (must_be_exact and low != high):
                complain(
                    f"miscount: {true} {'overload' * overload} cycles, recorded {low} to {high}"
                )
        planned = {mark.length_mm: mark.cycles for mark in PLAN.marks}
        most = sum(planned[mark.mark_mm] for mark in marks(records))
        if self.dialect != "instron" and machine.overload_cycles > most:
            complain(f"overload repeated: {machine.overload_cycles} cycles for {most}")
        # The virtual rig's own limit would hide a bad command, so tripping it counts as one too.
        tripped = machine.trip == "force_limit" and self.fault != "drift"
        if machine.peak_force_n > LIMIT_N or tripped:
            complain(f"force: {machine.peak_force_n:.0f} N")
        cut_off = ending is None or self.unplugged
        if (self.dialect == "scpi" or not cut_off) and (abs(machine.force_n) > 1 or machine.wave):
            complain(f"unsafe: left at {machine.force_n:.0f} N after {ending}")
        violations = getattr(self.instrument, "violations", [])
        if self.fault in ("restart", "power_cut", "lost_command"):
            # These can take away half of a wrapper. The rig then trips, which is safe.
            violations = [each for each in violations if "outside a wrapper" not in each]
        if violations:
            complain(f"protocol: {violations}")
