"""The beach-mark schedule: which overload to apply at which crack length."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, Strict, model_validator

from rig.fields import Cycles, Flag, Frequency, Length, Section
from rig.load import Load

MAX_MARKS = 1000

# The lower bound catches 0.6 typed for 60 %.
Percent = Annotated[float, Strict(), Field(ge=1, le=200)]


@dataclass(frozen=True)
class Mark:
    length_mm: float
    raise_percent: float
    cycles: int
    frequency_hz: float

    def overload(self, base: Load) -> Load:
        """The valley stays and the peak rises, so that the lever stays loaded."""
        amplitude_n = base.amplitude_n * (1 + self.raise_percent / 100)
        return Load(amplitude_n, base.valley_n + amplitude_n, self.frequency_hz)


class Stage(Section):
    """Each pair gives the value at `from_mm` and at `to_mm`; between them it tapers."""

    from_mm: Length
    to_mm: Length
    every_mm: Length
    raise_percent: tuple[Percent, Percent]
    cycles: tuple[Cycles, Cycles]

    @model_validator(mode="after")
    def _forwards(self) -> Self:
        if self.to_mm <= self.from_mm:
            raise ValueError("to_mm must be above from_mm")
        return self

    def marks(self, below_mm: float, frequency_hz: float) -> Iterator[Mark]:
        for step in range(math.ceil((below_mm - self.from_mm) / self.every_mm - 1e-9)):
            share = min(step * self.every_mm / (self.to_mm - self.from_mm), 1)
            percent, cycles = (a + share * (b - a) for a, b in (self.raise_percent, self.cycles))
            length_mm = round(self.from_mm + step * self.every_mm, 6)
            yield Mark(length_mm, percent, round(cycles), frequency_hz)


# Vieira (2017) gives each stage's first and last values; the lengths they taper over are ours.
_STAGES = (
    Stage(from_mm=0.5, to_mm=4, every_mm=0.5, raise_percent=(60, 45), cycles=(100, 75)),
    Stage(from_mm=4, to_mm=10, every_mm=1, raise_percent=(40, 40), cycles=(70, 45)),
    Stage(from_mm=10, to_mm=15, every_mm=1, raise_percent=(30, 20), cycles=(20, 5)),
)


class Beachmarks(Section):
    enabled: Flag = False
    from_mm: Length | None = None
    frequency_hz: Frequency = 0.5
    stages: tuple[Stage, ...] = _STAGES

    @model_validator(mode="after")
    def _unambiguous(self) -> Self:
        if self.model_fields_set and "enabled" not in self.model_fields_set:
            raise ValueError("say enabled = true or enabled = false")
        if not self.stages:
            raise ValueError("stages is empty")
        for number, (before, after) in enumerate(itertools.pairwise(self.stages), start=2):
            if after.from_mm < before.to_mm:
                raise ValueError(f"stage {number} starts before stage {number - 1} ends")
        return self

    def marks(self, diameter_mm: float, below_mm: float | None = None) -> tuple[Mark, ...]:
        """Every mark in order of length.

        The last stage is the through crack's: it goes on at its final values until that crack
        could have crossed the bar.
        """
        if not self.enabled:
            return ()
        *earlier, last = self.stages
        ends = [stage.to_mm for stage in earlier] + [max(last.to_mm, last.from_mm + diameter_mm)]
        every = itertools.chain.from_iterable(
            stage.marks(min(end, below_mm or end), self.frequency_hz)
            for stage, end in zip(self.stages, ends, strict=True)
        )
        marks = tuple(itertools.islice(every, MAX_MARKS + 1))
        if len(marks) > MAX_MARKS:
            raise ValueError(f"beachmarks.stages: more than the limit of {MAX_MARKS} marks")
        return tuple(mark for mark in marks if mark.length_mm >= (self.from_mm or 0))
