"""The results for service loads at a terminal."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from api.cli.tables import say, show_notes, table
from api.document import Document
from api.loads.summaries import Summary
from lifecalc.loads import Cycles, records

_MOST_ROWS = {"worst": 5, "loads": 200}


@contextmanager
def progress_bar(hidden: bool) -> Iterator[records.Progress]:
    console = Console(stderr=True)
    columns = (BarColumn(), TextColumn("{task.completed:,.0f}"), TimeElapsedColumn())
    hidden = hidden or not console.is_terminal
    with Progress(*columns, console=console, transient=True, disable=hidden) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def show_summary(summary: Summary, document: Document) -> None:
    say(f"{summary.title}: {summary.subtitle}\n", "bold")
    width = max(len(label) for label, _, _ in summary.facts)
    for label, value, form in summary.facts:
        say(f"{label:<{width}}  {_cell(value, form)}")
    for listing in summary.listings:
        rows = listing.rows[: _MOST_ROWS.get(listing.name)]
        table(
            listing.title + f" ({len(rows)} of {len(listing.rows):,})" * (rows != listing.rows),
            [label for _, label, _ in listing.columns],
            ([_cell(row.get(key), form) for key, _, form in listing.columns] for row in rows),
            words=[at for at, (_, _, form) in enumerate(listing.columns) if not form],
        )
    say("")
    show_notes(document)
    for warning in document["warnings"]:
        say(f"Warning: {warning}", "yellow")
    for key, label in {
        "plan": "Plan",
        "report": "Report",
        "vtu": "VTU",
        "vtu_reason": "No VTU",
    }.items():
        if document.get(key):
            say(f"{label}: {document[key]}")
    if "report" not in document:
        say("For plots and a report, give --out DIR.", "dim")


def print_cycles(document: Document, stored: Iterable[Cycles]) -> None:
    """The JSON document, with its `cycles` written piece by piece, however many they are."""
    from api.loads.counting import cycle_rows

    print(json.dumps(document | {"cycles": []}, indent=2, allow_nan=False).removesuffix("]\n}"))
    for at, cycles in enumerate(stored):
        rows = json.dumps(cycle_rows(cycles), allow_nan=False)[1:-1].replace("}, ", "},\n    ")
        print(",\n" * bool(at) + "    " + rows, end="")
    print("\n  ]\n}")


def _cell(value: str | float | None, form: str) -> str:
    if value is None:
        return "–"
    if not isinstance(value, str) and (abs(value) >= 1e12 or "e+" in format(value, form)):
        form = ",.0f" if abs(value) < 1e12 else ".3e"
    return format(value, form)
