"""Counted cycles, and their matrix."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.arrays import Floats

Positions = NDArray[np.int64]


@dataclass(frozen=True)
class Cycles:
    """One entry for each cycle, in the order in which they close.

    `range` runs from valley to peak, and `half` marks a half cycle. `start` and `end` are the
    samples of the two reversals, numbered from 0; on a plateau, its last sample.
    """

    range: Floats
    mean: Floats
    half: NDArray[np.bool_]
    start: Positions
    end: Positions

    def __len__(self) -> int:
        return len(self.range)

    def __getitem__(self, which: slice | NDArray[Any]) -> "Cycles":
        return Cycles(*(column[which] for column in self.columns))

    @property
    def amplitude(self) -> Floats:
        return self.range / 2

    @property
    def count(self) -> Floats:
        return np.where(self.half, 0.5, 1.0)

    @classmethod
    def empty(cls, size: int = 0) -> "Cycles":
        """Room for `size` cycles, not filled in."""
        start, end = np.empty(size, np.int64), np.empty(size, np.int64)
        return cls(np.empty(size), np.empty(size), np.empty(size, bool), start, end)

    @classmethod
    def joined(cls, parts: Iterable["Cycles"]) -> "Cycles":
        filled = [part for part in parts if len(part)] or [cls.empty()]
        if len(filled) == 1:
            return filled[0]
        return cls(*map(np.concatenate, zip(*(part.columns for part in filled), strict=True)))

    @property
    def columns(self) -> tuple[NDArray[Any], ...]:
        return tuple(getattr(self, field.name) for field in fields(self))

    def matrix(self, range_edges: ArrayLike, mean_edges: ArrayLike) -> Floats:
        """Counts with a row for each class of range, and a column for each class of mean.

        A class holds its lower edge, and the last one its upper edge too.
        """
        edges = [np.asarray(range_edges, float), np.asarray(mean_edges, float)]
        return np.asarray(np.histogram2d(self.range, self.mean, edges, weights=self.count)[0])
