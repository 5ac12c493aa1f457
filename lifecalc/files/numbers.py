"""Numbers as spreadsheets write them, with a decimal point or comma and grouped thousands."""

import math
import re
from collections.abc import Iterable

from lifecalc.errors import DataError

BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "-nan", "null", "none"}
_SPACING = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
MARK_NAMES = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_FORMS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d+)?"
    )
    for mark, group in _OTHER.items()
}


class Stored(str):
    """A cell that the file holds as a number, so that no decimal mark is in doubt."""

    __slots__ = ()


def readings(cell: str) -> dict[str, float]:
    """What `cell` means under each decimal mark that makes sense of it.

    >>> readings("208,9")
    {',': 208.9}
    >>> readings("64.754")
    {'.': 64.754, ',': 64754.0}
    """
    if isinstance(cell, Stored) or (cell.isdecimal() and cell.isascii()):
        return dict.fromkeys(_OTHER, float(cell)) if math.isfinite(float(cell)) else {}
    text = _SPACING.sub("", cell.replace("−", "-"))
    values = {
        mark: float(text.replace(_OTHER[mark], "").replace(mark, "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text) and not (_OTHER[mark] in text and "e" in text.lower())
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def proven_mark(cells: Iterable[tuple[int, str]]) -> str | None:
    """The decimal mark that some cell proves, such as the comma of 208,9. Cells come with rows."""
    proofs: dict[str, str] = {}
    for line, cell in cells:
        if len(values := readings(cell)) == 1:
            proofs.setdefault(next(iter(values)), f"{cell} in row {line}")
    if len(proofs) > 1:
        raise DataError(
            f"decimal points ({proofs['.']}) and decimal commas ({proofs[',']}) "
            "are mixed; use one kind"
        )
    return next(iter(proofs), None)


def decimal_mark(
    wanted: list[tuple[int, str]], others: Iterable[tuple[int, str]], separator: str | None
) -> str | None:
    """The mark by the file's evidence: the wanted cells first, then its separator, then the rest.

    Where 9.200 stands beside an ungrouped 15408, the file does not group its thousands.
    """
    mark = proven_mark(wanted) or ("." if separator == "," else None)
    doubtful = {m for _, cell in wanted for m in _OTHER if m in cell and len(readings(cell)) == 2}
    if mark or not doubtful:
        return mark
    try:
        mark = proven_mark(others)
    except DataError:
        return None
    ungrouped = any(len(cell) > 4 and cell.isdecimal() for _, cell in wanted)
    return mark or (doubtful.pop() if ungrouped and len(doubtful) == 1 else None)


def number(cell: str, mark: str | None, advice: str) -> float:
    """The value of a cell. `advice` ends the message about one that has two."""
    values = readings(cell)
    if not values:
        raise DataError(f"{cell[:40]!r} is not a number")
    if mark is None:
        low, high = min(values.values()), max(values.values())
        if low != high:
            raise DataError(f"{cell} could mean {low:g} or {high:g}; {advice}")
        return low
    if mark not in values:
        raise DataError(f"{cell} is not a number with a decimal {MARK_NAMES[mark]}")
    return values[mark]
