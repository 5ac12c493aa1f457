"""A simulated notched bar that starts a crack, grows it and breaks.

Its life is its own: a power law in stress of about the published tests' size, with seeded
scatter. It shares nothing with the strain-life predictions that it will be compared with.
"""

import math
import random
from dataclasses import dataclass

_REFERENCE_MPA = 560
_REFERENCE_CYCLES = 58_000
_STRESS_EXPONENT = 3.8
_FATIGUE_LIMIT_MPA = 250
_BREAKING_MPA = 2200
_FIRST_LENGTH_MM = 0.04
# Where the crack starts, as a share of the way from the notch's middle to its edge.
_SITE_AT_45, _SITE_AT_90 = 0.70, 0.85


@dataclass(frozen=True)
class Mounting:
    """The bar, and how the lever loads it. The defaults are those of the published test B2T-1."""

    seed: int = 1
    life_factor: float = 1
    diameter_mm: float = 16
    theta_deg: float = 45
    notch_depth_mm: float = 3
    von_mises_mpa_per_n: float = 0.3252

    @property
    def half_width_mm(self) -> float:
        """From the middle of the notch root to its edge."""
        return math.sqrt(self.notch_depth_mm * (self.diameter_mm - self.notch_depth_mm))

    @property
    def likely_site_mm(self) -> float:
        turn = self.theta_deg / 45
        share = _SITE_AT_45 * min(turn, 1) + (_SITE_AT_90 - _SITE_AT_45) * max(turn - 1, 0)
        return share * self.half_width_mm


class VirtualSpecimen:
    """Damage adds up linearly, and is 1 when the crack is 0.5 mm long."""

    def __init__(self, mounting: Mounting) -> None:
        self.mounting = mounting
        self.cycles = 0
        self.n_0_5: float | None = None
        self.broken = False
        self._damage = 0.0
        chance = random.Random(mounting.seed)
        self._life = _REFERENCE_CYCLES * mounting.life_factor * chance.lognormvariate(0, 0.12)
        self._start_damage = chance.uniform(0.5, 0.65)
        # d(2b)/dN rises as (2b)^(1 − power), as under Paris's law.
        self._power = chance.uniform(0.12, 0.3)
        self._left_share = chance.uniform(0.45, 0.55)
        self.site_mm = (
            mounting.likely_site_mm + chance.uniform(-0.03, 0.03) * mounting.half_width_mm
        )
        self._notch_factor = 2.46 - 0.9 * math.sin(math.radians(mounting.theta_deg)) ** 12
        self._breaking_mm = max(0.8 * mounting.diameter_mm, 0.6)

    @property
    def length_mm(self) -> float:
        if self._damage < self._start_damage:
            return 0
        first, half = _FIRST_LENGTH_MM**self._power, 0.5**self._power
        share = (self._damage - self._start_damage) / (1 - self._start_damage)
        return float((first + share * (half - first)) ** (1 / self._power))

    @property
    def reach_mm(self) -> tuple[float, float]:
        """From the site to the left tip and to the right one."""
        return self._left_share * self.length_mm, (1 - self._left_share) * self.length_mm

    @property
    def compliance_mm_per_n(self) -> float:
        return 0.0006 * (1 + 0.35 * (self.length_mm / self._breaking_mm) ** 3)

    def cycle(self, peak_n: float, valley_n: float, count: int, overload: bool) -> int:
        """Apply cycles, and return how many it took: fewer than `count` if it broke."""
        if self.broken or count <= 0:
            return 0
        step = self._damage_per_cycle(peak_n, valley_n)
        to_break = (self._damage_at(self._breaking_mm) - self._damage) / step if step else math.inf
        if max(peak_n, -valley_n) * self.mounting.von_mises_mpa_per_n > _BREAKING_MPA:
            to_break, step = 1, 0
        if to_break <= count:
            count, self.broken = max(math.ceil(to_break), 1), True
        if self.n_0_5 is None and self._damage + count * step >= 1:
            self.n_0_5 = self.cycles + (0 if overload else (1 - self._damage) / step)
        self._damage = min(self._damage + count * step, self._damage_at(self._breaking_mm))
        self.cycles += 0 if overload else count
        return count

    def _damage_per_cycle(self, peak_n: float, valley_n: float) -> float:
        # The amplitude at R = 0 that has the same product of peak and range.
        force_n = math.sqrt(max(peak_n, 0) * max(peak_n - valley_n, 0)) / 2
        stress_mpa = force_n * self.mounting.von_mises_mpa_per_n * self._notch_factor
        if stress_mpa < _FATIGUE_LIMIT_MPA and not self.length_mm:
            return 0
        return float((stress_mpa / _REFERENCE_MPA) ** _STRESS_EXPONENT / self._life)

    def _damage_at(self, length_mm: float) -> float:
        first, half = _FIRST_LENGTH_MM**self._power, 0.5**self._power
        share = (length_mm**self._power - first) / (half - first)
        return float(self._start_damage + share * (1 - self._start_damage))
