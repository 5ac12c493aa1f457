"""`rainflow`: the cycles of a load record."""

import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from api.document import Document, with_reason
from api.loads.options import RainflowOptions
from api.reporting.writing import report_path
from lifecalc import DataError
from lifecalc.files.numbers import readings
from lifecalc.files.text import read_text
from lifecalc.loads import Cycles, rainflow_stream
from lifecalc.loads.records import LoadRecord, Progress

MAX_LISTED = 1_000_000
_IN_MEMORY_BYTES = 32_000_000
_PIECE = 50_000


class StoredCycles:
    """A record's cycles, on the disk when they are many, for any number of passes."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._parts = file, 0

    def add(self, cycles: Cycles) -> None:
        try:
            pickle.dump(cycles, self._file, protocol=5)
        except OSError as error:
            raise DataError(f"the cycles cannot be kept in a temporary file: {error}") from None
        self._parts += 1

    def __iter__(self) -> Iterator[Cycles]:
        self._file.seek(0)
        for _ in range(self._parts):
            whole: Cycles = pickle.load(self._file)
            yield from (whole[at : at + _PIECE] for at in range(0, len(whole), _PIECE))


def rainflow(
    file: str | Path,
    *,
    out: str | Path | None = None,
    form: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Document:
    """Count a record's cycles, with `RainflowOptions`. Up to `MAX_LISTED` are listed."""
    with counted(file, out=out, form=form, progress=progress, **options) as (document, stored):
        few = document["whole_cycles"] + document["half_cycles"] <= MAX_LISTED
        listed = [row for cycles in stored for row in cycle_rows(cycles)] if few else None
    reason = f"there are more than {MAX_LISTED:,}; set a gate, or use the command, which lists all"
    return document | with_reason("cycles", listed, reason)


@contextmanager
def counted(
    file: str | Path,
    *,
    out: str | Path | None = None,
    form: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Iterator[tuple[Document, StoredCycles]]:
    """`rainflow`'s document without its `cycles`, and those beside it, however many they are."""
    chosen, path = RainflowOptions.checked(options), Path(file)
    if out is not None:
        report_path(out, form, "rainflow")
    with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES) as spool:
        stored, record = StoredCycles(spool), _record(path, chosen)
        samples = (chunk[:, 0] for chunk in record.chunks(progress)) if record else ()
        for cycles in rainflow_stream(samples, repeat=chosen.repeat, gate=chosen.gate):
            stored.add(cycles)
        document = _describe(path, record) | {"repeat": chosen.repeat, "gate": chosen.gate}
        document |= _totals(stored, chosen.bins)
        if out is not None:
            from api.loads.load_reports import rainflow_report

            document |= rainflow_report(document, stored, out, form)
        yield document, stored


def cycle_rows(cycles: Cycles) -> list[Document]:
    columns = (cycles.range, cycles.mean, cycles.count, cycles.start, cycles.end)
    return [
        {"range": size, "mean": mean, "count": count, "start": start, "end": end}
        for size, mean, count, start, end in zip(*(each.tolist() for each in columns), strict=True)
    ]


def _record(path: Path, options: RainflowOptions) -> LoadRecord | None:
    """None for a header with nothing under it."""
    hints = options.hints
    try:
        return LoadRecord(path, [] if options.column is None else [options.column], hints)
    except DataError:
        with suppress(DataError):
            header = read_text(path, 2000, options.encoding).content.strip()
            if header and "\n" not in header and not readings(header[0]) and header[0] not in "-+.":
                return None
        raise


def _describe(path: Path, record: LoadRecord | None) -> Document:
    empty = f"{path.name} has a header and no samples"
    return {
        "file": str(path),
        "column": record.channels[0].name if record else "",
        **with_reason("unit", record and record.channels[0].unit, "the file names none"),
        "samples": record.samples if record else 0,
        **with_reason("minimum", record and record.lowest, empty),
        **with_reason("maximum", record and record.highest, empty),
        **with_reason("duration_s", record and record.duration_s, "the file has no even time base"),
        "notes": record.notes if record else [],
        "warnings": record.warnings if record else [f"{empty}."],
    }


def _totals(stored: StoredCycles, bins: int) -> Document:
    entries, halves, largest, low, high = 0, 0, 0.0, np.inf, -np.inf
    for cycles in stored:
        entries, halves = entries + len(cycles), halves + int(cycles.half.sum())
        largest = max(largest, float(cycles.range.max()))
        low, high = min(low, float(cycles.mean.min())), max(high, float(cycles.mean.max()))
    low, high = (low, high) if entries else (0, 0)
    # Means that hardly differ would otherwise be spread over the whole axis.
    spare = max((largest or 1) / 4 - (high - low), 1e-9 * abs(high)) / 2
    ranges = np.linspace(0, largest or 1, bins + 1)
    means = np.linspace(low - spare, high + spare, bins + 1)
    counts = sum((cycles.matrix(ranges, means) for cycles in stored), np.zeros((bins, bins)))
    return {
        "total_cycles": entries - halves / 2,
        "whole_cycles": entries - halves,
        "half_cycles": halves,
        "largest_range": largest,
        "matrix": {
            "range_edges": ranges.tolist(),
            "mean_edges": means.tolist(),
            "counts": counts.tolist(),
        },
    }
