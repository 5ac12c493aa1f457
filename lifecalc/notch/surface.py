"""The bar's surface as a mesh of triangles, with the stress at each point."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

import numpy as np
from numpy.typing import NDArray

from lifecalc.arrays import Floats
from lifecalc.notch.field import Patch, load_weights, patches_of
from lifecalc.notch.model import NotchModel
from lifecalc.notch.tensors import first_principal, von_mises

_VTK_TRIANGLE = 5
_VTK_TYPES = {"f": "Float64", "i": "Int64", "u": "UInt8"}


@dataclass(frozen=True, eq=False)
class SurfaceMesh:
    """The notch and the skin around it. Points on a seam between two faces come twice.

    `stress` is (points, 6): xx, yy, zz, xy, yz, zx, for a nominal stress of 1.
    `gradient_per_mm` is χ = |dσ/dx|/σ of the von Mises stress, along the inward normal.
    """

    points_mm: Floats
    triangles: NDArray[np.int64]
    normals: Floats
    stress: Floats
    gradient_per_mm: Floats
    in_notch: NDArray[np.bool_]


def surface_mesh(model: NotchModel, theta_deg: float, bending_to_torsion: float) -> SurfaceMesh:
    """A ratio of `math.inf` is pure bending. One of 0 is pure torsion, per nominal shear stress.

    The points are the same for every loading of one model.
    """
    patches = patches_of(model, load_weights(theta_deg, bending_to_torsion))
    sizes = [patch.points_mm[..., 0].size for patch in patches]
    starts = np.cumsum([0, *sizes[:-1]])
    return SurfaceMesh(
        np.vstack([patch.points_mm.reshape(-1, 3) for patch in patches]),
        np.vstack([_triangles(patch) + at for patch, at in zip(patches, starts, strict=True)]),
        np.vstack([-patch.inward.reshape(-1, 3) for patch in patches]),
        np.vstack([patch.stress[:, :, 0].reshape(-1, 6) for patch in patches]),
        np.concatenate([_gradient(patch).ravel() for patch in patches]),
        np.repeat([patch.face.name != "skin" for patch in patches], sizes),
    )


def write_vtu(mesh: SurfaceMesh, path: Path) -> None:
    """For ParaView. The tensor is the point array `stress`."""
    root = Element("VTKFile", type="UnstructuredGrid", version="0.1", byte_order="LittleEndian")
    count = len(mesh.triangles)
    sizes = {"NumberOfPoints": str(len(mesh.points_mm)), "NumberOfCells": str(count)}
    piece = SubElement(SubElement(root, "UnstructuredGrid"), "Piece", sizes)
    sections: dict[str, dict[str, NDArray[np.generic]]] = {
        "Points": {"Points": mesh.points_mm},
        "Cells": {
            "connectivity": mesh.triangles.ravel(),
            "offsets": 3 * np.arange(1, count + 1),
            "types": np.full(count, _VTK_TRIANGLE, np.uint8),
        },
        "PointData": {
            "stress": mesh.stress,
            "von_mises": von_mises(mesh.stress),
            "first_principal": first_principal(mesh.stress),
            "gradient_per_mm": mesh.gradient_per_mm,
        },
    }
    for tag, arrays in sections.items():
        section = SubElement(piece, tag)
        for name, values in arrays.items():
            kind = _VTK_TYPES[values.dtype.kind]
            array = SubElement(section, "DataArray", type=kind, Name=name, format="ascii")
            if values.ndim > 1:
                array.set("NumberOfComponents", str(values.shape[1]))
            array.text = " ".join(f"{value:.7g}" for value in values.ravel().tolist())
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _triangles(patch: Patch) -> NDArray[np.int64]:
    """Facing outwards, and without those of no area."""
    points = patch.points_mm.reshape(-1, 3)
    at = np.arange(len(points)).reshape(patch.points_mm.shape[:2])
    a, b, c, d = (part.ravel() for part in (at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]))
    corners = np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])])
    first, second, third = points[corners].swapaxes(0, 1)
    facing = np.cross(second - first, third - first) * patch.inward.reshape(-1, 3)[corners[:, 0]]
    inwards = facing.sum(axis=1)
    corners = np.where(inwards[:, None] > 0, corners[:, ::-1], corners)
    return np.asarray(corners[np.abs(inwards) > 1e-9 * np.abs(inwards).max()], dtype=np.int64)


def _gradient(patch: Patch) -> Floats:
    """It is 0 where there is next to no stress to relate it to."""
    from scipy.interpolate import make_interp_spline  # Slow to load.

    profile = make_interp_spline(patch.face.depths_mm, patch.stress, axis=2)
    step_mm = 1e-3 * patch.face.depths_mm[1]
    top, below = von_mises(profile(0.0)), von_mises(profile(step_mm))
    return np.where(top > 0.01, np.abs(top - below) / step_mm / np.maximum(top, 0.01), 0)
