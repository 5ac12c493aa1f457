"""The stress on the surface under one loading: the three unit loads, superposed."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.notch.faces import Face, faces_of
from lifecalc.notch.model import PARITIES, NotchModel
from lifecalc.notch.tensors import mirrored

QUARTERS = ((1, 1), (1, -1), (-1, 1), (-1, -1))
"""The signs of y and z."""


def load_weights(theta_deg: float, bending_to_torsion: float) -> Floats:
    """The unit loads that make a nominal bending stress of 1, or in pure torsion a shear of 1."""
    if not 0 <= theta_deg <= 90:
        raise DataError(f"θ must be 0 to 90°, not {theta_deg:g}")
    if bending_to_torsion == 0:
        return np.array([0.0, 0.0, 1.0])
    if not bending_to_torsion >= 1e-6:
        raise DataError(
            "bending over torsion must be 0 for pure torsion, or from 0.000001 up to inf for "
            f"pure bending, not {bending_to_torsion:g}"
        )
    theta = math.radians(theta_deg)
    return np.array([math.cos(theta), math.sin(theta), 0.5 / bending_to_torsion])


@dataclass(frozen=True, eq=False)
class Patch:
    """One face in one quarter of the bar, in the whole bar's axes.

    `stress` has the shape (row, column, depth, 6), and `coarse` (row, column, 6).
    """

    face: Face
    quarter: tuple[int, int]
    points_mm: Floats
    inward: Floats
    stress: Floats
    coarse: Floats

    @cached_property
    def surface(self) -> Any:
        """Point, inward normal and surface stress as 12 numbers, at any (row, column)."""
        return grid_spline(np.dstack([self.points_mm, self.inward, self.stress[:, :, 0]]))

    @property
    def last(self) -> Floats:
        """The last row and column."""
        return np.array([size - 1.0 for size in self.points_mm.shape[:2]])


def patches_of(model: NotchModel, weights: Floats) -> list[Patch]:
    patches = []
    for face, fine, coarse in zip(faces_of(model.bar), model.stresses, model.coarse, strict=True):
        for quarter in QUARTERS:
            signs = np.array([1.0, *quarter])
            seen = weights * np.where(signs < 0, PARITIES, 1).prod(axis=1)
            stresses = (mirrored(seen @ each, signs) for each in (fine, coarse))
            place = face.points_mm * signs, face.inward * signs
            patches.append(Patch(face, quarter, *place, *stresses))
    return patches


def grid_spline(values: Floats) -> Any:
    """A bicubic spline over the first two axes, by their indices."""
    from scipy.interpolate import NdBSpline, make_interp_spline  # Slow to load.

    rows = make_interp_spline(np.arange(values.shape[0]), values)
    columns = make_interp_spline(np.arange(values.shape[1]), rows.c, axis=1)
    return NdBSpline((rows.t, columns.t), np.ascontiguousarray(columns.c.swapaxes(0, 1)), 3)
