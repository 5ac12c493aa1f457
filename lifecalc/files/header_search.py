"""Which sheet or separator, and which row of it, has the header that a reader wants."""

import difflib
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from lifecalc.errors import DataError
from lifecalc.files.headings import Column, Heading, candidates, heading, named, plain
from lifecalc.files.hints import Hints
from lifecalc.files.layout import HEAD_ROWS, Layout, find_layout, holds_units
from lifecalc.files.sheets import Sheet
from lifecalc.files.units import bare_unit

MAX_TITLE_ROWS = 100


@dataclass(frozen=True)
class Found:
    sheet: Sheet
    layout: Layout
    headings: dict[Column, Heading]


def find_header(sheets: Sequence[Sheet], columns: Sequence[Column], hints: Hints) -> Found:
    needed = [c for c in columns if c.required or hints.columns.get(c.name) is not None]
    by_name = [c for c in needed if not str(hints.columns.get(c.name)).strip().isdecimal()]
    if needed and not by_name:
        layout, _ = find_layout(list(itertools.islice(sheets[0].rows(), HEAD_ROWS)))
        return _found(sheets[0], layout, columns, hints)
    fewest: list[Column] = by_name
    nearest: list[str] = []
    for sheet in sheets:
        filled = (row for row in sheet.rows() if row[1])
        head = list(itertools.islice(filled, MAX_TITLE_ROWS + 1))
        for (line, cells), below in zip(head, [*head[1:], (0, [])], strict=False):
            missing = [column for column in by_name if not _places(cells, column, hints)]
            if not missing:
                layout = Layout(cells, line + 1)
                if holds_units(_under_numbers(cells, below[1], columns, hints)):
                    layout = Layout(cells, below[0] + 1, below[1])
                return _found(sheet, layout, columns, hints)
            if len(missing) < len(fewest) or not nearest:
                fewest, nearest = missing, cells
    raise DataError(_no_header(fewest, nearest, columns, hints))


def _places(header: list[str], column: Column, hints: Hints) -> list[int]:
    choice = hints.columns.get(column.name)
    return candidates(header, column) if choice is None else named(header, choice)


def _under_numbers(
    header: list[str], row: list[str], columns: Sequence[Column], hints: Hints
) -> list[str]:
    places = (at for c in columns if c.kind != "text" for at in _places(header, c, hints))
    return [row[at] for at in places if at < len(row)]


def _found(sheet: Sheet, layout: Layout, columns: Sequence[Column], hints: Hints) -> Found:
    header = layout.header
    possible = {column: _places(header, column, hints) for column in columns}
    # A header that the user chose, or that is one column's own name, is no other's spelling.
    claims = {
        at: column
        for column, places in possible.items()
        for at in places
        if plain(header[at]) == column.name and hints.columns.get(column.name) is None
    } | {at: c for c in columns if hints.columns.get(c.name) is not None for at in possible[c]}
    headings = {}
    for column, places in possible.items():
        choice = hints.columns.get(column.name)
        free = [at for at in places if claims.get(at, column) == column]
        if len(free) > 1:
            raise DataError(
                f"the column {column.name} appears twice, as {header[free[0]]} and "
                f"{header[free[1]]}; {_advice(column, hints) or 'rename one'}"
            )
        if free:
            below, told = bare_unit(layout.unit_cell(free[0])), hints.units.get(column.name)
            try:
                headings[column] = heading(column, free[0], header[free[0]], below, told)
            except DataError as error:
                raise DataError(f"row {layout.first_line - 1}: {error}") from None
        elif column.required or choice is not None:
            raise DataError(_no_header([column], header, columns, hints))
    return Found(sheet, layout, headings)


def _advice(column: Column, hints: Hints) -> str:
    """Only a command that has the flag lists the column in its hints."""
    flag = f"--{column.name.split('_')[0]}-column"
    return f"name it, or give its number, with {flag}" if column.name in hints.columns else ""


def _no_header(
    missing: list[Column], header: list[str], columns: Sequence[Column], hints: Hints
) -> str:
    names = [str(hints.columns.get(column.name) or column.name) for column in missing]
    seen = [plain(cell) for cell in header if all(plain(cell) != c.name for c in columns)]
    near = difflib.get_close_matches(names[0], seen[:1000], n=1)
    parts = [
        f"the header has no column {', '.join(names)}",
        f"is {near[0]} meant to be {names[0]}?" if near else f"it has {', '.join(header)[:200]}",
        _advice(missing[0], hints),
    ]
    return "; ".join(filter(None, parts))
