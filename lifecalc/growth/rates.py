"""Growth rates from readings, by the secant or the 7-point incremental polynomial."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from lifecalc.arrays import Floats
from lifecalc.crack_curve import usable_readings
from lifecalc.errors import DataError

METHODS = {"secant": 2, "polynomial": 7}
"""How many readings each rate takes."""

# A step of twice its own uncertainty gives a rate that is good to ±50 %.
_RESOLVED = 2


@dataclass(frozen=True)
class Rates:
    """One entry for each rate, which rests on the readings `from_cycles` to `to_cycles`.

    `merged` counts the readings between those that were too close to their neighbours to use.
    """

    cycles: Floats
    length_mm: Floats
    rate: Floats
    from_cycles: Floats
    to_cycles: Floats
    merged: NDArray[np.intp]

    def after(self, overloads: ArrayLike) -> NDArray[np.bool_]:
        """True for a rate with an overload in it. A reading at its count was taken before it."""
        counts = np.sort(np.ravel(overloads))
        return np.searchsorted(counts, self.to_cycles) > np.searchsorted(counts, self.from_cycles)


def growth_rates(
    cycles: ArrayLike, length_mm: ArrayLike, method: str = "secant", uncertainty_mm: ArrayLike = 0.0
) -> Rates:
    """Rates of whatever length is given. Readings of no crack are passed over, and those at one
    count are averaged. With no uncertainty, no step is merged."""
    if method not in METHODS:
        raise DataError(f"the method must be {' or '.join(METHODS)}, not {method!r}")
    counts, lengths, spreads = cracked_readings(cycles, length_mm, uncertainty_mm)
    kept, size = _resolved(lengths, spreads), METHODS[method]
    windows = sliding_window_view(kept, size) if kept.size >= size else np.empty((0, size), np.intp)
    n, a = counts[windows], lengths[windows]
    at, length, rate = _secant(n, a) if method == "secant" else _parabola(n, a)
    return Rates(at, length, rate, n[:, 0], n[:, -1], windows[:, -1] - windows[:, 0] - size + 1)


def cracked_readings(
    cycles: ArrayLike, length_mm: ArrayLike, uncertainty_mm: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    counts, lengths, spreads = usable_readings(cycles, length_mm, uncertainty_mm)
    cracked = lengths > 0
    unique, group, sizes = np.unique(counts[cracked], return_inverse=True, return_counts=True)
    length, spread = (np.bincount(group, each[cracked]) / sizes for each in (lengths, spreads))
    return unique, length, spread


def _resolved(lengths: Floats, spreads: Floats) -> NDArray[np.intp]:
    """The readings that end a step which stands clear of its uncertainty."""
    if not spreads.any():
        return np.arange(lengths.size)

    def clear(start: int, end: int) -> bool:
        least = _RESOLVED * np.hypot(spreads[start], spreads[end])
        # A clear fall ends a step too, so that one false spike does not hide all that follows.
        return bool(abs(lengths[end] - lengths[start]) >= least)

    kept = [0]
    for at in range(1, lengths.size):
        if clear(kept[-1], at):
            kept.append(at)
    if len(kept) > 1 and clear(kept[-2], lengths.size - 1):
        kept[-1] = lengths.size - 1
    return np.array(kept)


def _secant(n: Floats, a: Floats) -> tuple[Floats, Floats, Floats]:
    return n.mean(axis=1), a.mean(axis=1), (a[:, 1] - a[:, 0]) / (n[:, 1] - n[:, 0])


def _parabola(n: Floats, a: Floats) -> tuple[Floats, Floats, Floats]:
    middle, span = n[:, 3], n[:, -1] - n[:, 0]
    powers = ((n - middle[:, None]) / span[:, None])[..., None] ** np.arange(3)
    # Measured from the middle reading, a crack that stands still has a rate of exactly zero.
    fitted = (np.linalg.pinv(powers) @ (a - a[:, 3:4])[..., None])[..., 0]
    return middle, a[:, 3] + fitted[:, 0], fitted[:, 1] / span
