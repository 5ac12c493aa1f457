"""Placing a tip from the way the crack's contrast dies out along its path."""

from dataclasses import dataclass

import numpy as np

from vision.evidence import Evidence
from vision.geometry import Array, normal, resampled, sampled, unit
from vision.tip_network import SECTION_PX, STEPS, read_strip

_BEHIND_PX, _AHEAD_PX = 26, 12
_STEP_PX = 0.125
_ACROSS = np.arange(SECTION_PX) - SECTION_PX // 2
_CROSS_WEIGHTS = np.array([-0.25, -0.25, 0, 0.06, 0.25, 0.38, 0.25, 0.06, 0, -0.25, -0.25])


def cross_sections(image: Array, path: Array, across: Array = _ACROSS) -> Array:
    """One row for each point of the path, sampled at right angles to the path's chord."""
    sideways = normal(unit(path[-1] - path[0]))
    return sampled(image, path[:, None] + across[None, :, None] * sideways)


def contrast_along(image: Array, path: Array) -> Array:
    """The line's contrast against its flanks, at each point."""
    return np.asarray(cross_sections(image, path) @ _CROSS_WEIGHTS)


@dataclass(frozen=True)
class Ending:
    """A path carried on straight past its last point, and the strip of picture about its end.

    `half` is the index into `line`, with a fraction, at which the contrast has halved.
    """

    line: Array
    half: float
    strip: Array


def ending_of(evidence: Evidence, path: Array, sign: int) -> Ending:
    """The strip is in units of the crack's own contrast, and blank before the path begins."""
    path = resampled(path)
    last = len(path) - 1
    behind = min(_BEHIND_PX, max(len(path) // 2, 4), last)
    heading = unit(path[-2] - path[max(-12, -len(path))])
    line = np.vstack([path, path[-1] + np.outer(range(1, _AHEAD_PX + STEPS[-1] + 2), heading)])
    near = np.arange(last - behind, last + _AHEAD_PX + 1)
    profile = sign * contrast_along(evidence.new, line[near])
    body = max(float(np.percentile(profile[: behind + 1], 65)), 1e-9)
    half = _falls_to_half(near, profile / body)

    points = along(line, half + STEPS)
    sections = sign * cross_sections(evidence.new, points) / body
    sections[half + STEPS < 0] = 0
    old = np.zeros(len(STEPS)) if evidence.old is None else contrast_along(evidence.old, points)
    noise = sampled(evidence.noise, points[None])[0]
    columns = sections.clip(-2, 4), (sign * old / body).clip(-2, 2), (4 * noise / body).clip(0, 2)
    return Ending(line, half, np.column_stack(columns))


def along(line: Array, places: Array) -> Array:
    """The points at these indices, which may have fractions."""
    return np.column_stack([np.interp(places, range(len(line)), axis) for axis in line.T])


def place_tip(evidence: Evidence, path: Array, sign: int) -> tuple[Array, float]:
    """The path with its last end moved to the tip, and that tip's standard deviation in pixels.

    A blunt crack ends where its contrast has halved, and one that tapers goes on for a while.
    Dull facets, blur and JPEG blocks all look much like a taper, so the network judges how far.
    """
    ending = ending_of(evidence, path, sign)
    offset, spread = read_strip(ending.strip)
    place = max(ending.half + offset, 1)
    kept = resampled(path)[: int(place + 0.5)]
    return np.vstack([kept, along(ending.line, np.array([place]))]), spread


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


def _falls_to_half(steps: Array, profile: Array) -> float:
    """Where the profile falls through a half for good, whatever its dips and specks."""
    fine = np.arange(steps[0], steps[-1], _STEP_PX)
    excess = np.clip(np.interp(fine, steps, profile) - 0.5, -0.2, 0.3)
    return float(fine[np.cumsum(excess).argmax()] + _STEP_PX / 2)
