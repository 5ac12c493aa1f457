"""`sn`: an S-N line with run-outs, and the fatigue limit from pass-or-fail tests."""

from collections.abc import Callable
from pathlib import Path

from api.analysis.life_table import LifeTable, read_lives
from api.analysis.sn_documents import (
    ONE_PPM,
    limit_document,
    line_document,
    plain_slopes,
    strain_document,
)
from api.document import Document, with_reason
from api.reporting.writing import write_report
from lifecalc import DataError
from lifecalc.files import Hints, unit_factor
from lifecalc.files.sheets import naming
from lifecalc.sn import fit_sn

_FEW_FAILURES = 6
_BENT = 1.3


def sn(
    source: str | Path,
    *,
    runout_at: float | None = None,
    modulus_mpa: float | None = None,
    least_plastic_strain: float = 0.0005,
    stress_column: str | None = None,
    cycles_column: str | None = None,
    runout_column: str | None = None,
    stress_unit: str | None = None,
    cycles_unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    out: str | Path | None = None,
    form: str | None = None,
) -> Document:
    """Stresses stay in the table's unit. Tests that support no fit raise `DataError`."""
    for flag, value in (("--runout-at", runout_at), ("--modulus", modulus_mpa)):
        if value is not None and not 0 < value < 1e15:
            raise DataError(f"{flag} must be above 0, not {value:g}")
    columns = {"stress": stress_column, "cycles": cycles_column, "runout": runout_column}
    hints = Hints(sheet, decimal, encoding, columns, {"stress": stress_unit, "cycles": cycles_unit})
    table = read_lives(Path(source), hints, runout_at)
    document: Document = {
        "source": Path(source).name,
        "simulated": table.simulated,
        "stress_header": table.header,
        **with_reason("stress_unit", table.unit, "the table names none"),
    }
    with naming(Path(source)):
        document |= _fits(table)
    if any("strain" in test for test in table.tests):
        document |= _or_reason(
            "strain_life",
            lambda: strain_document(table.tests, _to_mpa(table), modulus_mpa, least_plastic_strain),
        )
    document |= {
        "tests": table.tests,
        "understood": table.understood,
        "notes": table.notes,
        "warnings": table.warnings + _warnings(document),
    }
    if out is not None or form is not None:
        from api.reporting.sn_report import sn_report

        document |= write_report(sn_report(document), out or ".", form, "sn")
    return document


def _fits(table: LifeTable) -> Document:
    tests = table.tests
    if tests[0]["cycles"] is None:
        reason = "the table has pass-or-fail tests, and no lives"
        no_line = with_reason("slope_k", None, reason) | with_reason(
            "scatter_log10_n", None, reason
        )
        return no_line | {"fatigue_limit": limit_document(tests)}
    stress, cycles = ([test[key] for test in tests] for key in ("stress", "cycles"))
    limit = _or_reason("fatigue_limit", lambda: limit_document(tests))
    try:
        line = fit_sn(stress, cycles, [not test["failed"] for test in tests])
    except DataError as error:
        # A staircase of levels near the limit often gives no line, and is good data all the same.
        if limit["fatigue_limit"] is None:
            raise
        return with_reason("slope_k", None, str(error)) | {"scatter_log10_n": None} | limit
    return line_document(line, stress) | plain_slopes(tests) | limit


def _or_reason(key: str, fit: Callable[[], Document]) -> Document:
    try:
        return {key: fit()}
    except DataError as error:
        return with_reason(key, None, str(error))


def _to_mpa(table: LifeTable) -> float:
    if factor := unit_factor(table.unit or "none", "MPa"):
        return factor
    raise DataError("it needs a stress, with its unit in the header or in --stress-unit")


def _warnings(document: Document) -> list[str]:
    warnings = []
    if document["slope_k"]:
        finite = document["least_squares"]["finite_zone"]
        if document["failures"] < _FEW_FAILURES or document["slope_k_low"] <= 0:
            warnings.append(
                "So few or so scattered failures leave the line and its band uncertain."
            )
        if (
            finite
            and document["fatigue_limit"]
            and document["slope_k"] > _BENT * finite["slope_k"] > 0
        ):
            warnings.append(
                f"The levels with no run-out have k = {finite['slope_k']:.2f}, against "
                f"{document['slope_k']:.2f} for all. The curve seems to bend at a fatigue limit, "
                "and one straight line describes it poorly."
            )
    if limit := document["fatigue_limit"]:
        normal = limit["stress_1_ppm"]
        warnings.append(
            ONE_PPM.format(
                tests=sum(level["tested"] for level in limit["levels"]),
                normal=f"{normal:.4g}" if normal else "nothing",
                log_normal=f"{limit['log_normal']['stress_1_ppm']:.4g}",
            )
        )
    return warnings
