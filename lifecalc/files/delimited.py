"""Lines of text into cells, and which separator parts them."""

import csv
import re
from collections.abc import Iterator, Sequence

from lifecalc.errors import DataError
from lifecalc.files.numbers import readings

Line = tuple[int, list[str]]
"""A row's number in the file and its cells. An empty row has no cells."""

ONE_COLUMN = "\x1f"
SEPARATORS = {
    ",": "comma-separated text",
    ";": "semicolon-separated text",
    "\t": "tab-separated text",
    "|": "bar-separated text",
    " ": "space-separated text",
    ONE_COLUMN: "one column of text",
}


def split_lines(lines: Sequence[str], separator: str, first: int = 1) -> Iterator[Line]:
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=separator, skipinitialspace=separator != "\t"
    )
    done = 0
    try:
        for row in reader:
            start, done = done, reader.line_num
            if done - start > 1 and sum(line.count('"') for line in lines[start:done]) % 2:
                raise DataError(f"row {first + start}: a quotation mark is never closed")
            cells = [cell.strip() for cell in row]
            if separator == " ":
                cells = _words(lines[start], cells)
            yield first + start, cells if any(cells) else []
    except csv.Error as error:
        raise DataError(f"row {first + done}: {error}") from None


def _words(line: str, cells: list[str]) -> list[str]:
    """In aligned text, `Crack length (mm)` is one header."""
    cells = [word for cell in cells for word in cell.split("\t") if word]
    if '"' in line or any(readings(cell) for cell in cells):
        return cells
    line = line.strip()
    # A header is often written as a comment, whose sign is then no column.
    sign = "# " if line.startswith(("#", "% ")) else ""
    line = line.lstrip("#% ") if sign else line
    gap = r"\s{2,}" if "  " in line else r"\s+" if line[:1] in "([" else r"\s+(?![(\[])"
    first, *others = re.split(gap, line)
    return [sign + first, *others]


def likely_separator(lines: Sequence[str]) -> str:
    """By the last lines given, which lie past any title."""
    filled = [line.strip(" ") for line in lines if line.strip()]
    sample = filled[len(filled) // 2 :][-100:]

    def usual(separator: str) -> bool:
        return 2 * sum(separator in line for line in sample) > len(sample)

    def share_of_numbers(separator: str) -> float:
        rows = (line.split(None if separator == " " else separator) for line in sample)
        cells = [cell.strip(' "') for row in rows for cell in row]
        return sum(bool(readings(cell)) for cell in cells) / len(cells)

    for separator in "\t;|":
        if usual(separator):
            return separator
    if usual(", "):
        return ","
    # Commas and spaces also stand within numbers and dates.
    possible = [separator for separator in ", " if usual(separator)]
    return max(possible, key=share_of_numbers, default=ONE_COLUMN)
