"""The one place where bytes on disk become text."""

import codecs
from dataclasses import dataclass
from pathlib import Path

from lifecalc.errors import DataError

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DOS_END_OF_FILE = "\x1a"


@dataclass(frozen=True)
class Text:
    """A file's text with LF line ends, and what had to be assumed to read it."""

    content: str
    notes: tuple[str, ...] = ()


def read_text(path: Path, max_bytes: int) -> Text:
    """Read UTF-8, UTF-16 or UTF-32; anything else as Windows-1252, with a note that says so."""
    raw = _read_bytes(path, max_bytes)
    if raw.startswith(_WORKBOOKS):
        raise DataError(f"{path}: this is a workbook or an archive; save it as CSV or plain text")
    encoding = _wide_encoding(raw)
    notes: tuple[str, ...] = ()
    try:
        content = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise DataError(f"{path}: byte {error.start}: damaged {encoding} text") from None
        content = raw.decode("cp1252", errors="replace")
        notes = (
            f"{path.name} is not Unicode and was read as Windows-1252. "
            "If a name looks wrong, save the file as UTF-8.",
        )
    content = content.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE + "\0")
    if "\0" in content:
        raise DataError(f"{path}: this is not a text file")
    if not content.strip():
        raise DataError(f"{path}: the file is empty")
    return Text(content.replace("\r\n", "\n").replace("\r", "\n"), notes)


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        if path.is_dir():
            raise DataError(f"{path}: this is a folder, and a file is needed")
        with path.open("rb") as file:
            raw = file.read(max_bytes + 1)
    except OSError as error:
        raise DataError(f"{path}: cannot be read: {error.strerror}") from None
    if len(raw) > max_bytes:
        raise DataError(f"{path}: larger than the limit of {max_bytes / 1e6:g} MB")
    return raw


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by a zero beside each Latin letter.
    head = raw[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
