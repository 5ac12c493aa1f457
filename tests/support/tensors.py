"""Plain references for the multiaxial criteria, which share no code with them."""

import numpy as np


def matrices(stress):
    return np.asarray(stress)[..., [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]


def rotated(stress, rotation):
    return (rotation @ matrices(stress) @ rotation.T)[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]


def findley_on_a_grid(history, k, step_deg=1):
    """Every plane and every turn of the rectangle, in steps of `step_deg`."""
    angles = np.radians(np.arange(0, 180, step_deg))
    turns, tensors, best = len(angles) // 2, matrices(history), -np.inf
    sides = np.array([np.cos(angles), np.sin(angles)]).T
    cos, sin, zero = np.cos(angles), np.sin(angles), np.zeros_like(angles)
    for theta in angles:
        normal = np.array([np.sin(theta) * cos, np.sin(theta) * sin, zero + np.cos(theta)])
        down = np.array([np.cos(theta) * cos, np.cos(theta) * sin, zero - np.sin(theta)])
        traction = tensors @ normal
        path = np.stack([(traction * axis).sum(axis=1) for axis in (down, [-sin, cos, zero])], 1)
        halves = np.ptp(sides @ path, axis=0) / 2
        shear = np.sqrt((halves[:turns] ** 2 + halves[turns:] ** 2).max(axis=0))
        best = max(best, (shear + k * (traction * normal).sum(axis=1).max(axis=0)).max())
    return best
