"""The passes over a history's steps on one plane, each in two forms.

The NumPy form lets one history of any length run uncompiled. Compiled, the loop stands in for it,
and allocates nothing.
"""

import math

import numpy as np

from lifecalc.arrays import Floats

# The rectangle's sides, in pairs, and so ordered that the first 8, 16 or 32 pairs are even.
_TURNS = [int(f"{index:05b}"[::-1], 2) * math.pi / 64 for index in range(32)]
_SIDES = np.array([(turn, turn + math.pi / 2) for turn in _TURNS]).ravel()
COS, SIN = np.cos(_SIDES), np.sin(_SIDES)
_PIECE = 4096

Weights = tuple[float, float, float, float, float, float]


def resolve(history: Floats, weights: Weights, out: Floats) -> float:
    """One component of the stress on the plane at each step. Returns the greatest."""
    return float(np.matmul(history, weights, out=out).max())


def _resolve(history: Floats, weights: Weights, out: Floats) -> float:
    greatest = -1e300
    for step in range(len(history)):
        total = 0.0
        for component in range(6):
            total += history[step, component] * weights[component]
        out[step], greatest = total, max(greatest, total)
    return greatest


def reach(xs: Floats, ys: Floats, sides: int, highs: Floats, lows: Floats) -> None:
    """The path's highest and lowest reach along each of the first `sides` directions."""
    highs[:], lows[:] = -np.inf, np.inf
    for at in range(0, len(xs), _PIECE):
        along = COS[:sides, None] * xs[at : at + _PIECE] + SIN[:sides, None] * ys[at : at + _PIECE]
        np.maximum(highs[:sides], along.max(axis=1), out=highs[:sides])
        np.minimum(lows[:sides], along.min(axis=1), out=lows[:sides])


def _reach(xs: Floats, ys: Floats, sides: int, highs: Floats, lows: Floats) -> None:
    for side in range(sides):
        highs[side] = lows[side] = xs[0] * COS[side] + ys[0] * SIN[side]
    for step in range(1, len(xs)):
        x, y = xs[step], ys[step]
        for side in range(sides):
            along = x * COS[side] + y * SIN[side]
            highs[side] = along if along > highs[side] else highs[side]
            lows[side] = along if along < lows[side] else lows[side]


def ends(xs: Floats, ys: Floats, cos: float, sin: float) -> tuple[int, int]:
    """The path's foremost and hindmost step in one direction."""
    along = xs * cos + ys * sin
    return int(along.argmax()), int(along.argmin())


def _ends(xs: Floats, ys: Floats, cos: float, sin: float) -> tuple[int, int]:
    high = low = xs[0] * cos + ys[0] * sin
    front = back = 0
    for step in range(1, len(xs)):
        along = xs[step] * cos + ys[step] * sin
        if along > high:
            high, front = along, step
        if along < low:
            low, back = along, step
    return front, back


def farthest(xs: Floats, ys: Floats, x: float, y: float) -> tuple[float, int]:
    """The greatest squared distance from a point, and its step."""
    squares = (xs - x) ** 2 + (ys - y) ** 2
    step = int(squares.argmax())
    return float(squares[step]), step


def _farthest(xs: Floats, ys: Floats, x: float, y: float) -> tuple[float, int]:
    far, found = 0.0, 0
    for step in range(len(xs)):
        square = (xs[step] - x) * (xs[step] - x) + (ys[step] - y) * (ys[step] - y)
        if square > far:
            far, found = square, step
    return far, found


PAIRS = ((resolve, _resolve), (reach, _reach), (ends, _ends), (farthest, _farthest))
