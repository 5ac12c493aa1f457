"""The notch's picture, its report and its VTU file."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from api.document import Document
from api.forecast.basis import Site
from api.forecast.saving import writing
from api.forecast.wording import NOTCH_FACTS
from api.reporting.canvas import BLUE, GREY, INK, ORANGE, PALE, as_png, new_axes
from api.reporting.parts import Fact, Facts, Field, Figure, Part, Report, Table, Text
from api.reporting.writing import write_report
from lifecalc.arrays import Floats
from lifecalc.notch import SurfaceMesh, surface_mesh, write_vtu
from lifecalc.notch.tensors import first_principal


def write_notch(site: Site, document: Document, out: str | Path, form: str | None) -> Document:
    mesh = surface_mesh(site.model, site.theta_deg, site.bending_to_torsion)
    nominal = f"nominal {document['nominal_stress']} stress"
    fields = (
        Field("depth_mm", "Depth (mm)", ".3f"),
        Field("von_mises", "Von Mises", ".3f"),
        Field("opening", "Opening stress", ".3f"),
    )
    parts: list[Part] = [
        Text(f"The crack is predicted {document['where']}. Stresses are over the {nominal}."),
        Facts("factors", [Fact(label, document[key], form) for key, label, form in NOTCH_FACTS]),
        Figure("notch", "Stress on the surface, with the site and the path.", _view(site, mesh)),
        Figure("depth", "Stress beneath the site.", _profile(site, document)),
        *(Text(note, "quiet") for note in document["notes"]),
        Table("profile", "Stress beneath the site.", fields, document["profile"]),
    ]
    written = write_report(Report("Stress at the notch", parts, _loading(site)), out, form, "notch")
    picture, vtu = (Path(written["report"]).with_suffix(suffix) for suffix in (".png", ".vtu"))
    with writing(picture):
        picture.write_bytes(as_png(_view(site, mesh), simulated=False))
    with writing(vtu):
        write_vtu(mesh, vtu)
    return written | {"picture": str(picture), "vtu": str(vtu)}


def _loading(site: Site) -> str:
    ratio, theta = site.bending_to_torsion, f"θ = {site.theta_deg:g}°"
    mixed = f"pure bending at {theta}" if math.isinf(ratio) else f"B = {ratio:g}·T at {theta}"
    return f"A{str(site.model.bar)[1:]}; {mixed if ratio else 'pure torsion'}"


def _view(site: Site, mesh: SurfaceMesh) -> Axes:
    """Straight at the site's side of the bar, or at its half of a hole, cut open."""
    spot, bar = site.spot, site.model.bar
    x, y, z = spot.point_mm
    if spot.face == "bore":
        turn = math.atan2(z, y)
        frame = np.array([(1, 0, 0), (0, -math.sin(turn), math.cos(turn)), (0, -y, -z)])
        labels = "Along the hole (mm)", "Across the hole (mm)"
    else:
        turn = 0 if bar.shape == "lateral" and spot.face != "skin" else math.atan2(y, x)
        frame = np.array(
            [(-math.sin(turn), math.cos(turn), 0), (0, 0, 1), (math.cos(turn), math.sin(turn), 0)]
        )
        labels = "Across the bar (mm)", "Along the bar (mm)"
    points = mesh.points_mm @ frame.T
    shown = (mesh.normals[mesh.triangles].mean(axis=1) @ frame[2]) > 1e-6
    shown &= mesh.in_notch[mesh.triangles[:, 0]] | (spot.face != "bore")
    triangles = mesh.triangles[shown]
    triangles = triangles[np.argsort(points[triangles, 2].mean(axis=1), kind="stable")]

    axes = new_axes(*labels, height=5)
    axes.grid(visible=False)
    colours = axes.tripcolor(
        points[:, 0],
        points[:, 1],
        first_principal(mesh.stress),
        triangles=triangles,
        shading="gouraud",
        cmap="viridis",
        vmin=0,
        vmax=spot.k_principal,
        rasterized=True,
    )
    axes.figure.colorbar(colours, label="First principal stress / nominal stress", shrink=0.8)
    path: Floats = spot.path_mm @ frame.T
    if spot.face != "bore":
        path[path[:, 2] < 0] = np.nan
    across, along, _ = spot.point_mm @ frame.T
    outline = [withStroke(linewidth=3.5, foreground="white")]
    axes.plot(*path.T[:2], color=INK, lw=1.5, path_effects=outline, label="Path")
    label = f"Site; the crack starts at {spot.angle_deg:.1f}°"
    axes.plot(across, along, "o", ms=9, mfc="white", mec=INK, mew=1.5, label=label)
    half = max(
        0.3 * bar.diameter_mm, 1.15 * abs(along), 1.1 * bar.radius_mm * (spot.face == "bore")
    )
    axes.set_ylim(-half, half)
    axes.set_aspect("equal")
    axes.set_title(_loading(site), fontsize=9, color=INK)
    axes.figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return axes


def _profile(site: Site, document: Document) -> Axes:
    spot, a0_mm = site.spot, document["critical_distance_mm"]
    axes = new_axes("Depth (mm)", "Stress / nominal stress", height=3.2)
    reach_mm = max(2 * site.model.bar.radius_mm or math.inf, 5 * (a0_mm or 0))
    near = spot.depth_mm <= reach_mm
    axes.plot(spot.depth_mm[near], spot.von_mises[near], color=BLUE, label="Von Mises")
    axes.plot(spot.depth_mm[near], spot.opening[near], "--", color=ORANGE, label="Opening stress")
    if document["k_line"]:
        axes.axvspan(0, 2 * a0_mm, color=PALE, zorder=0)
        axes.hlines(document["k_line"], 0, 2 * a0_mm, color=GREY, label="Line method, over 2·a0")
    axes.set_xlim(0, spot.depth_mm[near][-1])
    axes.legend(frameon=False)
    return axes
