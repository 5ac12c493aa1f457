"""A report's tables as CSV and JSON, with unrounded numbers."""

import csv
import io
import json
from collections.abc import Iterator

from api.reporting.parts import Facts, Field, Report, Table, Value, plain_value

_FACT_FIELDS = (Field("quantity", "Quantity"), Field("value", "Value"))


def table_files(report: Report) -> Iterator[tuple[str, bytes]]:
    for part in report.parts:
        if isinstance(part, Facts):
            facts = [{"quantity": fact.label, "value": fact.value} for fact in part.facts]
            yield from _files(Table(part.name, "", _FACT_FIELDS, facts), report.simulated)
        elif isinstance(part, Table):
            yield from _files(part, report.simulated)


def _files(table: Table, simulated: bool) -> Iterator[tuple[str, bytes]]:
    label = {"simulated": True} if simulated else {}
    keys = [field.key for field in table.fields]
    rows = [{key: plain_value(row.get(key)) for key in keys} | label for row in table.rows]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, dict.fromkeys(keys) | label))
    writer.writerows(map(_csv_cell, row.values()) for row in rows)
    # Excel takes a file for UTF-8 only by its mark.
    yield f"{table.name}.csv", text.getvalue().encode("utf-8-sig", errors="replace")
    yield f"{table.name}.json", json.dumps(rows, allow_nan=False).encode()


def _csv_cell(value: Value) -> Value:
    """A spreadsheet would run text that starts like a formula. An apostrophe keeps it text."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return str(value).lower() if isinstance(value, bool) else value
