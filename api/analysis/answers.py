"""Cells that say yes or no, and numbers that must lie in a range."""

from pathlib import Path

from lifecalc import DataError
from lifecalc.files import Row
from lifecalc.files.headings import plain

_YES = {"1", "1_0", "yes", "y", "true", "x", "sim", "s", "si", "ja", "oui", "verdadeiro", "wahr"}
_NO = {"0", "0_0", "no", "n", "false", "nao", "nein", "non", "falso", "falsch", ""}
_UNBROKEN = {"runout", "run_out", "ro", "unbroken", "survived", "pass", "passed", "censored"}
_UNBROKEN |= {"suspended", "no_failure", "not_failed", "durchlaufer", "nao_rompeu"}
_BROKEN = {"failure", "failed", "fail", "f", "broken", "broke", "fracture", "bruch", "rompeu"}


def says_yes(path: Path, row: Row, name: str) -> bool:
    """An empty cell says no."""
    word = plain(row.texts.get(name, ""))
    if word not in _YES | _NO:
        raise DataError(f"{path}: row {row.line}, {name}: {row.texts[name]!r} is not yes or no")
    return word in _YES


def ran_out(path: Path, row: Row) -> bool:
    """From the column `runout`, or from `outcome`, where a bare 1 could mean either."""
    name = "outcome" if "outcome" in row.texts and "runout" not in row.texts else "runout"
    word = plain(row.texts.get(name, ""))
    if word in _UNBROKEN | _BROKEN:
        return word in _UNBROKEN
    if name == "outcome":
        raise DataError(
            f"{path}: row {row.line}: {row.texts[name]!r} does not say whether the specimen broke; "
            "write failure or runout, or call the column runout or failed"
        )
    return says_yes(path, row, name)


def require_above_zero(path: Path, row: Row, *names: str, or_zero: bool = False) -> None:
    for name in names:
        value = row.numbers.get(name, 1)
        if not (1e-12 < value < 1e15 or (or_zero and value == 0)):
            rule = "0 or more" if or_zero else "above 0"
            raise DataError(f"{path}: row {row.line}, {name}: must be {rule}, not {value:g}")
