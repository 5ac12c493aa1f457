"""The numeric columns of a sheet or a text file of any length, a chunk at a time."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.files.delimited import Line, split_lines
from lifecalc.files.layout import Breaks, Layout, check_width
from lifecalc.files.numbers import BLANKS, decimal_mark, number
from lifecalc.files.sheets import Sheet
from lifecalc.files.text import END_PADDING, with_line_feeds

BLOCK_CHARACTERS = 1 << 20
_SHEET_ROWS = 20_000
_ADVICE = "give --decimal point or --decimal comma"
# NumPy reads only decimal points. A mark that it must not trust becomes a letter, which fails.
_FOR_NUMPY = {",": str.maketrans(",.", ".x"), None: str.maketrans(".", "x")}


class Samples:
    """One pass over the data. NumPy reads each clean block; the others go cell by cell."""

    def __init__(self, sheet: Sheet, layout: Layout, places: Sequence[int], mark: str | None):
        self._sheet, self._layout, self._places, self._mark = sheet, layout, list(places), mark
        self._breaks = Breaks(layout, sheet.in_blocks)
        self._separator = sheet.separator or ""
        self._empty_line: int | None = None
        self._started = False

    def of_sheet(self) -> Iterator[Floats]:
        rows = (row for row in self._sheet.rows() if row[0] >= self._layout.first_line)
        while batch := list(itertools.islice(rows, _SHEET_ROWS)):
            yield self._cell_by_cell(batch)

    def of_text(self, path: Path, encoding: str) -> Iterator[Floats]:
        first = 1
        for block in _blocks(path, encoding):
            lines = block.split("\n")
            skipped = min(len(lines), max(0, self._layout.first_line - first))
            lines, first = lines[skipped:], first + skipped
            if lines:
                yield self._block(lines, first)
            first += len(lines)

    def _block(self, lines: list[str], first: int) -> Floats:
        if self._empty_line is None and not self._breaks.in_title:
            values = self._quickly(lines)
            if values is not None:
                self._started = True
                return values
        kept = [at for at, text in enumerate(lines) if self._holds_data(first + at, text)]
        values = self._quickly([lines[at] for at in kept])
        if values is not None:
            return values
        return self._numbers([self._split(first + at, lines[at]) for at in kept])

    def _split(self, line: int, text: str) -> Line:
        return next(split_lines([text], self._separator, line))

    def _holds_data(self, line: int, text: str) -> bool:
        usual = self._started and self._empty_line is None and not self._breaks.in_title
        if usual and text.lstrip(" -+")[:1].isdigit():
            return True
        return self._is_data(*self._split(line, text))

    def _is_data(self, line: int, cells: list[str]) -> bool:
        # With one column, an empty row cannot be told from a missing sample.
        if not cells and self._started and len(self._layout.header) == 1:
            self._empty_line = self._empty_line or line
        if not self._breaks.holds_data(line, cells):
            return False
        if self._empty_line and not self._sheet.in_blocks:
            raise DataError(f"row {self._empty_line}: no value; a record may have no gap")
        self._started, self._empty_line = True, None
        return True

    def _quickly(self, lines: list[str]) -> Floats | None:
        if not lines or not lines[0].strip():
            return None
        if self._mark != ".":
            lines = "\n".join(lines).translate(_FOR_NUMPY[self._mark]).split("\n")
        spaced = self._separator == " "
        width = len(lines[0].split(None if spaced else self._separator))
        spare = lines[0].split(self._separator)[len(self._layout.header) :]
        if (width > len(self._layout.header) and any(spare)) or width <= max(self._places):
            return None
        # A field for every column makes NumPy check that all rows are equally wide.
        fields = [(f"c{at}", "f8" if at in self._places else "U1") for at in range(width)]
        try:
            delimiter = None if spaced else self._separator
            table = np.loadtxt(lines, fields, None, delimiter, quotechar='"', ndmin=1)
        except ValueError:
            return None
        values = np.column_stack([table[f"c{at}"] for at in self._places])
        beyond = range(len(self._layout.header), width)
        clean = len(values) == len(lines) and all((table[f"c{at}"] == "").all() for at in beyond)
        return values if clean and np.isfinite(values).all() else None

    def _cell_by_cell(self, rows: list[Line]) -> Floats:
        return self._numbers([row for row in rows if self._is_data(*row)])

    def _numbers(self, rows: list[Line]) -> Floats:
        header = self._layout.header
        if self._separator:
            for line, cells in rows:
                check_width(line, cells, header, 0)
        self._mark = self._mark or mark_of(rows, self._places, self._sheet.separator)
        values = np.empty((len(rows), len(self._places)))
        for row, (line, cells) in enumerate(rows):
            for column, at in enumerate(self._places):
                cell = cells[at] if at < len(cells) else ""
                try:
                    if cell.casefold() in BLANKS:
                        raise DataError(f"{cell or 'no value'}; a record may have no gap or NaN")
                    values[row, column] = number(cell, self._mark, _ADVICE)
                except DataError as error:
                    name = header[at] or f"column {at + 1}"
                    raise DataError(f"row {line}, {name}: {error}") from None
        return values


def mark_of(rows: list[Line], places: Sequence[int], separator: str | None) -> str | None:
    wanted = [(line, cells[at]) for line, cells in rows for at in places if at < len(cells)]
    return decimal_mark(wanted, ((line, c) for line, cells in rows for c in cells), separator)


def _blocks(path: Path, encoding: str) -> Iterator[str]:
    """Whole lines, without the last one's end."""
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        rest = file.read(1).lstrip("\ufeff")
        while more := file.read(BLOCK_CHARACTERS):
            text = rest + more
            # A carriage return at the very end may be half of a line end.
            whole = text.rstrip("\r")
            block, end, rest = with_line_feeds(whole).rpartition("\n")
            rest += text[len(whole) :]
            if len(rest) > 1 << 20:
                raise DataError("a line is longer than the limit of a million characters")
            if end:
                yield block
        if last := with_line_feeds(rest.rstrip(END_PADDING)).rstrip("\n"):
            yield last
