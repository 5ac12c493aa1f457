"""Gradient support: where stress falls steeply, the fatigue limit is n times the plain one."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.multiaxial.field import StressField
from lifecalc.multiaxial.tensors import principal

SUPPORTS = {"steel": (0.45, 0.30), "42CrMo4": (0.3873, 0.3013)}
"""a and β of n = 1 + a·χ^β."""

# Torsion pulls as hard as it presses, and is supported; clear compression is not.
_TENSION_SHARE = 0.9
_NEIGHBOURS = 14
_ROWS = 20_000


def support_factor(gradient_per_mm: ArrayLike, material: str = "steel") -> Floats:
    """n for the relative gradient χ. Stresses are divided by it."""
    known = {name.casefold(): constants for name, constants in SUPPORTS.items()}
    if material.casefold() not in known:
        raise DataError(f"support: {material!r} is not one of {', '.join(SUPPORTS)}")
    gradient = np.asarray(gradient_per_mm, float)
    if not (np.isfinite(gradient) & (gradient >= 0)).all():
        raise DataError("a relative stress gradient must be zero or more")
    a, beta = known[material.casefold()]
    return np.asarray(1 + a * gradient**beta, float)


def relative_gradient(field: StressField) -> Floats:
    """χ = |∇σ|/σ in 1/mm at each point, and zero where compression governs.

    σ is the cycle's greatest principal stress. Its gradient is the field's own, or else a
    least-squares fit to the neighbouring points, which a coarse mesh makes too small.
    """
    tension, compression = np.empty((2, len(field.stress_mpa)))
    for at in range(0, len(tension), _ROWS):
        values = principal(field.stress_mpa[at : at + _ROWS])
        tension[at : at + _ROWS] = values.max(axis=(1, 2))
        compression[at : at + _ROWS] = -values.min(axis=(1, 2))
    supported = tension > _TENSION_SHARE * np.maximum(compression, 0)
    if field.gradient_per_mm is not None:
        return np.where(supported, field.gradient_per_mm, 0)
    places = field.places_mm
    if places is None:
        raise DataError("it has no coordinates, so the stress gradient must be given")
    moments, rises = np.zeros((len(places), 3, 3)), np.zeros((len(places), 3))
    for centres, around in _neighbours(field, places):
        offsets = places[around] - places[centres, None]
        squares = (offsets**2).sum(axis=2, keepdims=True)
        weighted = np.divide(offsets, squares, out=np.zeros_like(offsets), where=squares > 0)
        np.add.at(moments, centres, weighted.swapaxes(1, 2) @ offsets)
        change = tension[around] - tension[centres, None]
        np.add.at(rises, centres, np.einsum("cn,cnd->cd", change, weighted))
    # A shell or a plane model has no extent in one direction, and no slope is fitted along it.
    slopes = np.linalg.pinv(moments, rcond=0.01, hermitian=True) @ rises[..., None]
    steepness = np.linalg.norm(slopes[..., 0], axis=1)
    return np.asarray(np.divide(steepness, tension, out=np.zeros_like(tension), where=supported))


def _neighbours(
    field: StressField, places: Floats
) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """Points, each with those that share an element with it or, with no mesh, the nearest."""
    meshed = [] if field.on_cells else [rows for _, rows in field.cells if rows.shape[1] > 1]
    for rows in meshed:
        for at in range(0, len(rows), _ROWS):
            yield from ((column, rows[at : at + _ROWS]) for column in rows[at : at + _ROWS].T)
    if not meshed:
        from scipy.spatial import KDTree

        tree, ranks = KDTree(places), range(1, min(_NEIGHBOURS, len(places)) + 1)
        for at in range(0, len(places), _ROWS):
            nearest = tree.query(places[at : at + _ROWS], list(ranks))[1]
            yield np.arange(at, at + len(nearest)), nearest
