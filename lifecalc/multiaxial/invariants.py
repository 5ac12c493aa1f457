"""The criteria of Dang Van, Crossland and Papadopoulos: a shear term plus α times σH.

Each takes one history of shape (steps, 6), or many of shape (points, steps, 6).
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.multiaxial.ball import smallest_ball
from lifecalc.multiaxial.tensors import (
    deviator,
    from_deviator,
    histories,
    hydrostatic,
    plane_normals,
    principal,
    resolving,
)

_CACHE_NUMBERS = 1 << 17


def dang_van_path(stress_mpa: ArrayLike) -> tuple[Floats, Floats]:
    """τ and σH at each step: half the Tresca stress from the centre of the deviator's ball."""
    stress = histories(stress_mpa)
    path = deviator(stress)
    values = principal(from_deviator(path - smallest_ball(path)[0][:, None]))
    shape = np.shape(stress_mpa)[:-1]
    shear = (values[..., 2] - values[..., 0]) / 2
    return shear.reshape(shape), hydrostatic(stress).reshape(shape)


def crossland_point(stress_mpa: ArrayLike) -> tuple[Floats, Floats]:
    """The amplitude of √J2, which is the radius of the deviator's ball, and the greatest σH."""
    stress = histories(stress_mpa)
    return _point(stress_mpa, stress, smallest_ball(deviator(stress))[1])


def papadopoulos_point(stress_mpa: ArrayLike) -> tuple[Floats, Floats]:
    """√⟨Ta²⟩, over the resolved shear's amplitude on all slip systems, and the greatest σH."""
    stress = histories(stress_mpa)
    systems, weights = _slip_systems()
    squares = np.zeros(len(stress))
    steps = stress.shape[1]
    width = min(max(_CACHE_NUMBERS // steps, 16), len(weights))
    height = max(_CACHE_NUMBERS // (steps * width), 1)
    for top in range(0, len(stress), height):
        for left in range(0, len(weights), width):
            resolved = stress[top : top + height] @ systems[:, left : left + width]
            amplitudes = np.ptp(resolved, axis=1) / 2
            squares[top : top + height] += amplitudes**2 @ weights[left : left + width]
    return _point(stress_mpa, stress, np.sqrt(squares))


def dang_van(stress_mpa: ArrayLike, alpha: float) -> Floats:
    """The largest τ + α·σH at one instant, where α = 3t/f − 3/2."""
    shear, pressure = dang_van_path(stress_mpa)
    return np.asarray((shear + alpha * pressure).max(axis=-1), float)


def crossland(stress_mpa: ArrayLike, alpha: float) -> Floats:
    """√J2,a + α·σH,max, where α = 3t/f − √3."""
    shear, pressure = crossland_point(stress_mpa)
    return shear + alpha * pressure


def papadopoulos(stress_mpa: ArrayLike, alpha: float) -> Floats:
    """√⟨Ta²⟩ + α·σH,max, where α = 3t/f − √3 (Papadopoulos et al., 1997)."""
    shear, pressure = papadopoulos_point(stress_mpa)
    return shear + alpha * pressure


def _point(given: ArrayLike, stress: Floats, shear: Floats) -> tuple[Floats, Floats]:
    shape = np.shape(given)[:-2]
    return shear.reshape(shape), hydrostatic(stress).max(axis=1).reshape(shape)


@cache
def _slip_systems() -> tuple[Floats, Floats]:
    """A product rule over planes and directions in them. It is exact for loads of one frequency."""
    heights, weights = (each[9:] for each in np.polynomial.legendre.leggauss(18))
    theta, phi, chi = np.meshgrid(
        np.arccos(heights),
        np.arange(29) * 2 * np.pi / 29,
        np.arange(13) * np.pi / 13,
        indexing="ij",
    )
    normal, down = plane_normals(theta, phi), plane_normals(theta + np.pi / 2, phi)
    slip = np.cos(chi)[..., None] * down + np.sin(chi)[..., None] * np.cross(normal, down)
    shares = np.repeat(weights, phi[0].size)
    return np.ascontiguousarray(resolving(normal, slip).reshape(-1, 6).T), 5 * shares / shares.sum()
