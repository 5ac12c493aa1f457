"""The S-N line log N = intercept − k·log S by maximum likelihood, with run-outs censored."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.sn.likelihood import maximise, tail_terms

_Z_90, _Z_95 = 1.2815515655446004, 1.6448536269514722
_LN_10 = math.log(10)
# Levels closer than this are one level that was set or rounded a little differently.
_SAME_LEVEL = 1.005


@dataclass(frozen=True)
class SnLine:
    """Lives are log-normal about the line, with the deviation `scatter_log10_n`.

    `slope_k_low` and `slope_k_high` are 95 % limits. The line is best known at `stress_centre`.
    The two leverages are the variances of its level there and of its slope, over that of a life.
    """

    slope_k: float
    intercept_log10_n: float
    scatter_log10_n: float
    slope_k_low: float
    slope_k_high: float
    log_likelihood: float
    failures: int
    runouts: int
    stress_centre: float
    level_leverage: float
    slope_leverage: float

    @property
    def scatter_index_n(self) -> float:
        """T_N, the life at 10 % survival over that at 90 %."""
        return float(10 ** (2 * _Z_90 * self.scatter_log10_n))

    @property
    def scatter_index(self) -> float:
        """T_σ, the same ratio in stress."""
        return float(self.scatter_index_n ** (1 / self.slope_k))

    def life(self, stress: ArrayLike) -> Floats:
        """The median."""
        return np.asarray(10 ** (self.intercept_log10_n - self.slope_k * np.log10(stress)))

    def stress(self, cycles: float) -> float:
        return float(10 ** ((self.intercept_log10_n - math.log10(cycles)) / self.slope_k))

    def band(self, stress: ArrayLike) -> tuple[Floats, Floats]:
        """The lives for 95 % and for 5 % survival, each at 95 % confidence.

        These are tolerance limits from the non-central t distribution. They are exact with no
        run-outs; with them, only the failures count as degrees of freedom.
        """
        from scipy.special import nctdtrit

        away = np.log10(np.asarray(stress, dtype=float) / self.stress_centre)
        root = np.sqrt(self.level_leverage + self.slope_leverage * away**2)
        freedom = self.failures - 2
        deviation = self.scatter_log10_n * math.sqrt(self.failures / freedom)
        margin = nctdtrit(freedom, _Z_95 / root, 0.95) * root * deviation
        factor = 10 ** np.minimum(margin, 100)
        return self.life(stress) / factor, self.life(stress) * factor


def fit_sn(stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike = False) -> SnLine:
    """Raises `DataError`, with the reason, for tests that cannot support a line."""
    from scipy.special import stdtrit

    s, n, unbroken = (np.ravel(each) for each in np.broadcast_arrays(stress, cycles, runout))
    broken = ~unbroken.astype(bool)
    _check(np.array([s, n], dtype=float), broken)
    x, y, count = np.log10(s), np.log10(n), int(broken.sum())
    # In Olsen's parameters (level, slope and 1, each over the deviation) the likelihood is concave.
    design = np.column_stack([np.ones_like(x), x - x.mean(), y.mean() - y])
    seen = design[broken]

    def likelihood(at: Floats) -> tuple[float, Floats, Floats]:
        if at[2] <= 0:
            return -math.inf, at, np.eye(3)
        value, gradient, information = tail_terms(design[~broken], at, np.ones(x.size - count))
        z = seen @ at
        value += count * math.log(at[2] / math.sqrt(2 * math.pi)) - z @ z / 2
        gradient += np.array([0, 0, count / at[2]]) - seen.T @ z
        return value, gradient, information + seen.T @ seen + np.diag([0, 0, count / at[2] ** 2])

    slope, level = np.polyfit(x[broken] - x.mean(), y[broken] - y.mean(), 1)
    residuals = design @ [level, slope, 1]
    if np.abs(residuals[broken]).max() < 1e-5 and np.all(residuals[~broken] > -1e-5):
        deviation, value = 0.0, math.inf
        leverage = np.linalg.inv(seen[:, :2].T @ seen[:, :2])
    else:
        best, value, covariance = maximise(likelihood, np.array([level, slope, 1]) / y.std())
        level, slope, deviation = best[0] / best[2], best[1] / best[2], 1 / best[2]
        to_line = np.array([[1, 0, -level], [0, 1, -slope]])
        leverage = to_line @ covariance @ to_line.T
    if slope > -0.1:
        raise DataError("the lives do not fall as the stress rises, so there is no S-N line")
    if slope < -150 or deviation > 5:
        raise DataError("the stress levels are too close for the scatter of the lives")
    shift = -leverage[0, 1] / leverage[1, 1]
    on_slope = stdtrit(count - 2, 0.975) * deviation * (leverage[1, 1] * count / (count - 2)) ** 0.5
    return SnLine(
        slope_k=float(-slope),
        intercept_log10_n=float(y.mean() + level - slope * x.mean()),
        scatter_log10_n=float(deviation),
        slope_k_low=float(-slope - on_slope),
        slope_k_high=float(-slope + on_slope),
        log_likelihood=float(value - np.sum(np.log(n[broken] * _LN_10))),
        failures=count,
        runouts=x.size - count,
        stress_centre=float(10 ** (x.mean() + shift)),
        level_leverage=float(leverage[0, 0] + shift * leverage[0, 1]),
        slope_leverage=float(leverage[1, 1]),
    )


def _check(tests: Floats, broken: np.ndarray) -> None:
    if not tests.size or not np.all(np.isfinite(tests) & (tests > 0)):
        raise DataError("an S-N line needs stresses and lives above zero")
    if not broken.any():
        raise DataError("no specimen failed, so there is no life to fit")
    for which, levels in (("test was", tests[0]), ("failure was", tests[0][broken])):
        if levels.max() < _SAME_LEVEL * levels.min():
            raise DataError(f"every {which} at one stress level, so there is no slope to fit")
    if broken.sum() < 3:
        raise DataError("two failures give a slope but no scatter; a fit needs three or more")


def least_squares_slope(stress: ArrayLike, cycles: ArrayLike) -> tuple[float, float] | None:
    """k and the intercept of log10 N, with every test taken as a failure. None at one level."""
    x, y = np.log10(np.ravel(stress)), np.log10(np.ravel(cycles))
    if not x.size or np.ptp(x) < math.log10(_SAME_LEVEL):
        return None
    slope, intercept = np.polyfit(x, y, 1)
    return float(-slope), float(intercept)
