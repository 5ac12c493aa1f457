"""Rainflow's stack. A long ring-down closes no cycle, so its oldest part goes to the disk."""

import tempfile
import weakref
from collections.abc import Iterator
from typing import IO

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.loads.cycles import Positions

BLOCK = 1 << 18


class OpenReversals:
    """The first `depth` of `values` and `places` lie on top of the `stored` blocks."""

    def __init__(self) -> None:
        self.values, self.places = np.empty(1), np.empty(1, np.int64)
        self.depth, self.stored = 0, 0
        self._file: IO[bytes] | None = None

    def make_room(self, least: int, coming: int) -> None:
        """For `least` more reversals; if it must grow, then for all that may be `coming`."""
        if self.depth + least >= len(self.values):
            size = 2 * self.depth + least + coming + 1
            values, places = np.empty(size), np.empty(size, np.int64)
            values[: self.depth], places[: self.depth] = self._in_memory()
            self.values, self.places = values, places

    def store_oldest(self) -> None:
        while self.depth > 2 * BLOCK and self._spans(BLOCK + 1, self._in_memory()[0][-2:]):
            try:
                if self._file is None:
                    self._file = tempfile.TemporaryFile()  # noqa: SIM115
                    weakref.finalize(self, self._file.close)
                self._file.seek(self.stored * BLOCK * 16)
                self._file.write(self.values[:BLOCK].tobytes() + self.places[:BLOCK].tobytes())
            except OSError as error:
                raise DataError(
                    f"the residue cannot be kept in a temporary file: {error}"
                ) from None
            self.depth, self.stored = self.depth - BLOCK, self.stored + 1
            for column in self.values, self.places:
                column[: self.depth] = column[BLOCK : BLOCK + self.depth]

    def recall_for(self, samples: Floats) -> None:
        """Until a pair near the bottom spans the samples, which then close nothing under it."""
        count = 1
        while self.stored and not self._spans(1, samples):
            # Ever more at a time, so that the moving costs no more than the reading.
            count = min(count, self.stored)
            blocks = [self._block(at) for at in range(self.stored - count, self.stored)]
            self.values, self.places = map(
                np.concatenate, zip(*blocks, self._in_memory(), strict=True)
            )
            self.depth, self.stored, count = len(self.values), self.stored - count, 2 * count

    def pieces(self, size: int) -> Iterator[tuple[Floats, Positions]]:
        """All of them from the oldest. Each piece starts with the last of the piece before."""
        values, places = self.values[:0], self.places[:0]
        for at in range(self.stored + 1):
            more = self._block(at) if at < self.stored else self._in_memory()
            values, places = (
                (np.r_[values[-1:], more[0]], np.r_[places[-1:], more[1]]) if at else more
            )
            for start in range(0, len(values) - 1, size):
                yield values[start : start + size + 1], places[start : start + size + 1]

    def _in_memory(self) -> tuple[Floats, Positions]:
        return self.values[: self.depth], self.places[: self.depth]

    def _spans(self, at: int, samples: Floats) -> bool:
        low, high = sorted(self.values[at : at + 2])
        return bool(low < samples.min() and samples.max() < high)

    def _block(self, at: int) -> tuple[Floats, Positions]:
        assert self._file
        self._file.seek(at * BLOCK * 16)
        values = np.frombuffer(self._file.read(BLOCK * 8), np.float64)
        return values, np.frombuffer(self._file.read(BLOCK * 8), np.int64)
