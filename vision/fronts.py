"""Beach marks on a photograph of the fracture surface, as semi-ellipses on the notch root."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from vision.errors import FrameError
from vision.geometry import Array, distances, normal, sampled, unit
from vision.levelling import blurred, to_grey

SNAP_SHARE = 0.012
"""Of the photograph's longer side: how far from the points a mark is looked for."""
_SECTORS = 18
_PER_SECTOR = 16
_END_ANGLE = np.radians(8)


@dataclass(frozen=True)
class Front:
    """Depth a and half surface length b. If not `snapped`, only the given points were fitted."""

    name: str
    a_px: float
    b_px: float
    misfit_px: float
    snapped: bool
    outline: Array


@dataclass(frozen=True)
class _Surface:
    """The notch root: `axes` run along it and into the specimen."""

    origin: Array
    axes: Array

    def local(self, points: Array) -> Array:
        return np.asarray((points - self.origin) @ self.axes.T)

    def ellipse(self, shape: Array, angles: Array, outwards: ArrayLike = 0.0) -> Array:
        """Pixels on the ellipse (middle, a, b), or `outwards` from it along its normals."""
        middle, a, b = shape
        on = np.stack([middle + b * np.cos(angles), a * np.sin(angles)], axis=-1)
        normals = np.stack([a * np.cos(angles), b * np.sin(angles)], axis=-1)
        normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
        return np.asarray(
            (on + np.asarray(outwards)[..., None] * normals) @ self.axes + self.origin
        )


def fit_fronts(image: Array, surface: ArrayLike, fronts: Mapping[str, ArrayLike]) -> list[Front]:
    """Smallest first. `surface` is two or more points on the notch root; a front needs three."""
    grey = to_grey(image)
    clicked = {name: np.asarray(points, dtype=float) for name, points in fronts.items()}
    line = np.asarray(surface, dtype=float)
    for name, points in {"surface": line, **clicked}.items():
        if points.size and not np.all((points >= 0) & (points <= grey.shape[::-1])):
            raise FrameError(f"a point of {name} lies outside the photograph")
    root = _surface(line, clicked)
    shapes = {name: _through_points(name, root.local(points)) for name, points in clicked.items()}
    found = []
    for name, shape in shapes.items():
        # Never so far that the next mark could be taken for this one.
        gaps = [np.abs(other - shape)[1:].min() for key, other in shapes.items() if key != name]
        reach_px = max(min([SNAP_SHARE * max(grey.shape), *(0.45 * gap for gap in gaps)]), 3)
        found.append(_snapped(name, grey, root, shape, clicked[name], reach_px))
    return sorted(found, key=lambda front: front.b_px)


def _surface(line: Array, clicked: Mapping[str, Array]) -> _Surface:
    if len(line) < 2 or np.ptp(line, axis=0).max() < 5 or not clicked:
        raise FrameError("give two points well apart on the surface, and at least one front")
    origin = line.mean(axis=0)
    along = unit(np.linalg.svd(line - origin)[2][0])
    inwards = normal(along)
    side = np.sign(np.mean((np.vstack(list(clicked.values())) - origin) @ inwards))
    return _Surface(origin, np.array([along, inwards * (side or 1)]))


def _through_points(name: str, points: Array) -> Array:
    """On an ellipse about the surface, depth squared is a parabola in the way along it."""
    along, depth = points.T
    if np.unique(along.round()).size >= 3:
        curve, slope, level = np.polyfit(along, depth**2, 2)
        if curve < 0 and (top := level - slope**2 / (4 * curve)) > 1:
            first = np.array([-slope / (2 * curve), np.sqrt(top), np.sqrt(-top / curve)])
            return _refined(first, points)[0]
    raise FrameError(f"front {name} needs three or more points that arch over the surface")


def _refined(shape: Array, points: Array) -> tuple[Array, float]:
    from scipy.optimize import least_squares

    def misses(shape: Array) -> Array:
        middle, a, b = shape
        u, v = (points[:, 0] - middle) / b, points[:, 1] / a
        radius = np.hypot(u, v)
        return np.asarray((radius - 1) * radius / np.maximum(np.hypot(u / b, v / a), 1e-12))

    fit = least_squares(misses, shape, loss="soft_l1", bounds=((-np.inf, 0.5, 0.5), np.inf))
    return fit.x, float(np.sqrt(np.mean(fit.fun**2)))


def _snapped(
    name: str, grey: Array, root: _Surface, shape: Array, clicked: Array, reach_px: float
) -> Front:
    width_px = max(1.2, max(grey.shape) / 900)
    ridges = blurred(grey, width_px) - blurred(grey, 3 * width_px)
    angles = np.linspace(_END_ANGLE, np.pi - _END_ANGLE, _SECTORS * _PER_SECTOR)
    middles = angles.reshape(_SECTORS, -1).mean(axis=1)
    best, misfit_px = shape, 0.0
    for reach in (reach_px, reach_px, reach_px / 2):
        offsets = np.linspace(-reach, reach, 81)
        across = sampled(ridges, root.ellipse(best, angles[:, None], offsets[None, :]))
        sectors = across.reshape(_SECTORS, _PER_SECTOR, -1).mean(axis=1)
        sign = 1 if sectors.max(axis=1).mean() > -sectors.min(axis=1).mean() else -1
        points = root.ellipse(best, middles, offsets[(sign * sectors).argmax(axis=1)])
        best, misfit_px = _refined(best, root.local(points))
    # A mark is a line along the whole front; chance lines up only here and there.
    on_front = sign * sampled(ridges, root.ellipse(best, angles)[None])[0]
    snapped = bool(np.mean(on_front > 0.5 * np.median(np.abs(ridges)) / 0.67) > 0.8)
    outline = root.ellipse(best if snapped else shape, np.linspace(0, np.pi, 91))
    if not snapped:
        best, misfit_px = shape, float(np.sqrt(np.mean(distances(clicked, outline) ** 2)))
    return Front(name, float(best[1]), float(best[2]), misfit_px, snapped, outline)
