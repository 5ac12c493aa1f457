"""Lives read off a measured curve: N0.5 and Ni by length, Nr by the gap to the notch edge."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.crack_curve import fit_power_law, usable_readings

Basis = Literal["between_readings", "extrapolated", "fracture", "run_out", "unknown"]

_NEAR = 1.5


@dataclass(frozen=True)
class Life:
    """A life, how it was found, and the cycle counts that the readings confine it to.

    `low` is the last reading that is short of the target by more than its uncertainty, and
    `high` the first that is past it by as much; None means that there is no such reading.
    """

    cycles: float | None
    basis: Basis
    low: float | None = None
    high: float | None = None
    note: str = ""


def life_at_length(
    cycles: ArrayLike, length_mm: ArrayLike, target_mm: float, uncertainty_mm: ArrayLike = 0.0
) -> Life:
    """The cycles at which the surface length reached `target_mm`.

    Between two readings the crack is taken to follow the power law through both. Where they
    carry an uncertainty, the next reading on each side joins the fit if it is near the target.
    A crack that was first seen beyond the target is traced back along its next readings.
    """
    counts, lengths, spread = usable_readings(cycles, length_mm, uncertainty_mm)
    if not counts.size:
        return Life(None, "unknown", note="there is no usable crack reading")
    after, low, high, note = _crossing(counts, lengths - target_mm, spread)
    if after == counts.size:
        note = note or f"the crack had not reached {target_mm:.3g} mm by the last reading"
        return Life(None, "run_out", low, None, note)
    n1, length1 = float(counts[after]), float(lengths[after])
    n0, length0 = (float(counts[after - 1]), float(lengths[after - 1])) if after else (0.0, 0.0)
    if length1 == target_mm:
        return Life(n1, "between_readings", low, high, note)
    if length0 > 0:
        around = slice(max(after - 2, 0), after + 2)
        near = (lengths[around] > target_mm / _NEAR) & (lengths[around] < target_mm * _NEAR)
        law = fit_power_law(counts[around][near], lengths[around][near])
        if law and spread[after] > 0:
            return Life(
                min(max(law.cycles(target_mm), n0), n1), "between_readings", low, high, note
            )
        share = math.log(target_mm / length0) / math.log(length1 / length0)
        life = n0 * (n1 / n0) ** share if n0 else n1 * (target_mm - length0) / (length1 - length0)
        return Life(life, "between_readings", low, high, note)

    note = f"the crack was already {length1:.2f} mm long when first seen"
    if law := fit_power_law(counts[after : after + 4], lengths[after : after + 4]):
        return Life(min(max(law.cycles(target_mm), n0), n1), "extrapolated", low, high, note)
    if after:
        return Life(n0 + (n1 - n0) * target_mm / length1, "between_readings", low, high, note)
    return Life(None, "unknown", low, high, f"{note}, with too few readings to trace it back")


def life_at_edge(cycles: ArrayLike, edge_gap_mm: ArrayLike, uncertainty_mm: ArrayLike = 0) -> Life:
    """Nr: the cycles at which the gap from the nearer tip to the notch edge closed."""
    counts, gaps, spread = usable_readings(cycles, edge_gap_mm, uncertainty_mm)
    if not counts.size:
        return Life(None, "unknown", note="no crack tip was measured against the notch edge")
    after, low, high, note = _crossing(counts, -gaps, spread)
    if after == counts.size:
        note = note or "no tip had reached the notch edge by the last reading"
        return Life(None, "run_out", low, None, note)
    if after == 0:
        return Life(None, "unknown", low, high, "a tip was at the edge when first seen")
    share = gaps[after - 1] / (gaps[after - 1] - gaps[after])
    life = counts[after - 1] + share * (counts[after] - counts[after - 1])
    return Life(float(life), "between_readings", low, high, note)


def _crossing(
    counts: Floats, excess: Floats, spread: Floats
) -> tuple[int, float, float | None, str]:
    """The first reading past the target, the interval, and a note if the readings disagree.

    The split that contradicts the fewest readings is taken, so that one false spike or one
    missed crack does not set a life.
    """
    past = excess >= 0
    contradicted = np.r_[0, np.cumsum(past)] + np.r_[np.cumsum(~past[::-1])[::-1], 0]
    best = np.flatnonzero(contradicted == contradicted.min())
    first, last = int(best[0]), int(best[-1])
    short = counts[:first][(excess + spread < 0)[:first]]
    beyond = counts[last:][(excess - spread >= 0)[last:]]
    note = "the readings cross this level more than once" if contradicted.min() else ""
    return first, float(short.max(initial=0)), float(beyond[0]) if beyond.size else None, note
