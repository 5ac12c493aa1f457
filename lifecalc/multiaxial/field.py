"""The stress at every point of a model, and a criterion over all of them."""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.multiaxial.criteria import Criterion
from lifecalc.multiaxial.tensors import histories

MAX_BYTES = 2_000_000_000
MAX_TENSORS = 50_000_000
"""Points times steps."""

Cells = tuple[tuple[str, NDArray[np.int64]], ...]
"""Each kind of element by meshio's name, with a row of points for each element, in VTK's order."""

_BATCH_TENSORS = 12_000


@dataclass(frozen=True)
class StressField:
    """`stress_mpa` has the shape (points, steps, 6). `labels` name each point as its file does.

    With `on_cells` the stresses are the elements' own. `gradient_per_mm` is the model's own
    relative stress gradient, where it has one.
    """

    stress_mpa: Floats
    labels: Mapping[str, NDArray[np.generic]] = field(default_factory=dict)
    points_mm: Floats | None = None
    cells: Cells = ()
    on_cells: bool = False
    gradient_per_mm: Floats | None = None
    notes: tuple[str, ...] = ()

    @property
    def places_mm(self) -> Floats | None:
        """Where each stress acts."""
        if self.points_mm is None or not self.on_cells:
            return self.points_mm
        return np.concatenate([self.points_mm[rows].mean(axis=1) for _, rows in self.cells])

    def cycled(self, ratio: float) -> "StressField":
        """One step as the peak of a cycle whose valley is `ratio` times it."""
        if self.stress_mpa.shape[1] != 1:
            raise DataError(
                f"a load ratio is for a result of one step, and this has {self.stress_mpa.shape[1]}"
            )
        if not (abs(ratio) <= 1000 and ratio != 1):
            raise DataError(f"ratio: the valley over the peak cannot be {ratio:g}")
        return replace(self, stress_mpa=self.stress_mpa * np.array([[1], [ratio]]))

    def followed_by(self, other: "StressField") -> "StressField":
        """With another result's steps after its own."""
        same = self.labels.keys() == other.labels.keys() and all(
            np.array_equal(label, other.labels[key]) for key, label in self.labels.items()
        )
        if not same or len(self.stress_mpa) != len(other.stress_mpa):
            raise DataError("its points are not those of the step before")
        check_size(self.stress_mpa[..., 0].size + other.stress_mpa[..., 0].size)
        stress = np.concatenate([self.stress_mpa, other.stress_mpa], axis=1)
        notes = tuple(dict.fromkeys(self.notes + other.notes))
        return replace(self, stress_mpa=stress, notes=notes)


def check_size(tensors: int) -> None:
    if not 0 < tensors <= MAX_TENSORS:
        raise DataError(f"points times steps is {tensors:,}, and must be 1 to {MAX_TENSORS:,}")


def evaluate_field(
    stress_mpa: ArrayLike,
    criterion: Criterion,
    progress: Callable[[int, int], None] | None = None,
) -> Floats:
    """The value at each point, on every core. `progress` is told the points done, and all."""
    stress = histories(stress_mpa)
    batch = max(_BATCH_TENSORS // stress.shape[1], 1)
    starts = range(0, len(stress), batch)
    values = np.empty(len(stress))
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        parts = pool.map(lambda at: criterion.value(stress[at : at + batch]), starts)
        for at, part in zip(starts, parts, strict=True):
            values[at : at + batch] = part
            if progress:
                progress(at + len(part), len(stress))
    finally:
        pool.shutdown(cancel_futures=True)
    return values
