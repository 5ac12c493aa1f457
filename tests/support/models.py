"""Small finite-element results for tests, written as their programs write them."""

import numpy as np


def frd_text(points, elements, steps, digits=2):
    """`points` and each step map a node to its numbers; an element is its type and its nodes."""

    def number(value):
        mantissa, exponent = f"{value:.5E}".split("E")
        return f"{mantissa}E{int(exponent):+0{digits + 1}d}".rjust(12)

    def rows(values):
        return [f" -1{node:10d}" + "".join(map(number, row)) for node, row in values.items()]

    lines = ["    1C", f"    2C{len(points):30d}{1:38d}", *rows(points), " -3"]
    lines.append(f"    3C{len(elements):30d}{1:38d}")
    for label, (kind, nodes) in enumerate(elements, 1):
        lines.append(f" -1{label:10d}{kind:5d}    0    1")
        cells = [f"{node:10d}" for node in nodes]
        lines += [" -2" + "".join(cells[at : at + 10]) for at in range(0, len(cells), 10)]
    lines.append(" -3")
    for step in steps:
        lines += [
            f"  100CL  101 1.000000000{len(step):12d}{0:22d}    1{1:12d}",
            " -4  STRESS      6    1",
        ]
        lines += [
            f" -5  {name}         1    4" for name in ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX")
        ]
        lines += [*rows(step), " -3"]
    return "\n".join([*lines, " 9999", ""])


def report_text(names, rows, frame=1, region="PART-1-1"):
    def line(cells):
        return "".join(f"{cell:>16}" for cell in cells)

    return "\n".join(
        [
            "Field Output Report, written today",
            "   Step: Step-1",
            f"   Frame: Increment {frame}",
            f"Field Output reported at nodes for part: {region}\n",
            line(names),
            line(["", *["@Loc 1"] * (len(names) - 1)]),
            "-" * 16 * len(names),
            *map(line, rows),
            "\n  Minimum          1.          2.\n      At Node          4          5\n\n",
        ]
    )


def plate_with_a_hole(radius_mm=2, rings=60, spokes=46):
    """Kirsch's solution for 100 MPa along x: the points, the quadrilaterals and the stress."""
    r, angle = np.meshgrid(
        np.geomspace(1, 3, rings), np.linspace(0, np.pi / 2, spokes), indexing="ij"
    )
    a, b = 1 / r**2, 1.5 / r**4
    cos_2, cos_4, sin_2, sin_4 = (f(n * angle) for f in (np.cos, np.sin) for n in (2, 4))
    stress = np.zeros((*r.shape, 6))
    stress[..., 0] = 1 - a * (1.5 * cos_2 + cos_4) + b * cos_4
    stress[..., 1] = -a * (0.5 * cos_2 - cos_4) - b * cos_4
    stress[..., 3] = -a * (0.5 * sin_2 + sin_4) + b * sin_4
    points = radius_mm * np.stack([r * np.cos(angle), r * np.sin(angle), 0 * r], axis=-1)
    at = np.arange(r.size).reshape(r.shape)
    quads = np.stack([at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]], axis=-1)
    return points.reshape(-1, 3), quads.reshape(-1, 4), 100 * stress.reshape(-1, 6)
