"""Findley's loops over planes: the search for the worst one, and the map of all.

The search is a branch and bound over three faces of a cube, which hold every plane's normal. The
value is a maximum of functions of the second degree in the normal, so within an angle δ of its
peak it falls by no more than 2δ² times the stresses' size. A cell whose centre is further below
the best than that cannot hold the peak, and is not divided.
"""

import math

from lifecalc.arrays import Floats
from lifecalc.compiling import Compilable
from lifecalc.multiaxial.plane_stresses import PARTS, Vector, Work, on_plane

CELLS = 8
"""Along a face's edge at first: 11.25°, and 1.4° after the last division."""
DIVISIONS = 3
MOST_CELLS = 3 * (CELLS << DIVISIONS) ** 2


def _normal(face: float, u: float, v: float) -> Vector:
    a, b = math.tan(u), math.tan(v)
    c = 1 / math.sqrt(1 + a * a + b * b)
    if face == 0:
        return c, a * c, b * c
    return (a * c, c, b * c) if face == 1 else (a * c, b * c, c)


def on_planes(
    history: Floats, sine: bool, normals: Floats, turns: int, work: Work, out: Floats
) -> None:
    """Each row of `out` takes a plane's shear amplitude and greatest normal stress."""
    for at in range(len(normals)):
        normal = (normals[at, 0], normals[at, 1], normals[at, 2])
        out[at, 0], out[at, 1] = on_plane(history, sine, normal, turns, work)


def search(
    stress: Floats,
    sine: bool,
    radii: Floats,
    k: float,
    circle: bool,
    work: Work,
    cells: Floats,
    out: Floats,
) -> None:
    """Each row of `out` takes a history's shear amplitude, normal stress and critical normal.

    `radii` bound each history's Mohr circles. `cells` is room for two levels of face, u, v, value.
    """
    for point in range(len(stress)):
        size, count = math.pi / 2 / CELLS, 3 * CELLS * CELLS
        for at in range(count):
            cells[0, at, 0] = at // (CELLS * CELLS)
            cells[0, at, 1] = (at // CELLS % CELLS + 0.5) * size - math.pi / 4
            cells[0, at, 2] = (at % CELLS + 0.5) * size - math.pi / 4
        best, shear_most, face, u, v = -1e300, 0.0, 0.0, 0.0, 0.0
        # After the divisions, a ring of trials closes in on the best plane.
        for level in range(DIVISIONS + 11):
            now, then = cells[level % 2], cells[1 - level % 2]
            turns = 0 if circle else 8 << min(max(level - 1, 0), 2)
            for at in range(count):
                normal = _normal(now[at, 0], now[at, 1], now[at, 2])
                shear, opening = on_plane(stress[point], sine, normal, turns, work)
                now[at, 3], shear_most = shear + k * opening, max(shear_most, shear)
                if now[at, 3] > best:
                    best, face, u, v = now[at, 3], now[at, 0], now[at, 1], now[at, 2]
                    out[point, 0], out[point, 1] = shear, opening
                    out[point, 2], out[point, 3], out[point, 4] = normal
            # δ² is at most 2/3 of size², and a rectangle that is off by ψ falls by ψ²/2.
            margin = 1.4 * size * size * (shear_most + k * radii[point])
            margin += shear_most * (math.pi / 4 / turns) ** 2 / 2 if turns else 0
            divided, size = 0, size / 2
            for at in range(count if level < DIVISIONS else 0):
                if now[at, 3] + margin > best:
                    for corner in range(4):
                        then[divided, 0] = now[at, 0]
                        then[divided, 1] = now[at, 1] + (corner // 2 - 0.5) * size
                        then[divided, 2] = now[at, 2] + (corner % 2 - 0.5) * size
                        divided += 1
            for trial in range(6 if level >= DIVISIONS else 0):
                then[divided, 0] = face
                then[divided, 1] = u + size * math.cos(trial * math.pi / 3 + level)
                then[divided, 2] = v + size * math.sin(trial * math.pi / 3 + level)
                divided += 1
            count = divided


ON_PLANES = Compilable(on_planes, *PARTS, patience_s=2.5, finite=True)
SEARCH = Compilable(search, _normal, *PARTS, patience_s=2.5, finite=True)
