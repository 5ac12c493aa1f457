"""Local hysteresis by Masing's rule, with the material's memory.

A branch that comes back to where the branch before it began closes a loop, and goes on as if that
loop had never been. One that passes the largest load so far rejoins the cyclic curve. Which loops
close follows from the nominal load alone, so it is worked out once for every notch rule.
"""

import numpy as np
from numpy.typing import NDArray

from lifecalc.arrays import Floats
from lifecalc.material import Material
from lifecalc.plasticity import LocalCycle, Rule, local_cycle
from lifecalc.sequence.steps import StepDamage, Steps
from lifecalc.strain_life import coffin_manson_life, swt_life

_UNLOADED = 0
_Closed = list[tuple[int, float]]
"""Loops, each by the point at the end of its first branch, with a weight of 1 or ½."""


class Hysteresis:
    """The loops that `steps` make. A point is a load and the point at which its branch began.

    A step that starts from a point seen before is looked up, so repeats cost next to nothing.
    """

    def __init__(self, steps: Steps) -> None:
        self.steps = steps
        self._loads, self._origins = [0.0], [_UNLOADED]
        self._points: dict[tuple[int, float], int] = {}
        peaks = (steps.mean_mpa + steps.amplitude_mpa).tolist()
        valleys = (steps.mean_mpa - steps.amplitude_mpa).tolist()
        # The ramp up to the first load is no cycle.
        point = self._cycle(_UNLOADED, peaks[0], valleys[0], [])
        known: dict[tuple[int, float, float], tuple[int, int]] = {}
        kinds: list[int] = []
        ends: list[tuple[int, int]] = []
        closed: list[tuple[int, int, float]] = []
        for peak, valley in zip(peaks, valleys, strict=True):
            if (key := (point, peak, valley)) not in known:
                first: _Closed = []
                later: _Closed = []
                end = self._cycle(point, peak, valley, first)
                self._cycle(end, peak, valley, later)
                for place, loops in enumerate((first, later), start=2 * len(known)):
                    closed += [(place, *loop) for loop in loops]
                known[key] = len(known), end
                ends.append((point, end))
            kind, point = known[key]
            kinds.append(kind)
        self._kinds, self._ends = np.array(kinds), np.array(ends)
        self._closed = np.array(closed).reshape(-1, 3)

    def damage(self, material: Material, k: float, rule: Rule) -> dict[str, StepDamage]:
        """By `cm` and `swt`. A closed loop counts whole, and a branch that is still open half."""
        loops, origins = self._loops(material, k, rule), np.array(self._origins)
        lives = {
            "cm": coffin_manson_life(material, loops.strain_amplitude, loops.mean_mpa),
            "swt": swt_life(material, loops.strain_amplitude, loops.peak_mpa),
        }
        places, points = self._closed[:, :2].T.astype(int)
        found = {}
        for model, life in lives.items():
            each = np.where(origins == _UNLOADED, 0, 1 / np.maximum(life, 1e-100))
            sums = np.bincount(places, each[points] * self._closed[:, 2], 2 * len(self._ends))
            before, after = _summed_back(each / 2, origins)[self._ends.T]
            first = np.maximum(sums[0::2] + (after - before), 0)
            later = sums[1::2].astype(float)
            found[model] = StepDamage(self.steps, first[self._kinds], later[self._kinds])
        return found

    def _loops(self, material: Material, k: float, rule: Rule) -> LocalCycle:
        """For each point, the loop between it and the start of its branch."""
        loads, origins = k * np.array(self._loads), np.array(self._origins)
        change, masing = loads - loads[origins], np.where(origins == _UNLOADED, 1, 2)
        size = local_cycle(material, np.abs(change) / masing, 0, rule)
        swing = np.sign(change) * size.amplitude_mpa
        stress = _summed_back(masing * swing, origins)
        return LocalCycle(size.amplitude_mpa, stress - swing, size.strain_amplitude)

    def _cycle(self, point: int, peak: float, valley: float, closed: _Closed) -> int:
        return self._moved(self._moved(point, peak, closed), valley, closed)

    def _moved(self, point: int, load: float, closed: _Closed) -> int:
        loads, origins = self._loads, self._origins
        if load == loads[point]:
            return point
        way = 1 if load > loads[point] else -1
        goes_on = way * (loads[point] - loads[origins[point]]) > 0
        origin = origins[point] if goes_on else point
        while origin != _UNLOADED:
            earlier = origins[origin]
            turn = -loads[origin] if earlier == _UNLOADED else loads[earlier]
            if way * (load - turn) < 0:
                break
            closed.append((self._point(origin, turn), 0.5) if earlier == _UNLOADED else (origin, 1))
            origin = origins[earlier]
        return self._point(origin, load)

    def _point(self, origin: int, load: float) -> int:
        point = self._points.setdefault((origin, load), len(self._loads))
        if point == len(self._loads):
            self._loads.append(load)
            self._origins.append(origin)
        return point


def _summed_back(values: Floats, origins: NDArray[np.int64]) -> Floats:
    """Each point's value plus those of all its origins, reaching twice as far each time."""
    while origins.any():
        values, origins = values + values[origins], origins[origins]
    return values
