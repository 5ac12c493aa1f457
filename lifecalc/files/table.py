"""Tables of named columns, whatever their format, decimal mark, title rows and units."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lifecalc.errors import DataError
from lifecalc.files import sheets
from lifecalc.files.delimited import SEPARATORS, Line, likely_separator
from lifecalc.files.header_search import Found, find_header
from lifecalc.files.headings import Column, Heading, plain
from lifecalc.files.hints import Hints
from lifecalc.files.layout import HEAD_ROWS, Breaks, check_width
from lifecalc.files.numbers import BLANKS, MARK_NAMES, Stored, decimal_mark, number, proven_mark
from lifecalc.files.text import read_text

__all__ = ["Column", "Row", "Table", "read_table"]

MAX_BYTES = 20_000_000
MAX_ROWS = 1_000_000
_TOTALS = {"total", "totals", "sum", "mean", "average", "media", "soma", "summe", "mittelwert"}


@dataclass(frozen=True)
class Row:
    """One row by column name. An empty optional cell has no entry."""

    line: int
    texts: dict[str, str]
    numbers: dict[str, float]


@dataclass(frozen=True)
class Table:
    """`understood` says how the file was read, and `notes` what was assumed or left out."""

    rows: tuple[Row, ...]
    notes: tuple[str, ...]
    understood: str = ""
    headings: dict[str, Heading] = field(default_factory=dict)


def read_table(
    path: Path, columns: Sequence[Column], hints: Hints | None = None, *, keep_totals: bool = False
) -> Table:
    """Read the wanted columns. Raises `DataError` naming the row of the first bad cell.

    A last row of totals is refused, unless it can do the caller no harm.
    """
    advice = "write it without a thousands separator, or with more or fewer than three decimals"
    advice += ", or give --decimal point or --decimal comma" if hints else ""
    hints = hints or Hints()
    with sheets.naming(path):
        choices, notes = _sheets(path, hints)
        found = find_header(choices, columns, hints)
        lines = list(itertools.islice(_data(found), MAX_ROWS + 1))
        if not lines:
            raise DataError("there are no rows under the header")
        if len(lines) > MAX_ROWS:
            raise DataError(f"more than the limit of {MAX_ROWS:,} rows")
        if not keep_totals:
            _refuse_totals(*lines[-1])
        mark = hints.mark or _file_mark(found, lines)
        marks = {
            c: hints.mark or _column_mark(c, h, lines, mark) for c, h in found.headings.items()
        }
        rows = tuple(_row(line, found, marks, advice) for line in lines)
    notes += tuple(f"{path.name}: {note}" for note in _notes(found, choices))
    headings = {column.name: heading for column, heading in found.headings.items()}
    return Table(rows, notes, _understood(path, found, mark, len(rows)), headings)


def _sheets(path: Path, hints: Hints) -> tuple[list[sheets.Sheet], tuple[str, ...]]:
    if binary := sheets.binary_signals(path):
        if sum(signal.samples for signal in binary[1]) > 5 * MAX_ROWS:
            raise DataError(f"more than the limit of {5 * MAX_ROWS:,} samples for a table")
        return [sheets.signal_sheet(*binary)], ()
    if book := sheets.workbook_sheets(path, hints):
        return book, ()
    text = read_text(path, MAX_BYTES, hints.encoding)
    lines = text.content.split("\n")
    order = dict.fromkeys([likely_separator(lines[:HEAD_ROWS]), *SEPARATORS])
    return [sheets.text_sheet(text, lines, separator) for separator in order], text.notes


def _data(found: Found) -> Iterator[Line]:
    breaks = Breaks(found.layout, found.sheet.in_blocks)
    required = [heading.place for column, heading in found.headings.items() if column.required]
    needed = max(required, default=-1) + 1 if found.sheet.separator else 0
    header = found.layout.header
    for line, cells in found.sheet.rows():
        if line >= found.layout.first_line and breaks.holds_data(line, cells):
            # In a workbook no cell can slip, and remarks beside the table do no harm.
            kept = cells if found.sheet.separator else cells[: len(header)]
            check_width(line, kept, header, needed)
            if any(kept):
                yield line, kept + [""] * (len(header) - len(kept))


def _refuse_totals(line: int, cells: list[str]) -> None:
    if plain(label := next(filter(None, cells))[:40]) in _TOTALS:
        raise DataError(f"row {line} sums up the others ({label}); delete it, or rename it")


def _file_mark(found: Found, lines: list[Line]) -> str | None:
    places = [heading.place for column, heading in found.headings.items() if column.kind != "text"]
    used = {heading.place for heading in found.headings.values()}
    wanted = [(line, cells[at]) for line, cells in lines for at in places]
    others = ((line, c) for line, cells in lines for at, c in enumerate(cells) if at not in used)
    return decimal_mark(wanted, others, found.sheet.separator)


def _column_mark(column: Column, head: Heading, lines: list[Line], mark: str | None) -> str | None:
    """64.754 cycles is far likelier to be a grouped 64754 than the file's own mark says.

    So a count with that mark in it needs proof from its own column, such as 1500.000.
    """
    if mark is None or column.kind != "count" or head.factor > 1:
        return mark
    marked = [(line, cells[head.place]) for line, cells in lines if mark in cells[head.place]]
    doubtful = [(line, cell) for line, cell in marked if not isinstance(cell, Stored)]
    return proven_mark(doubtful) if doubtful else mark


def _row(line: Line, found: Found, marks: dict[Column, str | None], advice: str) -> Row:
    row = Row(line[0], {}, {})
    for column, heading in found.headings.items():
        cell = line[1][heading.place]
        try:
            if column.kind == "text" and cell:
                row.texts[column.name] = str.__str__(cell)
            elif cell.casefold() not in BLANKS:
                row.numbers[column.name] = number(cell, marks[column], advice) * heading.factor
            elif column.required and not column.may_be_empty:
                raise DataError("no value")
        except DataError as error:
            raise DataError(f"row {row.line}, {column.name}: {error}") from None
    return row


def _notes(found: Found, choices: list[sheets.Sheet]) -> Iterator[str]:
    for column, heading in found.headings.items():
        name = heading.text or column.name
        if column.kind == "number" and column.unit and not heading.unit:
            yield f"{name} has no unit, and was taken as {column.unit}."
        elif heading.factor != 1:
            yield f"{name} was turned from {heading.unit} into {column.unit}."
    used = {heading.place for heading in found.headings.values()}
    if unused := [cell for at, cell in enumerate(found.layout.header) if cell and at not in used]:
        yield f"columns not used: {', '.join(unused)}."
    if others := [s.description for s in choices if s != found.sheet and not s.separator]:
        yield f"{found.sheet.description} was read, and not {', '.join(others)}."


def _understood(path: Path, found: Found, mark: str | None, rows: int) -> str:
    columns = (
        f"{column.name} from column {heading.place + 1}"
        + f" ({heading.text})" * (heading.text not in ("", column.name))
        for column, heading in sorted(found.headings.items(), key=lambda item: item[1].place)
    )
    marked = f" with a decimal {MARK_NAMES[mark]}" if mark else ""
    return f"{path.name}: {rows:,} rows of {found.sheet.description}{marked}; {', '.join(columns)}."
