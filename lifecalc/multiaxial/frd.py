"""CalculiX's results file, in its text form."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.multiaxial.components import component_of
from lifecalc.multiaxial.field import Cells, StressField, check_size

# Each type's name, and its nodes in VTK's order.
_ELEMENTS = {
    1: ("hexahedron", [*range(8)]),
    2: ("wedge", [*range(6)]),
    3: ("tetra", [*range(4)]),
    4: ("hexahedron20", [*range(12), *range(16, 20), *range(12, 16)]),
    5: ("wedge15", [*range(9), *range(12, 15), *range(9, 12)]),
    6: ("tetra10", [*range(10)]),
    7: ("triangle", [*range(3)]),
    8: ("triangle6", [*range(6)]),
    9: ("quad", [*range(4)]),
    10: ("quad8", [*range(8)]),
    11: ("line", [*range(2)]),
    12: ("line3", [*range(3)]),
}
# Fields may touch, and a build for Windows writes three digits in an exponent.
_NUMBER = re.compile(r"[-+]?\d\.\d+[Ee][-+]\d{2,3}?(?=\d\.|\D|$)")
_LONGEST_LINE = 1000

Lines = Iterator[tuple[int, str]]
Numbers = NDArray[np.int64]


def read_frd(path: Path) -> StressField:
    """Each `STRESS` block is a step."""
    nodes, points = np.empty(0, np.int64), np.empty((0, 3))
    elements: dict[int, list[list[int]]] = {}
    steps: list[tuple[Numbers, Floats]] = []
    with path.open(encoding="latin-1") as file:
        lines = enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), start=1)
        for number, line in lines:
            key = line[:6].strip()
            if key == "2C":
                nodes, points = _values(lines, _width(number, line), 3)[:2]
            elif key == "3C":
                elements = _elements(lines, _width(number, line))
            elif key == "100C":
                width = _width(number, line)
                if next(lines, (0, ""))[1].split()[1:2] == ["STRESS"]:
                    steps.append(_stress(lines, width))
                    check_size(len(steps[0][0]) * len(steps))
            elif key == "9999":
                break
        else:
            cut = "it has no closing 9999: is it cut short, or is the solver still running?"
            raise DataError(cut if len(nodes) else "this is not a CalculiX results file")
    if not steps or not len(steps[0][0]):
        raise DataError("it has no STRESS block; ask for S under *EL FILE")
    stressed = steps[0][0]
    if not all(np.array_equal(labels, stressed) for labels, _ in steps):
        raise DataError("its STRESS blocks are not all for the same nodes")
    if len(unplaced := np.setdiff1d(stressed, nodes)):
        raise DataError(f"node {unplaced[0]} has a stress, but no coordinates")
    stress = np.stack([values for _, values in steps], axis=1)
    places = points[np.searchsorted(nodes, stressed)]
    return StressField(stress, {"node": stressed}, places, _cells(elements, stressed))


def _width(number: int, header: str) -> int:
    """Of a node's number, from the block's format."""
    form = header[73:75].strip()
    if form not in ("", "0", "1"):
        raise DataError(
            f"line {number}: this block is binary; use *NODE FILE and *EL FILE for text"
        )
    return 10 if form == "1" else 5


def _block(lines: Lines) -> Lines:
    for number, line in lines:
        if line.startswith(" -3"):
            return
        yield number, line.rstrip()
    raise DataError("it ends within a block: is it cut short?")


def _values(lines: Lines, width: int, count: int) -> tuple[Numbers, Floats, list[str]]:
    """In the order of the nodes' numbers, with the names of the components."""
    labels, rows, names = [], [], []
    for number, line in _block(lines):
        if line.startswith(" -5"):
            names.append(line[5:13])
            continue
        label, found = line[3 : 3 + width].strip(), _NUMBER.findall(line, 3 + width)
        if not label.isdecimal() or len(found) != count:
            raise DataError(f"line {number}: not a node with {count} numbers: {line[:90].strip()}")
        labels.append(int(label))
        rows.append(tuple(map(float, found)))
    order = np.argsort(labels)
    return np.array(labels, np.int64)[order], np.reshape(rows, (-1, count))[order], names


def _stress(lines: Lines, width: int) -> tuple[Numbers, Floats]:
    labels, values, names = _values(lines, width, 6)
    places = [component_of(name.strip()) for name in names]
    if set(places) != set(range(6)):
        raise DataError(f"a STRESS block has {' '.join(names)}, and not the six components")
    return labels, values[:, [places.index(at) for at in range(6)]]


def _elements(lines: Lines, width: int) -> dict[int, list[list[int]]]:
    elements: dict[int, list[list[int]]] = {}
    nodes: list[int] = []
    for number, line in _block(lines):
        try:
            if line.startswith(" -1"):
                nodes = []
                elements.setdefault(int(line[3 + width : 8 + width]), []).append(nodes)
            else:
                nodes += (int(line[at : at + width]) for at in range(3, len(line), width))
        except ValueError:
            raise DataError(f"line {number}: not an element: {line[:90].strip()}") from None
    return elements


def _cells(elements: dict[int, list[list[int]]], stressed: Numbers) -> Cells:
    """Those whose every node has a stress."""
    cells = []
    for kind, rows in elements.items():
        name, order = _ELEMENTS.get(kind, ("", []))
        if not name or any(len(row) != len(order) for row in rows):
            raise DataError(f"an element of type {kind} is unknown, or lacks a node")
        nodes = np.array(rows, np.int64)[:, order]
        if len(whole := nodes[np.isin(nodes, stressed).all(axis=1)]):
            cells.append((name, np.searchsorted(stressed, whole)))
    return tuple(cells)
