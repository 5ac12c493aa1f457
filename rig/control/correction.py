"""Correcting the command for actuator lag and drift, from the measured peak and valley."""

from dataclasses import dataclass

from rig.control.guard import MAX_GAIN
from rig.load import Load

MIN_GAIN = 0.8
MAX_SHIFT = 0.05
"""Of the range."""
TRIAL_CYCLES = 30

# Each step closes most of a shortfall, never all, so that the load comes up from below.
_APPROACH = 0.9
# As shares of the range. The first keeps noise from being chased.
_DEAD_BAND = 0.0015
_SETTLED = 0.005


def load_error(load: Load, peak_n: float, valley_n: float) -> float:
    """The worse of the peak's and the valley's error, as a share of the range."""
    return max(abs(peak_n - load.peak_n), abs(valley_n - load.valley_n)) / load.range_n


@dataclass(frozen=True)
class _Trim:
    gain: float = 1
    shift_n: float = 0
    settled: bool = False


class Correction:
    """One trim for each load. A new load starts uncorrected, which lag can only make too small."""

    def __init__(self, limit_n: float) -> None:
        self._limit_n = limit_n
        self._trims: dict[Load, _Trim] = {}

    def settled(self, load: Load) -> bool:
        """False while bursts at this load should be short trials."""
        return self._trims.get(load, _Trim()).settled

    def command(self, load: Load) -> Load:
        return _trimmed(load, self._trims.get(load, _Trim()))

    def would_help(self, load: Load, peak_n: float, valley_n: float) -> bool:
        """Whether the error is worth a new command, and the bounds leave room for one."""
        return not self._next(load, peak_n, valley_n).settled

    def learn(self, load: Load, peak_n: float, valley_n: float) -> None:
        self._trims[load] = self._next(load, peak_n, valley_n)

    def _next(self, load: Load, peak_n: float, valley_n: float) -> _Trim:
        old = self._trims.get(load, _Trim())
        error = load_error(load, peak_n, valley_n)
        if error <= _DEAD_BAND:
            return _Trim(old.gain, old.shift_n, settled=True)
        room_n = min(MAX_SHIFT * load.range_n, self._limit_n - load.largest_n)
        shift_n = old.shift_n + load.mean_n - (peak_n + valley_n) / 2
        shift_n = min(max(shift_n, -room_n), room_n)
        needed = old.gain * load.range_n / max(peak_n - valley_n, 1e-9)
        gain = min(needed, old.gain + _APPROACH * (needed - old.gain), MAX_GAIN)
        gain = min(
            max(gain, MIN_GAIN), (self._limit_n - abs(load.mean_n + shift_n)) / load.amplitude_n
        )
        new = _trimmed(load, _Trim(gain, shift_n))
        change = load_error(_trimmed(load, old), new.peak_n, new.valley_n)
        return _Trim(gain, shift_n, settled=error <= _SETTLED or change <= _DEAD_BAND)


def _trimmed(load: Load, trim: _Trim) -> Load:
    return Load(trim.gain * load.amplitude_n, load.mean_n + trim.shift_n, load.frequency_hz)
