"""The lab's own inputs to a prediction: a stress-distance table, and a calibration."""

from pathlib import Path

from pydantic import Field

from api.document import Document
from lifecalc import DataError
from lifecalc.files.table import Column, read_table
from lifecalc.fitting import Calibration
from rig import Plan

Profile = tuple[tuple[float, ...], tuple[float, ...]]
"""Depths in mm, and the stress at each over the nominal stress."""

MAX_PROFILE_ROWS = 10_000
_COLUMNS = (
    Column("depth_mm", spellings=("distance", "x", "path", "true distance", "length")),
    Column("stress_mpa", spellings=("von mises", "mises", "s mises", "seqv", "equivalent stress")),
)


class PreparedPlan(Plan):
    """A plan with the content of the files that it names, and what the notch model gave for it.

    None of these is a key of the plan file. The journal keeps `basis` beside the plan.
    """

    profile: Profile | None = Field(default=None, exclude=True)
    calibration: Calibration | None = Field(default=None, exclude=True)
    basis: Document | None = Field(default=None, exclude=True)

    @classmethod
    def of(cls, plan: Plan, **changes: object) -> "PreparedPlan":
        return cls.model_construct(plan.model_fields_set, **dict(plan) | changes)


def read_profile(path: Path, nominal_mpa: float) -> tuple[Profile, tuple[str, ...]]:
    """The von Mises stress against depth from the hot spot, and what was assumed in reading it."""
    if not 0 < nominal_mpa <= 1e9:
        raise DataError(f"{path}: its nominal stress must be above zero, not {nominal_mpa:g} MPa")
    table = read_table(path, _COLUMNS)
    if not 2 <= len(table.rows) <= MAX_PROFILE_ROWS:
        raise DataError(f"{path}: a stress table has 2 to {MAX_PROFILE_ROWS:,} rows")
    depths, stresses = ([row.numbers[each.name] for row in table.rows] for each in _COLUMNS)
    for at, row in enumerate(table.rows):
        if depths[at] <= depths[at - 1] if at else depths[0] != 0:
            raise DataError(f"{path}: row {row.line}, depth_mm: must start at 0 and rise")
        if stresses[at] < 0:
            raise DataError(f"{path}: row {row.line}, stress_mpa: von Mises is never negative")
    if not 0.05 <= (k := stresses[0] / nominal_mpa) <= 50:
        raise DataError(
            f"{path}: {stresses[0]:g} MPa at the surface is {k:.3g} times the nominal stress of "
            f"{nominal_mpa:g} MPa, and a factor is 0.05 to 50; are the units right?"
        )
    if stresses[-1] > stresses[0]:
        raise DataError(f"{path}: the stress rises with depth; the table must start at the surface")
    return (tuple(depths), tuple(each / nominal_mpa for each in stresses)), table.notes
