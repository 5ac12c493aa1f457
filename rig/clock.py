"""Test time: the real clock, or one that skips ahead for a simulated test."""

import sys
import time
from collections.abc import Callable
from typing import Protocol


def host_seconds() -> float:
    """A steady clock that goes on while the PC sleeps, as the rig does."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    if sys.platform == "darwin":
        return time.clock_gettime(time.CLOCK_MONOTONIC)
    return time.monotonic()


class Clock(Protocol):
    speed: float
    """Test seconds for each of the PC's seconds. Polls are spaced by it."""

    def now(self) -> float:
        """Seconds since 1970."""

    def sleep(self, seconds: float, wait: Callable[[float], object] = time.sleep) -> None:
        """Let test time pass. `wait` spends real seconds, and may return early."""


class RealClock:
    """Real time, hastened by `speed` to keep up with a virtual rig in another process."""

    def __init__(self, speed: float = 1) -> None:
        self.speed = speed
        self._started = time.time()
        self._origin = host_seconds()

    def now(self) -> float:
        return self._started + (host_seconds() - self._origin) * self.speed

    def sleep(self, seconds: float, wait: Callable[[float], object] = time.sleep) -> None:
        wait(max(seconds / self.speed, 0.001))


class SteppedClock:
    """Time that moves only when slept through. The controller and a virtual rig share one."""

    def __init__(self, speed: float = 500) -> None:
        self.speed = speed
        self._now = time.time()

    def now(self) -> float:
        return self._now

    def sleep(self, seconds: float, wait: Callable[[float], object] = time.sleep) -> None:
        self._now += seconds
