"""A table of fatigue tests: lives with run-outs, or counts of pass-or-fail tests."""

from dataclasses import dataclass
from pathlib import Path

from api.analysis.answers import ran_out, require_above_zero, says_yes
from api.document import Document
from lifecalc import DataError
from lifecalc.files import Column, Hints, Row, Table, read_table, unit_factor

RUNOUT = Column(
    "runout", "text", False, ("run out", "runouts", "ro", "censored", "unbroken", "durchlaufer")
)
OUTCOME = Column("outcome", "text", False, ("status", "result", "resultado", "ergebnis"))
_STRESS = (
    *("s", "sa", "σ", "σa", "δσ", "δs", "sigma", "a", "amplitude", "amp", "range", "max", "smax"),
    *("maximum", "nominal", "pseudo", "load", "force", "pressure", "level", "stress amplitude"),
    *("stress range", "tensao", "tension", "amplitude de tensao", "gama de tensao", "carga"),
    *("spannung", "spannungsamplitude", "contrainte", "pressao"),
)
_LIFE = ("life", "nf", "nr", "n failure", "n initiation", "to failure", "fatigue life", "vida")
_COLUMNS = (
    Column("stress", spellings=_STRESS),
    Column("cycles", "count", False, _LIFE),
    Column("specimen", "text", False),
    RUNOUT,
    OUTCOME,
    Column("failed", "text", False, ("failures", "failure", "broken", "fracture", "falhas")),
    Column("tested", "number", False, ("tests", "specimens", "total", "ensaiados")),
    Column("strain_amplitude", required=False, spellings=("total", "strain", "εa")),
    Column("modulus_mpa", required=False, spellings=("e", "youngs modulus", "young s modulus")),
    Column("simulated", "text", False),
)


@dataclass(frozen=True)
class LifeTable:
    """Each of `tests` has `stress`, `cycles` or None, and how many were `tested` and `failed`."""

    tests: list[Document]
    header: str
    unit: str | None
    simulated: bool
    understood: str
    notes: list[str]
    warnings: list[str]


def read_lives(path: Path, hints: Hints, runout_at: float | None) -> LifeTable:
    table = read_table(path, _COLUMNS, hints)
    found = table.headings
    if "cycles" not in found and not found.keys() & {"failed", "runout", "outcome"}:
        raise DataError(
            f"{path}: the header has no column cycles, nor failed for pass-or-fail tests; "
            "name it, or give its number, with --cycles-column"
        )
    tests = [_test(path, row, table, runout_at) for row in table.rows]
    unit = found["stress"].unit
    return LifeTable(
        tests,
        found["stress"].text or "Stress",
        None if unit == "units" else unit,
        any(says_yes(path, row, "simulated") for row in table.rows),
        table.understood,
        list(table.notes),
        _unmarked_runouts(tests) if runout_at is None else [],
    )


def _test(path: Path, row: Row, table: Table, runout_at: float | None) -> Document:
    require_above_zero(path, row, *row.numbers)
    cycles, tested = row.numbers.get("cycles"), row.numbers.get("tested", 1)
    if cycles is None and "cycles" in table.headings:
        raise DataError(f"{path}: row {row.line}, cycles: no value")
    if "failed" not in table.headings:
        failed = tested * (not ran_out(path, row))
    elif tested == 1:
        failed = says_yes(path, row, "failed")
    else:
        count = row.texts.get("failed", "").removesuffix(".0")
        failed = int(count) if count.isdecimal() and len(count) < 10 else -1
    if not (float(tested).is_integer() and 0 <= failed <= tested) or (cycles and tested != 1):
        raise DataError(
            f"{path}: row {row.line}: failed must be a whole number from 0 to the number tested, "
            "and a row with a life is one test"
        )
    test = {
        "specimen": row.texts.get("specimen", f"row {row.line}"),
        "stress": row.numbers["stress"],
        "cycles": cycles,
        "tested": int(tested),
        "failed": 0 if cycles and runout_at and cycles >= runout_at else int(failed),
    }
    if "strain_amplitude" in row.numbers:
        unit = table.headings["strain_amplitude"].unit or "strain"
        factor = unit_factor(unit, "strain") or 0
        if not 0 < (strain := row.numbers["strain_amplitude"] * factor) < 0.2:
            raise DataError(f"{path}: row {row.line}: give the strain in mm/mm, or head it (%)")
        test |= {"strain": strain, "modulus_mpa": row.numbers.get("modulus_mpa")}
    return test


def _unmarked_runouts(tests: list[Document]) -> list[str]:
    """A round longest life, with no run-out marked, is the sign of a test that was stopped."""
    longest = max(test["cycles"] or 0 for test in tests)
    if all(test["failed"] for test in tests) and longest >= 1e6 and longest % 5e5 == 0:
        return [
            f"Every test counts as a failure, even at {longest:,.0f} cycles. If those were "
            f"stopped unbroken, add a column runout or give --runout-at {longest:.0f}."
        ]
    return []
