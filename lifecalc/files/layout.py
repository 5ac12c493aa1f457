"""Where a table's header, units and data lie, and which later rows are not data."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from lifecalc.errors import DataError
from lifecalc.files.delimited import Line
from lifecalc.files.numbers import BLANKS, readings
from lifecalc.files.units import is_unit

HEAD_ROWS = 1000


@dataclass(frozen=True)
class Layout:
    """`header` has empty names where the file has none. Data starts at `first_line`."""

    header: list[str]
    first_line: int
    units: list[str] = field(default_factory=list)

    def unit_cell(self, place: int) -> str:
        return self.units[place] if place < len(self.units) else ""


def holds_units(cells: Sequence[str]) -> bool:
    if cells and all(cell in ("-", "–") for cell in cells) and len(cells) > 1:
        return True
    filled = [cell for cell in cells if cell.casefold() not in BLANKS]
    units = sum(is_unit(cell) or (cell[0] in "([" and cell[-1] in ")]") for cell in filled)
    return bool(filled) and 2 * units >= len(filled) and not any(map(readings, filled))


def numeric_places(cells: Sequence[str]) -> frozenset[int]:
    return frozenset(at for at, cell in enumerate(cells) if readings(cell))


def find_layout(head: Sequence[Line]) -> tuple[Layout, frozenset[int]]:
    """The layout by where the numbers start, and the columns that hold numbers."""
    rows = [(line, cells, numeric_places(cells)) for line, cells in head if cells]
    patterns = Counter(places for _, _, places in rows[len(rows) // 2 :] if places)
    patterns = patterns or Counter(places for _, _, places in rows if places)
    if not patterns:
        raise DataError("there are no rows of numbers")
    usual = patterns.most_common(1)[0][0]
    numeric = frozenset().union(*patterns)
    first = next(at for at, row in enumerate(rows) if row[2] >= usual)
    width = len(rows[first][1])

    def names_columns(at: int) -> bool:
        _, cells, places = rows[at]
        words = [cell for cell in cells if cell.casefold() not in BLANKS | {"inf", "-inf"}]
        enough = len(words) >= max(1, len(usual) - 1) or holds_units(cells)
        return enough and not places and len(cells) > max(usual)

    above = next((at for at in reversed(range(first)) if names_columns(at)), None)
    if above is None:
        # A first row with a gap in it is data too, and must not pass for a title.
        while first and all(readings(c) or c.casefold() in BLANKS for c in rows[first - 1][1]):
            first -= 1
        return Layout([""] * width, rows[first][0]), numeric
    line, cells, _ = rows[above]
    if above and holds_units(cells) and names_columns(above - 1):
        return Layout(rows[above - 1][1], line + 1, cells), numeric
    return Layout(cells, line + 1), numeric


class Breaks:
    """Tells data from empty rows, comments, repeated headers and an MTS block's title."""

    def __init__(self, layout: Layout, in_blocks: bool) -> None:
        self._repeats = [_trimmed(layout.header), _trimmed(layout.units)]
        self._in_blocks = in_blocks
        self._header_seen = False
        self.in_title = False

    def holds_data(self, line: int, cells: list[str]) -> bool:
        if not cells:
            self.in_title, self._header_seen = self._in_blocks, False
            return False
        if _trimmed(cells) in self._repeats:
            self._header_seen |= _trimmed(cells) == self._repeats[0]
            return False
        if self.in_title and not self._header_seen:
            if len(numeric_places(cells)) == len(_trimmed(cells)):
                raise DataError(f"row {line}: this block has other channels than the first")
            return False
        self.in_title = False
        return not (cells[0].startswith("#") and _is_comment(cells))


def _is_comment(cells: list[str]) -> bool:
    """`#3` can name a specimen, and `#N/A` is a spreadsheet's missing value."""
    return cells[0] == "#" or cells[0].startswith(("# ", "##"))


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def check_width(line: int, cells: list[str], header: list[str], needed: int) -> None:
    """Trailing cells may be left off, but not the first `needed`."""
    if any(cells[len(header) :]) or len(cells) < needed:
        raise DataError(
            f"row {line}: {len(cells)} cells under a header of {len(_trimmed(header) or header)}; "
            "is there a stray or missing separator, or a decimal comma in a comma-separated file?"
        )
