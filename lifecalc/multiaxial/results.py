"""A finite-element result from any of the files that hold one."""

from pathlib import Path

import numpy as np

from lifecalc.errors import DataError
from lifecalc.files.sheets import naming
from lifecalc.files.text import read_start
from lifecalc.multiaxial.abaqus import read_report
from lifecalc.multiaxial.field import MAX_BYTES, StressField, check_size
from lifecalc.multiaxial.frd import read_frd
from lifecalc.multiaxial.tensors import LARGEST_MPA

_SIGNS = {".vtu": b"<VTKFile", ".frd": b"    1C\n", ".rpt": b"Field Output Report"}


def result_format(path: Path) -> str | None:
    """`.vtu`, `.frd` or `.rpt`, by the file's name or else by its start."""
    start = read_start(path, 400).replace(b"\r", b"")
    signed = next((suffix for suffix, sign in _SIGNS.items() if sign in start), None)
    return path.suffix.lower() if path.suffix.lower() in _SIGNS else signed


def read_field(path: str | Path, array: str | None = None) -> StressField:
    """A VTU, a CalculiX .frd or an Abaqus report. `array` names a VTU's stress."""
    path = Path(path)
    form = result_format(path)
    with naming(path):
        if form is None:
            raise DataError("this is not a VTU, a CalculiX .frd or an Abaqus report")
        if path.stat().st_size > MAX_BYTES:
            raise DataError(f"larger than the limit of {MAX_BYTES / 1e9:g} GB")
        if form == ".vtu":
            from lifecalc.multiaxial.vtu import read_vtu

            field = read_vtu(path, array)
        else:
            field = read_frd(path) if form == ".frd" else read_report(path)
        check_size(field.stress_mpa[..., 0].size)
        if not (sound := (np.abs(field.stress_mpa) <= LARGEST_MPA).all(axis=(1, 2))).all():
            place = ", ".join(f"{k} {v[sound.argmin()]}" for k, v in field.labels.items())
            raise DataError(f"{place}: the stress is not a number")
    return field
