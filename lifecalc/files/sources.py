"""A file opened for streaming: its channels, and a way to read some of them."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.files import sheets
from lifecalc.files.delimited import ONE_COLUMN, likely_separator, split_lines
from lifecalc.files.hints import Hints
from lifecalc.files.layout import HEAD_ROWS, Breaks, find_layout
from lifecalc.files.numbers import MARK_NAMES, readings
from lifecalc.files.samples import Samples, mark_of
from lifecalc.files.signals import CHUNK_ROWS, Signal
from lifecalc.files.text import decode, read_start
from lifecalc.files.units import bare_unit, split_unit

_HEAD_BYTES = 1 << 20
_Selection = tuple[str, Callable[[], Iterator[Floats]]]
_BLOCKS_NOTE = "The file's blocks are joined end to end; cycles between them were never stored."


@dataclass(frozen=True)
class Channel:
    """A column by its number from 1. A binary file also tells its length and time step."""

    number: int
    name: str
    unit: str | None
    samples: int | None = None
    step_s: float | None = None


@dataclass(frozen=True)
class Source:
    channels: tuple[Channel, ...]
    numeric: frozenset[int]
    notes: tuple[str, ...]
    select: Callable[[list[int]], _Selection]


def open_source(path: Path, hints: Hints) -> Source:
    if binary := sheets.binary_signals(path):
        return _binary(*binary)
    if book := sheets.workbook_sheets(path, hints):
        filled = (s for s in book if any(any(map(readings, cells)) for _, cells in _head(s)))
        sheet = next(filled, book[0])
        others = ", ".join(other.description for other in book if other != sheet)
        note = f"{path.name}: {sheet.description} was read, and not {others}."
        return _tabular(sheet, hints, (note,) if others else (), Samples.of_sheet)
    raw = read_start(path, _HEAD_BYTES)
    whole = len(raw) < _HEAD_BYTES
    text = decode(path, raw, hints.encoding, whole=whole)
    lines = text.content.split("\n")[: None if whole else -1][:HEAD_ROWS]
    if not any(line.strip() for line in lines):
        raise DataError("there are no rows of numbers at its start")
    sheet = sheets.text_sheet(text, lines, _separator(lines, hints))
    notes = text.notes + ((_BLOCKS_NOTE,) if sheet.in_blocks else ())
    return _tabular(sheet, hints, notes, lambda samples: samples.of_text(path, text.encoding))


def _head(sheet: sheets.Sheet) -> list[tuple[int, list[str]]]:
    return list(itertools.islice(sheet.rows(), HEAD_ROWS))


def _separator(lines: list[str], hints: Hints) -> str:
    """`1,5` on every line is one column or two, and only a header or the user can tell."""
    separator = likely_separator(lines)
    data = [line.strip() for line in lines if re.match(r"\s*[-+]?\d", line)]
    if separator not in ", " or not all(map(readings, data[len(data) // 2 :])):
        return separator
    if hints.mark == separator:
        return ONE_COLUMN
    if any(find_layout(list(split_lines(lines, separator)))[0].header):
        return separator
    headed = any(find_layout(list(split_lines(lines, ONE_COLUMN)))[0].header)
    if headed or not all(separator in line for line in data):
        return ONE_COLUMN
    if separator == "," and hints.mark is None:
        raise DataError(
            f"{data[0]} could be one number or two; add a header, "
            "or give --decimal comma for one column or --decimal point for two"
        )
    return separator


def _tabular(
    sheet: sheets.Sheet,
    hints: Hints,
    notes: tuple[str, ...],
    read: Callable[[Samples], Iterator[Floats]],
) -> Source:
    head = _head(sheet)
    layout, numeric = find_layout(head)
    breaks = Breaks(layout, sheet.in_blocks)
    data = [row for row in head if row[0] >= layout.first_line and breaks.holds_data(*row)]

    def select(places: list[int]) -> _Selection:
        mark = hints.mark or mark_of(data, places, sheet.separator)
        # A lone column that Excel saves with decimal points is comma-separated text too.
        if mark is None and sheet.separator == ONE_COLUMN and any("." in c[0] for _, c in data):
            mark = "."
        marked = f" with a decimal {MARK_NAMES[mark]}" if mark else ""
        description = f"{sheet.description}{marked}, from row {layout.first_line}"
        return description, lambda: read(Samples(sheet, layout, places, mark))

    channels = tuple(
        Channel(at + 1, str.__str__(name), bare_unit(layout.unit_cell(at)) or split_unit(name)[1])
        for at, name in enumerate(layout.header)
    )
    return Source(channels, frozenset(at + 1 for at in numeric), notes, select)


def _binary(description: str, signals: list[Signal]) -> Source:
    if not signals:
        raise DataError("it has no channel of numbers")

    def select(places: list[int]) -> _Selection:
        chosen = [signals[at] for at in places]
        if len({signal.samples for signal in chosen}) > 1:
            lengths = ", ".join(f"{signal.name} has {signal.samples:,}" for signal in chosen)
            raise DataError(f"the channels differ in their number of samples: {lengths}")
        return description, partial(_side_by_side, chosen)

    channels = tuple(
        Channel(number, each.name, each.unit, each.samples, each.step_s)
        for number, each in enumerate(signals, 1)
    )
    return Source(channels, frozenset(range(1, len(signals) + 1)), (), select)


def _side_by_side(signals: list[Signal]) -> Iterator[Floats]:
    for index, parts in enumerate(zip(*(signal.chunks() for signal in signals), strict=True)):
        for signal, part in zip(signals, parts, strict=True):
            bad = ~np.isfinite(part) | (part == (signal.invalid or np.nan))
            if bad.any():
                at = int(bad.argmax())
                raise DataError(
                    f"row {index * CHUNK_ROWS + at + 1}, {signal.name}: {part[at]:.0f} marks an "
                    "overflow or a missing sample; a record may have no gap or NaN"
                )
        yield np.column_stack(parts)
