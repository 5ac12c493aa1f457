"""A small convolutional network that reads a tip's place from a strip of picture along the crack.

`python -m training.tips` makes its weights from drawn cracks of known length.
"""

from functools import cache
from importlib.resources import files

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vision.geometry import Array

WEIGHTS_FILE = "tip_network.npz"
STEPS = np.arange(-24, 12)
"""The strip's rows: pixels along the crack, from where its contrast has halved."""
SECTION_PX = 11
"""Each row is a cross-section this wide, and then the reference's own contrast and the noise."""
STRIDES = 1, 2, 2, 1, 1
"""Of each layer. The last two span all that is left of the strip."""


def read_strip(strip: Array) -> tuple[float, float]:
    """The tip's place among `STEPS`, and its standard deviation, in pixels.

    The mean over the strip and its mirror image favours neither side of the crack.
    """
    values = np.stack([strip, mirrored(strip)]).astype(np.float32)
    for depth, (stride, (weight, bias)) in enumerate(zip(STRIDES, _layers(), strict=True)):
        values = np.maximum(values, 0) if depth else values
        windows = sliding_window_view(values, weight.shape[2], axis=1)[:, ::stride]
        values = np.tensordot(windows, weight, ((2, 3), (1, 2))) + bias
    place, log_spread = values.mean(axis=(0, 1))
    return float(np.clip(place, STEPS[0], STEPS[-1])), float(np.exp(np.clip(log_spread, -3, 3)))


def mirrored(strips: Array) -> Array:
    return np.concatenate([strips[..., SECTION_PX - 1 :: -1], strips[..., SECTION_PX:]], axis=-1)


@cache
def _layers() -> list[tuple[Array, Array]]:
    with files("vision").joinpath(WEIGHTS_FILE).open("rb") as file, np.load(file) as stored:
        return [(stored[f"weight{at}"], stored[f"bias{at}"]) for at in range(len(STRIDES))]
