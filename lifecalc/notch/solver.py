"""The linear-elastic solution, by NGSolve. Needs the extra `fe`.

The bar has two planes of symmetry, and each load is symmetric or antisymmetric about each of
them. So a quarter is solved three times, with other supports each time. Every shape but the
lateral notch has a third plane, and an eighth is enough.
"""

import sys
from pathlib import Path
from typing import Any

import ngsolve as ng
import numpy as np
from ngsolve.krylovspace import CGSolver

from lifecalc.arrays import Floats
from lifecalc.notch.bar import Bar
from lifecalc.notch.faces import Face, faces_of
from lifecalc.notch.meshing import part_mesh
from lifecalc.notch.model import PARITIES, NotchModel, write_model
from lifecalc.notch.tensors import COMPONENTS, mirrored

_MAX_FOURTH_ORDER = 2200
"""In elements. A larger mesh takes too long at that order."""
_MIRROR_X = np.array([-1.0, 1, 1])
_MAX_ITERATIONS = 1000
# Holds the rigid motions that the supports leave free. The loads do no work on them.
_SPRING = 1e-8


def solve(bar: Bar, poisson: float) -> NotchModel:
    """Twice on one mesh, the second time with elements of one order more."""
    mesh = part_mesh(bar)
    top = 4 if mesh.ne <= _MAX_FOURTH_ORDER else 3
    places = [_located(mesh, bar, face) for face in faces_of(bar)]
    # On one thread: NGSolve's threads wait by spinning, which on a busy PC is several times slower.
    coarse, fine = (_stresses(mesh, bar, poisson, order, places) for order in (top - 1, top))
    unknowns = ng.VectorH1(mesh, order=top).ndof
    return NotchModel(bar, poisson, fine, tuple(each[:, :, 0] for each in coarse), unknowns)


def _located(mesh: Any, bar: Bar, face: Face) -> tuple[Any, Any]:
    """The face's points in the mesh, and which of them were mirrored in x to get there.

    A point on the true surface may lie a hair outside the mesh, and is then moved inwards.
    """
    points = face.below(bar)
    behind = (points[..., :1] < 0) & ("x" in mesh.GetBoundaries())
    signs = np.where(behind, _MIRROR_X, 1)
    flat, inward = ((signs * each).reshape(-1, 3) for each in (points, face.inward[:, :, None]))
    away = inward + ((0, 0.1, 1) - flat * (1, 1, 0) / (bar.diameter_mm / 2)) / 2
    found, sides = mesh(*flat.T), np.where(flat < -1e-9, -1, 1)
    for step in np.geomspace(1e-6, 0.03, 10) * (bar.radius_mm or bar.diameter_mm):
        if (lost := found["nr"] < 0).any():
            found[lost] = mesh(*(sides * np.abs(flat + step * away))[lost].T)
    if (found["nr"] < 0).any():
        raise RuntimeError("the mesh does not follow the notch")
    return found.reshape(points.shape[:-1]), behind


def _stresses(
    mesh: Any, bar: Bar, poisson: float, order: int, places: list[Any]
) -> tuple[Floats, ...]:
    x, y, outer = ng.x, ng.y, bar.diameter_mm / 2
    sampled = []
    for parity, traction in zip(PARITIES, ((0, 0, x), (0, 0, y), (-y, x, 0)), strict=True):
        space = ng.VectorH1(mesh, order=order, **_supports(parity, mesh.GetBoundaries()))
        trial, test = space.TnT()
        energy = ng.InnerProduct(_stress(trial, poisson), ng.Grad(test)) + _SPRING * trial * test
        stiffness = ng.BilinearForm(energy * ng.dx, symmetric=True, condense=True)
        guess = ng.Preconditioner(stiffness, "bddc", inverse="sparsecholesky")
        stiffness.Assemble()
        load = ng.LinearForm(ng.CF(traction) / outer * test * ng.ds("end")).Assemble()
        moved = ng.GridFunction(space)
        iteration = CGSolver(stiffness.mat, guess, tol=1e-6, maxiter=_MAX_ITERATIONS)
        moved.vec.data = iteration * load.vec
        if iteration.iterations >= _MAX_ITERATIONS:
            raise RuntimeError("the solution does not converge")
        moved.vec.data += stiffness.harmonic_extension * moved.vec
        # Averaged between neighbouring elements, so that the field has no steps.
        tensor, smooth = _stress(moved, poisson), ng.GridFunction(ng.H1(mesh, order=order, dim=6))
        smooth.Set(ng.CF(tuple(tensor[pair] for pair in COMPONENTS)))
        sampled.append([_sampled(smooth, found, behind, parity[0]) for found, behind in places])
    return tuple(np.stack(loads, axis=-2) for loads in zip(*sampled, strict=True))


def _sampled(stress: Any, found: Any, behind: Any, parity: float) -> Floats:
    values = stress(found.ravel()).reshape(*found.shape, 6)
    return np.where(behind, parity * mirrored(values, _MIRROR_X), values)


def _supports(parity: Floats, planes: tuple[str, ...]) -> dict[str, str]:
    """A symmetric plane cannot move across itself, and an antisymmetric one only across itself."""
    even = {name: sign > 0 for name, sign in zip("xyz", parity, strict=True) if name in planes}
    return {
        f"dirichlet{axis}": "|".join(name for name in even if (name == axis) == even[name])
        for axis in "xyz"
    }


def _stress(displacement: Any, poisson: float) -> Any:
    """Under given tractions the stress does not depend on the modulus."""
    strain = ng.Sym(ng.Grad(displacement))
    return strain + poisson / (1 - 2 * poisson) * ng.Trace(strain) * ng.Id(3)


if __name__ == "__main__":
    _shape: Any
    _file, _shape, *_sizes, _poisson = sys.argv[1:]
    _diameter, _radius, _depth = map(float, _sizes)
    write_model(solve(Bar(_diameter, _radius, _depth, _shape), float(_poisson)), Path(_file))
