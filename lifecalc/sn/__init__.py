"""Fits to fatigue lives: an S-N line with run-outs, a fatigue limit, and strain-life constants.

Stresses may be in any unit, and may be amplitudes or ranges: the results are in the same.

>>> line = fit_sn([400, 400, 300, 300, 250], [3e4, 5e4, 2e5, 4e5, 1e6], [0, 0, 0, 0, 1])
>>> round(line.slope_k, 1), float(line.life(350).round(-3))
(7.4, 100000.0)
"""

from lifecalc.sn.line import SnLine, fit_sn, least_squares_slope
from lifecalc.sn.probit import FatigueLimit, fit_fatigue_limit
from lifecalc.sn.strain import StrainLifeFit, fit_strain_life

__all__ = [
    "FatigueLimit",
    "SnLine",
    "StrainLifeFit",
    "fit_fatigue_limit",
    "fit_sn",
    "fit_strain_life",
    "least_squares_slope",
]
