"""The fatigue limit from pass-or-fail tests, by a maximum-likelihood probit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.sn.likelihood import maximise, tail_terms

_Z_975 = 1.959963984540054


@dataclass(frozen=True)
class FatigueLimit:
    """The strength is normal in the stress or, if `logarithmic`, in its log10, with this `mean`
    and `deviation`. `covariance` is that of the two, as (mean², mean·deviation, deviation²)."""

    mean: float
    deviation: float
    logarithmic: bool
    covariance: tuple[float, float, float]

    def stress(self, probability: float = 0.5) -> tuple[float, float, float]:
        """The stress at which this share fails, and its 95 % limits by the delta method."""
        from scipy.special import ndtri

        z = float(ndtri(probability))
        margin = _Z_975 * float(np.dot(self.covariance, (1, 2 * z, z**2))) ** 0.5
        values = self.mean + z * self.deviation + np.array([0, -margin, margin])
        best, low, high = 10 ** np.clip(values, -200, 200) if self.logarithmic else values
        return float(best), float(low), float(high)

    def probability(self, stress: ArrayLike) -> Floats:
        from scipy.special import ndtr

        x = np.log10(stress) if self.logarithmic else np.asarray(stress, dtype=float)
        return np.asarray(ndtr((x - self.mean) / self.deviation))


def fit_fatigue_limit(
    stress: ArrayLike, failed: ArrayLike, tested: ArrayLike = 1, logarithmic: bool = False
) -> FatigueLimit:
    """`failed` of `tested` specimens broke at each stress.

    Raises `DataError`, with the reason, for tests that cannot support a fit.
    """
    s, broke, total = (
        np.ravel(a).astype(float) for a in np.broadcast_arrays(stress, failed, tested)
    )
    if not np.all(np.isfinite(s * total) & (s > 0) & (broke >= 0) & (broke <= total)):
        raise DataError("a probit needs stresses above zero, and no more failures than tests")
    _check(s[broke > 0], s[broke < total])
    x = np.log10(s) if logarithmic else s
    design = np.column_stack([np.ones_like(x), (x - x.mean()) / x.std()])
    both, weights = np.r_[design, -design], np.r_[broke, total - broke]
    best, _, covariance = maximise(lambda at: tail_terms(both, at, weights), np.array([0, 1.0]))
    level, slope = best
    if slope < 1e-3:
        raise DataError("failures do not get likelier as the stress rises")
    to_limit = x.std() * np.array([[-1 / slope, level / slope**2], [0, -1 / slope**2]])
    (first, mixed), (_, second) = (to_limit @ covariance @ to_limit.T).tolist()
    mean = x.mean() - x.std() * level / slope
    return FatigueLimit(float(mean), float(x.std() / slope), logarithmic, (first, mixed, second))


def _check(failures: Floats, survivors: Floats) -> None:
    if not failures.size:
        raise DataError("no specimen failed, so the fatigue limit lies above every level tried")
    if not survivors.size:
        raise DataError("every specimen failed, so the fatigue limit lies below every level tried")
    if np.unique(np.r_[failures, survivors]).size < 2:
        raise DataError("every test was at one stress level, which gives no scatter")
    if failures.max() <= survivors.min():
        raise DataError("failures do not get likelier as the stress rises")
    if failures.min() >= survivors.max():
        low, high = survivors.max(), failures.min()
        place = f"near {low:g}" if low == high else f"between {low:g} and {high:g}"
        raise DataError(
            "no specimen failed below a level at which another survived, so the scatter is "
            f"unknown; the limit lies {place}"
        )
