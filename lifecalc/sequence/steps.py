"""A load history as steps of constant amplitude, and Miner's sum over them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.arrays import Floats
from lifecalc.errors import DataError


@dataclass(frozen=True, eq=False)
class Steps:
    """Nominal stresses and cycles, one of each for a step. An overload's cycles are counted apart.

    If the steps run out before the life does, the last `tail` of them go on repeating.
    """

    amplitude_mpa: Floats
    mean_mpa: Floats
    cycles: Floats
    overload: NDArray[np.bool_]
    tail: int = 1

    @classmethod
    def of(cls, rows: ArrayLike, overload: ArrayLike = False, tail: int = 1) -> "Steps":
        """From rows of amplitude, mean and cycles."""
        table = np.asarray(rows, dtype=float)
        if table.ndim != 2 or table.shape[1] != 3 or not 1 <= tail <= len(table):
            raise DataError("steps are one or more rows of amplitude, mean and cycles")
        if not (np.isfinite(table).all() and (table[:, ::2] > 0).all()):
            raise DataError("a step's amplitude and cycles must be finite and above zero")
        amplitude, mean, cycles = table.T
        return cls(amplitude, mean, cycles, np.broadcast_to(overload, len(table)), tail)

    @property
    def rows(self) -> Floats:
        return np.column_stack([self.amplitude_mpa, self.mean_mpa, self.cycles])

    def with_overloads(self, after_cycles: ArrayLike, rows: ArrayLike) -> "Steps":
        """With each row put in as an overload after that many cycles, which must be in order."""
        places, ends = np.asarray(after_cycles, dtype=float), np.cumsum(self.cycles)
        bounds = np.union1d(ends, places)
        cut = self.rows[np.searchsorted(ends, bounds)]
        cut[:, 2] = np.diff(bounds, prepend=0)
        at = np.searchsorted(bounds, places) + 1
        overload = np.insert(np.zeros(len(cut), bool), at, True)
        return Steps.of(np.insert(cut, at, rows, axis=0), overload, self.tail)


@dataclass(frozen=True, eq=False)
class StepDamage:
    """The damage of each step's first cycle, which closes older loops, and of each later one."""

    steps: Steps
    first: Floats
    later: Floats

    @property
    def total(self) -> Floats:
        """Of each whole step."""
        return np.asarray(self.first + (self.steps.cycles - 1) * self.later)

    def life(self) -> float:
        """Cycles until the sum reaches 1; NaN if a step of unknown damage comes first."""
        steps, total = self.steps, self.total
        counted = np.where(steps.overload, 0, steps.cycles)
        start, done, left = 0, 0.0, 1.0
        if (whole := float(total.sum())) < 1:
            start = len(total) - steps.tail
            each = float(total[start:].sum())
            if not each > 1e-300:
                return math.inf
            passes, left = divmod(1 - whole, each)
            done = counted.sum() + passes * counted[start:].sum()
        sums = np.cumsum(total[start:])
        at = start + min(int(np.sum(sums < left)), len(sums) - 1)
        left -= total[start:at].sum()
        done += counted[start:at].sum()
        first, later = self.first[at], self.later[at]
        if steps.overload[at] or left <= 0:
            return float(done) if np.isfinite(total[at]) else math.nan
        return float(done + (left / first if left <= first else 1 + (left - first) / later))

    def overload_share(self, up_to: float = math.inf) -> float:
        """The overloads' part of all the damage, or of the sum until it reaches `up_to`."""
        sums = np.cumsum(self.total)
        reached = np.append(False, np.logical_or.accumulate(sums >= up_to))[:-1]
        parts = np.diff(np.where(reached, up_to, np.minimum(sums, up_to)), prepend=0)
        whole = float(parts.sum()) if math.isinf(up_to) else up_to
        return float(parts[self.steps.overload].sum()) / whole if whole else 0.0
