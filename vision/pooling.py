"""Steadying the tips of a beaded crack with what its earlier pictures showed.

A crack's facets catch the light unevenly. A dim last bead then looks like a long taper, and a
bright one like none. The taper itself changes slowly, so its usual value is the steadier guess.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vision.crack import Crack
from vision.geometry import unit

_REMEMBERED = 10
_FEWEST = 3
# Between these ripples, the usual taper takes over from the one in the picture.
_BEADED = (0.06, 0.12)


def pooled(crack: Crack, parents: Sequence[Crack]) -> Crack:
    """`crack` has the `fades` of its own picture, and is returned with its forebears' too."""
    own = crack.fades
    fades = (*(parents[0].fades if parents else ()), *own)[-_REMEMBERED:]
    path, spreads = list(crack.path), list(crack.spreads_px)
    if len(fades) >= _FEWEST:
        _, usual_px, ripple = np.median(fades, axis=0)
        share = float(np.interp(ripple, _BEADED, (0, 1)))
        for end, taper_px, _ in own:
            points = crack.points[:: 1 if end else -1]
            heading = unit(points[-1] - points[max(-4, -len(points))])
            shift_px = share * float(usual_px - taper_px)
            x, y = (points[-1] + shift_px * heading).round(2).tolist()
            path[-1 if end else 0] = (x, y)
            spreads[end] = round(math.hypot(spreads[end], shift_px), 2)
    return replace(crack, path=tuple(path), spreads_px=(spreads[0], spreads[1]), fades=fades)
