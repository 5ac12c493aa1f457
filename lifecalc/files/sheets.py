"""Any table file as rows of cells. A file's format is known by its bytes, not by its name."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from lifecalc.errors import DataError
from lifecalc.files import catman, tdms, workbook
from lifecalc.files.delimited import SEPARATORS, Line, split_lines
from lifecalc.files.hints import Hints
from lifecalc.files.numbers import Stored
from lifecalc.files.signals import Signal
from lifecalc.files.text import Text, read_start


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows. An MTS export comes `in_blocks`, each with its own header."""

    description: str
    rows: Callable[[], Iterator[Line]]
    separator: str | None = None
    in_blocks: bool = False


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before the message of any error in reading it."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None
    except OSError as error:
        raise DataError(f"{path}: cannot be read: {error.strerror}") from None


def binary_signals(path: Path) -> tuple[str, list[Signal]] | None:
    start = read_start(path, 4)
    if start == tdms.MAGIC:
        return "a TDMS file", tdms.tdms_signals(path)
    if start.startswith(catman.MAGIC):
        return "a catman file", catman.catman_signals(path)
    return None


def workbook_sheets(path: Path, hints: Hints) -> list[Sheet] | None:
    start = read_start(path, 4)
    if start == b"\xd0\xcf\x11\xe0":
        raise DataError("this is an old or locked workbook; save it as XLSX or CSV")
    if start != b"PK\x03\x04":
        return None
    return [
        Sheet(f"the sheet {name}", partial(workbook.sheet_rows, path, name))
        for name in workbook.sheet_names(path, hints.sheet)
    ]


def text_sheet(text: Text, lines: list[str], separator: str) -> Sheet:
    mts = lines[0].startswith("MTS") and "|" in lines[0]
    kind = "an MTS export" if mts else SEPARATORS[separator]
    rows = partial(split_lines, lines, separator)
    return Sheet(f"{kind} ({text.encoding})", rows, separator, mts)


def signal_sheet(description: str, signals: list[Signal]) -> Sheet:
    def cells(signal: Signal) -> Iterator[str]:
        for chunk in signal.chunks():
            for value in chunk.tolist():
                yield "overflow" if value == signal.invalid else Stored(repr(value))

    def rows() -> Iterator[Line]:
        yield 0, [f"{each.name} [{each.unit}]" if each.unit else each.name for each in signals]
        samples = itertools.zip_longest(*map(cells, signals), fillvalue="")
        yield from enumerate(map(list, samples), 1)

    return Sheet(description, rows)
