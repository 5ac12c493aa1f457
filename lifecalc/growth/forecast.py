"""When a crack reached a length, or is expected to."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.growth.rates import cracked_readings, growth_rates

_RECENT_RATES = 10
# The rate goes as length^(m/2) under Paris's law. Few rates are drawn toward m = 2.
_USUAL_POWER, _POWER_SPREAD, _RATE_SPREAD = 1.0, 0.4, 0.25


def cycles_at_length(cycles: ArrayLike, length_mm: ArrayLike, target_mm: float) -> float | None:
    """On the straight line between the two readings around it; None outside the readings."""
    counts, lengths, _ = cracked_readings(cycles, length_mm, 0)
    # A length that was turned from inches may miss its target in the last digit.
    lengths = np.where(np.isclose(lengths, target_mm, rtol=1e-9, atol=0), target_mm, lengths)
    reached = np.flatnonzero(lengths >= target_mm)
    if not reached.size or lengths[0] > target_mm:
        return None
    around = slice(max(int(reached[0]) - 1, 0), int(reached[0]) + 1)
    return float(np.interp(target_mm, lengths[around], counts[around]))


def expected_cycles(
    cycles: ArrayLike, length_mm: ArrayLike, target_mm: float, uncertainty_mm: ArrayLike = 0.0
) -> float | None:
    """The count at which a live test's crack is expected to be `target_mm` long.

    A power of the length is fitted to the latest secant rates, and integrated on from the last
    reading. Lengths may be None. There is no answer until two steps of growth are resolved.
    """
    counts, lengths, _ = cracked_readings(cycles, length_mm, uncertainty_mm)
    if lengths.size and lengths[-1] >= target_mm:
        return cycles_at_length(counts, lengths, target_mm) or float(counts[0])
    rates = growth_rates(cycles, length_mm, "secant", uncertainty_mm)
    recent = np.flatnonzero(rates.rate > 0)[-_RECENT_RATES:]
    if recent.size < 2:
        return None
    x, y = np.log(rates.length_mm[recent] / lengths[-1]), np.log(rates.rate[recent])
    dx, pull = x - x.mean(), (_RATE_SPREAD / _POWER_SPREAD) ** 2
    power = float(np.clip((dx @ y + pull * _USUAL_POWER) / (dx @ dx + pull), 0, 3))
    # The level comes from growth over cycles, which short and noisy steps cannot sway.
    span = slice(int(recent[0]), None)
    steps = rates.to_cycles[span] - rates.from_cycles[span]
    grown = rates.rate[span] * steps / (rates.length_mm[span] / lengths[-1]) ** power
    rate = grown.sum() / steps.sum()
    if rate <= 0:
        return None
    reach, bend = math.log(target_mm / lengths[-1]), 1 - power
    integral = math.expm1(bend * reach) / bend if abs(bend) > 1e-9 else reach
    return float(counts[-1] + lengths[-1] * integral / rate)
