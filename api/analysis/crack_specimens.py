"""A table's crack paths, each with its own geometry and load, and their rates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from api.analysis.crack_growth import (
    OUT_OF_RANGE,
    OVERLOAD,
    paris_document,
    rate_rows,
)
from api.analysis.crack_setup import Setup
from api.analysis.crack_table import CrackPath
from api.document import Document
from lifecalc import DataError, Material
from lifecalc.growth import Geometry, growth_rates

NO_GEOMETRY = "no geometry is given, so there is no ΔK"


@dataclass(frozen=True)
class Specimen:
    path: CrackPath
    setup: Setup
    geometry: Geometry | None
    a_per_length: float | None


def amended(path: CrackPath, uncertainty_mm: float | None, overloads: Sequence[float]) -> CrackPath:
    spread = path.uncertainty_mm + (path.uncertainty_mm == 0) * (uncertainty_mm or 0)
    return replace(path, uncertainty_mm=spread, overloads=(*path.overloads, *overloads))


def specimens_of(
    paths: list[CrackPath], setup: Setup, symbol: str, card: Material
) -> list[Specimen]:
    """A flag prevails over the table's own value."""
    specimens = []
    built: dict[Setup, Geometry | None] = {}
    for path in paths:
        loads = {"stress_range_mpa", "force_range_n"}
        unused = "stress_range_mpa" if setup.geometry == "ct" else "force_range_n"
        ignored = loads if loads & set(setup.given) else {unused} if loads <= set(path.own) else ()
        values: Document = {k: v for k, v in path.own.items() if k not in ignored} | setup.given
        own = replace(setup, **values)
        geometry = built[own] = built.get(own) or own.built(card)
        scale = own.a_per_length(symbol)
        if geometry and scale and path.length_mm.min() * scale >= geometry.through_mm:
            raise DataError(
                f"the crack of {path.specimen} starts at a = {path.length_mm.min() * scale:g} mm, "
                f"but the section ends at {geometry.through_mm:g} mm; are the units right?"
            )
        specimens.append(Specimen(path, own, geometry, scale))
    return specimens


def rates_document(specimen: Specimen, method: str, in_range_only: bool) -> Document:
    path, geometry, scale = specimen.path, specimen.geometry, specimen.a_per_length
    rates = growth_rates(path.cycles, path.length_mm, method, path.uncertainty_mm)
    flags, delta_k = {OVERLOAD: rates.after(path.overloads)}, None
    if geometry and scale:
        delta_k = geometry.delta_k(rates.length_mm * scale)
        flags[OUT_OF_RANGE] = ~geometry.in_range(rates.length_mm * scale)
    rows = rate_rows(rates, scale, delta_k, flags, in_range_only)
    readings = zip(path.cycles.tolist(), path.length_mm.tolist(), strict=True)
    return {
        "specimen": path.specimen,
        **paris_document(rows, None if geometry else NO_GEOMETRY),
        "curve": [{"cycles": cycles, "length_mm": length} for cycles, length in readings],
        "rates": rows,
    }
