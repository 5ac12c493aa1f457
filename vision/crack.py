"""Cracks and readings: the values that a measurement gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from vision.geometry import NO_TILT, Array, Tilt, chord, flattened, unit

Point = tuple[float, float]
Status = Literal["reference", "no_crack", "unconfirmed", "crack", "out_of_view", "unusable"]

MODEL_SPREAD_PX = 0.2
"""Added to each tip's spread, so that no tip counts as certain: no drawing is quite like steel."""


@dataclass(frozen=True)
class Crack:
    """One crack, from tip to tip, in the reference picture's pixels.

    It is `confirmed` once it has been seen to grow. Until then `advances` counts the steps of
    its tips, and `anchors` are where each tip last stood with clean surface ahead of it.
    """

    path: tuple[Point, ...]
    bright: bool
    spreads_px: tuple[float, float]
    in_view: bool = True
    confirmed: bool = False
    advances: int = 0
    anchors: tuple[Point | None, Point | None] = (None, None)

    @property
    def points(self) -> Array:
        return np.array(self.path)

    @property
    def length_px(self) -> float:
        return math.dist(self.path[0], self.path[-1])

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Crack":
        return cls(**{key: _tuples(value) for key, value in data.items()})


@dataclass(frozen=True)
class Measurement:
    """One frame's result. `uncertainty_mm` is half of a 95 % interval.

    `cracks` are those that make up the length; `suspects` are other new lines, still watched.
    `transform` takes the reference's pixels to this frame's. After a frame that is `re_aimed`,
    go on with `Reference.after` it.
    """

    status: Status
    length_mm: float | None
    uncertainty_mm: float | None = None
    reason: str = ""
    cracks: tuple[Crack, ...] = ()
    suspects: tuple[Crack, ...] = ()
    transform: tuple[tuple[float, ...], ...] = ((1, 0, 0), (0, 1, 0))
    re_aimed: bool = False
    lost_lines: int = 0
    """How many suspects have vanished so far."""

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Measurement":
        lists = {key: tuple(map(Crack.from_json, data[key])) for key in ("cracks", "suspects")}
        values: dict[str, Any] = {key: _tuples(value) for key, value in data.items()} | lists
        return cls(**values)


def surface_length_px(cracks: Sequence[Crack], tilt: Tilt = NO_TILT) -> tuple[float, float]:
    """2b and its standard deviation.

    Separate cracks add up. Cracks that overlap along the longest one's direction count once,
    from one outer tip to the other.
    """
    longest = max(cracks, key=lambda crack: crack.length_px).points
    direction = unit(longest[-1] - longest[0])
    spans = sorted(
        sorted(
            (float(np.dot(crack.path[end], direction)), crack.path[end], crack.spreads_px[end])
            for end in (0, -1)
        )
        for crack in cracks
    )
    groups = [spans[0]]
    for first, last in spans[1:]:
        if first[0] <= groups[-1][1][0]:
            groups[-1] = [groups[-1][0], max(groups[-1][1], last)]
        else:
            groups.append([first, last])
    length = sum(chord(flattened([first[1], last[1]], tilt)) for first, last in groups)
    variance = sum(tip[2] ** 2 + MODEL_SPREAD_PX**2 for group in groups for tip in group)
    return length, math.sqrt(variance)


def edge_gap_px(cracks: Sequence[Crack], edges_px: Sequence[float], tilt: Tilt = NO_TILT) -> float:
    """From the nearest tip to a notch edge, each at its x; negative once a tip is past one."""
    return min(
        inwards * math.copysign(chord(flattened([(x, y), (edge, y)], tilt)), x - edge)
        for x, y in (crack.path[end] for crack in cracks for end in (0, -1))
        for edge, inwards in zip(edges_px, (1, -1), strict=True)
    )


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
