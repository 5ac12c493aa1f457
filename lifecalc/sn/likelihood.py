"""Newton's method for the concave likelihoods of censored normal data."""

from collections.abc import Callable

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError

Likelihood = Callable[[Floats], tuple[float, Floats, Floats]]
"""From parameters to the log-likelihood, its gradient and minus its Hessian."""


def tail_terms(design: Floats, at: Floats, weights: Floats) -> tuple[float, Floats, Floats]:
    """The terms of Σ weight·log Φ(design·at)."""
    from scipy.special import log_ndtr

    z = design @ at
    log_tail = log_ndtr(z)
    hazard = np.exp(-(z**2) / 2 - log_tail) / np.sqrt(2 * np.pi)
    information = design.T @ (design * (weights * hazard * (hazard + z))[:, None])
    return float(weights @ log_tail), design.T @ (weights * hazard), information


def maximise(likelihood: Likelihood, start: Floats) -> tuple[Floats, float, Floats]:
    """The best parameters, their log-likelihood and their covariance."""
    at = start
    for _ in range(200):
        value, gradient, information = likelihood(at)
        if not np.isfinite(information).all() or np.linalg.cond(information) > 1e14:
            break
        step = np.linalg.solve(information, gradient)
        if gradient @ step < 1e-14 * (1 + abs(value)):
            return at + step, value, np.linalg.inv(information).astype(float)
        shares = (0.5**halvings for halvings in range(40))
        at = at + step * next((s for s in shares if likelihood(at + s * step)[0] >= value), 0)
    raise DataError("the likelihood has no maximum: these tests do not settle the fit")
