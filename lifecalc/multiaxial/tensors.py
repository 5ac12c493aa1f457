"""Stress tensors as six numbers on the last axis, in the order of `COMPONENTS`."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError

COMPONENTS = ("xx", "yy", "zz", "xy", "xz", "yz")
LARGEST_MPA = 1e30
SINE_STEPS = 360

_SQUARE = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]
# Five coordinates of the deviator, in which its length is √J2.
_TO_DEVIATOR = np.zeros((6, 5))
_TO_DEVIATOR[:3, :2] = np.array([[2, 0], [-1, 1], [-1, -1]]) / [math.sqrt(12), 2]
_TO_DEVIATOR[3:, 2:] = np.eye(3)
_FROM_DEVIATOR = np.linalg.pinv(_TO_DEVIATOR)


def histories(stress_mpa: ArrayLike) -> Floats:
    """One history of shape (steps, 6), or many of shape (points, steps, 6), as the latter."""
    stress = np.asarray(stress_mpa, float)
    if stress.ndim not in (2, 3) or stress.shape[-1] != 6 or not stress.size:
        raise DataError(
            f"stress has the shape (steps, 6) or (points, steps, 6), and not {stress.shape}"
        )
    if not -LARGEST_MPA <= stress.min() <= stress.max() <= LARGEST_MPA:
        place = np.argwhere(~(np.abs(stress) <= LARGEST_MPA))[0]
        raise DataError(f"stress{place.tolist()} is {stress[tuple(place)]}, not a stress")
    return stress.reshape(-1, *stress.shape[-2:])


def bending_with_torsion(
    sigma_a_mpa: ArrayLike,
    tau_a_mpa: ArrayLike,
    phase_deg: ArrayLike = 0,
    sigma_m_mpa: ArrayLike = 0,
    tau_m_mpa: ArrayLike = 0,
) -> Floats:
    """One cycle of σxx = σm + σa·sin ωt with τxy = τm + τa·sin(ωt − phase), in steps of 1°."""
    given = (sigma_a_mpa, tau_a_mpa, phase_deg, sigma_m_mpa, tau_m_mpa)
    sigma_a, tau_a, phase, sigma_m, tau_m = (
        each[..., None] for each in np.broadcast_arrays(*(np.asarray(x, float) for x in given))
    )
    angles = np.linspace(0, 2 * np.pi, SINE_STEPS, endpoint=False)
    stress = np.zeros((*phase.shape[:-1], SINE_STEPS, 6))
    stress[..., 0] = sigma_m + sigma_a * np.sin(angles)
    stress[..., 3] = tau_m + tau_a * np.sin(angles - np.radians(phase))
    return stress


def as_matrices(stress: Floats) -> Floats:
    return stress[..., _SQUARE]


def principal(stress: Floats) -> Floats:
    """The principal stresses, from the least."""
    return np.asarray(np.linalg.eigvalsh(as_matrices(stress)), float)


def hydrostatic(stress: Floats) -> Floats:
    return np.asarray(stress[..., :3].mean(axis=-1), float)


def deviator(stress: Floats) -> Floats:
    """Five coordinates, in which a length is √J2."""
    return stress @ _TO_DEVIATOR


def from_deviator(coordinates: Floats) -> Floats:
    return np.asarray(coordinates @ _FROM_DEVIATOR, float)


def von_mises(stress_mpa: ArrayLike) -> Floats:
    """Of each tensor."""
    length = np.linalg.norm(deviator(np.asarray(stress_mpa, float)), axis=-1)
    return np.asarray(math.sqrt(3) * length, float)


def resolving(first: Floats, second: Floats) -> Floats:
    """The six weights that give first·σ·second."""
    outer = first[..., :, None] * second[..., None, :]
    both = (outer + np.swapaxes(outer, -1, -2))[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    return np.asarray(both * [0.5, 0.5, 0.5, 1, 1, 1], float)


def plane_normals(theta: ArrayLike, phi: ArrayLike) -> Floats:
    """θ is from z, and φ from x towards y, both in radians."""
    sine = np.sin(theta)
    parts = np.broadcast_arrays(sine * np.cos(phi), sine * np.sin(phi), np.cos(theta))
    return np.stack(parts, axis=-1)
