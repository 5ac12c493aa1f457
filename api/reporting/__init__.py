"""`report`: one test's report, or a campaign's. `parts.py` tells how to write any other."""

import math
from pathlib import Path

from api.document import Document, with_reason
from api.record import Record
from api.reporting.checksums import frames_checksum, journal_checksum
from api.reporting.writing import report_path, write_report
from api.results import results
from api.run_folder import RunFolder
from rig import SetupError

# At a test's end, no more frames than this are read for their checksum.
_QUICK_BYTES = 1e9


def report(
    folder: str | Path | None = None,
    *more: str | Path,
    form: str | None = None,
    out: str | Path | None = None,
    published: bool = False,
    include_marked: bool = False,
    include_simulated: bool = False,
    material: str | Path | None = None,
    curves: str | Path | None = None,
    angles: str | Path | None = None,
) -> Document:
    """Work the results out again, and write the report as `html`, `pdf` or `xlsx`.

    One run folder gives that test's report, by default in the folder. Several, a folder of them,
    a table of tests or the `published` ones give a campaign's, by default in the current folder.
    """
    sources = [Path(source) for source in (folder, *more) if source is not None]
    if not sources and not published:
        raise SetupError("name a run folder, several, or a table of tests; or give --published")
    if len(sources) == 1 and not published and RunFolder(sources[0]).journal.exists():
        if material or curves or angles:
            raise SetupError("--material, --curves and --angles go with a table of tests")
        run = RunFolder(sources[0])
        path, record = report_path(out or run.path, form, "report"), Record.read(run)
        return _reported(record, results(record), path, math.inf)

    from api.analysis.campaign import campaign
    from api.reporting.campaign_report import campaign_report

    path = report_path(out or ".", form, "campaign")
    found = campaign(
        sources, published, include_marked, include_simulated, material, curves, angles
    )
    return found | write_report(campaign_report(found), path)


def conclude(folder: RunFolder) -> Document:
    """A test's results, whatever becomes of its report."""
    record = Record.read(folder)
    result = results(record)
    try:
        return _reported(record, result, folder.report, _QUICK_BYTES)
    except SetupError as error:
        reason = str(error)
    # A test takes hours, and no fault in drawing its report may cost its result.
    except Exception as error:
        reason = f"the report could not be made: {type(error).__name__}: {error}"
    return result | with_reason("report", None, reason)


def _reported(record: Record, result: Document, path: Path, most_bytes: float) -> Document:
    # These load matplotlib, which must not delay a test's start.
    from api.analysis.run_growth import run_growth
    from api.reporting.run_report import run_report

    checksums = journal_checksum(record) | frames_checksum(record, result, most_bytes)
    result = result | {"growth": run_growth(record, result), "checksums": checksums}
    return result | write_report(run_report(record, result), path)
