"""Abaqus's field-output report, with or without its header."""

import re
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from pathlib import Path

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.files.text import read_text
from lifecalc.multiaxial.components import component_of
from lifecalc.multiaxial.field import MAX_BYTES, StressField

_LABELS = {"node": "node", "element": "element", "int": "integration_point"}
_BARE_STRESSES = ["S.S11", "S.S22", "S.S33", "S.S12", "S.S13", "S.S23"]
_BARE_NOTE = "The report has no header, so its stresses are taken as S11, S22, S33, S12, S13, S23."
_SUMMARY = ("minimum", "maximum", "total", "at ")


@dataclass
class _Table:
    frame: str
    header: list[str]
    region: str
    faces: dict[str, str]
    rows: list[tuple[int, str]] = field(default_factory=list)


def read_report(path: Path) -> StressField:
    """Each frame is a step, and each face of a shell is a point of its own."""
    text = read_text(path, MAX_BYTES)
    frames: dict[str, list[StressField]] = {}
    for table in _tables(text.content.split("\n")):
        frames.setdefault(table.frame, []).extend(_faces(table))
    steps = [_joined(parts) for parts in frames.values() if parts]
    if not steps:
        raise DataError("it has no rows of stress components, such as S.S11")
    return reduce(StressField.followed_by, steps)


def _tables(lines: list[str]) -> list[_Table]:
    said = {"step": "", "frame": "", "region": ""}
    faces: dict[str, str] = {}
    tables = [_Table("", [], "", {})]
    in_rows = False
    for at, line in enumerate(lines):
        text = line.strip()
        if text[:1].isdigit() or (in_rows and text and not text.lower().startswith(_SUMMARY)):
            tables[-1].rows.append((at + 1, line))
            in_rows = True
            continue
        in_rows = False
        if len(text) > 20 and not text.strip("-"):
            header = [above for above in lines[max(at - 2, 0) : at] if above.strip()]
            tables.append(_Table(said["step"] + said["frame"], header, said["region"], dict(faces)))
        elif found := re.match(r"(?i)(step|frame|field output .*(region|part)):(.*)", text[:500]):
            said["region" if found[2] else found[1].lower()] = found[3].strip()
        elif found := re.match(r"(?i)loc (\d+) ?:.*from source \d+ ?: ?([^,]+)", text[:500]):
            faces[found[1]] = found[2].strip()
    return [table for table in tables if table.rows]


def _cut(line: str, row: str) -> list[str]:
    """A header's cell over each number of the row. Names hold spaces, and long ones touch."""
    cells = re.split(r"\s{2,}|\t", line.strip())
    ends = [0, *(found.end() for found in re.finditer(r"\S+", row))]
    return cells if len(cells) == len(ends) - 1 else [line[a:b].strip() for a, b in pairwise(ends)]


def _names(table: _Table) -> list[str]:
    number, row = table.rows[0]
    if table.header:
        return _cut(table.header[0], row)
    labels = row.split()[:-6]
    if len(labels) not in (1, 2) or not all(map(str.isdecimal, labels)):
        raise DataError(f"line {number}: with no header, a row must be a label and six stresses")
    return ["Element", "Node"][-len(labels) :] + _BARE_STRESSES


def _numbers(table: _Table, width: int) -> Floats:
    values = np.empty((len(table.rows), width))
    for at, (number, line) in enumerate(table.rows):
        try:
            values[at] = np.reshape([float(cell) for cell in line.split()], width)
        except ValueError:
            values[at] = np.nan
        if not abs(values[at]).max() < 1e18:
            raise DataError(f"line {number}: not {width} numbers: {' '.join(line.split())[:120]}")
    return values


def _faces(table: _Table) -> list[StressField]:
    """A component that comes twice is that of a shell's two faces."""
    names = _names(table)
    values = _numbers(table, len(names))
    columns: list[list[int]] = [[] for _ in range(6)]
    labels = {}
    for at, name in enumerate(names):
        if (component := component_of(name)) is not None:
            columns[component].append(at)
        elif kind := _LABELS.get(name.lower().partition(" ")[0]):
            labels[kind] = values[:, at].astype(np.int64)
    if len(counts := {len(places) for places in columns} - {0}) > 1:
        raise DataError(f"line {table.rows[0][0]}: some components come more often than others")
    axes = [names.index(name) for axis in "123" if (name := f"COORD.COOR{axis}") in names]
    points = np.pad(values[:, axes], [(0, 0), (0, 3 - len(axes))]) if len(axes) > 1 else None
    absent = [name for name, places in zip(_BARE_STRESSES, columns, strict=True) if not places]
    notes = [f"Not in the report, and taken as zero: {', '.join(absent)}."] * bool(absent)
    notes += [_BARE_NOTE] * (not table.header)
    places = _cut(table.header[1], table.rows[0][1]) if len(table.header) > 1 else names
    parts = []
    for face in range(max(counts, default=0)):
        stress = [values[:, each[face]] if each else np.zeros(len(values)) for each in columns]
        place = places[max(columns)[face]].rpartition(" ")[2]
        words = {"region": table.region, "face": table.faces.get(place, "")}
        named = labels | {key: np.full(len(values), word) for key, word in words.items() if word}
        parts.append(StressField(np.column_stack(stress)[:, None], named, points, notes=(*notes,)))
    return parts


def _joined(parts: list[StressField]) -> StressField:
    """The regions and faces of one frame, with the labels that all of them have."""
    keys = [key for key in parts[0].labels if all(key in part.labels for part in parts)]
    points = [part.points_mm for part in parts if part.points_mm is not None]
    return StressField(
        np.concatenate([part.stress_mpa for part in parts]),
        {key: np.concatenate([part.labels[key] for part in parts]) for key in keys},
        np.concatenate(points) if len(points) == len(parts) else None,
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
    )
