"""A prediction calibrated on finished tests, with its interval, and scored on tests left out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, Field, model_validator

from lifecalc.arrays import Floats
from lifecalc.critical_distance import line_method
from lifecalc.errors import DataError
from lifecalc.initiation import METHODS, MODELS, initiation_lives
from lifecalc.material import Material

CONFIDENCE = 0.95
MAX_TESTS = 1000
_LINE_METHODS = tuple(name for name, method in METHODS.items() if method.factor == "k_line")


class Calibration(BaseModel):
    """A `line` is N = centre_cycles·(S/centre_mpa)^−slope_k, in the local amplitude S.

    A `distance` is the critical distance with which `method` and `model` meet the tests best.
    `spread` is Σ(log10 S − its mean)². The last four keys say what the tests were.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    kind: Literal["line", "distance"]
    tests: int = Field(ge=3, le=MAX_TESTS)
    scatter_log10_n: float = Field(ge=0, le=10)
    slope_k: float = Field(default=0, ge=-100, le=100)
    centre_mpa: float = Field(default=0, ge=0)
    centre_cycles: float = Field(default=0, ge=0)
    spread: float = Field(default=0, ge=0)
    critical_distance_mm: float = Field(default=0, ge=0, le=20)
    method: str = ""
    model: str = ""
    material: str = ""
    factor_sources: list[str] = []
    local_amplitudes_mpa: list[float] = []
    mean_over_amplitude: list[float] = []

    @model_validator(mode="after")
    def _whole(self) -> Self:
        line = "slope_k", "centre_mpa", "centre_cycles", "spread"
        for key in line if self.kind == "line" else ("critical_distance_mm",):
            if not getattr(self, key):
                raise ValueError(f"{key}: missing")
        if self.kind == "distance":
            _check_method(self.method, self.model)
        return self

    def line_life(self, local_amplitude_mpa: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            ratio = np.asarray(local_amplitude_mpa, dtype=float) / self.centre_mpa
            return np.asarray(self.centre_cycles * ratio**-self.slope_k)

    def interval(self, cycles: float) -> tuple[float, float]:
        """Where 95 % of further tests should fall, for lives that scatter log-normally."""
        from scipy.special import stdtrit  # Slow to load.

        leverage, freedom = 1 / self.tests, self.tests - 1
        if self.kind == "line":
            leverage += (math.log10(cycles / self.centre_cycles) / self.slope_k) ** 2 / self.spread
            freedom -= 1
        decades = stdtrit(freedom, (1 + CONFIDENCE) / 2) * self.scatter_log10_n
        factor = 10 ** min(float(decades) * math.sqrt(1 + leverage), 100)
        return cycles / factor, cycles * factor


@dataclass(frozen=True, eq=False)
class Fit:
    """`left_out` has a row for each test: life, low and high from a fit to the others alone."""

    calibration: Calibration
    left_out: Floats


def fit_life_line(local_amplitude_mpa: ArrayLike, lives: ArrayLike) -> Fit:
    """Least squares of log life on log stress."""
    stress, log_lives = np.asarray(local_amplitude_mpa, dtype=float), _log_lives(lives, 4)
    if stress.shape != log_lives.shape or not np.all(np.isfinite(stress) & (stress > 0)):
        raise DataError("each test needs one local stress above zero")

    def fitted(kept: Any) -> Calibration:
        x, y = np.log10(stress[kept]), log_lives[kept]
        if np.ptp(x) < math.log10(1.05):
            raise DataError(
                "a line needs local stresses that span 5 % or more, even with one test left out; "
                "calibrate the critical distance instead"
            )
        spread = float(np.sum((x - x.mean()) ** 2))
        slope = float(np.sum((x - x.mean()) * y)) / spread
        residuals = y - y.mean() - slope * (x - x.mean())
        return Calibration.model_construct(
            kind="line",
            tests=len(x),
            scatter_log10_n=math.sqrt(residuals @ residuals / (len(x) - 2)),
            slope_k=-slope or 1e-9,
            centre_mpa=float(10 ** x.mean()),
            centre_cycles=float(10 ** y.mean()),
            spread=spread,
        )

    whole = fitted(slice(None))
    if not 0.1 <= whole.slope_k <= 100:
        raise DataError(
            f"life does not fall with stress as a metal's does: k = {whole.slope_k:.3g}"
        )
    others = (fitted(np.arange(len(stress)) != at) for at in range(len(stress)))
    pairs = ((each, float(each.line_life(at))) for each, at in zip(others, stress, strict=True))
    return Fit(whole, np.array([(life, *each.interval(life)) for each, life in pairs]))


def fit_critical_distance(
    material: Material,
    profiles: Sequence[tuple[ArrayLike, ArrayLike]],
    loads_mpa: ArrayLike,
    lives: ArrayLike,
    method: str = "tcd_neuber",
    model: str = "cm",
) -> Fit:
    """Each test has a profile (depths, stress factors) and a nominal (amplitude, mean)."""
    _check_method(method, model)
    log_lives, (amplitude, mean) = _log_lives(lives, 3), np.asarray(loads_mpa, dtype=float).T
    reach_mm = min(float(np.max(depths)) for depths, _ in profiles)
    distances = np.geomspace(min(0.001, reach_mm / 1000), min(reach_mm / 2, 20), 150)
    ks = [[float(line_method(*profile, a0)) for a0 in distances] for profile in profiles]
    fine = np.geomspace(distances[0], distances[-1], 2000)
    k = np.array([np.interp(fine, distances, each) for each in ks])
    found = initiation_lives(material, amplitude[:, None], mean[:, None], k, METHODS[method].rule)
    predicted = np.clip(np.nan_to_num(found[model], nan=0), 1e-30, 1e30)
    squares = (np.log10(predicted) - log_lives[:, None]) ** 2

    def fitted(sums: Floats, tests: int) -> tuple[Calibration, int]:
        best = int(sums.argmin())
        return Calibration.model_construct(
            kind="distance",
            tests=tests,
            scatter_log10_n=math.sqrt(max(sums[best], 0) / (tests - 1)),
            critical_distance_mm=float(fine[best]),
            method=method,
            model=model,
        ), best

    whole, best = fitted(squares.sum(axis=0), len(squares))
    if best in (0, len(fine) - 1):
        raise DataError(
            f"no critical distance from {fine[0]:.2g} to {fine[-1]:.2g} mm brings {method} to "
            f"these lives: it stays too {'short' if best else 'long'}; try a line"
        )
    others = (fitted(sums, len(squares) - 1) for sums in squares.sum(axis=0) - squares)
    pairs = ((each, float(row[at])) for (each, at), row in zip(others, predicted, strict=True))
    return Fit(whole, np.array([(life, *each.interval(life)) for each, life in pairs]))


def _check_method(method: str, model: str) -> None:
    if method not in _LINE_METHODS:
        raise DataError(f"the method must be one of {', '.join(_LINE_METHODS)}, not {method!r}")
    if model not in MODELS:
        raise DataError(f"the model must be {' or '.join(MODELS)}, not {model!r}")


def _log_lives(lives: ArrayLike, least: int) -> Floats:
    values = np.ravel(np.asarray(lives, dtype=float))
    if not least <= len(values) <= MAX_TESTS:
        raise DataError(
            f"this calibration takes {least} to {MAX_TESTS:,} tests with a measured life, "
            f"and there are {len(values):,}"
        )
    if not np.all(np.isfinite(values) & (values > 0)):
        raise DataError("lives must be finite and above zero")
    return np.asarray(np.log10(values))
