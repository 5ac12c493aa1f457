"""A solved bar: its stresses under three unit loads, and the file that keeps them."""

import json
import zipfile
import zlib
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.notch.bar import Bar
from lifecalc.notch.faces import faces_of

VERSION = 1
"""Raised whenever the mesh, the solver or the grids change, so that no old cache is used."""

PARITIES: Floats = np.array([(-1.0, 1.0, 1.0), (1.0, -1.0, 1.0), (-1.0, -1.0, -1.0)])
"""What mirroring x, y or z multiplies each load by: bending at θ = 0°, at 90°, and torsion."""

_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class NotchModel:
    """`stresses` has an array (row, column, depth, load, component) for each of the bar's faces,
    for a nominal stress of 1. `coarse` has the surface alone, from elements of one order less.
    """

    bar: Bar
    poisson: float
    stresses: tuple[Floats, ...] = field(repr=False)
    coarse: tuple[Floats, ...] = field(repr=False)
    unknowns: int
    origin: Literal["solved", "cached", "shipped"] = "solved"


def write_model(model: NotchModel, path: Path) -> None:
    header = {"bar": asdict(model.bar), "poisson": model.poisson, "unknowns": model.unknowns}
    arrays: dict[str, Any] = {"header": json.dumps(header | {"version": VERSION})}
    for name in ("stresses", "coarse"):
        for index, values in enumerate(getattr(model, name)):
            # Whole steps from row to row are small numbers, which pack well.
            steps = np.diff(np.rint(values / _STEP), axis=0, prepend=0).astype(np.int32)
            arrays[f"{name}_{index}"] = np.asfortranarray(steps)
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays)


def read_model(path: Path) -> NotchModel:
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            header = json.loads(str(arrays["header"]))
            bar = Bar(**header["bar"])
            shapes = [(*face.below(bar).shape[:-1], 3, 6) for face in faces_of(bar)]
            fine, coarse = (
                tuple(
                    np.cumsum(arrays[f"{name}_{at}"], axis=0) * _STEP for at in range(len(shapes))
                )
                for name in ("stresses", "coarse")
            )
            if header["version"] == VERSION and shapes == [each.shape for each in fine]:
                return NotchModel(bar, header["poisson"], fine, coarse, header["unknowns"])
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error):
        pass
    raise DataError(f"{path}: not a notch model of this version")
