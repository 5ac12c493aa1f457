"""Commands for measured loads and multiaxial stress.

A parameter is named as the use case's option, so each command hands on all that it was given.
"""

import itertools
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

import typer

from api.cli import load_flags as flags
from api.cli.analysis_flags import passed_on
from api.cli.output import AsJson, plain_errors, show
from api.document import Document

Histories = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="A record or a table of blocks; several are a duty mix."
    ),
]


def rainflow(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A load record.")],
    column: flags.Column = None,
    repeat: flags.Repeat = False,
    gate: flags.Gate = None,
    sheet: flags.Sheet = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    bins: flags.Bins = None,
    out: flags.Out = None,
    form: flags.Form = None,
    as_json: AsJson = False,
) -> None:
    """Count the cycles of a load record."""
    given = _for_use_case(locals())
    from api.cli.load_tables import print_cycles, progress_bar, show_summary
    from api.loads.counting import counted
    from api.loads.summaries import rainflow_summary

    with plain_errors(), ExitStack() as stack:
        with progress_bar(as_json) as progress:
            document, stored = stack.enter_context(counted(progress=progress, **given))
        if as_json:
            print_cycles(document, stored)
        else:
            show_summary(rainflow_summary(document), document)


def damage(
    files: Histories,
    curve: flags.Curve = None,
    mean_stress: flags.MeanStress = None,
    rule: flags.Rule = None,
    material: flags.Material = None,
    ultimate_mpa: flags.Ultimate = None,
    yield_mpa: flags.Yield = None,
    survival_percent: flags.Survival = None,
    unit: flags.Unit = None,
    scale: flags.Scale = None,
    kt: flags.Kt = None,
    modulus_mpa: flags.Modulus = None,
    rosette: flags.Rosette = None,
    poisson: flags.Poisson = None,
    repeat: flags.Repeat = False,
    gate_mpa: flags.Gate = None,
    share: flags.Share = None,
    hours: flags.Hours = None,
    km: flags.Km = None,
    rate_hz: flags.Rate = None,
    then_amplitude_mpa: flags.Then = None,
    column: flags.Columns = None,
    sheet: flags.Sheet = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    out: flags.Out = None,
    form: flags.Form = None,
    as_json: AsJson = False,
) -> None:
    """Work out the damage and the life under a load history or a mixed duty."""
    given = _for_use_case(locals())
    from api.loads.damage import damage as use_case
    from api.loads.summaries import damage_summary

    _run(use_case, given, damage_summary, as_json)


def programme(
    files: Histories,
    plan: flags.Plan = None,
    service: flags.Service = None,
    frequency_hz: flags.Frequency = None,
    levels: flags.Levels = None,
    omit_percent: flags.Omit = None,
    station: flags.Station = None,
    max_force_n: flags.MaxForce = None,
    curve: flags.Curve = None,
    mean_stress: flags.MeanStress = None,
    material: flags.Material = None,
    ultimate_mpa: flags.Ultimate = None,
    yield_mpa: flags.Yield = None,
    survival_percent: flags.Survival = None,
    unit: flags.Unit = None,
    scale: flags.Scale = None,
    kt: flags.Kt = None,
    modulus_mpa: flags.Modulus = None,
    rosette: flags.Rosette = None,
    poisson: flags.Poisson = None,
    repeat: flags.Repeat = False,
    gate_mpa: flags.Gate = None,
    share: flags.Share = None,
    hours: flags.Hours = None,
    km: flags.Km = None,
    rate_hz: flags.Rate = None,
    column: flags.Columns = None,
    sheet: flags.Sheet = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    out: flags.Out = None,
    form: flags.Form = None,
    as_json: AsJson = False,
) -> None:
    """Write a plan of sine blocks that does the same damage as a load history."""
    given = _for_use_case(locals())
    from api.loads.programme import programme as use_case
    from api.loads.summaries import programme_summary

    names = (f"beachmark-programme{f'-{number}' * (number > 1)}" for number in itertools.count(1))
    given["out"] = out or next(name for name in names if not Path(name).exists())
    _run(use_case, given, programme_summary, as_json)


def multiaxial(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="A tensor history, a table of loads, a plan, or FE results (.vtu, .frd, .rpt).",
        ),
    ],
    criterion: flags.Criterion = None,
    bending_limit_mpa: flags.BendingLimit = None,
    torsion_limit_mpa: flags.TorsionLimit = None,
    k: flags.K = None,
    hull: flags.Hull = None,
    sign: flags.Sign = None,
    curve: flags.Curve = None,
    shear_curve: flags.ShearCurve = None,
    cycles: flags.Cycles = None,
    ratio: flags.Ratio = None,
    steps: flags.Steps = None,
    support: flags.Support = None,
    gradient_per_mm: flags.Gradient = None,
    array: flags.Array = None,
    length_unit: flags.LengthUnit = None,
    unit: flags.Unit = None,
    scale: flags.Scale = None,
    sheet: flags.Sheet = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    out: flags.Out = None,
    form: flags.Form = None,
    as_json: AsJson = False,
) -> None:
    """Judge multiaxial stress by Findley, Dang Van and other criteria."""
    given = _for_use_case(locals())
    from api.loads.multiaxial import multiaxial as use_case
    from api.loads.summaries import multiaxial_summary

    _run(use_case, given, multiaxial_summary, as_json)


def _for_use_case(parameters: dict[str, Any]) -> dict[str, Any]:
    """A curve with a file's ending is a file. A format alone asks for a report in this folder."""
    given = passed_on(parameters)
    for key in ("curve", "shear_curve"):
        text = given.get(key) or ""
        if Path(text).suffix[1:].isalpha():
            given[f"{key}_file"] = given.pop(key)
    return given | {"out": given["out"] or (Path() if given["form"] else None)}


def _run(
    use_case: Callable[..., Document],
    given: dict[str, Any],
    summary: Callable[[Document], Any],
    as_json: bool,
) -> None:
    from api.cli.load_tables import progress_bar, show_summary

    with plain_errors(), progress_bar(as_json) as progress:
        document = use_case(progress=progress, **given)
    show(document, as_json, lambda found: show_summary(summary(found), found))


COMMANDS: tuple[Callable[..., None], ...] = (rainflow, damage, programme, multiaxial)
