"""The hold at peak force, and the reading taken in it."""

from dataclasses import asdict, replace

from rig.control.background import in_background
from rig.control.motion import Motion
from rig.errors import RigError
from rig.journal import Journal
from rig.reading import CrackReading, Inspector

TRIES = 3


def read_in_hold(
    motion: Motion,
    journal: Journal,
    inspector: Inspector,
    cycles: int,
    settle_s: float,
    timeout_s: float,
) -> CrackReading:
    """Journal one reading. An unusable picture is taken again, up to `TRIES` in all."""
    for attempt in range(1, TRIES + 1):
        motion.dwell(settle_s)
        force_n = motion.poll().force_n if motion.driver.capabilities.reads_force else None
        journal.write("hold", cycles=cycles, force_n=force_n)
        future = in_background(lambda: inspector.inspect(cycles), motion.pace.requests.wake)
        motion.wait_for(future.done, timeout_s)
        if not future.done():
            raise RigError("no_reading", f"No crack reading came within {timeout_s:g} s.")
        reading = replace(future.result(), cycles=cycles)
        # A picture is worthless if the load went while it was being taken.
        motion.poll()
        if reading.length_mm is not None or attempt == TRIES:
            break
        journal.write("retake", **asdict(reading))
    journal.write("reading", **asdict(reading))
    return reading
