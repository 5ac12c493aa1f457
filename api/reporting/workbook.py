"""A report as XLSX: its words on the first sheet, a sheet for each table, then the figures."""

import io
import re
from functools import cache
from typing import Any

import xlsxwriter  # type: ignore[import-untyped, unused-ignore]
from PIL import Image

from api.reporting import parts
from api.reporting.canvas import as_png
from api.reporting.layout import jpeg

_SHEET_ROWS = 1_048_576 - 3
_ROW_PX, _LINE_POINTS, _LINE_CHARACTERS = 20, 15, 120
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16},
    "heading": {"bold": True, "font_size": 13},
    "label": {"bold": True, "text_wrap": True, "valign": "top"},
    "header": {"bold": True, "text_wrap": True, "bottom": 1},
    "plain": {"text_wrap": True, "valign": "top", "align": "left"},
    "warning": {"text_wrap": True, "valign": "top", "bg_color": "#FDF4DE"},
    "fault": {"text_wrap": True, "valign": "top", "bg_color": "#FBE9E6"},
}


def as_xlsx(report: parts.Report) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        _Writer(book, report).write()
    return buffer.getvalue()


class _Writer:
    def __init__(self, book: Any, report: parts.Report) -> None:
        self._book, self._report = book, report
        self._front, self._row = book.add_worksheet("Report"), 0
        self._style = cache(self._new_style)

    def write(self) -> None:
        report = self._report
        self._book.set_properties({"title": report.title[:250]})
        self._front.set_column(0, 0, 36)
        self._front.set_column(1, 1, 90)
        self._line(report.title + " (simulated)" * report.simulated, "title")
        for part in (parts.Text(report.subtitle), *report.banners, *report.parts):
            self._part(part)
        self._images([p for p in report.parts if isinstance(p, parts.Figure | parts.Picture)])

    def _part(self, part: parts.Part | None) -> None:
        if isinstance(part, parts.Heading):
            self._row += 1
            self._line(part.text, "heading")
        elif isinstance(part, parts.Text):
            for line in filter(None, part.text.splitlines()):
                self._line(line, part.style if part.style in _STYLES else "plain")
        elif isinstance(part, parts.Facts):
            for fact in part.facts:
                self._pair(fact.label, fact.value, fact.format)
        elif isinstance(part, parts.Table):
            self._pair(f"Sheet {part.name[:31]}", part.caption, "")
            self._table(part)

    def _line(self, text: str, style: str) -> None:
        self._front.merge_range(self._row, 0, self._row, 1, "", self._style(style))
        self._front.write_string(self._row, 0, text, self._style(style))
        # A merged cell does not grow to fit its text.
        lines = 1.5 if style in ("title", "heading") else 1 + len(text) // _LINE_CHARACTERS
        self._front.set_row(self._row, min(409, _LINE_POINTS * lines))
        self._row += 1

    def _pair(self, label: str, value: parts.Value, form: str) -> None:
        self._front.write_string(self._row, 0, label, self._style("label"))
        _cell(self._front, self._row, 1, value, self._style("plain", form))
        self._row += 1

    def _table(self, table: parts.Table) -> None:
        sheet = self._book.add_worksheet(table.name[:31])
        cut = " The sheet is full; the CSV file has every row." * (len(table.rows) > _SHEET_ROWS)
        sheet.write_string(0, 0, "Simulated. " * self._report.simulated + table.caption + cut)
        sheet.freeze_panes(2, 0)
        for column, field in enumerate(table.fields):
            values = [row.get(field.key) for row in table.rows[:_SHEET_ROWS]]
            longest = max((len(parts.worded(v, field.format)) for v in values[:200]), default=0)
            sheet.set_column(column, column, min(70, max(14, longest + 2)))
            sheet.write_string(1, column, field.label, self._style("header"))
            style = self._style("cell", field.format)
            for row, value in enumerate(values, 2):
                _cell(sheet, row, column, value, style)

    def _images(self, images: list[parts.Figure | parts.Picture]) -> None:
        if not images:
            return
        sheet, row = self._book.add_worksheet("Figures"), 0
        for part in images:
            data = (
                as_png(part.axes, self._report.simulated)
                if isinstance(part, parts.Figure)
                else jpeg(part)
            )
            image = Image.open(io.BytesIO(data))
            dots_per_inch = image.info.get("dpi", (96, 96))[1]
            sheet.write_string(row, 0, part.caption)
            options = {"image_data": io.BytesIO(data), "description": part.caption[:250]}
            sheet.insert_image(row + 1, 0, part.name, options)
            row += round(image.height * 96 / dots_per_inch / _ROW_PX) + 3

    def _new_style(self, name: str, form: str = "") -> Any:
        return self._book.add_format(_STYLES.get(name, {}) | {"num_format": _number_format(form)})


def _number_format(form: str) -> str:
    found = re.fullmatch(r"\+?(,?)\.(\d+)([fe%])", form)
    if not found:
        return "General"
    decimals = f".{'0' * int(found[2])}".rstrip(".")
    return ("#,##0" if found[1] else "0") + decimals + {"f": "", "e": "E+00", "%": "%"}[found[3]]


def _cell(sheet: Any, row: int, column: int, value: object, style: Any) -> None:
    """Text is written as text, whatever it starts with."""
    value = parts.plain_value(value)
    if isinstance(value, str):
        sheet.write_string(row, column, value, style)
    elif value is not None:
        sheet.write(row, column, value, style)
