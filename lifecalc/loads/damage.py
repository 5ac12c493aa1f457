"""What is left of an S-N curve after damage, by Miner's rule and by Manson's (Shigley, 6-15)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.compiling import Compilable
from lifecalc.errors import DataError
from lifecalc.loads.curves import SnCurve

PIVOT_CYCLES = 1e3
# Past this many steps of Manson's rule, its repeats are integrated and not followed one by one.
_MOST_STEPS = 300_000
_MOST_LEVELS = 1000


@dataclass(frozen=True)
class Damaged:
    """`damage` is the share of the life that one pass uses. The rest is the state after one.

    A life N has become `left`·1000·(N/1000)^`turn`: Miner lowers `left`, and Manson `turn`.
    """

    curve: SnCurve
    damage: float
    left: float = 1
    turn: float = 1

    @property
    def repeats_to_failure(self) -> float:
        return 1 / self.damage if self.damage else math.inf

    @property
    def endurance_amplitude_mpa(self) -> float | None:
        """Where the damaged line meets the knee's cycles; None if the curve has no such limit."""
        if self.curve.endurance_amplitude_mpa is None or self.curve.knee_cycles is None:
            return None
        if not (self.left and self.turn):
            return 0
        growth = math.log(self.curve.knee_cycles / self.left / PIVOT_CYCLES) / self.turn
        line = _line(self.curve)
        return float(line.amplitude_at(PIVOT_CYCLES)) * math.exp(-growth / line.slope)

    def cycles_left(self, *, amplitude_mpa: float) -> float:
        """At one fully reversed amplitude, from now on."""
        if amplitude_mpa < (self.endurance_amplitude_mpa or 0):
            return math.inf
        life = float(_line(self.curve).life(amplitude_mpa=amplitude_mpa))
        turned = min(float(PIVOT_CYCLES * (life / PIVOT_CYCLES) ** self.turn), life)
        return self.left * turned if self.left else 0

    @classmethod
    def by_miner(cls, curve: SnCurve, damage: float) -> "Damaged":
        """The line moves down in parallel."""
        return cls(curve, damage, left=max(1 - damage, 0))


def miner(curve: SnCurve, *, amplitude_mpa: ArrayLike, count: ArrayLike) -> Damaged:
    """Add n/N over fully reversed amplitudes."""
    lives = curve.life(amplitude_mpa=amplitude_mpa)
    return Damaged.by_miner(curve, float(np.sum(np.divide(count, lives))))


def manson(curve: SnCurve, *, amplitude_mpa: ArrayLike, count: ArrayLike) -> Damaged:
    """Turn the line about its point at 1,000 cycles, block by block, in the order given.

    A cycle under the first endurance limit does damage once the limit has fallen below it. When
    the line stands upright, 1,000 cycles are left at any amplitude.
    """
    lives, counts = np.broadcast_arrays(_line(curve).life(amplitude_mpa=amplitude_mpa), count)
    harmful = np.isfinite(lives) & (counts > 0)
    spans, counts = np.log(lives[harmful] / PIVOT_CYCLES), counts[harmful].astype(float)
    if (spans <= 0).any():
        raise DataError(
            f"Manson's rule needs every life above 1,000 cycles, and one is {lives.min():,.0f}"
        )
    limit = curve.knee_cycles if curve.endurance_amplitude_mpa else None
    knee = math.log(limit / PIVOT_CYCLES) + 1e-12 if limit else math.inf
    if not (spans <= knee).any():
        return Damaged(curve, 0)
    repeats = _integrated_repeats(spans, counts, knee)
    passes = max(_MOST_STEPS // len(spans), 3) if repeats * len(spans) < _MOST_STEPS else 3
    follow = _FOLLOW.for_job(min(passes, repeats + 1) * len(spans) * 2e-6)
    followed, turn, left = follow(spans, counts, knee, passes)
    return Damaged(curve, 1 / float(followed or repeats), float(left), float(turn))


def mixed_life(shares: Sequence[float], lives: Sequence[float]) -> float:
    """Damage adds, and life does not: 1/Σ(share/life)."""
    check_shares(shares, len(lives))
    if not all(life > 0 for life in lives):
        raise DataError("every life must be above zero")
    rate = sum(share / life for share, life in zip(shares, lives, strict=True))
    return 1 / rate if rate else math.inf


def check_shares(shares: Sequence[float], parts: int) -> None:
    if len(shares) != parts:
        raise DataError(f"shares: {parts} are needed, one for each part, not {len(shares)}")
    if not all(share >= 0 for share in shares) or not abs(sum(shares) - 1) <= 1e-3 + 1e-12:
        raise DataError(f"shares: must be zero or more and add up to 1, not to {sum(shares):g}")


def _line(curve: SnCurve) -> SnCurve:
    """The curve without its endurance limit."""
    return replace(curve, knee_cycles=None) if curve.endurance_amplitude_mpa else curve


def _follow(spans: Floats, counts: Floats, knee: float, passes: int) -> tuple[float, float, float]:
    """Passes to failure, or 0 if there are more; and `turn` and `left` after the first."""
    turn, left, first_turn, first_left = 1.0, 1.0, 0.0, 0.0
    total = counts.sum()
    for done in range(passes):
        cycles = 0.0
        for at in range(len(spans)):
            if turn * spans[at] <= knee:
                life = left * PIVOT_CYCLES * math.exp(turn * spans[at])
                if life <= counts[at]:
                    return done + (cycles + life) / total, first_turn, first_left
                rest = (life - counts[at]) / PIVOT_CYCLES
                turn, left = max(math.log(rest), 0.0) / spans[at], min(rest, 1.0)
            cycles += counts[at]
        if done == 0:
            first_turn, first_left = turn, left
    return 0.0, first_turn, first_left


_FOLLOW = Compilable(_follow)


def _integrated_repeats(spans: Floats, counts: Floats, knee: float) -> float:
    """The limit of many short passes, in which the order within one no longer matters."""
    total = float(counts.sum())
    if len(spans) > _MOST_LEVELS:
        levels = (np.log(spans / spans.min()) * 500).astype(np.intp)
        sums, counts = (np.bincount(levels, x).astype(float) for x in (counts * spans, counts))
        spans, counts = sums[counts > 0] / counts[counts > 0], counts[counts > 0]
    # The rate jumps where a level falls under the knee, so each such place is an edge.
    edges = np.union1d(np.linspace(0, 1, 2001), np.minimum(knee / spans, 1))
    turns = (edges[1:] + edges[:-1]) / 2
    rates = [
        (counts / spans * np.exp(-turn * spans)).sum(where=turn * spans <= knee) for turn in turns
    ]
    return PIVOT_CYCLES * (float(np.sum(np.diff(edges) / rates)) + 1 / total)
