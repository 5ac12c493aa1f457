"""NI TDMS files, through npTDMS, with their stored scaling applied."""

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.files.signals import CHUNK_ROWS, Signal

MAGIC = b"TDSm"


def tdms_signals(path: Path) -> list[Signal]:
    """The numeric channels. A name that several groups share becomes `group/name`."""
    with _opened(path) as file:
        if file.file_status.incomplete_final_segment:
            raise DataError("this TDMS file is cut short")
        channels = [
            channel
            for group in file.groups()
            for channel in group.channels()
            if len(channel) and channel.dtype.kind in "fiu"
        ]
        uses = Counter(channel.name for channel in channels)
        return [
            Signal(
                each.name if uses[each.name] == 1 else f"{each.group_name}/{each.name}",
                str(each.properties.get("unit_string", "")) or None,
                len(each),
                float(each.properties.get("wf_increment", 0)) or None,
                partial(_chunks, path, each.group_name, each.name),
            )
            for each in channels
        ]


def _chunks(path: Path, group: str, name: str) -> Generator[Floats, None, None]:
    # The library reads a stored block whole, so each is read once and then cut to size.
    with _opened(path) as file:
        held: list[Any] = []
        count = 0
        for block in file[group][name].data_chunks():
            held.append(block[:])
            count += len(held[-1])
            if count >= CHUNK_ROWS:
                joined = held[0] if len(held) == 1 else np.concatenate(held)
                whole = count - count % CHUNK_ROWS
                for start in range(0, whole, CHUNK_ROWS):
                    yield joined[start : start + CHUNK_ROWS].astype(float)
                held, count = [joined[whole:].copy()], count - whole
        if count:
            yield np.concatenate(held).astype(float)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    from nptdms import TdmsFile

    try:
        with path.open("rb") as raw, TdmsFile.open(raw) as file:
            yield file
    except DataError:
        raise
    # The library has no error type of its own.
    except Exception as error:
        raise DataError(f"not a readable TDMS file ({error})") from None
