"""The state machine. Each step follows from the journal so far, so resuming is no special case."""

import math
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict

from rig.beachmarks import Mark
from rig.connection import RigConnection
from rig.control import schedule
from rig.control.correction import TRIAL_CYCLES
from rig.control.cycling import Cycling
from rig.control.errands import Errands
from rig.control.guard import envelope_for
from rig.control.inspecting import read_in_hold
from rig.control.motion import Motion
from rig.control.requests import PauseRequested, StopRequested
from rig.control.states import CHANGES, State
from rig.control.watch import Alarm
from rig.drivers.driver import FAULTS, Burst
from rig.errors import LinkError, RigError
from rig.journal import Journal, read_journal
from rig.plan import Plan, Programme
from rig.progress import Progress
from rig.reading import Inspector

TAPER_CYCLES = 3
MAX_BLIND_INSPECTIONS = 3
MIN_FREE_BYTES = 100_000_000

Outcome = tuple[State, str, str]


def taper_cycles(count: int) -> int:
    """How many cycles at the start of a burst of `count` rise to the amplitude."""
    return min(TAPER_CYCLES, count // 10)


class Controller:
    """Runs a checked plan from wherever `journal` stands. The caller's thread owns the link."""

    def __init__(
        self,
        plan: Plan,
        force_limit_n: float,
        rig: RigConnection,
        journal: Journal,
        inspector: Inspector | None = None,
        *,
        reading_timeout_s: float = 120,
        patience_s: float = 60,
    ) -> None:
        self.state = State.READY
        self.programme = Programme(plan)
        self.progress = Progress()
        for entry in read_journal(journal.path):
            self.progress.apply(entry)
        journal.listeners.insert(0, self.progress.apply)
        journal.follow(rig.pace.clock.now)
        self.motion = Motion(rig.driver, envelope_for(plan, force_limit_n), rig.pace, patience_s)
        self._identity = rig.identity
        self._cycling = Cycling(self.motion, journal, self.progress, self._answer)
        self._journal = journal
        self._inspector = inspector
        self._reading_timeout_s = reading_timeout_s
        self._warned: set[str] = set()
        self._ours = self.progress.connected
        self._errands = Errands(self.programme, self.progress, journal)

    def run(self, on_ready: Callable[[], None] = lambda: None) -> Outcome:
        """Run to an end, unload, and return the state, the reason and its words.

        `on_ready` is called when the rig is found still and its count is in the journal.
        """
        try:
            self._prepare(on_ready)
            outcome = self._work()
        except (StopRequested, KeyboardInterrupt):
            outcome = State.STOPPED, *self.motion.pace.requests.stop_cause
        except RigError as error:
            outcome = self._after_fault(error)
        except Exception as error:
            self._end((State.FAULTED, "software_error", f"{type(error).__name__}: {error}"))
            raise
        return self._end(outcome)

    def _prepare(self, on_ready: Callable[[], None]) -> None:
        motion, resuming = self.motion, self._ours
        with motion.pace.uninterrupted(heed_stop=True):
            if resuming:
                motion.halt()
            else:
                motion.require_idle()
                self._ours = True
            if self.progress.state != State.READY:
                self._journal.write("resumed")
            self._cycling.count()
            self._enter(State.PREPARING)
            capabilities = asdict(motion.driver.capabilities)
            self._journal.write("connected", **asdict(self._identity), capabilities=capabilities)
            on_ready()
            # A broken specimen's trip is the test's result, and is never cleared.
            clear_trip = resuming and motion.driver.status().fault != "travel_limit"
            motion.driver.prepare(motion.envelope, clear_trip)
            self._journal.write("limits", **asdict(motion.envelope))
            motion.poll()

    def _work(self) -> Outcome:
        outcome = None
        while outcome is None:
            try:
                outcome = self._step()
            except PauseRequested as pause:
                outcome = self._pause(pause)
        return outcome

    def _step(self) -> Outcome | None:
        programme, progress = self.programme, self.progress
        self.motion.pace.heed()
        if shutil.disk_usage(self._journal.path.parent).free < MIN_FREE_BYTES:
            raise RigError("disk_full", "Less than 100 MB is free on the run folder's disk.")
        due = schedule.next_inspection(programme, progress) if self._inspector else math.inf
        self._errands.take(self.motion.pace.requests)
        if self._inspector and (progress.cycles >= due or self._errands.look_asked):
            self._inspect(self._inspector)
        elif ending := schedule.due_ending(programme, progress):
            return State.FINISHED, ending.reason, ending.message
        elif alarm := schedule.crack_alarm(programme, progress):
            self._answer(alarm)
        elif mark := self._errands.next_mark():
            self._mark(mark)
        else:
            self._cycle(int(min(due, programme.last_cycle)))
        return None

    def _cycle(self, until: int) -> None:
        driver, correction, cycles = (
            self.motion.driver,
            self._cycling.correction,
            self.progress.cycles,
        )
        block = self.programme.block_after(cycles)
        load = self.programme.loads[block]
        count = min(until, self.programme.end_of_block_after(cycles)) - cycles
        count = int(min(count, max(driver.max_burst_s * load.frequency_hz, 1)))
        if driver.capabilities.reads_peaks and not correction.settled(load):
            count = min(count, TRIAL_CYCLES)
        taper = taper_cycles(count) if driver.capabilities.tapers else 0
        burst = Burst(load, correction.command(load), count, taper)
        self._enter(State.CYCLING)
        self._ramp_to(burst.command.mean_n)
        self._cycling.run(burst, block)

    def _inspect(self, inspector: Inspector) -> None:
        progress = self.progress
        load = self.programme.load_at(progress.cycles)
        self._enter(State.INSPECTING)
        if progress.last_reading is None:
            self._ramp_to(load.mean_n)
        self._ramp_to(load.peak_n)
        settle_s = self.programme.plan.inspection.settle_s
        reading = read_in_hold(
            self.motion,
            self._journal,
            inspector,
            progress.cycles,
            settle_s,
            self._reading_timeout_s,
        )
        self._errands.look_asked = False
        if reading.length_mm is None:
            message = f"No usable picture at {reading.cycles:,} cycles: {reading.reason}."
            if not progress.readings or progress.blind_inspections >= MAX_BLIND_INSPECTIONS:
                raise RigError("camera", message)
            self._journal.write("warning", reason="unusable_picture", message=message)
        elif schedule.outruns_inspections(self.programme, progress):
            message = f"The crack jumped to {reading.length_mm:.2f} mm between two pictures."
            self._journal.write("warning", reason="crack_too_fast", message=message)

    def _mark(self, mark: Mark) -> None:
        cycles = self.progress.cycles
        load = mark.overload(self.programme.load_at(cycles))
        count = self._errands.cycles_left(mark)
        count = int(min(count, max(self.motion.driver.max_burst_s * load.frequency_hz, 1)))
        burst = Burst(load, self._cycling.correction.command(load), count, overload=True)
        self._enter(State.MARKING)
        self._ramp_to(burst.command.mean_n)
        self._cycling.run(burst, self.programme.block_after(max(cycles - 1, 0)), mark.length_mm)

    def _pause(self, pause: PauseRequested) -> Outcome | None:
        """Rest at the mean force. If nobody comes, the test ends unloaded."""
        motion, requests = self.motion, self.motion.pace.requests
        pause_s = self.programme.plan.limits.pause_s
        if pause.reason != "operator":
            requests.pause()
        with motion.pace.uninterrupted(heed_stop=True):
            motion.halt()
            self._cycling.count()
            self._enter(State.PAUSED)
            self._journal.write("paused", reason=pause.reason, message=str(pause))
            self._ramp_to(self.programme.load_at(self.progress.cycles).mean_n)
            if pause.reason == "operator":
                motion.wait_for(lambda: not requests.pausing, pause_s)
            else:
                motion.dwell(pause_s, until=lambda: not requests.pausing)
        if requests.pausing:
            state = State.FAULTED if pause.reason == "drift" else State.STOPPED
            return state, pause.reason, f"{pause} Nobody continued the test within {pause_s:g} s."
        self._journal.write("continued")
        return None

    def _answer(self, alarm: Alarm) -> None:
        if alarm.response == "unload":
            raise RigError(alarm.reason, alarm.message)
        if alarm.response == "pause":
            raise PauseRequested(alarm.reason, alarm.message)
        if alarm.reason not in self._warned:
            self._warned.add(alarm.reason)
            self._journal.write("warning", reason=alarm.reason, message=alarm.message)

    def _ramp_to(self, force_n: float) -> None:
        if not self.motion.is_at(force_n):
            self._journal.write("ramp", force_n=force_n)
            self.motion.ramp_to(force_n)

    def _enter(self, state: State) -> None:
        if state != self.state:
            self._change(state)
            self._journal.write("state", state=state)

    def _change(self, state: State) -> None:
        if state not in CHANGES[self.state]:
            raise RuntimeError(f"the controller cannot go from {self.state} to {state}")
        self.state = state

    def _after_fault(self, error: RigError) -> Outcome:
        reason, message = error.reason, str(error)
        cycled = self.progress.cycles > 0 or self.progress.open_burst is not None
        if reason == "fracture" or (reason == "travel_limit" and cycled):
            # In load control the actuator runs away only when the specimen gives.
            return State.FINISHED, "fracture", f"{message} This is taken as fracture."
        if reason == "low_force_limit" and not self.programme.plan.fixture.reversed_load:
            return State.FAULTED, "slack", f"The lever went slack. {FAULTS[reason]}"
        return State.FAULTED, reason, message

    def _end(self, outcome: Outcome) -> Outcome:
        """Make the rig safe. No failure of the journal stands in the way of that."""
        state, reason, message = outcome
        self._change(State.UNLOADING)
        unloaded = self._make_safe() if self._ours else None
        if unloaded is False:
            if state != State.FAULTED:
                state, reason = State.FAULTED, "not_unloaded"
            message += " The rig could not be seen to unload: check it before you touch it."
        self._change(state)
        with suppress(RigError):
            self._journal.write(
                "ended", state=state, reason=reason, message=message, unloaded=unloaded
            )
        return state, reason, message

    def _make_safe(self) -> bool:
        with self.motion.pace.uninterrupted():
            try:
                self.motion.halt()
                self._cycling.count()
            except LinkError:
                return False
            except RigError:
                pass  # Unloading matters more; `resume` takes the count later.
            with suppress(RigError):
                self._journal.write("state", state=State.UNLOADING)
            try:
                return self.motion.unload()
            except RigError:
                return False
