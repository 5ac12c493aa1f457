"""`notch` and `kf`: the stress at a notch, by finite elements or from Kt alone."""

import math
from pathlib import Path

from api.document import Document, with_reason
from api.forecast.basis import Given, Site, cautions, crack_document, factors_document
from api.forecast.specimen_table import NotchOptions
from api.reporting.writing import report_path
from lifecalc import DataError
from lifecalc.material import DEFAULT_MATERIAL, material_with_notes
from lifecalc.notch import neuber_kf, notch_model, peterson_kf, steel_lengths_mm
from lifecalc.notch.field import load_weights

_ORIGINS = {
    "shipped": "The model is one of those shipped with Beachmark.",
    "cached": "The model was solved before, and is from the cache.",
    "solved": "The model was solved now.",
}


def notch(
    diameter: float,
    theta: float,
    bending_to_torsion: float,
    *,
    radius: float | None = None,
    depth: float | None = None,
    shape: str | None = None,
    material: str | Path | None = None,
    load_ratio: float = 0.0,
    out: str | Path | None = None,
    form: str | None = None,
) -> Document:
    """Sizes are in mm and θ in degrees. A ratio of 0 is pure torsion, and `math.inf` pure bending.

    `load_ratio` sets the critical distance. `out` gets a report, a picture and a VTU file.
    """
    card, card_notes = material_with_notes(material or DEFAULT_MATERIAL)
    bar = NotchOptions(radius, depth, shape).bar(diameter)
    load_weights(theta, bending_to_torsion)
    if not -math.inf < load_ratio < 1:
        raise DataError(f"the load ratio must be below 1, not {load_ratio:g}")
    if out is not None:
        report_path(out, form, "notch")
    site = Site.of(notch_model(bar, card.poisson), theta, bending_to_torsion)
    spot, factors = site.spot, factors_document(Given(), site, "", card, load_ratio)["factors"]
    taken = [
        f"{size:g} mm {words}"
        for given, size, words in (
            (radius, bar.radius_mm, "in radius"),
            (depth, bar.depth_mm, "deep"),
        )
        if given is None and size
    ]
    notes = [factors.pop("note"), _ORIGINS[site.model.origin], *cautions(site), *card_notes]
    notes += [f"The notch is taken as {' and '.join(taken)}."] * bool(taken)
    notes += [] if material else [f"No material was named, so {card.name} is taken."]
    ratio = None if math.isinf(bending_to_torsion) else bending_to_torsion
    document: Document = {
        "shape": bar.shape,
        "diameter_mm": bar.diameter_mm,
        "radius_mm": bar.radius_mm,
        "depth_mm": bar.depth_mm,
        "material": card.name,
        "theta_deg": theta,
        **with_reason("bending_to_torsion", ratio, "pure bending"),
        "nominal_stress": "bending" if bending_to_torsion else "shear",
        "load_ratio": load_ratio,
        "k_principal": round(spot.k_principal, 4),
        **factors,
        **crack_document(site, "")["predicted_crack"],
        "angle_error_deg": round(spot.angle_error_deg, 2),
        "model": site.model.origin,
        "unknowns": site.model.unknowns,
        "profile": [
            {"depth_mm": round(at, 5), "von_mises": round(k, 4), "opening": round(opening, 4)}
            for at, k, opening in zip(
                spot.depth_mm.tolist(), spot.von_mises.tolist(), spot.opening.tolist(), strict=True
            )
        ],
        "notes": notes,
    }
    if out is not None:
        from api.forecast.notch_report import write_notch  # Loads matplotlib.

        document |= write_notch(site, document, out, form)
    return document


def kf(
    kt: float,
    radius: float,
    *,
    material: str | Path | None = None,
    ultimate: float | None = None,
    peterson_length: float | None = None,
    neuber_length: float | None = None,
) -> Document:
    """A material length (mm) that is not given is estimated from a steel's `ultimate` (MPa)."""
    if material and ultimate is not None:
        raise DataError("give --material or --ultimate, and not both")
    lengths, notes = {"peterson": peterson_length, "neuber": neuber_length}, []
    own = any(length is not None for length in lengths.values())
    if None in lengths.values() and (material or ultimate is not None or not own):
        if ultimate is None:
            card, more = material_with_notes(material or DEFAULT_MATERIAL)
            notes += [*more] if material else [f"No material was named, so {card.name} is taken."]
            ultimate = card.ultimate_mpa
        for name, estimate in zip(tuple(lengths), steel_lengths_mm(ultimate), strict=True):
            if lengths[name] is None:
                lengths[name] = estimate
                notes.append(
                    f"{name.title()}'s length is estimated for a steel of {ultimate:g} MPa."
                )
    document: Document = {"kt": kt, "radius_mm": radius}
    for name, formula in (("peterson", peterson_kf), ("neuber", neuber_kf)):
        length_mm = lengths[name]
        found = None
        if length_mm is not None:
            found = {"kf": formula(kt, radius, length_mm), "length_mm": length_mm}
        document |= with_reason(name, found, "neither its length nor a strength is given")
    notes.append(
        "For a prediction, give Kt as k_surface and Kf as k_line, both on the full section."
    )
    return document | {"notes": notes}
