"""Elastic stress in a notched round bar under bending and torsion, from its geometry alone.

Stresses are per unit nominal bending stress, or in pure torsion per unit nominal shear stress.
The two standard bars are shipped; any other needs the extra `fe` once, and is then cached.

>>> model = notch_model(Bar(diameter_mm=16, radius_mm=1.5, depth_mm=3))
>>> spot = hot_spot(model, theta_deg=45, bending_to_torsion=2)
>>> round(spot.k_surface, 1), round(spot.angle_deg)
(2.9, 10)

Into the depth, `spot.von_mises` and `spot.opening` (for ΔK) go with `spot.depth_mm`, and suit
`lifecalc.line_method`. Over the surface, `surface_mesh` has the tensor and the relative gradient:

>>> mesh = surface_mesh(model, theta_deg=45, bending_to_torsion=2)
>>> mesh.stress.shape == (len(mesh.gradient_per_mm), 6)
True
"""

from lifecalc.notch.bar import Bar
from lifecalc.notch.model import NotchModel
from lifecalc.notch.sensitivity import neuber_kf, peterson_kf, steel_lengths_mm
from lifecalc.notch.site import HotSpot, hot_spot
from lifecalc.notch.store import NoModelError, notch_model
from lifecalc.notch.surface import SurfaceMesh, surface_mesh, write_vtu

__all__ = [
    "Bar",
    "HotSpot",
    "NoModelError",
    "NotchModel",
    "SurfaceMesh",
    "hot_spot",
    "neuber_kf",
    "notch_model",
    "peterson_kf",
    "steel_lengths_mm",
    "surface_mesh",
    "write_vtu",
]
