"""The grids on which a model keeps its stresses, over the quarter of the bar with y, z ≥ 0.

They follow from the geometry alone, so a model can be read without the solver or its mesh.
"""

import math
from dataclasses import dataclass

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.notch.bar import Bar

_ALONG, _ACROSS, _LAYERS, _FEW_LAYERS = 29, 13, 13, 5


@dataclass(frozen=True)
class Face:
    """A smooth part of the surface. `points_mm` and `inward` have the shape (rows, columns, 3)."""

    name: str
    points_mm: Floats
    inward: Floats
    depths_mm: Floats

    def below(self, bar: Bar) -> Floats:
        """The points at each depth. A normal that would leave the metal follows its surface."""
        points = self.points_mm[:, :, None] + self.inward[:, :, None] * self.depths_mm[:, None]
        most = _half_chord(bar, points[..., 1])
        points[..., 0] = np.clip(points[..., 0], -most, most)
        if bar.shape == "hole":
            rim = np.sqrt(np.maximum(bar.radius_mm**2 - points[..., 1] ** 2, 0))
            points[..., 2] = np.maximum(points[..., 2], rim)
        return points


def faces_of(bar: Bar) -> tuple[Face, ...]:
    """The notch's root or bore comes first, and the bar's own skin last."""
    if bar.shape == "plain":
        return (_skin(bar),)
    if bar.shape == "hole":
        return _bore(bar), _skin(bar)
    radius, depth = bar.radius_mm, bar.depth_mm
    # Closing up towards the rim keeps the grid smooth where a shallow slot narrows to a point.
    turn = math.acos(max(1 - depth / radius, 0)) * np.sin(np.linspace(0, math.pi / 2, _ACROSS))
    depths = _graded(bar.root_mm if bar.shape == "groove" else bar.diameter_mm / 2, radius / 3)
    faces = [_swept(bar, "root", radius * (1 - np.cos(turn)), turn, depths)]
    if depth > 1.01 * radius:
        heights = radius + (depth - radius) * np.sin(np.linspace(0, math.pi / 2, 5))
        depths = _graded(min(depth, bar.root_mm), radius / 3, _FEW_LAYERS)
        faces.append(_swept(bar, "flank", heights, np.full(5, math.pi / 2), depths))
    return (*faces, _skin(bar))


def _graded(length: float, scale: float, count: int = _LAYERS) -> Floats:
    """From 0 to `length`, in steps that grow with the distance once it passes `scale`."""
    return np.asarray(scale * np.expm1(np.linspace(0, math.log1p(length / scale), count)))


def _half_chord(bar: Bar, offset_mm: Floats) -> Floats:
    return np.asarray(np.sqrt(np.maximum(bar.diameter_mm**2 / 4 - offset_mm**2, 0)))


def _vectors(x: Floats | float, y: Floats | float, z: Floats | float) -> Floats:
    return np.stack(np.broadcast_arrays(x, y, z), axis=-1)


def _swept(bar: Bar, name: str, heights: Floats, turn: Floats, depths: Floats) -> Face:
    """A part of the U, drawn across the bar or turned about it."""
    out, z = bar.root_mm + heights, bar.half_opening_mm(heights)
    if bar.shape == "groove":
        around = np.linspace(0, math.pi, _ALONG)[:, None]
        cos, sin = np.cos(around), np.sin(around)
        inward = _vectors(-cos * np.cos(turn), -sin * np.cos(turn), np.sin(turn))
        return Face(name, _vectors(out * cos, out * sin, z), inward, depths)
    share = 1 - _graded(1, bar.radius_mm / bar.half_root_mm, _ALONG)[::-1, None]
    points = _vectors(out, share * _half_chord(bar, out), z)
    inward = np.broadcast_to(_vectors(-np.cos(turn), 0, np.sin(turn)), points.shape)
    return Face(name, points, inward, depths)


def _bore(bar: Bar) -> Face:
    radius, outer = bar.radius_mm, bar.diameter_mm / 2
    half = 1 - _graded(1, radius / outer / 3, _ALONG // 2 + 4)
    share = np.r_[half[:-1], -half[::-1]][:, None]
    turn = np.linspace(0, math.pi / 2, _ACROSS)
    y, z = radius * np.cos(turn), radius * np.sin(turn)
    points = _vectors(share * _half_chord(bar, y), y, z)
    inward = np.broadcast_to(_vectors(0, np.cos(turn), np.sin(turn)), points.shape)
    return Face("bore", points, inward, _graded(0.9 * (outer - radius), radius / 3))


def _skin(bar: Bar) -> Face:
    outer = bar.diameter_mm / 2
    around = _skin_angles(bar)[:, None]
    x, y = outer * np.cos(around), outer * np.sin(around)
    if bar.shape == "hole":
        rim = np.sqrt(np.maximum(bar.radius_mm**2 - y**2, 0))
        reach = 0.9 * (outer - bar.radius_mm)
    else:
        rim = bar.half_opening_mm((x if bar.shape == "lateral" else outer + 0 * x) - bar.root_mm)
        reach = bar.root_mm
    end = bar.half_length_mm - 0.5 * bar.diameter_mm
    points = _vectors(x, y, rim + (end - rim) * _graded(1, 0.1, 11))
    inward = np.broadcast_to(_vectors(-np.cos(around), -np.sin(around), 0), points.shape)
    return Face("skin", points, inward, _graded(reach, reach / 8, _FEW_LAYERS))


def _skin_angles(bar: Bar) -> Floats:
    """With a row at each place where the notch's rim meets the plane z = 0."""
    outer, closing = bar.diameter_mm / 2, np.sin(np.linspace(0, math.pi / 2, 9))
    if bar.shape == "lateral":
        edge = math.acos(bar.root_mm / outer)
        return np.append(edge * closing[:-1], edge + _graded(math.pi - edge, 0.5, 21))
    if bar.shape == "hole":
        edge = math.asin(bar.radius_mm / outer)
        half = np.r_[edge * closing[:-1], edge + _graded(math.pi / 2 - edge, edge, 11)]
        return np.append(half[:-1], math.pi - half[::-1])
    return np.linspace(0, math.pi, _ALONG)
