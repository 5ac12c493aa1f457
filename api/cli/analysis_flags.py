"""The flags that `growth`, `sn` and `report` share."""

import enum
from pathlib import Path
from typing import Annotated, Any

import typer


class ReportFormat(enum.StrEnum):
    HTML = "html"
    PDF = "pdf"
    XLSX = "xlsx"


def flag(name: str, metavar: str | None, words: str, panel: str | None = None) -> Any:
    return typer.Option(name, metavar=metavar, help=words, rich_help_panel=panel)


FILE, SPECIMEN = "Reading the table", "The specimen"
Form = Annotated[ReportFormat | None, flag("--format", None, "The report's kind; html by default.")]
Out = Annotated[Path | None, flag("--out", "DIR|FILE", "Write the report here.")]
Material = Annotated[str | None, flag("--material", "M", "A built-in material, or its file.")]
Sheet = Annotated[str | None, flag("--sheet", "NAME", "The sheet of a workbook.", FILE)]
Decimal = Annotated[str | None, flag("--decimal", "point|comma", "The decimal mark.", FILE)]
Encoding = Annotated[str | None, flag("--encoding", "NAME", "Such as cp1250.", FILE)]
CyclesUnit = Annotated[str | None, flag("--cycles-unit", "U", "kcycles or reversals.", FILE)]
ColumnName = Annotated[
    str | None,
    typer.Option(metavar="NAME|N", help="Its header, or its number from 1.", rich_help_panel=FILE),
]


def passed_on(arguments: dict[str, Any]) -> dict[str, Any]:
    """A command's parameters are named as those of its use case."""
    return {name: value for name, value in arguments.items() if name != "as_json"}
