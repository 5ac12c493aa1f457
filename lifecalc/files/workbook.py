"""The sheets of an XLSX workbook as rows of cells."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lifecalc.errors import DataError
from lifecalc.files.delimited import Line
from lifecalc.files.numbers import Stored

MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEETS = 200


def sheet_names(path: Path, wanted: str | None) -> list[str]:
    """The visible sheets, or the one that is wanted by its name or its number from 1."""
    with _opened(path) as book:
        names = [sheet.title for sheet in book.worksheets]
        visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if wanted is None:
        return visible[:MAX_SHEETS]
    chosen = [name for name in names if name.casefold() == wanted.casefold()]
    chosen += [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not chosen:
        raise DataError(f"there is no sheet {wanted}; it has {', '.join(names)}")
    return chosen[:1]


def sheet_rows(path: Path, name: str) -> Iterator[Line]:
    """A formula gives the value that the spreadsheet last saved for it."""
    with _opened(path) as book:
        sheet = book[name]
        # Many programs store a wrong size, which would cut the table short.
        sheet.reset_dimensions()
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = [_cell(value) for value in values]
            yield line, cells if any(cells) else []


def _cell(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    return "" if value is None else str(value).strip()


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import openpyxl

    try:
        with path.open("rb") as file:
            with zipfile.ZipFile(file) as archive:
                size = sum(member.file_size for member in archive.infolist())
            if size > MAX_UNPACKED_BYTES:
                raise DataError(f"unpacks to over the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB")
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            yield book
    except DataError:
        raise
    # A damaged workbook fails in the archive, the XML or the library, each in its own way.
    except Exception as error:
        raise DataError(f"not a readable XLSX workbook ({error}); save it as XLSX or CSV") from None
