"""SCPI's grammar: headers, compound messages and parameter types."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

ERRORS = {
    -101: "Invalid character",
    -102: "Syntax error",
    -104: "Data type error",
    -108: "Parameter not allowed",
    -109: "Missing parameter",
    -113: "Undefined header",
    -131: "Invalid suffix",
    -211: "Trigger ignored",
    -213: "Init ignored",
    -221: "Settings conflict",
    -222: "Data out of range",
    -224: "Illegal parameter value",
    -240: "Hardware error",
    -350: "Queue overflow",
    -363: "Input buffer overrun",
}
NOT_A_NUMBER = "9.91E+37"

Parameter = Callable[[str], Any]

_UNIT = re.compile(r"(\*[A-Z]+|:?[A-Z]\w*(?::[A-Z]\w*)*)(\?)?(?:\s+(.*))?", re.IGNORECASE)
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:\s*E\s*[-+]?\d+)?)\s*([A-Z]*)", re.IGNORECASE)
_SUFFIXES = {
    "N": {"N": 1, "KN": 1e3},
    "HZ": {"HZ": 1, "KHZ": 1e3},
    "S": {"S": 1, "MS": 1e-3},
    "MM": {"MM": 1, "UM": 1e-3},
}


class ScpiError(Exception):
    def __init__(self, code: int) -> None:
        super().__init__(ERRORS[code])
        self.code = code


def header_pattern(header: str) -> re.Pattern[str]:
    """Compile a header as manuals write it: `[SOURce#]:FORCe[:LEVel]`, where # is a suffix of 1."""
    if header.startswith("*"):
        return re.compile(re.escape(header), re.IGNORECASE)
    pattern = ""
    for optional, name, suffix in re.findall(r"(\[?):?([A-Za-z]+)(#?)\]?", header):
        node = f":(?:{short_form(name)}|{name}){'1?' if suffix else ''}"
        pattern += f"(?:{node})?" if optional else node
    return re.compile(pattern + re.escape("?" * header.endswith("?")), re.IGNORECASE)


def short_form(mnemonic: str) -> str:
    return "".join(letter for letter in mnemonic if not letter.islower())


def units(message: str) -> Iterator[tuple[str, list[str]]]:
    """Each command of a message, as its header from the root and its arguments."""
    if not re.fullmatch(r"[\x20-\x7e\t\r]*", message):
        raise ScpiError(-101)
    path = ""
    for unit in message.strip().removesuffix(";").split(";") if message.strip() else ():
        found = _UNIT.fullmatch(unit.strip())
        if not found:
            raise ScpiError(-102)
        header, query, arguments = found.groups("")
        if not header.startswith("*"):
            header = header if header.startswith(":") else f"{path}:{header}"
            path = header.rpartition(":")[0]
        yield header + query, [part.strip() for part in arguments.split(",")] if arguments else []


def reply_text(value: object) -> str:
    if value is None:
        return NOT_A_NUMBER
    if isinstance(value, tuple):
        return ",".join(map(reply_text, value))
    if isinstance(value, float):
        return f"{value:.10G}"
    return str(int(value) if isinstance(value, bool) else value)


@dataclass(frozen=True)
class Numeric:
    low: float
    high: float
    default: float
    unit: str = ""
    whole: bool = False

    def named(self, text: str) -> float:
        values = {"MIN": self.low, "MAX": self.high, "DEF": self.default}
        return values[Keyword(("MINimum", "MAXimum", "DEFault"))(text)]

    def __call__(self, text: str) -> float:
        if re.fullmatch(r"MIN(IMUM)?|MAX(IMUM)?|DEF(AULT)?", text, re.IGNORECASE):
            return self.named(text)
        found = _NUMBER.fullmatch(text)
        if not found:
            raise ScpiError(-104)
        scales: Mapping[str, float] = {"": 1, **_SUFFIXES.get(self.unit, {})}
        if found[2].upper() not in scales:
            raise ScpiError(-131)
        value = float("".join(found[1].split())) * scales[found[2].upper()]
        if self.whole and math.isfinite(value):
            value = round(value)
        if not self.low <= value <= self.high:
            raise ScpiError(-222)
        return value


@dataclass(frozen=True)
class Keyword:
    """One of `choices`, in short form. The first is the default."""

    choices: tuple[str, ...]

    def __call__(self, text: str) -> str:
        for choice in self.choices:
            if text.upper() in (choice.upper(), short_form(choice)):
                return short_form(choice)
        raise ScpiError(-224 if text[:1].isalpha() else -104)


def boolean(text: str) -> bool:
    if text[:1].isalpha():
        return Keyword(("ON", "OFF"))(text) == "ON"
    return Numeric(-1e9, 1e9, 0, whole=True)(text) != 0
