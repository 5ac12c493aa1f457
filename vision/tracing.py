"""Following the best path along a line, from a seed to where the line gives out."""

import itertools
from dataclasses import dataclass

import cv2
import numpy as np

from vision.evidence import Evidence
from vision.geometry import Array, sampled
from vision.seeds import Seed

FLANK_PX = 4
_MARGIN_PX = 40
_SIDE_PX = 18
_NOISE_LEVELS = 2.0
# In units of one pixel's full score: the cost of a sideways step, and the longest gap to bridge.
_BEND = 0.25
_GAP = 14
_GLARING = 3
_BATCH = 16


@dataclass(frozen=True)
class Trace:
    """A path with one point for each pixel along the seed's direction."""

    path: Array
    sign: int
    strength: float
    cut_off: tuple[bool, bool]
    """Whether each end ran into the edge of the searchable region, or into a notch."""


def trace(evidence: Evidence, seed: Seed, faintest: float) -> Trace | None:
    """Follow the line while its contrast is above the share `faintest` of the seed's.

    The window is widened for as long as the path runs into its sides.
    """
    local = seed.points @ seed.axes.T
    low = np.floor(local.min(axis=0) - (_MARGIN_PX, _SIDE_PX))
    high = np.ceil(local.max(axis=0) + np.array((_MARGIN_PX, _SIDE_PX)))
    for _ in range(8):
        along, across = (np.arange(low[axis], high[axis] + 1) for axis in (0, 1))
        grid = along[:, None, None] * seed.axes[0] + across[None, :, None] * seed.axes[1]
        found = _trace_window(evidence, seed.sign, grid, np.rint(local - low).astype(int), faintest)
        if found is None:
            return None
        reached = found.path @ seed.axes.T
        room = np.array([_GAP + 2, FLANK_PX + 3])
        below, above = reached.min(axis=0) - low < room, high - reached.max(axis=0) < room
        if not (below.any() or above.any()):
            break
        step = np.maximum((high - low) / 2, _MARGIN_PX).round()
        low, high = low - below * step, high + above * step
    return found


def ridge(strip: Array) -> Array:
    """How far each pixel stands above the higher of its two flanks. An edge scores nothing."""
    response = np.zeros_like(strip)
    flanks = np.maximum(strip[:, : -2 * FLANK_PX], strip[:, 2 * FLANK_PX :])
    response[:, FLANK_PX:-FLANK_PX] = strip[:, FLANK_PX:-FLANK_PX] - flanks
    return response


def _trace_window(
    evidence: Evidence, sign: int, grid: Array, seeded: Array, faintest: float
) -> Trace | None:
    response = ridge(sign * sampled(evidence.new, grid))
    searchable = sampled(evidence.searchable, grid) > 127
    start, strength = _start(np.where(searchable, response, 0), seeded)
    if strength <= 0:
        return None
    alone = evidence.old is None
    level = np.maximum(_NOISE_LEVELS * sampled(evidence.noise, grid), faintest * strength)
    gain = np.clip(response / level - 1, -1, 1)
    # A small reward for the crest keeps the path on it where the gain is saturated.
    gain += 0.3 * np.clip(response / strength, 0, 1.5) * (gain > 0)
    # Nothing can be told on a mark far stronger than the crack, such as a notch's glaring rim.
    marks = np.abs(sampled(evidence.new if evidence.old is None else evidence.old, grid))
    hidden = cv2.dilate(marks, np.ones((3, 3), np.uint8)) > _GLARING * strength
    # A gap costs double, or any speck near a tip would be joined on.
    gain = np.where(hidden, -1, np.where(gain < 0, 2 * gain, gain))
    gain[~searchable] = -2 * _GAP

    back = _best_path(gain[start[0] :: -1], start[1])
    rows = np.r_[back[:0:-1], _best_path(gain[start[0] :], start[1])].astype(int)
    columns = np.arange(rows.size) + start[0] - (back.size - 1)
    if rows.size < 5:
        return None
    sideways = grid[0, 1] - grid[0, 0]
    path = grid[columns, rows] + _crest_offsets(response, columns, rows)[:, None] * sideways
    blocked = ~searchable | (hidden & alone)
    cells = np.column_stack([columns, rows])
    cut_off = _runs_into(blocked, cells[::-1]), _runs_into(blocked, cells)
    return Trace(path, sign, float(np.median(response[columns, rows])), cut_off)


