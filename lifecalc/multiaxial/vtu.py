"""VTK's unstructured grid, read and written through meshio."""

import mmap
import re
from collections.abc import Mapping
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.multiaxial.components import component_of
from lifecalc.multiaxial.field import StressField

# meshio reads and writes these elements, but lacks their entries in this table.
meshio._mesh.topological_dimension.update(wedge15=3, pyramid13=3)

_STRESS = re.compile(r"(?i)(s|sigma|.*stress(es)?([ _]?tensor)?)([ _.-]*(step|t)?[ _.-]*\d+)?")
_GRADIENT = "gradient_per_mm"
# Where xx, yy, zz, xy, xz and yz are. VTK's own order has yz before xz; ccx2paraview adds four.
_ORDERS = {6: [0, 1, 2, 3, 5, 4], 9: [0, 4, 8, 1, 2, 5], 10: [0, 1, 2, 3, 5, 4]}

Arrays = Mapping[str, NDArray[np.generic]]


def read_vtu(path: Path, array: str | None = None) -> StressField:
    """The tensor called `array`, or one named as a stress. `S_1`, `S_2` and so on are steps."""
    try:
        mesh = meshio.vtu.read(path)
        cells = tuple((block.type, np.asarray(block.data, np.int64)) for block in mesh.cells)
        of_cells = {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()}
        points = np.asarray(mesh.points, float).reshape(len(mesh.points), 3)
    except OSError:
        raise
    except Exception as error:  # meshio lets errors of every kind out of a damaged file.
        cause = f": {error}"[:200] if str(error) else ""
        raise DataError(f"this is not a VTU file that can be read{cause}") from None
    if not np.isfinite(points).all() or any(
        rows.ndim != 2 or rows.min(initial=0) < 0 or rows.max(initial=0) >= len(points)
        for _, rows in cells
    ):
        raise DataError("its mesh is damaged, or has polyhedra")
    for on_cells, arrays in enumerate((mesh.point_data, of_cells)):
        if found := _tensors(path, arrays, array) or (not array and _components(arrays)):
            stress, note = found
            gradient = np.ravel(arrays[_GRADIENT]).astype(float) if _GRADIENT in arrays else None
            labels = {"cell" if on_cells else "point": np.arange(len(stress))}
            return StressField(stress, labels, points, cells, bool(on_cells), gradient, (note,))
    names = ", ".join([*mesh.point_data, *of_cells])[:300] or "no array"
    wanted = f"no tensor called {array}" if array else "no stress tensor; name one with --array"
    raise DataError(f"it has {wanted}. It holds {names}")


def write_vtu(field: StressField, arrays: Arrays, path: Path) -> None:
    """The field's mesh, or else its bare points, with one value of each array for each stress."""
    if field.points_mm is None:
        raise DataError("a VTU needs the points' coordinates")
    cells = list(field.cells) or [("vertex", np.arange(len(field.points_mm))[:, None])]
    mesh = meshio.Mesh(field.points_mm, cells)
    if field.on_cells:
        ends = np.cumsum([len(rows) for _, rows in cells])[:-1]
        mesh.cell_data = {name: np.split(values, ends) for name, values in arrays.items()}
    else:
        mesh.point_data = dict(arrays)
    meshio.vtu.write(path, mesh)


def _tensors(path: Path, arrays: Arrays, wanted: str | None) -> tuple[Floats, str] | None:
    pattern = re.compile(rf"(?i){re.escape(wanted)}([ _.-]*\d+)?") if wanted else _STRESS
    names = [
        name
        for name, values in arrays.items()
        if values.ndim == 2 and values.shape[1] in _ORDERS and pattern.fullmatch(name[:200])
    ]
    names = [wanted] if wanted in names and wanted else names
    if not names:
        return None
    stems = {name: name.rstrip("0123456789") for name in names}
    if len(set(stems.values())) > 1:
        raise DataError(f"the stress could be {' or '.join(names)[:300]}; name one with --array")
    names.sort(key=lambda name: int(name[len(stems[name]) :] or 0))
    named = _named_order(path, names[0])
    steps = [arrays[name][:, named or _ORDERS[arrays[name].shape[1]]] for name in names]
    order = "by its components' names" if named else "in VTK's order"
    return np.stack(steps, axis=1).astype(
        float
    ), f"The stress is {', '.join(names)[:300]}, {order}."


def _named_order(path: Path, name: str) -> list[int] | None:
    """meshio drops the components' names, which may give another order than VTK's."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        at = text.find(f' Name="{name}"'.encode())
        tag = text[text.rfind(b"<", 0, at) : text.find(b">", at)] if at >= 0 else b""
    found = re.findall(r'ComponentName(\d)="([^"]*)"', tag.decode(errors="replace"))
    places = {component_of(label): int(index) for index, label in found}
    order = [places.get(component, -1) for component in range(6)]
    return order if min(order) >= 0 and max(order) < len(found) else None


def _components(arrays: Arrays) -> tuple[Floats, str] | None:
    """Six arrays of one number each, such as S11 to S23."""
    names = {component_of(name): name for name, each in arrays.items() if each.size == len(each)}
    if not names.keys() >= set(range(6)):
        return None
    stress = np.column_stack([arrays[names[at]] for at in range(6)]).astype(float)
    return stress[:, None], f"The stress is {', '.join(names[at] for at in range(6))}."
