"""Telling a crack from a hair, a scratch or the rim of a drop: only a crack grows from its tips."""

from dataclasses import replace

import numpy as np

from vision.crack import Crack
from vision.geometry import Array, distances, resampled

ADVANCES_TO_CONFIRM = 2
_MOST_ADVANCES = 8
MIN_ADVANCE_PX = 4
_ON_PATH_PX = 2.5
_MAX_RETREAT_PX = 4
# A smear fades out, so that where it ends is chance; a crack has tips.
_MAX_SPREAD_PX = 3.5


def inherit(crack: Crack, parents: list[Crack], lost_lines: int) -> Crack:
    """Hand the history of what was seen before on to the line that it has become.

    An advance counts when a tip with clean surface ahead of it has moved on and has that again,
    and the line still runs through all that it was. One that retreats starts from nothing.
    The more lines have come and gone on this surface, the more advances it takes.
    """
    if not parents:
        return crack
    eldest = max(parents, key=lambda parent: (parent.confirmed, parent.advances, parent.length_px))
    crack = _facing_like(crack, eldest)
    if eldest.confirmed:
        return replace(crack, confirmed=True, advances=eldest.advances)
    if max(crack.spreads_px) > _MAX_SPREAD_PX or max(eldest.spreads_px) > _MAX_SPREAD_PX:
        return crack
    path = crack.points
    if np.mean(distances(resampled(eldest.points, 2), path) <= _ON_PATH_PX) < 0.85:
        return crack
    anchors, advances = list(crack.anchors), eldest.advances
    for end, anchor in enumerate(eldest.anchors):
        if anchor is None:
            continue
        way = _advance_px(path[::-1] if end == 0 else path, np.array(anchor))
        if way < -_MAX_RETREAT_PX:
            return crack
        spread = np.hypot(crack.spreads_px[end], eldest.spreads_px[end])
        if crack.anchors[end] and way >= max(MIN_ADVANCE_PX, 2.5 * spread):
            advances += 1
        else:
            anchors[end] = anchor
    # A line that comes in from outside the picture is far more often an edge than a crack.
    needed = min(ADVANCES_TO_CONFIRM + lost_lines // 2, _MOST_ADVANCES)
    confirmed = advances >= needed * (1 if crack.in_view else 2)
    return replace(crack, anchors=(anchors[0], anchors[1]), advances=advances, confirmed=confirmed)


def _advance_px(path: Array, anchor: Array) -> float:
    """How far the path's last point lies beyond `anchor`; negative if it falls short of it."""
    way = float(np.hypot(*(path[-1] - anchor)))
    outwards = np.hypot(*(path[-1] - path[0])) >= np.hypot(*(anchor - path[0]))
    on_path = distances(anchor[None], path)[0] <= _ON_PATH_PX
    return way if outwards and on_path else -way


def _facing_like(crack: Crack, other: Crack) -> Crack:
    ours, theirs = (each.points[-1] - each.points[0] for each in (crack, other))
    if ours @ theirs >= 0:
        return crack
    return replace(
        crack, path=crack.path[::-1], spreads_px=crack.spreads_px[::-1], anchors=crack.anchors[::-1]
    )
