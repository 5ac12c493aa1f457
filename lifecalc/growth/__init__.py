"""Crack growth: rates from readings, ΔK, the Paris law, and lives by integrating it.

Lengths are in mm, rates in mm per cycle and ΔK in MPa√m.

>>> panel = middle_tension(width_mm=152.4, stress_range_mpa=48.26)
>>> rates = growth_rates([0, 55_700, 125_000, 190_000], [9, 11, 15, 25])
>>> law = fit_paris(panel.delta_k(rates.length_mm), rates.rate)
>>> round(law.m, 1), round(growth_life(law, panel, 9, 25).cycles, -4)
(3.9, 200000.0)
"""

from lifecalc.growth.forecast import cycles_at_length, expected_cycles
from lifecalc.growth.geometries import Geometry, compact_tension, middle_tension, round_bar
from lifecalc.growth.notch_crack import notch_crack
from lifecalc.growth.paris import GrowthLife, Paris, fit_paris, growth_life
from lifecalc.growth.rates import Rates, growth_rates

__all__ = [
    "Geometry",
    "GrowthLife",
    "Paris",
    "Rates",
    "compact_tension",
    "cycles_at_length",
    "expected_cycles",
    "fit_paris",
    "growth_life",
    "growth_rates",
    "middle_tension",
    "notch_crack",
    "round_bar",
]
