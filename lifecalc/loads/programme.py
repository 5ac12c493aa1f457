"""A spectrum as a few sine blocks with the same damage, which a rig can run."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lifecalc.errors import DataError
from lifecalc.loads.spectrum import Spectrum

VALLEY_SHARE = 0.05
"""Of the largest range: the least stress on a lever that must not go slack."""

# Rounds mix the levels as service does; blocks must stay long beside the ramps between them.
_MOST_ROUNDS = 20
_LEAST_ROUND_CYCLES = 2000

Tapers = Callable[[int, int], Sequence[tuple[float, float]]]
"""For a block's cycles and the rounds: each share of the amplitude, and its cycles in one round."""


@dataclass(frozen=True)
class SineBlock:
    """`damage` is that of one round, as the rig runs it."""

    amplitude_mpa: float
    mean_mpa: float
    cycles: int
    damage: float


@dataclass(frozen=True)
class BlockProgramme:
    """The `blocks` run in order, `rounds` times. `clipped` counts those that the rig holds down.

    The share `omitted_damage` of the damage, that of the cycles left out, went to the blocks.
    """

    blocks: tuple[SineBlock, ...]
    rounds: int
    omitted_cycles: float
    omitted_damage: float
    clipped: int

    @property
    def damage(self) -> float:
        return self.rounds * sum(block.damage for block in self.blocks)


def block_programme(
    spectrum: Spectrum,
    *,
    highest_mpa: float,
    reversed_load: bool = False,
    levels: int = 8,
    omit: float = 0.01,
    tapers: Tapers = lambda cycles, rounds: (),
) -> BlockProgramme:
    """Leave out the smallest cycles, up to the share `omit` of the damage, and group the rest.

    A level keeps its number of cycles and its damage. It also keeps the service's mean stress,
    unless that would slacken the lever or pass `highest_mpa`. Each level then lies within the
    next, so the ramps between blocks make no cycle of their own.
    """
    if not 1 <= levels <= 64:
        raise DataError(f"levels: must be from 1 to 64, not {levels}")
    if not 0 <= omit <= 0.5:
        raise DataError(f"omit: must be from 0 to 50 % of the damage, not {100 * omit:g} %")
    if not spectrum.damage:
        raise DataError("no cycle does damage on this curve, so there is nothing to reproduce")
    kept = (np.cumsum(spectrum.damages) > omit * spectrum.damage) & (spectrum.damages > 0)
    amplitudes = spectrum.amplitudes_mpa[kept]
    bands = np.digitize(amplitudes, np.linspace(amplitudes[0], amplitudes[-1], levels + 1)[1:-1])
    counts, damages = (np.bincount(bands, x[kept]) for x in (spectrum.counts, spectrum.damages))
    counts, damages = counts[counts > 0], damages[counts > 0]
    rounds = max(int(min(_MOST_ROUNDS, counts.sum() / _LEAST_ROUND_CYCLES, counts.min())), 1)

    valley_mpa = VALLEY_SHARE * min(2 * spectrum.largest_mpa, highest_mpa)
    rig = _Rig(spectrum, -highest_mpa if reversed_load else valley_mpa, highest_mpa, tapers, rounds)
    made_up = spectrum.damage / float(damages.sum())
    wanted = spectrum.curve.amplitude_at(counts / damages)
    blocks = [
        rig.block(float(amplitude), made_up * float(damage) / rounds)
        for amplitude, damage in zip(wanted, damages, strict=True)
    ]
    return BlockProgramme(
        blocks=tuple(blocks),
        rounds=rounds,
        omitted_cycles=float(spectrum.counts[~kept].sum()),
        omitted_damage=float(spectrum.damages[~kept].sum()) / spectrum.damage,
        clipped=int(np.sum(wanted > rig.equivalent(rig.largest_mpa))),
    )


@dataclass(frozen=True)
class _Rig:
    spectrum: Spectrum
    lowest_mpa: float
    highest_mpa: float
    tapers: Tapers
    rounds: int

    @property
    def largest_mpa(self) -> float:
        return (self.highest_mpa - self.lowest_mpa) / 2

    def mean(self, amplitude: float) -> float:
        lifted = max(self.spectrum.mean_mpa, self.lowest_mpa + amplitude)
        return min(lifted, self.highest_mpa - amplitude)

    def equivalent(self, amplitude: float, share: float = 1) -> float:
        rule = self.spectrum.mean_stress
        return float(rule.equivalent_amplitude(share * amplitude, self.mean(amplitude)))

    def damage(self, amplitude: float, cycles: int) -> float:
        tapered = self.tapers(cycles, self.rounds)
        shares, counts = zip(*tapered, (1, cycles - sum(n for _, n in tapered)), strict=True)
        stresses = [self.equivalent(amplitude, share) for share in shares]
        lives = self.spectrum.curve.life(amplitude_mpa=stresses)
        return float(np.sum(counts / lives)) if lives.all() else math.inf

    def block(self, equivalent_mpa: float, damage: float) -> SineBlock:
        """The cycles are rounded up, and the amplitude then trimmed to the exact damage."""
        amplitude = _least(lambda a: self.equivalent(a) >= equivalent_mpa, self.largest_mpa)
        each = self.damage(amplitude, 1)
        if not each or damage / each > 1e15:
            raise DataError(
                f"the rig's largest amplitude, {self.largest_mpa:,.1f} MPa, does too little "
                "damage on this curve; take a thinner specimen or a longer lever"
            )
        cycles = max(math.ceil(damage / each - 1e-6), 1)
        while (short := damage - self.damage(amplitude, cycles)) > 1e-9 * damage:
            cycles += math.ceil(short / each)
        trimmed = _least(lambda a: self.damage(a, cycles) >= damage, amplitude)
        # A block must not sit on the endurance limit, where the least shortfall makes it harmless.
        amplitude = trimmed if self.damage(0.999 * trimmed, 1) else min(1.01 * trimmed, amplitude)
        return SineBlock(amplitude, self.mean(amplitude), cycles, self.damage(amplitude, cycles))


def _least(enough: Callable[[float], bool], most: float) -> float:
    """The least amplitude that is enough, or `most`. Damage jumps at an endurance limit."""
    low = 0.0
    for _ in range(50):
        middle = (low + most) / 2
        low, most = (low, middle) if enough(middle) else (middle, most)
    return most
