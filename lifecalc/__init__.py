"""Materials, notch stress, strain-life prediction, and lives from measured crack curves."""

from lifecalc.comparison import RatioStatistics, ratio_statistics
from lifecalc.crack_curve import PowerLaw, fit_power_law
from lifecalc.crack_shape import initiation_length_mm, published_aspect_ratio
from lifecalc.critical_distance import area_method, critical_distance_mm, line_method, point_method
from lifecalc.errors import DataError
from lifecalc.initiation import METHODS, initiation_lives
from lifecalc.material import Material, load_material
from lifecalc.measured_life import Life, life_at_edge, life_at_length
from lifecalc.plasticity import LocalCycle, local_cycle, notch_stress
from lifecalc.strain_life import coffin_manson_life, swt_life

__all__ = [
    "METHODS",
    "DataError",
    "Life",
    "LocalCycle",
    "Material",
    "PowerLaw",
    "RatioStatistics",
    "area_method",
    "coffin_manson_life",
    "critical_distance_mm",
    "fit_power_law",
    "initiation_length_mm",
    "initiation_lives",
    "life_at_edge",
    "life_at_length",
    "line_method",
    "load_material",
    "local_cycle",
    "notch_stress",
    "point_method",
    "published_aspect_ratio",
    "ratio_statistics",
    "swt_life",
]
