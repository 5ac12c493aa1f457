"""How well predicted lives match measured ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.errors import DataError


@dataclass(frozen=True)
class RatioStatistics:
    """Statistics of Ni/Np, measured over predicted. A ratio of 1 or more is conservative."""

    count: int
    minimum: float
    maximum: float
    mean: float
    standard_deviation: float | None
    mean_deviation: float
    within_factor_2: int
    within_factor_2_share: float
    conservative: int
    conservative_share: float


def ratio_statistics(measured: ArrayLike, predicted: ArrayLike) -> RatioStatistics:
    """Compare lives pair by pair. The standard deviation is a sample's, so None for one pair."""
    pairs = np.array(np.broadcast_arrays(np.ravel(measured), np.ravel(predicted)), dtype=float)
    if not pairs.size or not np.all(np.isfinite(pairs) & (pairs > 0)):
        raise DataError("a comparison needs one or more pairs of finite lives above zero")
    ratio = pairs[0] / pairs[1]
    within = int(np.sum((ratio >= 0.5) & (ratio <= 2)))
    conservative = int(np.sum(ratio >= 1))
    return RatioStatistics(
        count=ratio.size,
        minimum=float(ratio.min()),
        maximum=float(ratio.max()),
        mean=float(ratio.mean()),
        standard_deviation=float(ratio.std(ddof=1)) if ratio.size > 1 else None,
        mean_deviation=float(np.abs(ratio - ratio.mean()).mean()),
        within_factor_2=within,
        within_factor_2_share=within / ratio.size,
        conservative=conservative,
        conservative_share=conservative / ratio.size,
    )
