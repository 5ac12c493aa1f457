"""Places that may lie on a crack: thin, long patches of change."""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.evidence import Evidence
from vision.geometry import Array, chord, normal, unit

MAX_SEEDS = 12
_THRESHOLD = 3.0
_MIN_AREA_PX = 14
_MIN_SLENDERNESS = 2.5
_MAX_PATCHES = 60


@dataclass(frozen=True)
class Seed:
    """`points` lie on the line, and `sign` is −1 for a dark one and 1 for a bright one."""

    points: Array
    direction: Array
    sign: int

    @classmethod
    def along(cls, path: Array, sign: int) -> "Seed":
        direction = unit(path[-1] - path[0]) if chord(path) else np.array([1.0, 0])
        return cls(path, direction, sign)

    @property
    def axes(self) -> Array:
        return np.array([self.direction, normal(self.direction)])


def find_seeds(evidence: Evidence, within: Array | None = None) -> list[Seed]:
    """The strongest first."""
    region = evidence.searchable
    if evidence.uncovered is not None:
        region = region & ~evidence.uncovered
    if within is not None:
        region = region & within[:: evidence.scale, :: evidence.scale]
    score = cv2.divide(evidence.detail, evidence.noise)
    ranked: list[tuple[float, Seed]] = []
    for sign in (-1, 1):
        side = cv2.CMP_GT if sign > 0 else cv2.CMP_LT
        mask = cv2.compare(score, np.array(sign * _THRESHOLD), side) & region
        outlines, _ = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
        for outline in sorted(outlines, key=len, reverse=True)[:_MAX_PATCHES]:
            if len(outline) >= _MIN_AREA_PX and (found := _seed(outline, score, sign)):
                ranked.append(found)
    ranked.sort(key=lambda pair: -pair[0])
    return [seed for _, seed in ranked[:MAX_SEEDS]]


def _seed(outline: Array, score: Array, sign: int) -> tuple[float, Seed] | None:
    x, y, width, height = cv2.boundingRect(outline)
    inside = np.zeros((height, width), np.uint8)
    cv2.drawContours(inside, [outline], 0, (1,), cv2.FILLED, offset=(-x, -y))
    values = sign * score[y : y + height, x : x + width]
    rows, columns = np.nonzero(inside & (values > _THRESHOLD))
    if rows.size < _MIN_AREA_PX:
        return None
    points = np.column_stack([columns + x, rows + y]).astype(float)
    spreads, directions = np.linalg.eigh(np.cov(points.T))
    if spreads[1] < _MIN_SLENDERNESS**2 * (spreads[0] + 0.1):
        return None
    return float(values[rows, columns].sum()), Seed(points, directions[:, 1], sign)
