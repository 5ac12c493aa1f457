"""The command `growth`."""

from pathlib import Path
from typing import Annotated

import typer

import api
from api.cli.analysis_flags import (
    FILE,
    SPECIMEN,
    ColumnName,
    CyclesUnit,
    Decimal,
    Encoding,
    Form,
    Material,
    Out,
    Sheet,
    flag,
    passed_on,
)
from api.cli.output import AsJson, plain_errors, show


def growth(
    source: Annotated[Path, typer.Argument(metavar="TABLE", help="Crack length against cycles.")],
    geometry: Annotated[
        str | None, flag("--geometry", "G", "mt, ct, round-bar or notch.", SPECIMEN)
    ] = None,
    width_mm: Annotated[
        float | None, flag("--width", "MM", "W; for mt, the full width.", SPECIMEN)
    ] = None,
    thickness_mm: Annotated[
        float | None, flag("--thickness", "MM", "Of a plate.", SPECIMEN)
    ] = None,
    diameter_mm: Annotated[float | None, flag("--diameter", "MM", "Of a bar.", SPECIMEN)] = None,
    stress_range_mpa: Annotated[
        float | None, flag("--stress-range", "MPA", "Nominal; twice the amplitude.", SPECIMEN)
    ] = None,
    force_range_n: Annotated[
        float | None, flag("--force-range", "N", "In newtons, for ct or mt.", SPECIMEN)
    ] = None,
    aspect_ratio: Annotated[
        float | None, flag("--aspect-ratio", "A/B", "Depth over half length.", SPECIMEN)
    ] = None,
    theta_deg: Annotated[
        float | None, flag("--theta", "DEG", "The notch's angle.", SPECIMEN)
    ] = None,
    bending_to_torsion: Annotated[
        float | None, flag("--bending-to-torsion", "X", "B over T.", SPECIMEN)
    ] = None,
    radius_mm: Annotated[float, flag("--radius", "MM", "Of the notch.", SPECIMEN)] = 1.5,
    depth_mm: Annotated[float, flag("--depth", "MM", "Of the notch.", SPECIMEN)] = 3,
    load_ratio: Annotated[float, flag("--load-ratio", "R", "For Ni.", SPECIMEN)] = 0,
    material: Material = None,
    method: Annotated[
        str, flag("--method", "secant|polynomial", "How rates are taken.")
    ] = "secant",
    uncertainty_mm: Annotated[
        float | None, flag("--uncertainty", "MM", "Of each reading, at 95 %.")
    ] = None,
    overloads: Annotated[
        list[float] | None, flag("--overload-at", "CYCLES", "May be repeated.")
    ] = None,
    in_range_only: Annotated[
        bool, flag("--in-range-only", None, "Fit no rate outside ΔK's range.")
    ] = False,
    from_mm: Annotated[float | None, flag("--from-length", "MM", "Where the life starts.")] = None,
    to_mm: Annotated[float | None, flag("--to-length", "MM", "Where the life ends.")] = None,
    length: Annotated[
        str | None, flag("--length", "a|2a|2b", "What the lengths are.", FILE)
    ] = None,
    cycles_column: ColumnName = None,
    length_column: ColumnName = None,
    specimen_column: ColumnName = None,
    length_unit: Annotated[str | None, flag("--length-unit", "U", "mm, um, m or in.", FILE)] = None,
    cycles_unit: CyclesUnit = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    out: Out = None,
    form: Form = None,
    as_json: AsJson = False,
) -> None:
    """Turn crack length against cycles into da/dN, ΔK, the Paris law and lives."""
    options = passed_on(locals())
    options["overloads"] = overloads or ()
    from api.cli.analysis_tables import show_growth

    with plain_errors():
        document = api.growth(**options)
    show(document, as_json, show_growth)
