"""The journal's bursts and marks, put together for results and reports."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from rig.journal import Entry
from rig.load import Load


@dataclass(frozen=True)
class BurstRecord:
    """`done_max` is None for a burst that was never closed on a rig that does not stop itself.

    `length_mm` is the last usable reading before it.
    """

    at_cycles: int
    block: int
    mark_mm: float | None
    load: Load
    planned: int
    done: int
    done_max: int | None
    length_mm: float | None
    peak_n: float | None = None
    valley_n: float | None = None


def bursts(entries: Iterable[Entry]) -> Iterator[BurstRecord]:
    cycles = 0
    length_mm = None
    burst: BurstRecord | None = None
    for entry in entries:
        data = entry.data
        if entry.kind == "reading" and data["length_mm"] is not None:
            length_mm = data["length_mm"]
        elif entry.kind == "burst":
            planned = data["cycles"]
            most = planned if data["stops_on_count"] else None
            load = Load(**data["load"])
            burst = BurstRecord(
                cycles, data["block"], data["mark_mm"], load, planned, 0, most, length_mm
            )
        elif burst and entry.kind == "progress":
            burst = replace(burst, done=data["done"])
        elif burst and entry.kind == "burst_end":
            yield replace(burst, **{k: data[k] for k in ("done", "done_max", "peak_n", "valley_n")})
            cycles += data["done"] if burst.mark_mm is None else 0
            burst = None
    if burst:
        yield burst


def marks(records: Iterable[BurstRecord]) -> Iterator[BurstRecord]:
    """One record for each beach mark, however often it was interrupted."""
    overloads = (burst for burst in records if burst.mark_mm is not None and burst.done_max != 0)
    for _, group in itertools.groupby(overloads, key=lambda burst: burst.mark_mm):
        parts = list(group)
        peaks = [part.peak_n for part in parts if part.peak_n is not None]
        yield replace(
            parts[0],
            done=sum(part.done for part in parts),
            done_max=most_cycles(parts),
            peak_n=max(peaks, default=None),
        )


def most_cycles(records: list[BurstRecord]) -> int | None:
    """The upper bound on the cycles of these bursts together, if there is one."""
    if any(burst.done_max is None for burst in records):
        return None
    return sum(burst.done_max or 0 for burst in records)
