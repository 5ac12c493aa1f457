"""A summary and its figures as a short report."""

from collections.abc import Sequence
from pathlib import Path

from api.document import Document
from api.loads.summaries import Summary
from api.reporting.parts import Fact, Facts, Field, Heading, Part, Report, Table, Text
from api.reporting.writing import write_report


def write_summary(
    summary: Summary,
    found: Document,
    parts: Sequence[Part | None],
    where: tuple[str | Path, str | None, str],
) -> Document:
    """`where` is the place, the format and the stem. Returns `report` and `report_files`."""
    tables = [
        Table(each.name, f"{each.title}.", [Field(*column) for column in each.columns], each.rows)
        for each in summary.listings
    ]
    report = Report(
        summary.title,
        [
            *(Text(warning, "warning") for warning in found["warnings"]),
            Heading("Result"),
            Facts("result", [Fact(*fact) for fact in summary.facts]),
            *(part for part in parts if not isinstance(part, Table)),
            *tables,
            *(part for part in parts if isinstance(part, Table)),
            Heading("What was read and assumed") if found["notes"] else None,
            *(Text(note, "quiet") for note in found["notes"]),
        ],
        summary.subtitle,
    )
    written = write_report(report, *where)
    return {"report": written["report"], "report_files": written["files"]}
