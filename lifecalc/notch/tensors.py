"""Stress tensors as six numbers along the last axis: xx, yy, zz, xy, yz, zx."""

import numpy as np

from lifecalc.arrays import Floats

COMPONENTS = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0))


def as_matrix(stress: Floats) -> Floats:
    return stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def von_mises(stress: Floats) -> Floats:
    normal, shear = stress[..., :3], stress[..., 3:]
    differences = normal - np.roll(normal, 1, axis=-1)
    return np.asarray(np.sqrt((differences**2).sum(-1) / 2 + 3 * (shear**2).sum(-1)))


def first_principal(stress: Floats) -> Floats:
    return np.asarray(np.linalg.eigvalsh(as_matrix(stress))[..., -1])


def mirrored(stress: Floats, signs: Floats) -> Floats:
    """After each axis has been multiplied by its sign."""
    return np.asarray(stress * [signs[i] * signs[j] for i, j in COMPONENTS])
