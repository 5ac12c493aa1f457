"""The Paris law da/dN = C·ΔK^m, fitted in logarithms, and the life that follows from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.growth.geometries import Geometry

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


@dataclass(frozen=True)
class Paris:
    """`c` is in mm per cycle. Limits are two-sided at 95 %, and take the points as independent.

    `scatter_log10` is the standard deviation of log10 da/dN about the line. The line is best
    known at `delta_k_centre`, where it is good to ±`centre_margin_log10`.
    """

    c: float
    m: float
    c_low: float
    c_high: float
    m_low: float
    m_high: float
    scatter_log10: float
    r_squared: float
    points: int
    delta_k_min: float
    delta_k_max: float
    delta_k_centre: float
    centre_margin_log10: float

    def rate(self, delta_k: ArrayLike, side: int = 0) -> Floats:
        """On the line, or for a `side` of ±1 on an edge of its confidence band."""
        x = np.log10(np.asarray(delta_k, dtype=float))
        tilt = (x - np.log10(self.delta_k_centre)) * (self.m_high - self.m)
        margin = np.hypot(self.centre_margin_log10, tilt)
        return np.asarray(10 ** np.clip(np.log10(self.c) + self.m * x + side * margin, -200, 200))


@dataclass(frozen=True)
class GrowthLife:
    """`low` and `high` follow the edges of the line's band: they hold no specimen's scatter."""

    cycles: float
    low: float
    high: float
    extrapolated: bool


def fit_paris(delta_k: ArrayLike, rate: ArrayLike) -> Paris:
    """Least squares of log da/dN on log ΔK. Raises `DataError` if the points cannot give a law."""
    from scipy.special import stdtrit

    points = np.array([np.ravel(delta_k), np.ravel(rate)], dtype=float)
    if not np.all(np.isfinite(points) & (points > 0)):
        raise DataError("a Paris law needs rates and ΔK above zero")
    x, y = np.log10(points)
    if x.size < 3 or np.ptp(x) < 1e-3:
        raise DataError("a Paris law needs three or more rates, at different ΔK")
    dx, dy = x - x.mean(), y - y.mean()
    m = float(dx @ dy / (dx @ dx))
    log_c, residual = y.mean() - m * x.mean(), float(np.sum((dy - m * dx) ** 2))
    scatter = (residual / (x.size - 2)) ** 0.5
    margin = float(stdtrit(x.size - 2, 0.975)) * scatter
    on_m, on_centre = margin / float(dx @ dx) ** 0.5, margin / x.size**0.5
    on_c = np.hypot(on_centre, on_m * x.mean())
    if abs(log_c) + on_c > 200:
        raise DataError("the rates span too little ΔK for a Paris law")
    return Paris(
        c=float(10**log_c),
        m=m,
        c_low=float(10 ** (log_c - on_c)),
        c_high=float(10 ** (log_c + on_c)),
        m_low=m - on_m,
        m_high=m + on_m,
        scatter_log10=scatter,
        r_squared=1 - residual / float(dy @ dy) if dy.any() else 0.0,
        points=x.size,
        delta_k_min=float(points[0].min()),
        delta_k_max=float(points[0].max()),
        delta_k_centre=float(10 ** x.mean()),
        centre_margin_log10=on_centre,
    )


def growth_life(law: Paris, geometry: Geometry, from_mm: float, to_mm: float) -> GrowthLife:
    """The cycles for a to grow from one length to another, by Gauss's rule in log a."""
    if not 0 < from_mm <= to_mm < geometry.through_mm:
        raise DataError(
            f"a crack cannot grow from a = {from_mm:g} mm to {to_mm:g} mm: it must lie between "
            f"0 and the section's {geometry.through_mm:g} mm, and get longer"
        )
    span = np.log(to_mm / from_mm)
    a = from_mm * np.exp(span * (_NODES + 1) / 2)
    delta_k = geometry.delta_k(a)
    if not np.all(delta_k > 0):
        raise DataError(f"the crack would stop before a = {to_mm:g} mm, for ΔK falls to zero")
    lives = (float(span / 2 * _WEIGHTS @ (a / law.rate(delta_k, side))) for side in (0, 1, -1))
    beyond = delta_k.min() < 0.9 * law.delta_k_min or delta_k.max() > 1.1 * law.delta_k_max
    cycles, low, high = lives
    return GrowthLife(cycles, low, high, bool(beyond or not geometry.in_range(a).all()))
