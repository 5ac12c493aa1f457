"""What a user can say about a file that does not explain itself."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field

from lifecalc.errors import DataError

_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


@dataclass(frozen=True)
class Hints:
    """The flags `--sheet`, `--decimal` (point or comma) and `--encoding`.

    For `read_table`, `columns` maps a wanted column's name to its header or its number from 1,
    and `units` maps it to the unit that the file is in. None stands for "not given".
    """

    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    units: Mapping[str, str | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.decimal is not None and self.mark is None:
            raise DataError(f"the decimal mark must be point or comma, not {self.decimal!r}")
        try:
            codecs.encode("", self.encoding or "utf-8").decode(self.encoding or "utf-8")
        except (LookupError, TypeError, ValueError, AttributeError):
            raise DataError(f"{self.encoding!r} is not an encoding, such as cp1250") from None

    @property
    def mark(self) -> str | None:
        return _MARKS.get((self.decimal or "").lower())
