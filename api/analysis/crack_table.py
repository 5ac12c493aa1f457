"""A table of crack length against cycles, for one specimen or many."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from unicodedata import normalize

import numpy as np

from api.analysis.answers import require_above_zero, says_yes
from lifecalc import DataError
from lifecalc.arrays import Floats
from lifecalc.files import Column, Hints, Row, Table, read_table
from lifecalc.files.headings import plain
from lifecalc.files.units import split_unit

MAX_SPECIMENS = 2000
LENGTH = Column(
    "length_mm",
    spellings=(
        *("a", "2a", "2b", "2c", "crack", "crack length", "crack size", "size", "depth", "l"),
        *("crack depth", "surface length", "surface crack length", "half length"),
        *("half crack length", "total length", "total crack length", "comprimento", "fenda"),
        *("trinca", "comprimento da fenda", "comprimento de fenda", "comprimento da trinca"),
        *("longitud", "longitud de grieta", "risslange", "risslaenge", "longueur de fissure"),
    ),
    may_be_empty=True,
)
# What may differ from one specimen to the next, and so may stand in the table.
_OWN = (
    Column("stress_range_mpa", required=False, spellings=("δσ", "δs", "delta sigma")),
    Column("force_range_n", required=False, spellings=("δp", "δf", "delta p", "load range")),
    Column("aspect_ratio", required=False, spellings=("a/b", "a/c")),
)
_COLUMNS = (
    Column("cycles", "count"),
    LENGTH,
    Column("specimen", "text", required=False),
    Column("uncertainty_mm", required=False, spellings=("u", "incerteza")),
    Column("live_length_mm", required=False),
    *(Column(name, "text", required=False) for name in ("overload", "status", "simulated")),
    *_OWN,
)
_NOT_A_LENGTH = ("unconfirmed", "out_of_view", "side_view", "rejected")


@dataclass(frozen=True)
class CrackPath:
    """One specimen's readings in order of cycles, and the counts at which it was overloaded."""

    specimen: str
    cycles: Floats
    length_mm: Floats
    uncertainty_mm: Floats
    overloads: tuple[float, ...] = ()
    own: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class CrackTable:
    """`symbol` is `a`, `2a` or `2b`, or None where the file does not tell."""

    paths: list[CrackPath]
    symbol: str | None
    header: str
    simulated: bool
    understood: str
    notes: list[str]


def read_cracks(path: Path, hints: Hints) -> CrackTable:
    table = read_table(path, _COLUMNS, hints)
    ours = "live_length_mm" in table.headings
    groups: dict[str, list[Row]] = defaultdict(list)
    name, unnamed = "" if "specimen" in table.headings else path.stem, 0
    for row in table.rows:
        require_above_zero(path, row, "cycles", "length_mm", "uncertainty_mm", or_zero=True)
        require_above_zero(path, row, *(column.name for column in _OWN))
        unnamed += "specimen" in table.headings and "specimen" not in row.texts
        if not (name := " ".join(normalize("NFC", row.texts.get("specimen", name)).split())):
            raise DataError(f"{path}: row {row.line}, specimen: no value")
        if "length_mm" in row.numbers and not (ours and row.texts.get("status") in _NOT_A_LENGTH):
            groups[name].append(row)
    if not groups:
        raise DataError(f"{path}: no row has a crack length")
    if len(groups) > MAX_SPECIMENS:
        raise DataError(f"{path}: more than the limit of {MAX_SPECIMENS:,} specimens")
    notes = list(table.notes)
    if unnamed:
        notes.append(f"{unnamed:,} rows name no specimen, and were taken as the one above's.")
    if any((np.diff([row.numbers["cycles"] for row in g]) < 0).any() for g in groups.values()):
        notes.append("Some rows were out of order, and were sorted by their cycles.")
    if skipped := len(table.rows) - sum(map(len, groups.values())):
        notes.append(f"{skipped:,} rows have no usable length, and were passed over.")
    return CrackTable(
        [_path(path, name, rows) for name, rows in groups.items()],
        "2b" if ours and table.headings["length_mm"].text == "length_mm" else _symbol(table),
        table.headings["length_mm"].text,
        any(says_yes(path, row, "simulated") for row in table.rows),
        table.understood,
        notes,
    )


def _symbol(table: Table) -> str | None:
    text = table.headings["length_mm"].text
    words = set(plain(text).split("_"))
    if not (LENGTH.is_spelt(text) or LENGTH.is_spelt(split_unit(text)[0])):
        return None
    signs = {"2b": {"2b", "2c", "surface"}, "2a": {"2a", "total"}, "a": {"a", "depth", "half"}}
    found = [symbol for symbol, marks in signs.items() if words & marks]
    return found[0] if len(found) == 1 or found == ["2b", "2a"] else None


def _path(path: Path, name: str, rows: list[Row]) -> CrackPath:
    keys = ("cycles", "length_mm", "uncertainty_mm")
    cycles, lengths, spreads = np.array([[r.numbers.get(k, 0) for k in keys] for r in rows]).T
    order = np.argsort(cycles, kind="stable")
    back = np.flatnonzero(np.diff(cycles) < 0)
    # Rows may come in any order, so long as they make one curve.
    falls = -np.diff(lengths[order]) - 2 * spreads.max()
    falls = np.where(np.diff(cycles[order]) == 0, np.abs(np.diff(lengths[order])), falls)
    if back.size and falls.max() > 0.02 * np.ptp(lengths):
        row = rows[back[0] + 1]
        raise DataError(
            f"{path}: row {row.line}: the cycles go back from {cycles[back[0]]:g} to "
            f"{row.numbers['cycles']:g}; is it a slip, or another specimen, which needs its name "
            "in a column `specimen`?"
        )
    own: dict[str, float] = {}
    for row in rows:
        for key in (column.name for column in _OWN if column.name in row.numbers):
            if own.setdefault(key, row.numbers[key]) != row.numbers[key]:
                raise DataError(
                    f"{path}: row {row.line}, {key}: it changes within the specimen {name}; "
                    "give each stretch a specimen name of its own"
                )
    overloads = tuple(row.numbers["cycles"] for row in rows if says_yes(path, row, "overload"))
    return CrackPath(name, cycles[order], lengths[order], spreads[order], overloads, own)
