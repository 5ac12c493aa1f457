"""From crack depth to the length seen on the surface."""

import math

# (bending over torsion, θ in degrees, a/b) from the smallest beach marks of Vieira (2017).
_PUBLISHED = ((2, 45, 0.369), (2, 90, 0.462), (1, 45, 0.630), (1, 90, 0.699))


def published_aspect_ratio(bending_to_torsion: float, theta_deg: float) -> float | None:
    """Depth over half surface length for the four published loadings, or None for any other."""
    for ratio, theta, aspect_ratio in _PUBLISHED:
        if math.isclose(bending_to_torsion, ratio, rel_tol=0.01) and abs(theta_deg - theta) <= 0.5:
            return aspect_ratio
    return None


def initiation_length_mm(a0_mm: float, aspect_ratio: float) -> float:
    """The surface length 2b0 = 2·a0/(a/b) of a semi-elliptical crack that is a0 deep."""
    return 2 * a0_mm / aspect_ratio
