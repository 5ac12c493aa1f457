"""S-N curves. Each stress is named as a range or an amplitude, so neither passes for the other."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.sn import SnLine

Measure = Literal["range", "amplitude"]

# BS 7608:1993, as slope m, log10 of the mean curve's C, and the standard deviation of log10 N.
BS7608_CLASSES = {
    "B": (4, 15.3697, 0.1821),
    "C": (3.5, 14.0342, 0.2041),
    "D": (3, 12.6007, 0.2095),
    "E": (3, 12.5169, 0.2509),
    "F": (3, 12.2370, 0.2183),
    "F2": (3, 12.0900, 0.2279),
    "G": (3, 11.7525, 0.1793),
    "W": (3, 11.5662, 0.1846),
}
_BS7608_KINDS: dict[float, str] = {0: "mean", 2: "design"}
_WELD_KNEE_CYCLES = 1e7
_WELD_LEAST_CYCLES = 1e4


@dataclass(frozen=True, kw_only=True)
class SnCurve:
    """N = `cycles`·(`stress_mpa`/S)^`slope`, with S the range or the amplitude, as `takes` says.

    Past `knee_cycles` it has `slope_after_knee`; without one, the knee is an endurance limit.
    Below `least_cycles` it is an extrapolation. A `welded` curve allows for any mean stress.
    """

    name: str
    takes: Measure
    stress_mpa: float
    cycles: float
    slope: float
    knee_cycles: float | None = None
    slope_after_knee: float | None = None
    least_cycles: float = 1e3
    welded: bool = False
    ultimate_mpa: float | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.takes not in ("range", "amplitude"):
            raise DataError(f"{self.name}: a curve takes range or amplitude, not {self.takes!r}")
        for key in ("stress_mpa", "cycles", "slope", "knee_cycles", "slope_after_knee"):
            if (value := getattr(self, key)) is not None and not 0 < value < math.inf:
                raise DataError(f"{self.name}: {key} must be above zero, not {value:g}")
        if self.slope_after_knee and not self.knee_cycles:
            raise DataError(f"{self.name}: slope_after_knee needs knee_cycles")
        if self.cycles > (self.knee_cycles or math.inf):
            raise DataError(f"{self.name}: its point at {self.cycles:g} cycles is past the knee")

    @property
    def per_amplitude(self) -> int:
        """The curve's own stress for each MPa of amplitude."""
        return 2 if self.takes == "range" else 1

    @property
    def knee_amplitude_mpa(self) -> float | None:
        return float(self._on_line(self.knee_cycles)) if self.knee_cycles else None

    @property
    def endurance_amplitude_mpa(self) -> float | None:
        """Cycles below it do no damage."""
        return None if self.slope_after_knee else self.knee_amplitude_mpa

    def life(
        self, *, amplitude_mpa: ArrayLike | None = None, range_mpa: ArrayLike | None = None
    ) -> Floats:
        """Cycles to failure at one or the other; infinite where there is no damage."""
        if (amplitude_mpa is None) == (range_mpa is None):
            raise TypeError("give amplitude_mpa or range_mpa")
        amplitude = (
            np.asarray(amplitude_mpa, float) if range_mpa is None else np.divide(range_mpa, 2)
        )
        if not np.all(amplitude >= 0):
            raise DataError("a range or an amplitude must be zero or more")
        with np.errstate(divide="ignore", over="ignore"):
            life = self.cycles * (self.stress_mpa / self.per_amplitude / amplitude) ** self.slope
            if self.knee_cycles:
                past = np.maximum(life / self.knee_cycles, 1)
                beyond = self.knee_cycles * past ** ((self.slope_after_knee or np.inf) / self.slope)
                life = np.where(past > 1 + 1e-12, beyond, life)
        return np.asarray(life, float)

    def amplitude_at(self, cycles: ArrayLike) -> Floats:
        """The amplitude in MPa that gives this life."""
        knee = self.knee_cycles or math.inf
        past = np.maximum(np.divide(cycles, knee), 1) if self.knee_cycles else 1
        fall = np.power(past, -1 / (self.slope_after_knee or math.inf))
        return np.asarray(self._on_line(np.minimum(cycles, knee)) * fall, float)

    def _on_line(self, cycles: ArrayLike) -> Floats:
        share = np.divide(self.cycles, cycles) ** (1 / self.slope)
        return np.asarray(self.stress_mpa / self.per_amplitude * share, float)


def iiw_curve(fat: float) -> SnCurve:
    """IIW: the range FAT at 2e6 cycles, slope 3 to 1e7 cycles, then slope 5."""
    return _weld_curve(f"IIW FAT {fat:g}", fat, 3)


def bs7608_curve(detail: str, *, deviations: float = 2) -> SnCurve:
    """A class of BS 7608:1993. The design curve is two deviations below the mean."""
    if detail.upper() not in BS7608_CLASSES:
        raise DataError(f"BS 7608 has no class {detail!r}, only {', '.join(BS7608_CLASSES)}")
    slope, log_c, deviation = BS7608_CLASSES[detail.upper()]
    kind = _BS7608_KINDS.get(deviations, f"{deviations:g} deviations below the mean")
    range_mpa = (10 ** (log_c - deviations * deviation) / 2e6) ** (1 / slope)
    return _weld_curve(f"BS 7608 class {detail.upper()}, {kind}", range_mpa, slope)


def basquin_curve(*, amplitude_mpa: float, b: float) -> SnCurve:
    """The amplitude is `amplitude_mpa`·N^`b`, with N in cycles, not reversals."""
    if not b < 0:
        raise DataError(f"Basquin's exponent b must be below zero, not {b:g}")
    name = f"amplitude {amplitude_mpa:g}·N^{b:g}"
    return SnCurve(name=name, takes="amplitude", stress_mpa=amplitude_mpa, cycles=1, slope=-1 / b)


def fitted_curve(line: SnLine, takes: Measure, survival_percent: float = 50) -> SnCurve:
    """From `lifecalc.sn.fit_sn` on stresses in MPa, which were ranges or amplitudes."""
    if not 0 < survival_percent < 100:
        raise DataError(f"survival: must be between 0 and 100 %, not {survival_percent:g}")
    shift = NormalDist().inv_cdf(survival_percent / 100) * line.scatter_log10_n
    return SnCurve(
        name=f"fitted to {line.failures + line.runouts} tests, for {survival_percent:g} % survival",
        takes=takes,
        stress_mpa=line.stress_centre,
        cycles=float(line.life(line.stress_centre)) / 10**shift,
        slope=line.slope_k,
        notes=("The fitted line has no endurance limit, and no margin for the fit's own error.",),
    )


def _weld_curve(name: str, range_mpa: float, slope: float) -> SnCurve:
    return SnCurve(
        name=name,
        takes="range",
        stress_mpa=range_mpa,
        cycles=2e6,
        slope=slope,
        knee_cycles=_WELD_KNEE_CYCLES,
        slope_after_knee=slope + 2,
        least_cycles=_WELD_LEAST_CYCLES,
        welded=True,
    )
