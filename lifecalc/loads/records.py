"""Load files: a record of samples with its time base, or a table of blocks."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.files import (
    Channel,
    Column,
    Hints,
    Table,
    list_channels,
    read_channels,
    read_table,
    unit_factor,
)
from lifecalc.files.headings import candidates, plain
from lifecalc.loads.counting_loop import LARGEST

Progress = Callable[[int, int | None], None]
"""Told how much is done, and of how much if that is known."""

# A step of time this many times the usual one is a gap.
_GAP = 2.5
_AMPLITUDE = Column("amplitude_mpa", spellings=("stress amplitude", "sigma_a", "σa", "sa"))
_RANGE = Column("range_mpa", spellings=("stress range", "delta sigma", "δσ"))
_MEAN = Column("mean_mpa", required=False, spellings=("mean stress", "sigma_m", "σm", "sm", "m"))
_CYCLES = Column("cycles", "count")
_NAME = Column("name", "text", False, ("block", "level", "bloco"))
_TOTALS = {"total", "totals", "sum", "soma", "summe", "average"}


class LoadRecord:
    """Channels by name or by number from 1. A pass over `chunks` learns the rest.

    With no `columns` it is the file's one signal or, if `signals` are several, its only so many.
    """

    def __init__(
        self, path: Path, columns: Sequence[str | int], hints: Hints, signals: int = 1
    ) -> None:
        every = list_channels(path, hints)
        clock = next((channel for channel in every if _seconds(channel)), None)
        if not columns and signals > 1:
            columns = [channel.number for channel in every if channel != clock]
        if columns and len(columns) != signals:
            raise DataError(f"{path}: name {signals} with --column, and not {len(columns)}")
        chosen = read_channels(path, columns, hints)
        self.path, self.channels = path, chosen.channels
        self.notes = [chosen.understood, *chosen.notes]
        self.samples, self.lowest, self.highest = 0, math.inf, -math.inf
        self.duration_s: float | None = None
        self.warnings: list[str] = []
        first = self.channels[0]
        timed = not first.step_s and clock not in self.channels
        self._clock = clock if clock and timed and clock.samples == first.samples else None
        numbers = [channel.number for channel in (*self.channels, self._clock) if channel]
        self._recording = read_channels(path, numbers, hints) if self._clock else chosen
        if self._clock and not self._clock.unit:
            self.notes.append(f"{self._clock.name} has no unit, and is taken as seconds.")

    def chunks(self, progress: Progress | None = None) -> Iterator[Floats]:
        """One row a sample, and one column a channel."""
        self.samples, self.warnings = 0, []
        start_s, times = 0.0, np.empty(0)
        for rows in self._recording.chunks():
            chunk = rows[:, : len(self.channels)]
            if self._clock:
                times = np.append(times[-1:], rows[:, -1] * _seconds(self._clock))
                start_s = start_s if self.samples else float(times[0])
                self.warnings = self.warnings or self._gap(times)
            self.lowest = min(self.lowest, float(chunk.min()))
            self.highest = max(self.highest, float(chunk.max()))
            if max(self.highest, -self.lowest) > LARGEST:
                raise DataError(
                    f"{self.path}: it holds a number past {LARGEST:g}, which is no load"
                )
            self.samples += len(chunk)
            if progress:
                progress(self.samples, self.channels[0].samples)
            yield chunk
        step_s = self.channels[0].step_s
        if self._clock and self.samples > 1 and not self.warnings:
            step_s = (float(times[-1]) - start_s) / (self.samples - 1)
        self.duration_s = step_s * self.samples if step_s else None

    def _gap(self, times: Floats) -> list[str]:
        steps = np.diff(times)
        usual = (
            np.quantile(steps[steps > 0], 0.9, method="lower") if (steps > 0).any() else math.inf
        )
        if not (broken := (steps < 0) | (steps > _GAP * usual)).any():
            return []
        at = int(broken.argmax())
        return [
            f"{self.path.name}: the time jumps from {times[at]:.10g} to {times[at + 1]:.10g} s. "
            "The parts are joined end to end, and the record's duration is not known."
        ]


def _seconds(channel: Channel) -> float:
    """In one of the channel's units; zero if it is no time."""
    if channel.unit:
        return unit_factor(channel.unit, "s") or 0
    return float(plain(channel.name) in ("time", "t", "tempo", "tiempo", "zeit", "temps"))


@dataclass(frozen=True)
class Blocks:
    amplitude_mpa: Floats
    mean_mpa: Floats
    cycles: Floats
    notes: tuple[str, ...]


def read_blocks(path: Path, hints: Hints, unit: str | None = None) -> Blocks | None:
    """A table of cycles with their amplitude or their range; None for any other table."""
    channels = list_channels(path, hints)
    header = [channel.name for channel in channels]
    sizes = [column for column in (_AMPLITUDE, _RANGE) if candidates(header, column)]
    if not sizes or not candidates(header, _CYCLES) or any(map(_seconds, channels)):
        return None
    units = dict.fromkeys((column.name for column in (*sizes, _MEAN)), unit)
    told = Hints(hints.sheet, hints.decimal, hints.encoding, units=units)
    mean = replace(_MEAN, required=bool(candidates(header, _MEAN)))
    table = read_table(path, [*sizes, mean, _CYCLES, _NAME], told)
    refuse_totals(path, table)
    rows = []
    for row in table.rows:
        amplitude, *other = (row.numbers[c.name] / (2 if c is _RANGE else 1) for c in sizes)
        if other and not math.isclose(amplitude, other[0], rel_tol=0.02):
            raise DataError(f"{path}: row {row.line}: the range is not twice the amplitude")
        if not (0 <= amplitude < LARGEST and 0 <= row.numbers["cycles"] < LARGEST):
            raise DataError(f"{path}: row {row.line}: a stress or a count is below zero, or vast")
        rows.append((amplitude, row.numbers.get(_MEAN.name, 0), row.numbers["cycles"]))
    amplitudes, means, cycles = np.transpose(rows)
    note = "Each row is a block of so many cycles, and not a running total."
    return Blocks(amplitudes, means, cycles, (table.understood, *table.notes, note))


def refuse_totals(path: Path, table: Table) -> None:
    """A spreadsheet's closing row would pass for one more load."""
    for row in table.rows:
        if _TOTALS.intersection(map(plain, row.texts.values())):
            raise DataError(f"{path}: row {row.line} sums up the others, and is no load; remove it")
