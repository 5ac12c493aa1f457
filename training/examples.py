"""Drawn tips as the measurement itself comes upon them: levelled, subtracted and traced."""

from dataclasses import dataclass

import numpy as np

from training.drawing import SHAPE, Pair, draw_pair
from vision.errors import UnusableFrameError
from vision.evidence import Evidence, what_changed, without_reference
from vision.finding import trace_line
from vision.geometry import Array, resampled, sampled, unit
from vision.levelling import level, to_grey
from vision.seeds import Seed
from vision.tip_network import STEPS
from vision.tips import along, ending_of

KEPT_BACK = 10_000
"""The seeds below this are never trained on."""


@dataclass(frozen=True)
class Example:
    """The strips about one crack's two ends, and where among `STEPS` each true tip lies."""

    strips: Array
    places: Array


def example(seed: int) -> Example | None:
    """None if the crack is too faint to trace, or a tip lies outside its strip."""
    rng = np.random.default_rng([77, seed])
    pair = draw_pair(rng)
    try:
        evidence = _evidence(pair, alone=rng.random() < 0.15)
    except UnusableFrameError:
        return None
    margin = len(pair.path) // 8
    found = trace_line(evidence, Seed.along(resampled(pair.path[margin:-margin]), pair.sign))
    if found is None or any(found.cut_off):
        return None
    if found.strength < 2.5 * np.median(sampled(evidence.noise, found.path[None])):
        return None
    strips, places = [], []
    for path, tip in ((found.path, pair.path[-1]), (found.path[::-1], pair.path[0])):
        # Some begin in mid-crack, as one does that leaves a notch or the region.
        start = rng.integers(max(len(path) - 8, 1)) if rng.random() < 0.1 else 0
        ending = ending_of(evidence, path[start:], pair.sign)
        points = along(ending.line, ending.half + STEPS)
        forward = unit(points[-1] - points[0])
        strips.append(ending.strip)
        places.append(np.interp(tip @ forward, np.maximum.accumulate(points @ forward), STEPS))
    if np.abs(places).max() >= STEPS[-1]:
        return None
    return Example(np.array(strips, np.float16), np.array(places, np.float32))


def _evidence(pair: Pair, alone: bool) -> Evidence:
    whole = np.full(SHAPE, 255, np.uint8)
    contrast = level(to_grey(pair.cracked))
    if alone:
        return without_reference(contrast, whole)
    return what_changed(contrast, level(to_grey(pair.clean)), whole, whole, textured=False)
