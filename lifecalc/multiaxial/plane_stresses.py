"""The shear amplitude and the greatest normal stress on one plane."""

import math

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.multiaxial.step_loops import COS, PAIRS, SIN, Weights, ends, farthest, reach, resolve

Vector = tuple[float, float, float]
Work = tuple[Floats, Floats, Floats, Floats, Floats]
"""Room for two shear stresses and the normal stress at each step, and for `reach`."""


def new_work(steps: int) -> Work:
    return np.empty(steps), np.empty(steps), np.empty(steps), np.empty(len(COS)), np.empty(len(COS))


def on_plane(
    history: Floats, sine: bool, normal: Vector, turns: int, work: Work
) -> tuple[float, float]:
    """The shear amplitude is that of the best of `turns` rectangles or, with none, of the circle.

    A `sine` history is three tensors: the weights of cos ωt and sin ωt, and the mean.
    """
    xs, ys, openings, highs, lows = work
    x, y, z = normal
    # Two directions in the plane, with no special case at a pole.
    sign = 1.0 if z >= 0 else -1.0
    a = -1 / (sign + z)
    resolve(history, _weights(normal, (1 + sign * x * x * a, sign * x * y * a, -sign * x)), xs)
    resolve(history, _weights(normal, (x * y * a, sign + y * y * a, -y)), ys)
    greatest = resolve(history, _weights(normal, normal), openings)
    if sine:
        return _ellipse(xs, ys, turns == 0), openings[2] + math.hypot(openings[0], openings[1])
    return _rectangle(xs, ys, turns, highs, lows) if turns else _circle(xs, ys), greatest


def _weights(normal: Vector, direction: Vector) -> Weights:
    (x, y, z), (u, v, w) = normal, direction
    return x * u, y * v, z * w, x * v + y * u, x * w + z * u, y * w + z * v


def _longest(along: float, across: float, skew: float) -> float:
    """The root of the greater eigenvalue of [[along, skew], [skew, across]]."""
    half = (along - across) / 2
    return math.sqrt((along + across) / 2 + math.sqrt(half * half + skew * skew))


def _rectangle(xs: Floats, ys: Floats, turns: int, highs: Floats, lows: Floats) -> float:
    """Half the diagonal of the largest rectangular hull."""
    reach(xs, ys, 2 * turns, highs, lows)
    best, chosen = 0.0, 0
    for side in range(0, 2 * turns, 2):
        one, other = highs[side] - lows[side], highs[side + 1] - lows[side + 1]
        if one * one + other * other > best:
            best, chosen = one * one + other * other, side
    # Turn the best one to where the four points that it touches make it largest.
    front, back = ends(xs, ys, COS[chosen], SIN[chosen])
    left, right = ends(xs, ys, -SIN[chosen], COS[chosen])
    ax, ay = xs[front] - xs[back], ys[front] - ys[back]
    bx, by = xs[left] - xs[right], ys[left] - ys[right]
    return _longest(ax * ax + by * by, ay * ay + bx * bx, ax * ay - bx * by) / 2


def _circle(xs: Floats, ys: Floats) -> float:
    """The smallest circle's radius: the farthest point joins the rim until none is outside."""
    rim = (0, 0, 0)
    x, y, held, least = xs[0], ys[0], 0.0, 1e300
    for _ in range(64):
        far, new = farthest(xs, ys, x, y)
        least = min(least, far)
        if far <= held * (1 + 1e-10):
            break
        old, held = rim, 1e300
        for first in range(3):
            for second in range(first, 3):
                ax, ay = xs[old[first]] - xs[new], ys[old[first]] - ys[new]
                bx, by = xs[old[second]] - xs[new], ys[old[second]] - ys[new]
                a, b, cross = ax * ax + ay * ay, bx * bx + by * by, 2 * (ax * by - ay * bx)
                cx, cy = ax / 2, ay / 2
                if abs(cross) > 1e-9 * (a + b):
                    cx, cy = (by * a - ay * b) / cross, (ax * b - bx * a) / cross
                square = cx * cx + cy * cy
                for step in old:
                    dx, dy = xs[step] - xs[new] - cx, ys[step] - ys[new] - cy
                    square = max(square, dx * dx + dy * dy)
                if square < held:
                    held, x, y = square, xs[new] + cx, ys[new] + cy
                    rim = (new, old[first], old[second])
    return math.sqrt(least)


def _ellipse(xs: Floats, ys: Floats, circle: bool) -> float:
    """From two conjugate half diameters. Every rectangle round an ellipse has the same diagonal."""
    one, other = xs[0] * xs[0] + ys[0] * ys[0], xs[1] * xs[1] + ys[1] * ys[1]
    if not circle:
        return math.sqrt(one + other)
    return _longest(one, other, xs[0] * xs[1] + ys[0] * ys[1])


PARTS = (on_plane, _weights, _longest, _rectangle, _circle, _ellipse, *PAIRS)
