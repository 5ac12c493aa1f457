"""`report`: one HTML file from a run folder."""

from pathlib import Path

from api.document import Document, with_reason
from api.record import Record
from api.results import results
from api.run_folder import RunFolder
from rig import SetupError
from rig.whole_file import replace_text


def report(folder: str | Path) -> Document:
    """Work the results out again from the journal, and write the report."""
    document = conclude(RunFolder(folder))
    if document["report"] is None:
        raise SetupError(document["report_reason"])
    return document


def conclude(folder: RunFolder) -> Document:
    """A test's results, even when the disk has no room for its report."""
    from api.reporting.page import render  # Loads matplotlib, which must not delay a test's start.

    record = Record.read(folder)
    document = results(record)
    page = render(record, document)
    try:
        replace_text(folder.report, page)
    except OSError as error:
        reason = f"{folder.report}: cannot be written: {error.strerror}"
        return document | with_reason("report", None, reason)
    return document | {"report": str(folder.report)}
