"""Rainflow's inner loop: samples to reversals, and reversals to cycles.

`index & _PLAIN` changes no index. It shows the compiler that none is negative, which saves a test
at every access and a third of the time.
"""

import numpy as np
from numpy.typing import NDArray

from lifecalc.arrays import Floats
from lifecalc.compiling import Compilable
from lifecalc.loads.cycles import Positions

LARGEST = 1e100
"""Far above any load, and far below where a range overflows."""

PLAIN_S_PER_SAMPLE = 3e-6

# Reversals are found and counted a piece at a time, while they are still in the processor's cache.
PIECE = 2048
_PLAIN = (1 << 62) - 1


def _find_turns(piece: Floats, last: float, rising: bool, turns: Positions) -> tuple[int, bool]:
    """Write where the direction changes. Returns how often, or -1 if a sample is no number.

    Every place is written and only a turn's is kept, for noise defeats branch prediction.
    """
    unsound = 0
    for index in range(len(piece)):
        unsound += not abs(piece[index]) <= LARGEST
    found = 0
    for index in range(len(piece)):
        sample = piece[index]
        rises = (sample > last) | (rising & (sample >= last))
        turns[found & _PLAIN] = index
        found += int(rises != rising)
        last, rising = sample, rises
    return -1 if unsound else found, rising


def count_samples(
    samples: Floats,
    position: int,
    last: float,
    rising: bool,
    stack: tuple[Floats, Positions, Positions],
    depth: int,
    halves: bool,
    gate: float,
    out: tuple[Floats, Floats, NDArray[np.bool_], Positions, Positions],
    written: int,
) -> tuple[int, bool, int, int]:
    """Push the samples' reversals on the stack, and write the cycles that they close.

    With `halves` this is the three-point rule of ASTM E1049, where a range that holds the start is
    half a cycle. Without, it is the four-point rule, and such ranges stay on the stack. Values are
    compared, never their differences, so rounding cannot decide a tie.

    It stops before a piece that the stack may not hold. Returns the samples taken, or -1 if one is
    no number, and the new `rising`, `depth` and `written`.
    """
    values, places, turns = stack
    ranges, means, half, starts, ends = out
    taken = 0
    while taken < len(samples) and depth + PIECE < len(values):
        piece = samples[taken : taken + PIECE]
        # With this sign the next reversal is a peak.
        sign = 1.0 if rising else -1.0
        found, rising = _find_turns(piece, last, rising, turns)
        if found < 0:
            return -1, rising, depth, written
        for turn in range(found):
            at = turns[turn] - 1
            new = piece[at & _PLAIN] if at >= 0 else last
            while depth >= 2:
                one, two = (depth - 2) & _PLAIN, (depth - 1) & _PLAIN
                first, second = values[one], values[two]
                if sign * new < sign * first or not (
                    halves or (one and sign * values[(one - 1) & _PLAIN] <= sign * second)
                ):
                    break
                row = written & _PLAIN
                ranges[row], means[row] = abs(first - second), 0.5 * (first + second)
                half[row], starts[row], ends[row] = one == 0, places[one], places[two]
                written += int(abs(first - second) >= gate)
                if one == 0:
                    values[0], places[0], depth = second, places[1], 3
                depth -= 2
            values[depth & _PLAIN], places[depth & _PLAIN] = new, position + taken + at
            depth, sign = depth + 1, -sign
        taken, last = taken + len(piece), piece[-1]
    return taken, rising, depth, written


COUNT_SAMPLES = Compilable(count_samples, _find_turns)
