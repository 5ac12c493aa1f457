"""The equation behind both the notch rules and the strain-life curves."""

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats


def solve_two_powers(log_a: ArrayLike, p: float, log_b: float, q: float, total: Floats) -> Floats:
    """The x ≥ 0 at which a·x^p + b·x^q = total, for positive p and q.

    In logarithms the left side is convex and rising, and either term alone gives a start above
    the root, so Newton's method falls onto it without overshoot.
    """
    first = np.asarray(log_a, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        target = np.log(total)
        log_x = np.minimum((target - first) / p, (target - log_b) / q)
        for _ in range(60):
            u, v = np.exp(first + p * log_x - target), np.exp(log_b + q * log_x - target)
            step = np.log(u + v) * (u + v) / (p * u + q * v)
            log_x = log_x - step
            if not np.any(np.abs(step) > 1e-10):
                break
        return np.where(total == 0, 0.0, np.exp(log_x))
