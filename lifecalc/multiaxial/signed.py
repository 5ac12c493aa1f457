"""The signed von Mises stress, and the cases in which its sign cannot be trusted."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.multiaxial.ball import smallest_ball
from lifecalc.multiaxial.tensors import deviator, histories, principal, von_mises

SIGNS = ("largest", "sigma1")

TRUSTED = 0.75
"""A signed amplitude is trusted from this share of the path's amplitude to its inverse."""


@dataclass(frozen=True)
class SignedVonMises:
    """`history_mpa` has an entry for each step, and the rest one for each history.

    `path_amplitude_mpa` is the von Mises radius of the deviator's ball, which needs no sign. Where
    the shear reverses and the sign does not, as in torsion, the history is `blind`, and that
    radius stands as its `amplitude_mpa`.
    """

    history_mpa: Floats
    amplitude_mpa: Floats
    mean_mpa: Floats
    path_amplitude_mpa: Floats
    blind: NDArray[np.bool_]


def signed_von_mises(stress_mpa: ArrayLike, sign: str = "largest") -> SignedVonMises:
    """With the sign of the principal stress of `largest` magnitude, or with that of `sigma1`."""
    if sign not in SIGNS:
        raise DataError(f"sign: {sign!r} is not one of {', '.join(SIGNS)}")
    stress = histories(stress_mpa)
    size, values = von_mises(stress), principal(stress)
    # Rounding must not decide a tie, or the result would turn with the axes.
    rounding = 1e-9 * np.abs(values).max(axis=-1)
    history = np.where(values[..., 2] + values[..., 0] < -rounding, -size, size)
    path = math.sqrt(3) * smallest_ball(deviator(stress))[1]
    blind = np.ptp(history, axis=1) / 2 < TRUSTED * path - rounding.max(axis=1)
    if sign == "sigma1":
        history = np.where(values[..., 2] <= rounding, -size, size)
    low, high = history.min(axis=1), history.max(axis=1)
    centre = np.where(blind, size.max(axis=1) - path, (high + low) / 2)
    each = (np.where(blind, path, (high - low) / 2), centre, path)
    shape = np.shape(stress_mpa)[:-2]
    amplitude, mean, path = (one.reshape(shape) for one in each)
    return SignedVonMises(history.reshape(*shape, -1), amplitude, mean, path, blind.reshape(shape))