def _runs_into(blocked: Array, cells: Array) -> bool:
    """Whether the path, carried on a little, meets a blocked cell."""
    heading = (cells[-1] - cells[-5]) / 4
    ahead = np.rint(cells[-1] + np.outer((2, 3), heading)).astype(int)
    column, row = np.clip(ahead, 0, np.array(blocked.shape) - 1).T
    return bool(blocked[column, row].any())


def _start(response: Array, seeded: Array) -> tuple[tuple[int, int], float]:
    """A typical point of the seed's crest, not a speck on it; and the crest's height."""
    rows = np.clip(seeded[:, 1:] + np.arange(-2, 3), 0, response.shape[1] - 1)
    near = np.zeros_like(response)
    near[seeded[:, :1], rows] = response[seeded[:, :1], rows]
    columns = np.unique(seeded[:, 0])
    crest = near[columns].max(axis=1)
    strength = float(np.median(crest))
    strong = columns[(crest >= strength) & (crest <= 2 * strength)]
    column = int(strong[strong.size // 2] if strong.size else columns[crest.argmax()])
    return (column, int(near[column].argmax())), strength


def _best_path(gain: Array, row: int) -> Array:
    """Dynamic programming from the first column; the path ends where its total is highest."""
    totals = np.full((len(gain), gain.shape[1] + 2), -np.inf, np.float32)
    totals[0, row + 1] = 0
    end = _add_up(totals, gain)
    rows = [int(totals[end].argmax())]
    total = totals.item
    for column in range(end - 1, -1, -1):
        at = rows[-1]
        up, level, down = total(column, at - 1), total(column, at), total(column, at + 1)
        rows.append(at if level >= max(up, down) - _BEND else at - 1 if up > down else at + 1)
    return np.array([row - 1 for row in reversed(rows)])


def _add_up(totals: Array, gain: Array) -> int:
    """Fill in the totals until they have fallen by a whole gap, and give the highest one's column.

    The time goes on calls, not on sums, so the tops are taken for a batch of columns at once.
    """
    above, level, below = totals[:, :-2], totals[:, 1:-1], totals[:, 2:]
    bend = np.full(gain.shape[1], _BEND, np.float32)
    steps = zip(above, level, below, level[1:], gain[1:], strict=False)
    best, end = 0.0, 0
    for first in range(1, len(gain), _BATCH):
        for up, last, down, now, gained in itertools.islice(steps, _BATCH):
            np.maximum(up, down, out=now)
            np.subtract(now, bend, out=now)
            np.maximum(now, last, out=now)
            np.add(now, gained, out=now)
        for column, top in enumerate(totals[first : first + _BATCH].max(axis=1).tolist(), first):
            if top > best:
                best, end = top, column
            elif top < best - _GAP:
                return end
    return end


def _crest_offsets(response: Array, columns: Array, rows: Array) -> Array:
    """From each whole row to the crest's smoothed position."""
    steps = np.arange(-2, 3)
    near = np.clip(rows[:, None] + steps, 0, response.shape[1] - 1)
    weights = np.maximum(response[columns[:, None], near], 0) ** 2 + 1e-12
    crest = rows + (weights * steps).sum(axis=1) / weights.sum(axis=1)
    smooth = np.convolve(np.pad(crest, 1, "edge"), (0.25, 0.5, 0.25), "valid")
    return np.asarray(smooth - rows)
