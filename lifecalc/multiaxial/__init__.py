"""Multiaxial fatigue criteria, on one stress history or over a finite-element result.

A tensor is six numbers in MPa: xx, yy, zz, xy, xz, yz.
"""

from lifecalc.multiaxial.criteria import CRITERIA, Criterion
from lifecalc.multiaxial.field import StressField, evaluate_field
from lifecalc.multiaxial.findley import CriticalPlane, findley, findley_map
from lifecalc.multiaxial.gradient import relative_gradient, support_factor
from lifecalc.multiaxial.invariants import crossland, dang_van, dang_van_path, papadopoulos
from lifecalc.multiaxial.life import multiaxial_life
from lifecalc.multiaxial.results import read_field
from lifecalc.multiaxial.signed import SignedVonMises, signed_von_mises
from lifecalc.multiaxial.tensors import bending_with_torsion, von_mises

__all__ = [
    "CRITERIA",
    "Criterion",
    "CriticalPlane",
    "SignedVonMises",
    "StressField",
    "bending_with_torsion",
    "crossland",
    "dang_van",
    "dang_van_path",
    "evaluate_field",
    "findley",
    "findley_map",
    "multiaxial_life",
    "papadopoulos",
    "read_field",
    "relative_gradient",
    "signed_von_mises",
    "support_factor",
    "von_mises",
]
