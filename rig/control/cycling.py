"""One counted burst, from its intent in the journal to its count."""

from collections.abc import Callable
from dataclasses import asdict

from rig.control.correction import Correction
from rig.control.motion import Motion
from rig.control.watch import Alarm, watch_cycle
from rig.drivers.driver import Burst, Status
from rig.errors import RigError
from rig.journal import Journal
from rig.progress import Progress

# A controller that restarts forgets its count; these entries are then the lower bound.
PROGRESS_EVERY_S = 10
MAX_IDLE_STARTS = 3


class Cycling:
    def __init__(
        self, motion: Motion, journal: Journal, progress: Progress, answer: Callable[[Alarm], None]
    ) -> None:
        self.correction = Correction(motion.envelope.highest_n)
        self._motion = motion
        self._journal = journal
        self._progress = progress
        self._answer = answer
        self._seen = Status(moving=False)
        self._idle_starts = 0

    def run(self, burst: Burst, block: int, mark_mm: float | None = None) -> None:
        """Run a burst to its end, or until it needs a new command. The rig is at its mean."""
        motion = self._motion
        ticket = motion.arm(burst)
        self._seen = Status(moving=False)
        self._journal.write(
            "burst",
            block=block,
            mark_mm=mark_mm,
            cycles=burst.cycles,
            taper_cycles=burst.taper_cycles,
            load=asdict(burst.load),
            command=asdict(burst.command),
            stops_on_count=motion.driver.capabilities.stops_on_count,
            ticket=ticket,
        )
        motion.pace.heed()
        motion.driver.start()
        if not self._follow(burst):
            motion.halt()
        done = self.count()
        if self._seen.peak_n is not None and self._seen.valley_n is not None:
            self.correction.learn(burst.load, self._seen.peak_n, self._seen.valley_n)
        self._idle_starts = 0 if done else self._idle_starts + 1
        if self._idle_starts >= MAX_IDLE_STARTS:
            raise RigError("no_cycles", "The rig takes the start command, but counts no cycle.")

    def count(self) -> int:
        """Close the journal's open burst, if any, with the rig's count. The rig is still."""
        intent = self._progress.open_burst
        if intent is None:
            return 0
        count = self._motion.driver.count(intent["ticket"])
        done = max(count.low, self._progress.open_done, self._seen.done)
        self._journal.write(
            "burst_end",
            done=done,
            done_max=max(count.high, done),
            peak_n=self._seen.peak_n,
            valley_n=self._seen.valley_n,
            stroke_mm=self._seen.stroke_mm,
        )
        return done

    def _follow(self, burst: Burst) -> bool:
        """Watch the burst. True if it ended by itself, and False if it must be halted."""
        motion, clock = self._motion, self._motion.pace.clock
        noted = advanced = clock.now()
        period_s = 1 / burst.load.frequency_hz
        while True:
            status = motion.poll()
            if status.done > self._seen.done:
                advanced = clock.now()
            correctable = self._judge(burst, status)
            if not status.moving:
                return status.done >= burst.cycles
            overrun = status.done >= burst.cycles and not motion.driver.capabilities.stops_on_count
            requests = motion.pace.requests
            asked = (requests.inspecting or requests.marking) and status.done and not burst.overload
            if overrun or asked or (correctable and self.correction.settled(burst.load)):
                return False
            if clock.now() - advanced > 2 * period_s + motion.patience_s * clock.speed:
                raise RigError(
                    "rig_timeout", "The rig says that it is cycling, but counts nothing."
                )
            if clock.now() - noted >= PROGRESS_EVERY_S * clock.speed:
                self._journal.write("progress", done=status.done)
                noted = clock.now()
            motion.rest((burst.cycles - status.done) * period_s)

    def _judge(self, burst: Burst, status: Status) -> bool:
        """Answer any alarm, and say whether a corrected command would do better."""
        if status.done <= burst.taper_cycles or status.peak_n is None or status.valley_n is None:
            self._seen = Status(status.moving, max(status.done, self._seen.done))
            return False
        self._seen = status
        correctable = self.correction.would_help(burst.load, status.peak_n, status.valley_n)
        if alarm := watch_cycle(burst, status, self._progress.first_compliance, correctable):
            self._answer(alarm)
        return correctable
