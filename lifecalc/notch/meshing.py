"""Netgen's mesh of the bar on one side of its planes of symmetry. Needs the extra `fe`."""

import math
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters

from lifecalc.arrays import Floats
from lifecalc.notch.bar import Bar

_FINE, _COARSE = 0.15, 0.45
"""The size of the elements at a short, blunt root and at a long, sharp one, over its radius."""
_GRADINGS = (0.4, 0.35, 0.3, 0.25)
_LEAST_SHAPE = 0.05


def part_mesh(bar: Bar) -> Any:
    """Curved to fourth order. A plane is named by its axis, and the loaded face `end`."""
    solid = _solid(bar)
    for face in solid.faces:
        x, y, z = face.center
        offsets = {"z": z, "end": z - bar.half_length_mm, "y": y}
        offsets |= {} if bar.shape == "lateral" else {"x": x}
        face.name = next((name for name in offsets if abs(offsets[name]) < 1e-6), "free")
    # Round a sharper notch the elements grow faster, to bound the cost.
    sharpness = bar.radius_mm / bar.diameter_mm or math.inf
    faster = 0.25 if sharpness < 0.04 else 0.18 if sharpness < 0.08 else 0
    # Curving can turn a flat element inside out; another grading gives other elements.
    for grading in _GRADINGS:
        settings = MeshingParameters(
            maxh=0.2 * bar.diameter_mm,
            grading=grading + faster,
            curvaturesafety=2,
            closeedgefac=None,
        )
        for points, size in _sizes(bar):
            for x, y, z in points:
                settings.RestrictH(x, y, z, size)
        mesh = ng.Mesh(occ.OCCGeometry(solid).GenerateMesh(settings))
        mesh.Curve(4)
        if _worst_shape(mesh) > _LEAST_SHAPE:
            return mesh
    raise RuntimeError("no sound mesh was found")


def _worst_shape(mesh: Any) -> float:
    """The least Jacobian in any element, over that element's mean."""
    points = mesh.MapToAllElements(ng.IntegrationRule(ng.TET, 6), ng.VOL)
    volumes = ng.Det(ng.specialcf.JacobianMatrix(3))(points).reshape(mesh.ne, -1)
    return float((volumes / volumes.mean(axis=1, keepdims=True)).min())


def _solid(bar: Bar) -> Any:
    outer, length, big = bar.diameter_mm / 2, bar.half_length_mm, 2 * bar.diameter_mm
    if bar.shape == "groove":
        section = occ.WorkPlane(occ.Axes((0, 0, 0), n=-occ.Y, h=occ.X)).Rectangle(outer, length)
        return (section.Face() - _u_section(bar, 0)).Revolve(occ.Axis((0, 0, 0), occ.Z), 90)
    part = occ.Box((-big if bar.shape == "lateral" else 0, 0, 0), (big, big, length))
    solid = occ.Cylinder((0, 0, 0), occ.Z, r=outer, h=length) * part
    if bar.shape == "hole":
        return solid - occ.Cylinder((-big, 0, 0), occ.X, r=bar.radius_mm, h=2 * big)
    if bar.shape == "lateral":
        return solid - _u_section(bar, -outer).Extrude(2 * big * occ.Y)
    return solid


def _u_section(bar: Bar, y: float) -> Any:
    radius = bar.radius_mm
    plane = occ.WorkPlane(occ.Axes((0, y, 0), n=-occ.Y, h=occ.X))
    plane.MoveTo(bar.root_mm + radius, radius).Direction(-1, 0).Arc(radius, 180)
    return plane.Line(bar.diameter_mm).Rotate(90).Line(2 * radius).Close().Face()


def _sizes(bar: Bar) -> list[tuple[Floats, float]]:
    """Lines along which the stress may peak, each with the size of the elements there."""
    if bar.shape == "plain":
        return []
    radius, outer = bar.radius_mm, bar.diameter_mm / 2
    share = np.linspace(0, 1, 400)
    cos, sin, zero = np.cos(share * math.pi / 2), np.sin(share * math.pi / 2), 0 * share
    if bar.shape == "hole":
        mouth = np.column_stack(
            [np.sqrt(outer**2 - (radius * cos) ** 2), radius * cos, radius * sin]
        )
        wall = min(radius, outer - radius)
        return [(mouth - (down * wall, 0, 0), _FINE * wall) for down in (0, 0.3, 0.6)]
    fine = _FINE * min(radius, bar.root_mm, float(bar.half_opening_mm(np.array(bar.depth_mm))))
    length = bar.root_mm * math.pi / 2 if bar.shape == "groove" else bar.half_root_mm
    along = min(max(fine, length / 28), fine * _COARSE / _FINE)
    if bar.shape == "groove":
        return [(bar.root_mm * np.column_stack([cos, sin, zero]), along)]
    root = np.column_stack([bar.root_mm + zero, share * bar.half_root_mm, zero])
    heights = min(radius / 2, bar.depth_mm) * share**2
    out = bar.root_mm + heights
    rim = np.column_stack([out, np.sqrt(np.abs(outer**2 - out**2)), bar.half_opening_mm(heights)])
    return [(root, along), (rim, 1.5 * fine)]
