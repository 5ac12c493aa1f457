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
# DOS ends a file with Ctrl-Z, and a logger that lost power with zeros.
END_PADDING = "\x1a\0"


@dataclass(frozen=True)
class Text:
    """A file's text with LF line ends, and what had to be assumed to read it."""

    content: str
    notes: tuple[str, ...] = ()
    encoding: str = "utf-8"


def read_text(path: Path, max_bytes: int, encoding: str | None = None) -> Text:
    """Read UTF-8, UTF-16 or UTF-32; anything else as Windows-1252, with a note that says so."""
    raw = read_start(path, max_bytes + 1)
    if len(raw) > max_bytes:
        raise DataError(f"{path}: larger than the limit of {max_bytes / 1e6:g} MB")
    return decode(path, raw, encoding, whole=True)


def read_start(path: Path, size: int) -> bytes:
    try:
        if path.is_dir():
            raise DataError(f"{path}: this is a folder, and a file is needed")
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise DataError(f"{path}: cannot be read: {error.strerror}") from None


def decode(path: Path, raw: bytes, encoding: str | None, *, whole: bool) -> Text:
    """The text of a file's bytes, or of its first bytes, which may end within a character."""
    if raw.startswith(_WORKBOOKS):
        raise DataError(f"{path}: this is a workbook or an archive; save it as CSV or plain text")
    known = _wide_encoding(raw) or encoding
    encoding = known or "utf-8"
    notes: tuple[str, ...] = ()
    try:
        content = codecs.getincrementaldecoder(encoding)().decode(raw, final=whole)
    except UnicodeError as error:
        if known:
            place = getattr(error, "start", 0)
            raise DataError(f"{path}: byte {place}: damaged {known} text") from None
        encoding = "cp1252"
        content = raw.decode(encoding, errors="replace")
        notes = (
            f"{path.name} is not Unicode and was read as Windows-1252. "
            "If a name looks wrong, save the file as UTF-8.",
        )
    content = content.lstrip("\ufeff").rstrip(END_PADDING)
    if "\0" in content:
        raise DataError(f"{path}: this is not a text file")
    if not content.strip():
        raise DataError(f"{path}: the file is empty")
    return Text(with_line_feeds(content), notes, encoding)


def with_line_feeds(content: str) -> str:
    """CR CR LF is what a careless program on Windows writes for one line end."""
    if "\r" not in content:
        return content
    return content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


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
