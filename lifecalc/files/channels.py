"""Numeric channels of any table file, streamed in bounded memory."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.files.headings import named, plain
from lifecalc.files.hints import Hints
from lifecalc.files.sheets import naming
from lifecalc.files.sources import Channel, open_source
from lifecalc.files.units import split_unit, unit_factor

__all__ = ["Channel", "Recording", "list_channels", "read_channels"]

_AXES = {"time", "t", "tempo", "tiempo", "zeit", "temps", "timestamp", "date"}
_COUNTERS = {"sample", "point", "step", "index", "row", "no", "i"}


@dataclass(frozen=True)
class Recording:
    """Chosen channels. `understood` says how the file is read, and `notes` what is assumed."""

    channels: tuple[Channel, ...]
    understood: str
    notes: tuple[str, ...]
    _path: Path
    _read: Callable[[], Iterator[Floats]]

    def chunks(self) -> Iterator[Floats]:
        """Arrays of one row a sample and one column a channel; each call starts afresh.

        A gap, a NaN or any other bad cell raises `DataError` with its row, when it is reached.
        """
        with naming(self._path):
            yield from (chunk for chunk in self._read() if len(chunk))

    def values(self, max_rows: int = 10_000_000) -> Floats:
        """The whole record as one array, for work that cannot stream."""
        chunks, rows = [np.empty((0, len(self.channels)))], 0
        for chunk in self.chunks():
            chunks.append(chunk)
            rows += len(chunk)
            if rows > max_rows:
                raise DataError(f"{self._path}: more than the limit of {max_rows:,} rows")
        return np.concatenate(chunks)


def list_channels(path: Path, hints: Hints | None = None) -> tuple[Channel, ...]:
    """Every column that holds numbers, from the start of the file alone."""
    with naming(path):
        source = open_source(path, hints or Hints())
    return tuple(channel for channel in source.channels if channel.number in source.numeric)


def read_channels(
    path: Path, wanted: Sequence[str | int] = (), hints: Hints | None = None
) -> Recording:
    """Open the channels wanted by name or by number from 1.

    With none named, it is the only channel that is not a time or a sample number.
    """
    with naming(path):
        source = open_source(path, hints or Hints())
        numeric = [channel for channel in source.channels if channel.number in source.numeric]
        chosen = [_choose(source.channels, choice) for choice in wanted] or [
            _only(numeric) if len(source.channels) > 1 else source.channels[0]
        ]
        places = [channel.number - 1 for channel in chosen]
        description, read = source.select(places)
    understood = f"{path.name}: {description}; {_listed(chosen)}."
    return Recording(tuple(chosen), understood, source.notes, path, read)


def _listed(channels: Sequence[Channel]) -> str:
    def one(channel: Channel) -> str:
        unit = f" in {channel.unit}" if channel.unit and channel.unit not in channel.name else ""
        return f"column {channel.number}" + (f" ({channel.name}{unit})" if channel.name else "")

    return ", ".join(map(one, itertools.islice(channels, 40)))


def _choose(channels: Sequence[Channel], choice: str | int) -> Channel:
    places = named([channel.name for channel in channels], choice)
    if len(places) > 1:
        raise DataError(f"{choice} could be {_listed([channels[at] for at in places])}")
    if not places:
        raise DataError(f"there is no column {choice}; it has {_listed(channels)}")
    return channels[places[0]]


def _only(channels: Sequence[Channel]) -> Channel:
    def is_axis(channel: Channel) -> bool:
        timed = channel.unit is not None and unit_factor(channel.unit, "s") is not None
        return timed or plain(split_unit(channel.name)[0]) in _AXES | _COUNTERS

    signals = [channel for channel in channels if not is_axis(channel)]
    if len(signals) != 1:
        raise DataError(f"say which column to read, with --column: it has {_listed(channels)}")
    return signals[0]
