"""Ramps, holds and unloading, with the rig watched throughout."""

import math
from collections.abc import Callable
from functools import partial

from rig.clock import host_seconds
from rig.control.guard import Guard
from rig.control.requests import Pace
from rig.control.watch import watch_rig
from rig.drivers.driver import Burst, Driver, Envelope, Status, Ticket
from rig.errors import RigError

POLL_S = 0.2
LEVEL_TOLERANCE = 0.03
"""Of the force limit."""
SLEEP_GAP_S = 60


class Motion:
    """`patience_s` is how long past its planned end a motion may take before it is a fault."""

    def __init__(
        self, driver: Driver, envelope: Envelope, pace: Pace, patience_s: float = 60
    ) -> None:
        self.driver = driver
        self.envelope = envelope
        self.pace = pace
        self.patience_s = patience_s
        self.on_status: Callable[[Status], None] = lambda status: None
        self._guard = Guard(driver, envelope)
        self._level_n: float | None = None

    def poll(self) -> Status:
        """The rig's status, raising for a fault that two readings in a row show."""
        status = self.driver.status()
        if watch_rig(status, self.envelope):
            status = self.driver.status()
            if alarm := watch_rig(status, self.envelope):
                raise RigError(alarm.reason, alarm.message)
        self.on_status(status)
        return status

    def rest(self, seconds: float) -> None:
        """Wait for the next poll, or for `seconds` of test time if that comes first."""
        clock = self.pace.clock
        before = clock.now()
        self.pace.sleep(min(max(seconds, POLL_S), POLL_S * clock.speed, self.driver.max_poll_s))
        if (gap_s := (clock.now() - before) / clock.speed) > SLEEP_GAP_S:
            raise RigError("pc_slept", f"The PC slept or hung for {gap_s:,.0f} s.")

    def require_idle(self) -> None:
        """Refuse a rig that is faulty, or that someone else may be using."""
        status = self.poll()
        if status.moving or not self._shows(status, 0):
            raise RigError("rig_busy", "The rig is moving or loaded. Is another test running?")

    def is_at(self, force_n: float) -> bool:
        return self._level_n == force_n

    def ramp_to(self, force_n: float) -> None:
        self.pace.heed()
        if not self._reach(force_n, partial(self._guard.ramp, force_n), self.poll):
            raise RigError(
                "force_not_reached",
                f"The rig was sent to {force_n:,.1f} N, but shows {self.poll().force_n:,.1f} N.",
            )
        self._level_n = force_n

    def arm(self, burst: Burst) -> Ticket:
        self.pace.heed()
        return self._guard.arm(burst, self._level_n)

    def dwell(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        """Keep the load for `seconds` of test time."""
        end = self.pace.clock.now() + seconds
        while not until() and (left_s := end - self.pace.clock.now()) > 0:
            self.rest(left_s)
            self.poll()

    def wait_for(self, done: Callable[[], bool], timeout_s: float = math.inf) -> None:
        """Keep the load while a camera or a person takes their own, real time."""
        polled = started = host_seconds()
        while not done() and host_seconds() - started < timeout_s:
            self.pace.heed()
            self.pace.requests.wait(POLL_S)
            self.pace.heed()
            if host_seconds() - polled >= POLL_S:
                self.poll()
                polled = host_seconds()

    def halt(self) -> None:
        self._level_n = None
        with self.pace.uninterrupted():
            self.driver.halt()
            self._until_still(self.driver.status, 0)

    def unload(self) -> bool:
        """Ramp to zero, whatever the rig's faults. False if it is seen to keep a load."""
        with self.pace.uninterrupted():
            if not self._reach(0, self.driver.unload, self.driver.status):
                return False
            self.driver.release()
        return True

    def _reach(
        self, force_n: float, ramp: Callable[[float], None], poll: Callable[[], Status]
    ) -> bool:
        """A ramp has an absolute target, so one whose start was lost can safely be sent again."""
        self._level_n = None
        for _ in range(2):
            ramp(self.envelope.ramp_s)
            status = self._until_still(poll, self.envelope.ramp_s)
            if self._shows(status, force_n) or self._shows(poll(), force_n):
                return True
        return False

    def _shows(self, status: Status, force_n: float) -> bool:
        tolerance_n = LEVEL_TOLERANCE * self.envelope.highest_n + self.driver.resolution_n
        return status.force_n is None or abs(status.force_n - force_n) <= tolerance_n

    def _until_still(self, poll: Callable[[], Status], planned_s: float) -> Status:
        clock = self.pace.clock
        end = clock.now() + planned_s
        deadline = end + self.patience_s * clock.speed
        passed_n = None
        while (status := poll()).moving:
            if planned_s and (passed_n is None or not self._shows(status, passed_n)):
                # A ramp that is slower than asked, but gets on, is given time.
                passed_n = status.force_n or 0
                deadline = max(deadline, clock.now() + self.patience_s * clock.speed)
            if clock.now() > deadline:
                raise RigError("rig_timeout", "The rig goes on moving long after it should end.")
            self.on_status(status)
            self.rest(end - clock.now())
        return status
