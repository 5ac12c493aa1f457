"""The smallest ball round each of many paths, in any number of dimensions.

This is Wolfe's active-set method on the dual problem, for all paths at once. The centre is a
weighted mean of the few points on the sphere. The farthest point joins them, and one whose weight
would turn negative leaves.
"""

import numpy as np
from numpy.typing import NDArray

from lifecalc.arrays import Floats

_TOLERANCE = 1e-11
# Keeps the equations solvable when the points on the sphere lie in one plane.
_RIDGE = 1e-13
_MOST_STEPS = 500


def smallest_ball(paths: Floats) -> tuple[Floats, Floats]:
    """The centres and radii for `paths` of shape (paths, steps, dimensions)."""
    origin = paths.mean(axis=1, keepdims=True)
    scale = np.abs(paths - origin).max(axis=(1, 2), keepdims=True)
    points = (paths - origin) / np.where(scale > 0, scale, 1)
    slots = paths.shape[2] + 2
    support, weights = np.zeros((len(paths), slots, paths.shape[2])), np.zeros((len(paths), slots))
    support[:, 0], weights[:, 0] = points[:, 0], 1
    live, balanced = np.arange(len(paths)), np.ones(len(paths), bool)
    for _ in range(_MOST_STEPS):
        centres = np.einsum("ps,psd->pd", weights[live], support[live])[:, None]
        squares = ((points[live] - centres) ** 2).sum(axis=2)
        held = (weights[live] * ((support[live] - centres) ** 2).sum(axis=2)).sum(axis=1)
        going = ~balanced | (squares.max(axis=1) > held + _TOLERANCE)
        live, balanced, farthest = live[going], balanced[going], squares.argmax(axis=1)[going]
        if not len(live):
            break
        used = weights[live] > 0
        free = weights[live].argmin(axis=1)[balanced]
        support[live[balanced], free] = points[live[balanced], farthest[balanced]]
        used[balanced, free] = True
        weights[live], balanced = _step(support[live], weights[live], used)
    centres = np.einsum("ps,psd->pd", weights, support)[:, None] * scale + origin
    return centres[:, 0], np.linalg.norm(paths - centres, axis=2).max(axis=1)


def _step(
    support: Floats, weights: Floats, used: NDArray[np.bool_]
) -> tuple[Floats, NDArray[np.bool_]]:
    """Towards the centre that is equally far from the used points; and whether it was reached."""
    count, slots = used.shape
    points = support * used[..., None]
    system = np.zeros((count, slots + 1, slots + 1))
    system[:, :-1, :-1] = 2 * points @ points.swapaxes(1, 2)
    system[:, range(slots), range(slots)] += np.where(used, _RIDGE, 1)
    system[:, -1, :-1] = system[:, :-1, -1] = used
    sides = np.column_stack([(points**2).sum(axis=2), np.ones(count)])
    wanted = np.linalg.solve(system, sides[..., None])[:, :-1, 0] * used
    room = np.divide(weights, weights - wanted, out=np.ones_like(weights), where=wanted < 0)
    share = room.min(axis=1, keepdims=True)
    moved = np.where((room == share) & (wanted < 0), 0, weights + share * (wanted - weights))
    return moved / moved.sum(axis=1, keepdims=True), share[:, 0] == 1
