"""Findley's criterion: the largest shear amplitude plus k times the greatest normal stress."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.multiaxial import plane_search
from lifecalc.multiaxial.plane_stresses import new_work
from lifecalc.multiaxial.tensors import as_matrices, deviator, histories, plane_normals

HULLS = ("rectangle", "circle")

# With so many steps a sampled sine is within 0.02 % of the curve, which has a closed form.
_SMOOTH_STEPS = 180
_PLANES_SEARCHED = 1000


@dataclass(frozen=True)
class CriticalPlane:
    """One entry for each history. `normal` is the plane's unit normal; others may tie with it."""

    value_mpa: Floats
    shear_amplitude_mpa: Floats
    normal_stress_mpa: Floats
    normal: Floats


def findley(stress_mpa: ArrayLike, k: float, hull: str = "rectangle") -> CriticalPlane:
    """For one history of shape (steps, 6), or for many of shape (points, steps, 6).

    The shear amplitude is that of the path's largest rectangular hull, or of its smallest circle.
    """
    _check(k, hull)
    stress = histories(stress_mpa)
    found, proportional = _proportional(stress, k)
    terms, sine = _sine_terms(stress)
    for is_sine, given in (False, stress), (True, terms):
        if (chosen := ~proportional & (sine == is_sine)).any():
            radii = np.linalg.norm(deviator(stress[chosen]), axis=-1).max(axis=1)
            found[chosen] = _searched(given[chosen], is_sine, radii, k, hull)
    found = found.reshape(*np.shape(stress_mpa)[:-2], 5)
    shear, opening = found[..., 0], found[..., 1]
    return CriticalPlane(shear + k * opening, shear, opening, found[..., 2:])


def findley_map(
    stress_mpa: ArrayLike,
    k: float,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    hull: str = "rectangle",
) -> Floats:
    """One history's value on every plane: a row for each θ from z, a column for each φ from x."""
    _check(k, hull)
    (terms,), (sine,) = _sine_terms(histories(stress_mpa))
    history = np.array(terms if sine else np.reshape(stress_mpa, (-1, 6)), float, order="C")
    normals = plane_normals(np.radians(theta_deg)[:, None], np.radians(phi_deg))
    out = np.empty((normals[..., 0].size, 2))
    loop = plane_search.ON_PLANES.for_job(_plain_s(len(out), len(history), sine))
    turns = 8 * (hull == "rectangle")
    loop(history, bool(sine), normals.reshape(-1, 3), turns, new_work(len(history)), out)
    return (out[:, 0] + k * out[:, 1]).reshape(normals.shape[:2])


def _check(k: float, hull: str) -> None:
    if hull not in HULLS:
        raise DataError(f"hull: {hull!r} is not one of {', '.join(HULLS)}")
    if not 0 <= k <= 100:
        raise DataError(f"Findley's k must be from 0 to 100, not {k:g}")


def _plain_s(planes: int, steps: int, sine: bool) -> float:
    """What so many planes take uncompiled."""
    return planes * (2e-5 if sine else 6e-5 + 1e-7 * steps)


def _searched(stress: Floats, sine: bool, radii: Floats, k: float, hull: str) -> Floats:
    loop = plane_search.SEARCH.for_job(
        _plain_s(len(stress) * _PLANES_SEARCHED, stress.shape[1], sine)
    )
    cells, out = np.empty((2, plane_search.MOST_CELLS, 4)), np.empty((len(stress), 5))
    work = new_work(stress.shape[1])
    loop(np.ascontiguousarray(stress), sine, radii, float(k), hull == "circle", work, cells, out)
    return out


def _sine_terms(stress: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The cosine, sine and mean of each history, and whether it is one smooth period of them."""
    steps = stress.shape[1]
    if steps < _SMOOTH_STEPS:
        return np.zeros((len(stress), 3, 6)), np.zeros(len(stress), bool)
    angles = np.linspace(0, 2 * np.pi, steps, endpoint=False)
    waves = np.array([np.cos(angles), np.sin(angles), np.ones(steps)])
    terms = waves @ stress * np.array([[2], [2], [1]]) / steps
    misfit = np.abs(stress - waves.T @ terms).max(axis=(1, 2))
    return terms, misfit <= 1e-9 * np.abs(stress).max(axis=(1, 2))


def _proportional(stress: Floats, k: float) -> tuple[Floats, NDArray[np.bool_]]:
    """Where a history is one tensor times a factor, the plane lies on its largest Mohr circle."""
    sizes = (stress**2).sum(axis=2)
    peak = stress[np.arange(len(stress)), sizes.argmax(axis=1)]
    largest = np.maximum(sizes.max(axis=1), np.finfo(float).tiny)
    factors = np.einsum("psc,pc->ps", stress, peak) / largest[:, None]
    misfit = ((stress - factors[..., None] * peak[:, None]) ** 2).sum(axis=2).max(axis=1)
    values, axes = np.linalg.eigh(as_matrices(peak))
    centre, radius = (values[:, 2] + values[:, 0]) / 2, (values[:, 2] - values[:, 0]) / 2
    swing, ends = np.ptp(factors, axis=1) / 2, np.array([factors.min(axis=1), factors.max(axis=1)])
    reached = k * ends * centre + radius * np.hypot(swing, k * ends)
    end = np.where(reached[0] > reached[1], *ends)
    twice = np.arctan2(swing, k * end) if k else np.full(len(stress), math.pi / 2)
    normal = np.cos(twice / 2)[:, None] * axes[..., 2] + np.sin(twice / 2)[:, None] * axes[..., 0]
    opening = (ends * (centre + radius * np.cos(twice))).max(axis=0)
    found = np.column_stack([swing * radius * np.sin(twice), opening, normal])
    return found, misfit <= 1e-18 * largest
