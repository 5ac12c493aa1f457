"""The surface path: a line that stays at right angles to the first principal stress.

It follows the stress of the uncracked bar, so it holds best while the crack is short.
"""

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.notch.field import Patch
from lifecalc.notch.tensors import as_matrix

_MAX_STEPS = 300
_FADED = 0.25
"""The path ends where σ1 has fallen to this share of the site's."""


def crack_path(patches: list[Patch], patch: Patch, place: Floats, diameter_mm: float) -> Floats:
    """From end to end, through `place` on `patch`. `patches` are that face's four quarters."""
    quarters = {each.quarter: each for each in patches}
    ahead, _ = _direction(patch, place, np.array([0.01, 1, 0.001]))
    back, forth = (_half(quarters, patch, place, side * ahead, diameter_mm) for side in (-1, 1))
    return np.array([*back[::-1], patch.surface(place)[:3], *forth])


def _half(
    quarters: dict[tuple[int, int], Patch],
    patch: Patch,
    place: Floats,
    ahead: Floats,
    longest_mm: float,
) -> list[Floats]:
    points: list[Floats] = []
    least, length_mm = _FADED * _direction(patch, place, ahead)[1], 0.0
    for _ in range(_MAX_STEPS):
        ahead, stress = _direction(patch, place, ahead)
        if stress < least or length_mm >= longest_mm:
            break
        rate = _rate(patch, place, ahead)
        step_mm = 1 / max(3 * float(np.abs(rate).max()), 100 / longest_mm)
        middle = np.clip(place + step_mm / 2 * rate, 0, patch.last)
        rate = _rate(patch, middle, _direction(patch, middle, ahead)[0])
        aim, before = place + step_mm * rate, patch.surface(place)[:3]
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = (np.clip(aim, 0, patch.last) - place) / (aim - place)
        # The step stops at the first edge, unless it only grazes that edge.
        leaves = np.abs(np.clip(aim, 0, patch.last) - aim) > 1e-3
        share = shares[leaves].min(initial=1)
        place, edges = (
            np.clip(place + share * (aim - place), 0, patch.last),
            leaves & (shares <= share),
        )
        points.append(patch.surface(place)[:3])
        length_mm += float(np.linalg.norm(points[-1] - before))
        for axis in np.flatnonzero(edges):
            # Over a plane of symmetry the path goes on in the next quarter; any other edge ends it.
            inside = place + np.eye(2)[axis] * np.sign(place - aim) / 2
            on, off = (np.abs(patch.surface(at)[1:3]) < 1e-9 * longest_mm for at in (place, inside))
            if not np.any(on & ~off):
                return points
            y, z = np.where(on & ~off, -1, 1) * patch.quarter
            patch = quarters[y, z]
    return points


def _direction(patch: Patch, place: Floats, before: Floats) -> tuple[Floats, float]:
    """The unit vector along the crack that is nearer to `before`, and σ1."""
    values = patch.surface(place)
    stresses, axes = np.linalg.eigh(as_matrix(values[6:]))
    along = np.cross(values[3:6], axes[:, -1])
    along /= max(float(np.linalg.norm(along)), 1e-12)
    return (along if along @ before >= 0 else -along), float(stresses[-1])


def _rate(patch: Patch, place: Floats, direction: Floats) -> Floats:
    """Rows and columns for each millimetre in this direction."""
    tangents = np.column_stack([patch.surface(place, nu=nu)[:3] for nu in ((1, 0), (0, 1))])
    return np.asarray(np.linalg.lstsq(tangents, direction, rcond=1e-6)[0])
