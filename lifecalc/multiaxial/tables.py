"""Tables of stress: a tensor at each step, or a bending-torsion load in each row."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.files import (
    Column,
    Hints,
    Table,
    list_channels,
    read_channels,
    read_table,
    unit_factor,
)
from lifecalc.files.headings import candidates, plain
from lifecalc.files.sources import open_source
from lifecalc.loads.records import refuse_totals
from lifecalc.multiaxial.components import component_of
from lifecalc.multiaxial.tensors import COMPONENTS

MAX_STEPS = 1_000_000
MAX_LOADS = 20_000

# A lone m is no metre here.
_LOADS = {
    "sigma_a_mpa": ("σa", "σ_a", "sa", "bending amplitude"),
    "tau_a_mpa": ("τa", "τ_a", "ta", "torsion amplitude", "shear amplitude"),
    "sigma_m_mpa": ("σm", "σ_m", "sm", "m", "bending mean"),
    "tau_m_mpa": ("τm", "τ_m", "tm", "m", "torsion mean", "shear mean"),
    "phase_deg": ("phase angle", "phase shift", "delta", "δ", "phi", "φ"),
    "bending_limit_mpa": (),
    "torsion_limit_mpa": (),
}
LOAD_KEYS = tuple(key for key in _LOADS if "limit" not in key)
_NAMES = ("material", "name", "table", "test", "row")


@dataclass(frozen=True)
class TensorHistory:
    stress_mpa: Floats
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_loads(path: Path, hints: Hints, unit: str | None = None) -> Table | None:
    """The rows of a table with `sigma_a_mpa` or `tau_a_mpa`; None for any other table."""
    header = [channel.name for channel in list_channels(path, hints)]
    found = {
        key for key, words in _LOADS.items() if candidates(header, Column(key, spellings=words))
    }
    if not found & {"sigma_a_mpa", "tau_a_mpa"}:
        return None
    columns = [Column(key, "number", key in found, words) for key, words in _LOADS.items()]
    hints = replace(hints, units={key: unit for key in _LOADS if key.endswith("_mpa")})
    table = read_table(path, [*columns, *(Column(key, "text", False) for key in _NAMES)], hints)
    refuse_totals(path, table)
    if len(table.rows) > MAX_LOADS:
        raise DataError(f"{path}: more than the limit of {MAX_LOADS:,} loads")
    return table


def read_history(path: Path, hints: Hints, unit: str | None = None) -> TensorHistory:
    """A component that has no column is zero. `unit` prevails over the file's."""
    # With the columns that hold no numbers, for such a component must not pass for zero.
    channels = open_source(path, hints).channels
    if any(plain(channel.name) in ("node", "element", "node_label") for channel in channels):
        raise DataError(f"{path}: its rows are places and not steps; give the FE result itself")
    found = [(at, each) for each in channels if (at := component_of(each.name)) is not None]
    if not found:
        listed = ", ".join(channel.name for channel in channels if channel.name)[:200]
        raise DataError(
            f"{path}: the header needs stress components (sxx_mpa, syy_mpa, szz_mpa, sxy_mpa, "
            f"sxz_mpa, syz_mpa) or loads (sigma_a_mpa, tau_a_mpa); it has {listed or 'no names'}"
        )
    recording = read_channels(path, [channel.number for _, channel in found], hints)
    values = recording.values(MAX_STEPS)
    if len(values) < 2:
        raise DataError(f"{path}: a history needs two steps or more")
    stress, given = np.zeros((len(values), 6)), set()
    for (at, channel), column in zip(found, values.T, strict=True):
        factor = unit_factor(unit or channel.unit or "MPa", "MPa")
        if factor is None:
            raise DataError(f"{path}: {channel.name}: {unit or channel.unit} is not a stress")
        if at in given and not np.allclose(stress[:, at], column * factor):
            raise DataError(f"{path}: {channel.name}: a second, different s{COMPONENTS[at]}")
        stress[:, at] = column * factor
        given.add(at)
    notes, warnings = [recording.understood, *recording.notes], []
    if not unit and not all(channel.unit for _, channel in found):
        notes.append("Stresses without a unit are taken as MPa.")
    if absent := ", ".join(f"s{name}" for at, name in enumerate(COMPONENTS) if at not in given):
        unused = [c.name for c in channels[1:] if c.name and c not in recording.channels]
        if unused:
            warnings.append(f"{absent} are taken as zero, and {', '.join(unused)[:200]} not used.")
        else:
            notes.append(f"{absent} are taken as zero.")
    return TensorHistory(stress, tuple(notes), tuple(warnings))
