"""Placing a tip from the way the crack's contrast dies out along its path."""

import math

import numpy as np

from vision.evidence import Evidence
from vision.geometry import Array, normal, resampled, sampled, unit

_BEHIND_PX, _AHEAD_PX = 26, 12
_STEP_PX = 0.125
# Past the place of half contrast, the tip lies this many times as far as the place of a quarter:
# 4/3 for the square-root opening of an elastic crack, and 2 for a wedge.
_REACH, _REACH_SPREAD = 1.65, 0.25
_UNSEEN_PX = 1
# Of the visible length: a crack that is all wedge has a sixth. More is a scratch that it runs into.
_LONGEST_TAPER = 1 / 6
_ACROSS = np.arange(-5, 6)
_CROSS_WEIGHTS = np.array([-0.25, -0.25, 0, 0.06, 0.25, 0.38, 0.25, 0.06, 0, -0.25, -0.25])


def cross_sections(image: Array, path: Array, across: Array = _ACROSS) -> Array:
    """One row for each point of the path, sampled at right angles to the path's chord."""
    sideways = normal(unit(path[-1] - path[0]))
    return sampled(image, path[:, None] + across[None, :, None] * sideways)


def contrast_along(image: Array, path: Array) -> Array:
    """The line's contrast against its flanks, at each point."""
    return np.asarray(cross_sections(image, path) @ _CROSS_WEIGHTS)


def place_tip(evidence: Evidence, path: Array, sign: int) -> tuple[Array, float]:
    """The path with its last end moved to the tip, and that tip's standard deviation in pixels.

    A blunt crack ends where its contrast has halved. One that tapers goes on unseen for a while;
    how far shows in the way from half to a quarter of its contrast, beyond what blur explains.
    """
    path = resampled(path)
    behind = min(_BEHIND_PX, max(len(path) // 2, 4), len(path) - 1)
    heading = unit(path[-2] - path[max(-12, -len(path))])
    line = np.vstack([path[-behind - 1 :], path[-1] + np.outer(range(1, _AHEAD_PX + 1), heading)])
    steps = np.arange(len(line)) - behind
    profile = sign * contrast_along(evidence.new, line)
    body = max(float(np.percentile(profile[: behind + 1], 65)), 1e-9)

    half, quarter, tenth = (_falls_to(share, steps, profile / body) for share in (0.5, 0.25, 0.1))
    blur = 0.674 * _blur_px(evidence.new, path[-behind - 1 :], sign)
    fade = max(quarter - half, blur)
    taper = min(fade - blur**2 / fade, _LONGEST_TAPER * max(len(path) + half, 0))
    # A dip, as at a pit, looks like a long taper; but no tip lies far past all sign of the crack.
    place = min(half + _REACH * taper, tenth + _UNSEEN_PX, _AHEAD_PX)
    noise = float(np.median(sampled(evidence.noise, line[None]))) / body
    # Noise moves each crossing by its size over the profile's slope, which is 0.25 / fade.
    spread = math.hypot(_REACH_SPREAD * taper, 4 * noise * fade)

    tip = [np.interp(place, steps, line[:, axis]) for axis in (0, 1)]
    kept = path[: max(len(path) + min(math.floor(place), 0), 1)]
    return np.vstack([kept, tip]), spread


def is_free(evidence: Evidence, path: Array, sign: int) -> bool:
    """Whether the line really ends at the path's last point, and does not just turn aside."""
    heading = unit(path[-1] - path[max(-8, -len(path))])
    turns = np.arctan2(heading[1], heading[0]) + np.radians(np.arange(-105, 106, 10))
    fan = path[-1] + np.array([5.0, 7.0])[:, None, None] * np.column_stack(
        [np.cos(turns), np.sin(turns)]
    )
    if not sampled(evidence.searchable, fan).all():
        return False
    behind = resampled(path)[-_BEHIND_PX:]
    strength = np.percentile(sign * sampled(evidence.detail, behind[None]), 65)
    ahead = (sign * sampled(evidence.detail, fan)).max(axis=1).min()
    return bool(ahead < max(0.25 * strength, 2.5 * np.median(sampled(evidence.noise, fan))))


def _falls_to(share: float, steps: Array, profile: Array) -> float:
    """Where the profile falls through `share` for good, whatever its dips and specks."""
    fine = np.arange(steps[0], steps[-1], _STEP_PX)
    excess = np.clip(np.interp(fine, steps, profile) - share, -0.2, 0.3)
    return float(fine[np.cumsum(excess).argmax()] + _STEP_PX / 2)


def _blur_px(image: Array, path: Array, sign: int) -> float:
    """Near its tip a crack is thin, so its apparent width is the picture's blur."""
    section = sign * cross_sections(image, path, np.arange(-5, 5.01, 0.1)).mean(axis=0)
    half = (section[35:66].max() + (section[0] + section[-1]) / 2) / 2
    return float(np.clip(0.1 * np.sum(section > half) / 2.355, 1, 2.5))
