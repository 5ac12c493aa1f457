"""Delimited tables, whatever their separator, decimal mark, title rows and header case."""

import csv
import difflib
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from lifecalc.errors import DataError
from lifecalc.files.numbers import readings
from lifecalc.files.text import read_text

MAX_BYTES = 20_000_000
MAX_TITLE_ROWS = 100

_SEPARATORS = ",;\t| "
_BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Column:
    """A column that a reader wants. A `count` is a number of cycles."""

    name: str
    kind: Literal["text", "number", "count"] = "number"
    required: bool = True


@dataclass(frozen=True)
class Row:
    """One row by column name. An empty optional cell has no entry."""

    line: int
    texts: dict[str, str]
    numbers: dict[str, float]


@dataclass(frozen=True)
class Table:
    rows: tuple[Row, ...]
    notes: tuple[str, ...]


def read_table(path: Path, columns: Sequence[Column]) -> Table:
    """Read the wanted columns. Raises `DataError` naming the row of the first bad cell."""
    text = read_text(path, MAX_BYTES)
    separator, header, lines = _find_header(path, text.content, columns)
    names = [_plain(cell) for cell in header]
    places = {column: names.index(column.name) for column in columns if column.name in names}
    for column in places:
        if names.count(column.name) > 1:
            raise DataError(f"{path}: the column {column.name} appears twice")

    cells = list(_data_cells(path, lines, names, places))
    if not cells:
        raise DataError(f"{path}: there are no rows under the header")
    mark = _decimal_mark(path, cells) or ("." if separator == "," else None)
    rows = tuple(_row(path, line, row, mark) for line, row in cells)
    unused = [cell for at, cell in enumerate(header) if cell and at not in places.values()]
    notes = (f"{path.name}: columns not used: {', '.join(unused)}.",) if unused else ()
    return Table(rows, text.notes + notes)


def _plain(header: str) -> str:
    """`Amplitude (MPa)` and `amplitude_mpa` are one name."""
    return re.sub(r"[\W_]+", "_", header.casefold().replace("°", "deg")).strip("_")


def _lines(path: Path, content: str, separator: str) -> Iterator[_Line]:
    reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise DataError(f"{path}: row {reader.line_num}: {error}") from None


def _find_header(
    path: Path, content: str, columns: Sequence[Column]
) -> tuple[str, list[str], Iterator[_Line]]:
    required = [column.name for column in columns if column.required]
    fewest, seen = required, []
    for separator in _SEPARATORS:
        lines = _lines(path, content, separator)
        for _, cells in itertools.islice(lines, MAX_TITLE_ROWS):
            names = [_plain(cell) for cell in cells]
            missing = [name for name in required if name not in names]
            if not missing:
                return separator, cells, lines
            if len(missing) < len(fewest):
                fewest, seen = missing, [name for name in names if name not in required]
    near = difflib.get_close_matches(fewest[0], seen, n=1)
    raise DataError(
        f"{path}: the header has no column {', '.join(fewest)}"
        + (f"; is {near[0]} meant to be {fewest[0]}?" if near else "")
    )


def _data_cells(
    path: Path, lines: Iterator[_Line], names: list[str], places: dict[Column, int]
) -> Iterator[tuple[int, dict[Column, str]]]:
    width = max(at for at, name in enumerate(names) if name) + 1
    for position, (line, cells) in enumerate(lines):
        if any(cells[len(names) :]) or (len(cells) < width and _cut_short(cells, places)):
            raise DataError(
                f"{path}: row {line}: {len(cells)} cells under a header of {width}; is there "
                "a stray or missing separator, or a decimal comma in a comma-separated file?"
            )
        row = {column: cells[at] if at < len(cells) else "" for column, at in places.items()}
        repeats_header = all(_plain(cell) == column.name for column, cell in row.items())
        if not repeats_header and not (position == 0 and _holds_units(row)):
            yield line, row


def _cut_short(cells: list[str], places: dict[Column, int]) -> bool:
    """Trailing optional cells may be left off; a required one may not."""
    return any(column.required and at >= len(cells) for column, at in places.items())


def _holds_units(row: dict[Column, str]) -> bool:
    """True for a row of units that agree with the columns' names."""
    return all(
        _plain(cell) in ("", "cycles", column.name.rpartition("_")[2])
        for column, cell in row.items()
        if column.kind != "text"
    ) and any(_plain(cell) for column, cell in row.items() if column.kind != "text")


def _decimal_mark(path: Path, cells: list[tuple[int, dict[Column, str]]]) -> str | None:
    """The mark that some cell proves, such as the comma of 208,9."""
    proofs: dict[str, str] = {}
    for line, row in cells:
        for column, cell in row.items():
            if column.kind != "text" and len(values := readings(cell)) == 1:
                proofs.setdefault(next(iter(values)), f"{cell} in row {line}")
    if len(proofs) > 1:
        raise DataError(
            f"{path}: decimal points ({proofs['.']}) and decimal commas ({proofs[',']}) "
            "are mixed; use one kind"
        )
    return next(iter(proofs), None)


def _row(path: Path, line: int, cells: dict[Column, str], mark: str | None) -> Row:
    row = Row(line, {}, {})
    for column, cell in cells.items():
        place = f"{path}: row {line}, {column.name}"
        if column.kind == "text" and cell:
            row.texts[column.name] = cell
        elif cell.casefold() not in _BLANKS:
            row.numbers[column.name] = _number(place, cell, column, mark)
        elif column.required:
            raise DataError(f"{place}: no value")
    return row


def _number(place: str, cell: str, column: Column, mark: str | None) -> float:
    values = readings(cell)
    if not values:
        raise DataError(f"{place}: {cell[:40]!r} is not a number")
    low, high = min(values.values()), max(values.values())
    if low == high:
        return low
    # 64.754 cycles is far likelier to be a grouped 64754 than the file's own mark says.
    if mark is None or (column.kind == "count" and values[mark] == low):
        raise DataError(
            f"{place}: {cell} could mean {low:g} or {high:g}; "
            "write it without a thousands separator, or with more or fewer than three decimals"
        )
    return values[mark]
