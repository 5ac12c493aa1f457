"""Rainflow counting: exact, unbinned and streaming."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.loads.counting_loop import COUNT_SAMPLES, LARGEST, PIECE, PLAIN_S_PER_SAMPLE
from lifecalc.loads.cycles import Cycles, Positions
from lifecalc.loads.open_reversals import OpenReversals

_RESIDUE_PIECE = 1 << 14
_ALL = np.array([np.inf])


def rainflow(samples: ArrayLike, *, repeat: bool = False, gate: float = 0) -> Cycles:
    """Count a record as ASTM E1049 does, with what stays open as half cycles.

    With `repeat` the record is a block that repeats, and every cycle closes. Cycles whose range is
    under `gate` are left out, and the others do not change.
    """
    return RainflowCounter(repeat=repeat, gate=gate).feed(samples, last=True)


def rainflow_stream(
    chunks: Iterable[ArrayLike], *, repeat: bool = False, gate: float = 0
) -> Iterator[Cycles]:
    """`rainflow` of a record that comes in chunks. Any split gives the same cycles."""
    counter = RainflowCounter(repeat=repeat, gate=gate)
    for chunk in chunks:
        yield counter.feed(chunk)
    yield from counter.finish()


class RainflowCounter:
    """Counts as samples arrive. It keeps only the reversals that are still open."""

    def __init__(self, *, repeat: bool = False, gate: float = 0) -> None:
        if not 0 <= gate < math.inf:
            raise DataError(f"gate: must be a range of zero or more, not {gate:g}")
        self._repeat, self._gate = bool(repeat), float(gate)
        self._open, self._turns = OpenReversals(), np.empty(PIECE, np.int64)
        self._samples, self._last = 0, 0.0
        self._rising: bool | None = None
        self._spent = False

    def feed(self, samples: ArrayLike, *, last: bool = False) -> Cycles:
        """The cycles that these samples close and, if they are the `last`, those of `finish`."""
        cycles = self._feed(_as_floats(samples), last)
        if not last:
            self._open.store_oldest()
        return cycles

    def finish(self) -> Iterator[Cycles]:
        """The residue: half cycles or, for a block that repeats, the whole cycles that it makes."""
        # A step back from the last sample makes a reversal of it.
        back = np.nextafter(self._last, -np.inf if self._rising else np.inf)
        closed = self._feed(_as_floats([] if self._rising is None else [back]))
        self._spent = True
        yield closed
        if self._repeat:
            self._open.recall_for(_ALL)
            yield from (
                _closed(*whole, self._gate) for whole in self._open.pieces(self._open.depth + 1)
            )
        else:
            yield from (_halves(*piece, self._gate) for piece in self._open.pieces(_RESIDUE_PIECE))

    def _feed(self, chunk: Floats, last: bool = False) -> Cycles:
        if self._spent:
            raise DataError("this counter has finished, or has refused a sample; start another")
        if self._open.stored:
            self._open.recall_for(_ALL if last else np.r_[self._last, chunk])
        # Room for the worst case. Memory that is never written to costs nothing.
        out = Cycles.empty(self._open.depth + len(chunk) + 1)
        written = self._count(chunk, out)
        for part in self.finish() if last else ():
            for column, more in zip(out.columns, part.columns, strict=True):
                column[written : written + len(part)] = more
            written += len(part)
        for column in out.columns:
            column.resize(written, refcheck=False)
        return out

    def _count(self, chunk: Floats, out: Cycles) -> int:
        if len(chunk) and self._rising is None:
            self._start(chunk)
        loop = COUNT_SAMPLES.for_job(len(chunk) * PLAIN_S_PER_SAMPLE)
        written = 0
        while len(chunk):
            self._open.make_room(PIECE, len(chunk))
            taken, rising, self._open.depth, written = loop(
                chunk,
                self._samples,
                self._last,
                bool(self._rising),
                (self._open.values, self._open.places, self._turns),
                self._open.depth,
                not self._repeat,
                self._gate,
                (out.range, out.mean, out.half, out.start, out.end),
                written,
            )
            if taken < 0:
                self._spent = True
                at = int(np.argmin(np.abs(chunk) <= LARGEST))
                raise DataError(f"sample {self._samples + at} (from 0) is {chunk[at]}, not a load")
            self._rising = None if self._rising is None else bool(rising)
            self._samples, self._last = self._samples + taken, float(chunk[taken - 1])
            chunk = chunk[taken:]
        return written

    def _start(self, chunk: Floats) -> None:
        """The first sample is a reversal, and the first that differs gives the direction."""
        if not self._samples:
            self._open.values[0], self._open.places[0], self._open.depth = chunk[0], 0, 1
            self._last = float(chunk[0])
        for at in range(0, len(chunk), _RESIDUE_PIECE):
            piece = chunk[at : at + _RESIDUE_PIECE]
            if (moved := piece[np.argmax(piece != self._last)]) != self._last:
                self._rising = bool(moved > self._last)
                return


def _as_floats(samples: ArrayLike) -> Floats:
    """Whole numbers become floats before any subtraction, which would overflow 16 bits."""
    if np.ndim(samples) != 1 or np.iscomplexobj(samples):
        raise DataError("a record is one row of real numbers")
    try:
        filled: Floats = np.ma.filled(np.ma.asarray(samples, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise DataError(f"a record is one row of real numbers: {error}") from None
    # One kind of array, so that the loop is compiled once.
    chunk: Floats = np.ascontiguousarray(filled).view()
    chunk.flags.writeable = False
    return chunk


def _halves(values: Floats, places: Positions, gate: float) -> Cycles:
    ranges, means = np.abs(np.diff(values)), (values[:-1] + values[1:]) / 2
    cycles = Cycles(ranges, means, np.ones(len(ranges), bool), places[:-1], places[1:])
    return cycles[ranges >= gate] if gate else cycles


def _closed(values: Floats, places: Positions, gate: float) -> Cycles:
    """Once round the residue, from its highest peak to that peak again, closes every cycle."""
    top = int(np.argmax(values))
    order = np.r_[top, top : len(values), : top + 1, top]
    lap = values[order]
    lap[0], lap[-1] = values.min(), np.nextafter(values[top], -np.inf)
    found = RainflowCounter(repeat=True, gate=gate).feed(lap)
    start, end = places[order[found.start]], places[order[found.end]]
    return Cycles(found.range, found.mean, found.half, start, end)
