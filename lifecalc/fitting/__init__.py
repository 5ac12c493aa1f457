"""Material cards from tests or from tensile strength, and predictions calibrated on tests."""

from lifecalc.fitting.calibration import Calibration, Fit, fit_critical_distance, fit_life_line
from lifecalc.fitting.cards import StrainLifeFit, estimate_material, fit_strain_life

__all__ = [
    "Calibration",
    "Fit",
    "StrainLifeFit",
    "estimate_material",
    "fit_critical_distance",
    "fit_life_line",
    "fit_strain_life",
]
