"""Surface stress from a strain-gauge rosette."""

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError

ROSETTES = {"rectangular": (0, 45, 90), "delta": (0, 60, 120)}


def rosette_stress(
    microstrain: ArrayLike, e_mpa: float, poisson: float, rosette: str = "rectangular"
) -> Floats:
    """σx, σy and τxy in MPa from three gauges, each on the last axis. x runs along the first."""
    if rosette not in ROSETTES:
        raise DataError(f"rosette: {rosette!r} is not one of {', '.join(ROSETTES)}")
    if not 0 <= poisson <= 0.5:
        raise DataError(f"Poisson's ratio is from 0 to 0.5, not {poisson:g}")
    angles = np.radians(ROSETTES[rosette])
    cos, sin = np.cos(angles), np.sin(angles)
    gauges = np.column_stack([cos**2, sin**2, sin * cos])
    hooke = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    per_microstrain = 1e-6 * e_mpa / (1 - poisson**2) * hooke @ np.linalg.inv(gauges)
    return np.asarray(np.asarray(microstrain, float) @ per_microstrain.T, float)


def principal_stresses(plane_stress: Floats) -> tuple[Floats, Floats, Floats]:
    """The greater and the lesser, and the greater one's angle from x in degrees."""
    sx, sy, txy = np.moveaxis(plane_stress, -1, 0)
    centre, radius = (sx + sy) / 2, np.hypot((sx - sy) / 2, txy)
    return centre + radius, centre - radius, np.degrees(np.arctan2(2 * txy, sx - sy)) / 2


def normal_stress(plane_stress: Floats, angle_deg: float) -> Floats:
    """In a fixed direction. Unlike a principal stress it keeps its sign through reversed shear."""
    cos, sin = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
    return np.asarray(plane_stress @ np.array([cos**2, sin**2, 2 * sin * cos]), float)
