"""A sine load in newtons, and the blocks of a plan that ask for one."""

from dataclasses import dataclass
from typing import Self

from pydantic import model_validator

from rig.fields import Cycles, Frequency, Number, Positive, Section


@dataclass(frozen=True)
class Load:
    """The amplitude is half the range."""

    amplitude_n: float
    mean_n: float
    frequency_hz: float

    @property
    def peak_n(self) -> float:
        return self.mean_n + self.amplitude_n

    @property
    def valley_n(self) -> float:
        return self.mean_n - self.amplitude_n

    @property
    def range_n(self) -> float:
        return 2 * self.amplitude_n

    @property
    def largest_n(self) -> float:
        """The largest force of either sign."""
        return abs(self.mean_n) + self.amplitude_n

    @property
    def ratio(self) -> float | None:
        """R, valley over peak; None when the peak is zero."""
        return self.valley_n / self.peak_n if self.peak_n else None


class Block(Section):
    """Cycles at one load, given as nominal bending stress or as force."""

    amplitude_mpa: Positive | None = None
    mean_mpa: Number | None = None
    amplitude_n: Positive | None = None
    mean_n: Number | None = None
    frequency_hz: Frequency
    cycles: Cycles

    @model_validator(mode="after")
    def _one_unit(self) -> Self:
        given = [key for key, value in self if key.endswith(("_mpa", "_n")) and value is not None]
        if given not in (["amplitude_mpa", "mean_mpa"], ["amplitude_n", "mean_n"]):
            raise ValueError(
                "give amplitude_mpa with mean_mpa, or amplitude_n with mean_n; "
                f"this block has {', '.join(given) or 'none of them'}"
            )
        return self

    def load(self, mpa_per_n: float) -> Load:
        amplitude_n = self.amplitude_n or (self.amplitude_mpa or 0) / mpa_per_n
        mean_n = self.mean_n or (self.mean_mpa or 0) / mpa_per_n
        return Load(amplitude_n, mean_n, self.frequency_hz)
