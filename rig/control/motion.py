"""Ramps, holds and unloading, with the rig watched throughout."""

import math
from collections.abc import Callable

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
        self.latest: Status | None = None
        self._guard = Guard(driver, envelope)
        self._level_n: float | None = None

    def poll(self) -> Status:
        """The rig's status, raising for a fault that two readings in a row show."""
        self.latest = self.driver.status()
        if watch_rig(self.latest, self.envelope):
            self.latest = self.driver.status()
            if alarm := watch_rig(self.latest, self.envelope):
                raise RigError(alarm.reason, alarm.message)
        return self.latest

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
        self._level_n = None
        self._guard.ramp(force_n, self.envelope.ramp_s)
        status = self._until_still(self.poll, self.envelope.ramp_s)
        if not self._shows(status, force_n) and not self._shows(status := self.poll(), force_n):
            raise RigError(
                "force_not_reached",
                f"The rig was sent to {force_n:,.1f} N, but shows {status.force_n:,.1f} N.",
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
        self.driver.halt()
        self._level_n = None
        with self.pace.uninterrupted():
            self._until_still(self.driver.status, 0)

    def unload(self) -> bool:
        """Ramp to zero, whatever the rig's faults. False if it is seen to keep a load."""
        self._level_n = None
        with self.pace.uninterrupted():
            self.driver.unload(self.envelope.ramp_s)
            self.latest = self._until_still(self.driver.status, self.envelope.ramp_s)
            if not self._shows(self.latest, 0) and not self._shows(self.driver.status(), 0):
                return False
            self.driver.release()
        return True

    def _shows(self, status: Status, force_n: float) -> bool:
        tolerance_n = max(LEVEL_TOLERANCE * self.envelope.highest_n, 2)
        return status.force_n is None or abs(status.force_n - force_n) <= tolerance_n

    def _until_still(self, poll: Callable[[], Status], planned_s: float) -> Status:
        clock = self.pace.clock
        end = clock.now() + planned_s
        while (status := poll()).moving:
            if clock.now() > end + self.patience_s * clock.speed:
                raise RigError("rig_timeout", "The rig goes on moving long after it should end.")
            self.rest(end - clock.now())
        return status
