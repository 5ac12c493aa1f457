"""A channel of a binary recording, as the catman and TDMS readers give it."""

from collections.abc import Callable, Generator
from dataclasses import dataclass

from lifecalc.arrays import Floats

CHUNK_ROWS = 1 << 18


@dataclass(frozen=True)
class Signal:
    """Every chunk but the last has `CHUNK_ROWS` samples. `invalid` marks a missing sample."""

    name: str
    unit: str | None
    samples: int
    step_s: float | None
    chunks: Callable[[], Generator[Floats, None, None]]
    invalid: float | None = None
