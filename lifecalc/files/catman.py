"""HBM catman binary files of format 5012, with 8, 4 or 2 bytes a sample.

The layout is the one that APReader (MIT) documents. That library is not used: it loads a whole
file, asks questions on the terminal, and needs a build of OpenCV that clashes with ours.
"""

import struct
from collections.abc import Generator
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from lifecalc.arrays import Floats
from lifecalc.errors import DataError
from lifecalc.files.signals import CHUNK_ROWS, Signal

MAGIC = struct.pack("<h", 5012)
_OVERFLOW = -1e6
_SAMPLE_TYPES = {0: "<f8", 1: "<f4", 2: "<u2"}
_EXTENSION_BYTES, _SAMPLE_TYPE_AT, _STEP_AT = 148, 140, 8
_DAMAGED = "this catman file is damaged or cut short"


def catman_signals(path: Path) -> list[Signal]:
    try:
        with path.open("rb") as file:
            _, offset = _take(file, "<hi")
            for _ in range(33):
                _text(file)
            count, _ = _take(file, "<Hi")
            file.seek(4 * count + 4, 1)
            headers = [_channel_header(file) for _ in range(count)]
    except (struct.error, KeyError):
        raise DataError(_DAMAGED) from None
    signals = []
    for name, unit, samples, step_s, kind in headers:
        if samples:
            chunks = partial(_chunks, path, offset, samples, kind)
            signals.append(Signal(name, unit or None, samples, step_s, chunks, _OVERFLOW))
            offset += samples * kind.itemsize + (16 if kind.kind == "u" else 0)
    if not 0 < offset <= path.stat().st_size:
        raise DataError(_DAMAGED)
    return signals


def _take(file: BinaryIO, layout: str) -> tuple[Any, ...]:
    return struct.unpack(layout, file.read(struct.calcsize(layout)))


def _text(file: BinaryIO) -> str:
    raw = file.read(_take(file, "<H")[0])
    try:
        return raw.decode("utf-8").strip()
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace").strip()


def _channel_header(file: BinaryIO) -> tuple[str, str, int, float | None, np.dtype[Any]]:
    _, samples = _take(file, "<hI")
    name, unit, _ = _text(file), _text(file), _text(file)
    content, _, _, size = _take(file, "<hhdi")
    if samples and content:
        raise DataError(f"the catman channel {name} holds no numbers; export the others alone")
    if size != _EXTENSION_BYTES:
        raise DataError("this catman file has an unknown layout; export it as text")
    extension = file.read(size)
    (step_ms,) = struct.unpack_from("<d", extension, _STEP_AT)
    (kind,) = struct.unpack_from("<B", extension, _SAMPLE_TYPE_AT)
    _, _, points = _take(file, "<BBB")
    file.seek(8 * points + 2, 1)
    _text(file)
    file.seek(_take(file, "<I")[0], 1)
    step_s = step_ms / 1000 if 0 < step_ms < np.inf else None
    return name, unit, samples, step_s, np.dtype(_SAMPLE_TYPES[kind])


def _chunks(
    path: Path, offset: int, samples: int, kind: np.dtype[Any]
) -> Generator[Floats, None, None]:
    with path.open("rb") as file:
        file.seek(offset)
        low, high = _take(file, "<dd") if kind.kind == "u" else (0.0, 32767.0)
        for start in range(0, samples, CHUNK_ROWS):
            raw = np.fromfile(file, kind, min(CHUNK_ROWS, samples - start))
            yield raw.astype(float) * ((high - low) / 32767) + low
