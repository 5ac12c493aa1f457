"""`growth`: from crack length against cycles to da/dN, ΔK, the Paris law and lives."""

import math
from collections.abc import Sequence
from pathlib import Path

from api.analysis import crack_lives
from api.analysis.crack_growth import (
    paris_document,
    rate_warnings,
)
from api.analysis.crack_setup import Setup, length_symbol
from api.analysis.crack_specimens import NO_GEOMETRY, amended, rates_document, specimens_of
from api.analysis.crack_table import read_cracks
from api.analysis.notch_profile import ESTIMATE
from api.document import Document
from api.reporting.writing import write_report
from lifecalc import DataError, critical_distance_mm
from lifecalc.files import Hints
from lifecalc.files.sheets import naming
from lifecalc.material import DEFAULT_MATERIAL, material_with_notes

_PLAUSIBLE_DELTA_K = 0.5, 500


def growth(
    source: str | Path,
    *,
    geometry: str | None = None,
    width_mm: float | None = None,
    thickness_mm: float | None = None,
    diameter_mm: float | None = None,
    stress_range_mpa: float | None = None,
    force_range_n: float | None = None,
    method: str = "secant",
    length: str | None = None,
    aspect_ratio: float | None = None,
    theta_deg: float | None = None,
    bending_to_torsion: float | None = None,
    radius_mm: float = 1.5,
    depth_mm: float = 3,
    material: str | Path | None = None,
    load_ratio: float = 0,
    uncertainty_mm: float | None = None,
    overloads: Sequence[float] = (),
    in_range_only: bool = False,
    from_mm: float | None = None,
    to_mm: float | None = None,
    cycles_column: str | None = None,
    length_column: str | None = None,
    specimen_column: str | None = None,
    length_unit: str | None = None,
    cycles_unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    out: str | Path | None = None,
    form: str | None = None,
) -> Document:
    """`length` says what the lengths are, `from_mm` and `to_mm` too: `a`, `2a` or `2b`."""
    sizes = width_mm, thickness_mm, diameter_mm, stress_range_mpa, force_range_n, aspect_ratio
    setup = Setup(
        geometry and geometry.lower(), *sizes, theta_deg, bending_to_torsion, radius_mm, depth_mm
    )
    _check(setup, load_ratio, from_mm, to_mm, uncertainty_mm)
    card, notes = material_with_notes(material or DEFAULT_MATERIAL)
    columns = {"cycles": cycles_column, "length_mm": length_column, "specimen": specimen_column}
    units = {"cycles": cycles_unit, "length_mm": length_unit}
    table = read_cracks(Path(source), Hints(sheet, decimal, encoding, columns, units))
    paths = [amended(path, uncertainty_mm, overloads) for path in table.paths]
    with naming(Path(source)):
        symbol, settled = length_symbol(table, length and length.lower(), setup)
        specimens = specimens_of(paths, setup, symbol, card)
        documents = [rates_document(specimen, method, in_range_only) for specimen in specimens]
    has_ni = not setup.through and any(s.setup.shape or s.geometry for s in specimens)
    a0_mm = float(critical_distance_mm(card, load_ratio)) if has_ni else math.nan
    for specimen, found in zip(specimens, documents, strict=True):
        found.update(crack_lives.measured_lives(specimen.path, specimen.setup, symbol, a0_mm))
    rows = [row for found in documents for row in found["rates"]]
    document: Document = {
        "source": Path(source).name,
        "simulated": table.simulated,
        "geometry": setup.geometry,
        "given": setup.given,
        "method": method,
        "length": symbol,
        **paris_document(rows, None if geometry else NO_GEOMETRY),
    }
    document |= crack_lives.growth_lives(specimens, documents, document, from_mm, to_mm)
    ni = f"Ni is read at a depth of {a0_mm:.3f} mm, for {card.name} at R = {load_ratio:g}."
    document |= {
        "specimens": documents,
        "understood": table.understood,
        "notes": [*table.notes, *settled, *notes, *[ni] * has_ni],
        "warnings": _warnings(document, documents, rows),
    }
    if out is not None or form is not None:
        from api.reporting.growth_report import growth_report

        document |= write_report(growth_report(document), out or ".", form, "growth")
    return document


def _check(setup: Setup, load_ratio: float, *lengths_mm: float | None) -> None:
    sized = setup.width_mm or setup.thickness_mm or setup.stress_range_mpa or setup.force_range_n
    if sized and not setup.geometry:
        raise DataError("a size or a load is given, but no --geometry: mt, ct, round-bar or notch")
    if not -100 <= load_ratio < 1:
        raise DataError(f"--load-ratio must be under 1, not {load_ratio:g}")
    for flag, value in zip(
        ("--from-length", "--to-length", "--uncertainty"), lengths_mm, strict=True
    ):
        if value is not None and not 0 < value < 1e6:
            raise DataError(f"{flag} must be above 0, not {value:g}")
    if (lengths_mm[0] or 0) >= (lengths_mm[1] or math.inf):
        raise DataError("--from-length must be less than --to-length")


def _warnings(document: Document, specimens: list[Document], rows: list[Document]) -> list[str]:
    warnings = [ESTIMATE] * (document["geometry"] == "notch") + rate_warnings(rows)
    if bare := [specimen["specimen"] for specimen in specimens if not specimen["rates"]]:
        warnings.append(
            f"Too few resolved readings for a rate by the {document['method']} method: "
            f"{', '.join(bare[:10])}{' and more' * (len(bare) > 10)}."
        )
    if law := document["paris"]:
        if not _PLAUSIBLE_DELTA_K[0] < law["delta_k_centre"] < _PLAUSIBLE_DELTA_K[1]:
            warnings.append(
                f"ΔK is about {law['delta_k_centre']:.3g} MPa√m, which is unlikely. "
                "Are the lengths in mm, the force in N and the stress in MPa?"
            )
        if law["m_low"] <= 0:
            warnings.append("The rates do not clearly rise with ΔK: do not rely on this law.")
    return warnings
