"""`multiaxial`: a criterion on a tensor history, a table of loads, or a whole model."""

import statistics
from pathlib import Path
from typing import Any

import numpy as np

from api.document import Document
from api.loads.assessing import Assessor, doubts
from api.loads.curves import chosen_curve
from api.loads.duty import Files, as_paths
from api.loads.options import MultiaxialOptions
from api.reporting.writing import report_path
from lifecalc import DataError
from lifecalc.arrays import Floats
from lifecalc.files import Table
from lifecalc.files.sheets import naming
from lifecalc.loads.records import Progress
from lifecalc.multiaxial import (
    StressField,
    bending_with_torsion,
    relative_gradient,
    support_factor,
)
from lifecalc.multiaxial.results import result_format
from lifecalc.multiaxial.tables import LOAD_KEYS, read_history, read_loads
from rig import SetupError

_BEYOND_ANY_METAL_MPA = 20_000


def multiaxial(
    files: Files,
    *,
    curve_file: str | Path | None = None,
    shear_curve_file: str | Path | None = None,
    out: str | Path | None = None,
    form: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Document:
    """With `MultiaxialOptions`. The file is a table, a plan (.toml) or an FE result; several FE
    results are the steps of one cycle. The result's own figures are those of the worst case.
    """
    chosen, paths = MultiaxialOptions.checked(options), as_paths(files)
    vtu = None if out is None else report_path(out, form, "multiaxial").with_suffix(".vtu")
    if vtu and vtu in (path.resolve() for path in paths):
        raise SetupError(f"{vtu}: the result would replace this file; give another --out")
    assessor = Assessor(
        chosen,
        chosen_curve(chosen.curve, curve_file, hints=chosen.hints),
        chosen_curve(chosen.shear_curve, shear_curve_file, hints=chosen.hints),
    )
    if chosen.cycles and not (assessor.curve or assessor.shear_curve):
        raise DataError("--cycles: it picks the limits from --curve and --shear-curve; give those")
    field = None
    arrays: dict[str, Floats] = {}
    is_plan = paths[0].suffix.lower() == ".toml"
    if is_plan or result_format(paths[0]) or len(paths) > 1:
        from api.loads import models

        one_plan = is_plan and len(paths) == 1
        model = (
            models.read_specimen(paths[0], chosen)
            if one_plan
            else models.read_results(paths, chosen)
        )
        with naming(paths[0]):
            field, (document, arrays) = model.field, models.assess_model(model, assessor, progress)
    else:
        with naming(paths[0]):
            document = _assess_table(paths[0], assessor, progress)
    document = {"files": list(map(str, paths)), **document}
    if abs(document["value_mpa"]) > _BEYOND_ANY_METAL_MPA:
        document["warnings"].append("No metal bears this stress. Are the units right? See --unit.")
    if out is not None and vtu:
        from api.loads.multiaxial_report import multiaxial_report

        document |= multiaxial_report(document, field, arrays, out, form)
        document |= models.write_model(field, arrays, vtu) if field else {}
    return document


def _assess_table(path: Path, assessor: Assessor, progress: Progress | None) -> Document:
    options = assessor.options
    if options.ratio is not None or options.steps or options.array:
        raise DataError("--ratio, --steps and --array are for FE results, and this is a table")
    if options.support and options.gradient_per_mm is None:
        raise DataError("a table has no stress gradient; give it with --gradient")
    if loads := read_loads(path, options.hints, options.unit):
        return _assess_loads(loads, assessor, progress)
    history = read_history(path, options.hints, options.unit)
    stress, support = _supported(history.stress_mpa, options)
    document = assessor.explained(assessor.criterion(), stress)
    document["notes"] = [*history.notes, *document["notes"]]
    document["warnings"] += history.warnings
    return document | {"kind": "history", "steps": len(stress), **support}


def _supported(stress: Floats, options: MultiaxialOptions) -> tuple[Floats, Document]:
    stress = stress * options.scale
    if options.gradient_per_mm is None:
        return stress, {}
    point = StressField(stress[None], gradient_per_mm=np.array([options.gradient_per_mm]))
    factor = float(support_factor(relative_gradient(point), options.support or "steel")[0])
    return stress / factor, {"support_factor": factor}


def _assess_loads(table: Table, assessor: Assessor, progress: Progress | None) -> Document:
    rows: list[Document] = []
    warned: dict[str, list[int]] = {}
    worst = None
    for row in table.rows:
        load = {key: row.numbers.get(key, 0.0) for key in LOAD_KEYS}
        try:
            if min(load["sigma_a_mpa"], load["tau_a_mpa"]) < 0:
                raise DataError(
                    "an amplitude is below zero; for opposite signs, give a phase of 180"
                )
            stress, support = _supported(bending_with_torsion(**load), assessor.options)
            limits = (row.numbers.get(f"{kind}_limit_mpa") for kind in ("bending", "torsion"))
            criterion = assessor.criterion(*limits)
            verdict = assessor.verdict(criterion, stress)
        except DataError as error:
            raise DataError(f"row {row.line}: {error}") from None
        name = " ".join(row.texts.values())
        rows.append({"row": row.line, "name": name, **load, **support, **verdict})
        for warning in criterion.warnings + doubts(criterion, stress):
            warned.setdefault(warning, []).append(row.line)
        severity = verdict["value_mpa"] / (verdict["limit_mpa"] or 1)
        if worst is None or severity > worst[0]:
            worst = (severity, row.line, criterion, stress)
        if progress:
            progress(len(rows), len(table.rows))
    assert worst
    document = assessor.explained(*worst[2:])
    own = [warning for warning in document["warnings"] if warning not in warned]
    document["warnings"] = own + [f"{_rows(lines)}: {text}" for text, lines in warned.items()]
    document["notes"] = [table.understood, *table.notes, *document["notes"]]
    indices = [row["error_index_percent"] for row in rows if row["limit_mpa"]]
    if len(indices) > 1:
        document["error_index_mean_percent"] = statistics.fmean(indices)
        document["error_index_deviation_percent"] = statistics.stdev(indices)
    return document | {"kind": "loads", "worst_row": worst[1], "rows": rows}


def _rows(lines: list[int]) -> str:
    more = f" and {len(lines) - 8:,} more" * (len(lines) > 8)
    return f"Row{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:8]))}{more}"
