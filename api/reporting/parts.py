"""What a report is made of, in no particular format.

Put parts in a `Report`, and `write_report` makes HTML, PDF or XLSX of it, with CSV and JSON of
every table and SVG of every figure beside it:

    from api.reporting.canvas import BLUE, new_axes
    from api.reporting.parts import Fact, Facts, Field, Figure, Heading, Report, Table, Text
    from api.reporting.writing import write_report

    axes = new_axes("Range (MPa)", "Cycles")
    axes.plot(ranges, counts, color=BLUE)
    fields = (Field("range_mpa", "Range (MPa)", ".1f"), Field("count", "Cycles", ",.1f"))
    parts = [
        Heading("Result"),
        Text("The record was counted once."),
        Facts("result", [Fact("Damage", 0.0132, ".3g"), Fact("Curve", "FAT 40")]),
        Figure("spectrum", "Cycles by range.", axes),
        Table("cycles", "Every cycle.", fields, document["cycles"]),
    ]
    document |= write_report(Report("Rainflow count", parts), out, form, stem="rainflow")

All text is plain and is never read as markup, so users' words are safe in it. In a figure, pass
them through `canvas.literal`. A part's `name` names its files and its sheet: keep it short, in
ASCII, and unlike the others'. Figures and tables are numbered for you, and a part that is None
is skipped.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Value = str | int | float | bool | None


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    """A paragraph. A `warning` or a `fault` stands out, and a `listing` keeps its lines."""

    text: str
    style: Literal["plain", "quiet", "warning", "fault", "listing"] = "plain"


@dataclass(frozen=True)
class Field:
    """A table's column: its `key` in the rows and in CSV, and a label with the unit in it.

    `format` is Python's, such as `,.0f`, `.3g` or `.2e`; with none, the column is text. A field
    that is not `shown` is only in XLSX, CSV and JSON, which always hold the unrounded number.
    """

    key: str
    label: str
    format: str = ""
    shown: bool = True


@dataclass(frozen=True)
class Table:
    """A missing key, None and NaN are empty cells. A long table is folded away or cut short
    in HTML and PDF, which then point to its CSV file."""

    name: str
    caption: str
    fields: Sequence[Field]
    rows: Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Fact:
    label: str
    value: Value
    format: str = ""


@dataclass(frozen=True)
class Facts:
    """Labelled values, one to a line."""

    name: str
    facts: Sequence[Fact]


@dataclass(frozen=True)
class Cards:
    """Up to four headline results, each a label, a value in words and a remark."""

    cards: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Figure:
    """The whole figure that `axes` is in. Two that are under 5.5 inches wide share a line."""

    name: str
    caption: str
    axes: "Axes"


@dataclass(frozen=True)
class Picture:
    """An 8-bit grey or RGB image. Two in a row share a line."""

    name: str
    caption: str
    image: NDArray[np.uint8]


Part = Heading | Text | Table | Facts | Cards | Figure | Picture


@dataclass(frozen=True)
class Report:
    """`banners` stand above the title. If `simulated`, every page and file says so."""

    title: str
    parts: Sequence[Part | None]
    subtitle: str = ""
    banners: Sequence[Text] = ()
    simulated: bool = False


def plain_value(value: object) -> Value:
    """NumPy's scalars as Python's, and None for what is not finite."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, Value) else str(value)


def worded(value: object, form: str) -> str:
    """A cell as a reader sees it.

    >>> [worded(value, ".3g") for value in (8.9576e-8, 64754.0, -0.5, None, True)]
    ['8.96×10⁻⁸', '64,754', '−0.5', '–', 'yes']
    """
    value = plain_value(value)
    if value is None:
        return "–" if form else ""
    if isinstance(value, bool | str):
        return value if isinstance(value, str) else "yes" if value else "no"
    text = format(value, ".3e" if abs(value) >= 1e12 else form or ".6g")
    if "e" in text and not form.endswith("e") and 1 <= abs(value) < 1e9:
        text = f"{value:,.0f}"
    digits, _, exponent = text.partition("e")
    power = f"×10{str(int(exponent)).translate(_RAISED)}" if exponent else ""
    digits = digits.lstrip("-") if not digits.strip("-0.") else digits
    return digits.replace("-", "−") + power


_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
