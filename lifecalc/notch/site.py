"""Where a crack starts, at what angle, and the stress beneath it."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.notch.bar import Bar
from lifecalc.notch.field import Patch, grid_spline, load_weights, patches_of
from lifecalc.notch.model import NotchModel
from lifecalc.notch.path import crack_path
from lifecalc.notch.tensors import as_matrix, first_principal, von_mises

# The skin shares its rim with the notch, so it must do better than the model's own error.
_SKIN_MARGIN = 1.02
_PROFILE_POINTS = 97
_MEASURES = von_mises, first_principal


@dataclass(frozen=True, eq=False)
class HotSpot:
    """The peak of the first principal stress σ1. Stresses are for a nominal stress of 1.

    `face` is `root`, `flank`, `bore` or, where the notch is not the worst place, `skin`.
    `offset_mm` runs from the x axis along the root or round the bar; in a hole, from the mouth.
    `angle_deg` lies between the young crack and the root, or the bar's cross-section.
    `stress` has the tensor at each of `depth_mm`, along the inward normal.
    `error_percent` and `angle_error_deg` are the change when the elements' order was raised.
    """

    face: str
    point_mm: Floats
    offset_mm: float
    angle_deg: float
    depth_mm: Floats = field(repr=False)
    stress: Floats = field(repr=False)
    error_percent: float
    angle_error_deg: float
    _start: tuple[list[Patch], Patch, Floats, float] = field(repr=False)

    @property
    def von_mises(self) -> Floats:
        """At each depth."""
        return von_mises(self.stress)

    @property
    def opening(self) -> Floats:
        """At each depth, the normal stress across the young crack's plane. It starts as σ1."""
        tensors = as_matrix(self.stress)
        across = np.linalg.eigh(tensors[0])[1][:, -1]
        return np.asarray(tensors @ across @ across)

    @property
    def k_surface(self) -> float:
        return float(von_mises(self.stress[0]))

    @property
    def k_principal(self) -> float:
        return float(first_principal(self.stress[0]))

    @cached_property
    def path_mm(self) -> Floats:
        """Points (x, y, z) of the line through the site that stays at right angles to σ1."""
        return crack_path(*self._start)


def hot_spot(model: NotchModel, theta_deg: float, bending_to_torsion: float) -> HotSpot:
    """A ratio of `math.inf` is pure bending. One of 0 is pure torsion, per nominal shear stress."""
    from scipy.interpolate import make_interp_spline  # Slow to load.

    patches = patches_of(model, load_weights(theta_deg, bending_to_torsion))
    patch, place = _peak(patches)
    point = patch.surface(place)[:3]
    layers, coarse = grid_spline(patch.stress)(place), grid_spline(patch.coarse)(place)
    depths = patch.face.depths_mm
    steps = np.linspace(0, len(depths) - 1, _PROFILE_POINTS)
    depth_mm = np.interp(steps, np.arange(len(depths)), depths)
    around = model.bar.shape == "groove" or patch.face.name == "skin"
    turn = math.atan2(point[1], point[0]) if around else 0
    angle_deg = _angle_deg(layers[0], turn)
    change = max(abs(float(size(coarse) / size(layers[0])) - 1) for size in _MEASURES)
    quarters = [each for each in patches if each.face is patch.face]
    return HotSpot(
        patch.face.name,
        point,
        abs(turn) * math.hypot(*point[:2]) if around else _offset_mm(model.bar, point),
        angle_deg,
        depth_mm,
        make_interp_spline(depths, layers)(depth_mm),
        100 * change,
        abs(_angle_deg(coarse, turn) - angle_deg),
        (quarters, patch, place, model.bar.diameter_mm),
    )


def _peak(patches: list[Patch]) -> tuple[Patch, Floats]:
    """Of mirror images that are stressed alike, the first is taken."""
    grids = [first_principal(patch.stress[:, :, 0]) for patch in patches]
    heights = np.array(
        [
            grid.max() / (_SKIN_MARGIN if patch.face.name == "skin" else 1)
            for patch, grid in zip(patches, grids, strict=True)
        ]
    )
    found = []
    for at in np.flatnonzero(heights >= 0.99 * heights.max()):
        place, top = _climb(patches[at], grids[at])
        found.append((round(top * heights[at] / grids[at].max() / heights.max(), 6), -at, place))
    _, first, place = max(found, key=lambda each: each[:2])
    return patches[-first], place


def _climb(patch: Patch, grid: Floats) -> tuple[Floats, float]:
    """From the highest point of the grid to the highest between its points."""
    place = np.array(np.unravel_index(grid.argmax(), grid.shape), dtype=float)
    square = np.mgrid[-1:1:9j, -1:1:9j].reshape(2, -1).T
    for reach in (1, 1 / 4, 1 / 16, 1 / 64):
        near = np.clip(place + reach * square, 0, patch.last)
        heights = first_principal(patch.surface(near)[:, 6:])
        place = near[heights.argmax()]
    return place, float(heights.max())


def _angle_deg(stress: Floats, turn: float) -> float:
    """½·atan(2τyz/(σzz − σyy)) (Vieira, 2017), with y turned about the bar by `turn`."""
    tensor, along = as_matrix(stress), np.array([-math.sin(turn), math.cos(turn), 0])
    shear, difference = tensor[2] @ along, tensor[2, 2] - along @ tensor @ along
    return abs(math.degrees(math.atan2(2 * shear, difference))) / 2


def _offset_mm(bar: Bar, point: Floats) -> float:
    x, y, _ = np.abs(point)
    if bar.shape == "hole":
        return max(math.sqrt(bar.diameter_mm**2 / 4 - y**2) - float(x), 0)
    return float(y)
