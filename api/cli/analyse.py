"""Commands that work on files, with no rig."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import api
from api.cli.analysis_flags import (
    FILE,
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
from api.cli.growth import growth
from api.cli.output import AsJson, plain_errors, show


def sn(
    source: Annotated[Path, typer.Argument(metavar="TABLE", help="Lives, or pass-or-fail tests.")],
    runout_at: Annotated[
        float | None, flag("--runout-at", "CYCLES", "A life this long is a run-out.")
    ] = None,
    modulus_mpa: Annotated[
        float | None, flag("--modulus", "MPA", "E, for a strain-life fit.")
    ] = None,
    least_plastic_strain: Annotated[
        float, flag("--least-plastic-strain", "X", "For a strain-life fit.")
    ] = 0.0005,
    stress_column: ColumnName = None,
    cycles_column: ColumnName = None,
    runout_column: ColumnName = None,
    stress_unit: Annotated[
        str | None, flag("--stress-unit", "U", "Such as MPa or ksi.", FILE)
    ] = None,
    cycles_unit: CyclesUnit = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    out: Out = None,
    form: Form = None,
    as_json: AsJson = False,
) -> None:
    """Fit an S-N line with run-outs, and the fatigue limit from pass-or-fail tests."""
    options = passed_on(locals())
    from api.cli.analysis_tables import show_sn

    with plain_errors():
        document = api.sn(**options)
    show(document, as_json, show_sn)


def report(
    folder: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="DIR...",
            help="A run folder; or for a campaign several, a folder of them, or a table.",
        ),
    ] = None,
    form: Form = None,
    out: Out = None,
    published: Annotated[bool, flag("--published", None, "Take the 12 published tests.")] = False,
    include_marked: Annotated[
        bool, flag("--include-marked", None, "Count specimens that had beach marks.")
    ] = False,
    include_simulated: Annotated[
        bool, flag("--include-simulated", None, "Count simulated runs among real ones.")
    ] = False,
    material: Material = None,
    curves: Annotated[
        Path | None, flag("--curves", "FILE", "The 2b-N curves of a table's tests.")
    ] = None,
    angles: Annotated[
        Path | None, flag("--angles", "FILE", "Measured crack angles, by loading.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write the report of one test, or of a campaign."""
    options = passed_on(locals())
    from api.cli.analysis_tables import show_report

    with plain_errors():
        document = api.report(*(options.pop("folder") or ()), **options)
    show(document, as_json, show_report)


COMMANDS: tuple[Callable[..., None], ...] = (growth, sn, report)
