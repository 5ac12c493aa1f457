"""Finding the wanted columns in a header, however they are spelt, and their units."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from lifecalc.errors import DataError
from lifecalc.files.units import is_unit, split_unit, unit_factor

CYCLES = (
    *("cycles", "cycle", "n", "cycle count", "total cycle count", "total cycles", "count"),
    *("number of cycles", "no of cycles", "cycle number", "cycle no", "n cycles", "elapsed cycles"),
    *("ciclos", "ciclo", "numero de ciclos", "no de ciclos", "n de ciclos", "no ciclos", "cicli"),
    *("zyklen", "lastspiele", "lastspielzahl", "schwingspiele", "nombre de cycles"),
    *("kcycles", "kilocycles", "reversals"),
)
SPECIMEN = (
    *("specimen", "id", "no", "name", "sample", "test", "label", "provete", "corpo de prova"),
    *("cp", "probeta", "ensaio", "amostra", "probe", "eprouvette"),
)
_KNOWN_SPELLINGS = {"cycles": CYCLES, "specimen": SPECIMEN}


def plain(header: str) -> str:
    """`Amplitude (MPa)` and `amplitude_mpa` are one name, and accents do not count."""
    text = unicodedata.normalize("NFKD", header.replace("°", "deg")).casefold()
    return re.sub(r"[\W_]+", "_", re.sub(r"[\u0300-\u036f]", "", text)).strip("_")


@dataclass(frozen=True)
class Column:
    """A column that a reader wants. A `count` is a number of cycles.

    A name that ends in a unit (`length_mm`) is also found in other units, and converted. A header
    may be the name, one of `spellings`, or two of them together (`Crack length, a`).
    A required column must have a value in every row, unless it `may_be_empty`.
    """

    name: str
    kind: Literal["text", "number", "count"] = "number"
    required: bool = True
    spellings: tuple[str, ...] = ()
    may_be_empty: bool = False

    @cached_property
    def unit(self) -> str | None:
        if self.kind == "number":
            return split_unit(self.name)[1]
        return "cycles" if self.kind == "count" else None

    @cached_property
    def _stems(self) -> frozenset[str]:
        stem = split_unit(self.name)[0] if self.kind == "number" else self.name
        known = _KNOWN_SPELLINGS.get(self.name, ())
        return frozenset(map(plain, (stem, *self.spellings, *known)))

    def is_spelt(self, text: str) -> bool:
        words = plain(text[:200]).split("_")
        return "_".join(words) in self._stems or any(
            "_".join(words[:cut]) in self._stems and "_".join(words[cut:]) in self._stems
            for cut in range(1, len(words))
        )


@dataclass(frozen=True)
class Heading:
    """Where a wanted column was found (from 0), as what, and in which unit if the file says."""

    place: int
    text: str
    unit: str | None
    factor: float = 1.0


def named(header: Sequence[str], choice: str | int) -> list[int]:
    """The places that a user's choice means: a header, with or without its unit, or a number."""
    text = str(choice).strip()
    if text.isdecimal():
        return [int(text) - 1] if len(text) < 9 and 1 <= int(text) <= len(header) else []
    for form in (str.strip, plain, lambda cell: plain(split_unit(cell)[0])):
        wanted = text if form is str.strip else plain(text)
        if wanted and (places := [at for at, cell in enumerate(header) if form(cell) == wanted]):
            return places
    return []


def candidates(header: Sequence[str], column: Column) -> list[int]:
    """The places that could be `column`. Its own name beats any other spelling."""
    exact = [at for at, cell in enumerate(header) if plain(cell) == column.name]
    return exact or [
        at
        for at, cell in enumerate(header)
        if cell and (column.is_spelt(cell) or column.is_spelt(split_unit(cell)[0]))
    ]


def heading(column: Column, place: int, text: str, below: str | None, told: str | None) -> Heading:
    """`below` is the cell of the row of units, and `told` the user's word, which prevails."""
    if column.kind == "text":
        return Heading(place, text, None)
    stem, unit = split_unit(text)
    if unit and column.is_spelt(unit) and not (column.unit and unit_factor(unit, column.unit)):
        unit = None if column.unit or not is_unit(unit) else unit
    if column.kind == "count" and (unit_factor(stem, "cycles") or 1) != 1:
        unit = stem
    if below and unit and not told and unit_factor(below, unit) != 1:
        raise DataError(f"the unit {below} disagrees with the header {text}")
    unit = told or unit or below
    if unit is None or column.unit is None:
        return Heading(place, text, unit)
    factor = unit_factor(unit, column.unit)
    if factor is None:
        raise DataError(f"{text or column.name}: {unit} cannot be turned into {column.unit}")
    return Heading(place, text, unit, factor)
