"""TOML files checked against a pydantic model, with errors in the user's own terms."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from lifecalc.errors import DataError
from lifecalc.files.text import read_text

MAX_BYTES = 2_000_000
MAX_NESTING = 16

Model = TypeVar("Model", bound=BaseModel)
Place = Sequence[str | int]

_HINTS = (
    (r"=\s*[-+]?[\d.]*\d[,' \u00a0\u202f]\d", "write numbers as 1234.5: a point, no grouping"),
    (r"[\u00a0\u202f]", "it holds a no-break space: type the line again"),
    (r"[“”‘’„]", 'use straight quotes (")'),
    (r'"[^"]*\\', "write a Windows path in single quotes, or with forward slashes"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true or false in small letters"),
    (r"=\s*[-+\d.]+\s*[A-Za-z°%]", "leave the unit out: it is in the key's name"),
    (r"=\s*[A-Za-z]", "text needs quotes around it"),
)
_WRONG_TYPE = {
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "string_type": "must be text in quotes",
    "bool_type": "must be true or false",
    "model_type": "must be a table of keys",
    "tuple_type": "must be a list (a list of tables has double brackets, as in [[blocks]])",
}


@dataclass(frozen=True)
class Settings(Generic[Model]):
    """A checked file: its values, its text, and what was assumed in reading it."""

    values: Model
    text: str
    notes: tuple[str, ...]


def read_settings(path: Path, model: type[Model]) -> Settings[Model]:
    """Read a TOML file into `model`. Keys may be in any letter case."""
    text = read_text(path, MAX_BYTES)
    return Settings(parse_settings(text.content, model, str(path)), text.content, text.notes)


def parse_settings(text: str, model: type[Model], source: str) -> Model:
    """Check TOML text against `model`; `source` names it in errors."""
    try:
        return model.model_validate(_lower_keys(tomllib.loads(text), source))
    except ValidationError as error:
        raise DataError(f"{source}: {_explain(error, model)}") from None
    except RecursionError:
        raise DataError(f"{source}: nested deeper than the limit of {MAX_NESTING}") from None
    except DataError:
        raise
    except ValueError as error:
        raise DataError(f"{source}: not valid TOML: {error}{_hint(text, str(error))}") from None


def _lower_keys(value: Any, source: str, depth: int = 0) -> Any:
    if depth > MAX_NESTING:
        raise RecursionError
    if isinstance(value, list):
        return [_lower_keys(item, source, depth + 1) for item in value]
    if not isinstance(value, dict):
        return value
    lowered: dict[str, Any] = {}
    for key, item in value.items():
        if key.lower() in lowered:
            raise DataError(f"{source}: {key}: given twice, in different letter case")
        lowered[key.lower()] = _lower_keys(item, source, depth + 1)
    return lowered


def _hint(text: str, message: str) -> str:
    found = re.search(r"line (\d+)", message)
    lines = text.split("\n")
    line = lines[int(found[1]) - 1 if found else -1].strip()[:100]
    advice = next((f"; {hint}" for pattern, hint in _HINTS if re.search(pattern, line)), "")
    return f": {line}{advice}" if line else ""


def _explain(failure: ValidationError, model: type[BaseModel]) -> str:
    # A misspelt key also makes the right one missing; the misspelling is the cause.
    error = min(failure.errors(), key=lambda entry: entry["type"] != "extra_forbidden")
    place, kind = error["loc"], error["type"]
    if kind == "extra_forbidden":
        cause = f"unknown key; did you mean {_nearest_key(model, place)}?"
    elif kind == "missing":
        cause = "missing"
    elif kind == "value_error":
        cause = error["msg"].removeprefix("Value error, ")
    else:
        rule = _WRONG_TYPE.get(kind) or error["msg"].replace("Input should", "must")
        cause = f"{rule}, not {str(error['input'])[:60]!r}"
    return f"{_dotted(place)}: {cause}" if place else cause


def _dotted(place: Place) -> str:
    """Lists number from 1, as a person counts the blocks of a plan."""
    return "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in place).lstrip(".")


def _nearest_key(model: type[BaseModel], place: Place) -> str:
    *table, wrong = (part for part in place if isinstance(part, str))
    keys = list(_all_keys(model))
    siblings = [key[-1] for key in keys if list(key[:-1]) == table]
    elsewhere = [key for key in keys if key[-1] == wrong]
    if elsewhere and not difflib.get_close_matches(wrong, siblings, cutoff=0.8):
        return _dotted(elsewhere[0])
    return difflib.get_close_matches(wrong, siblings, n=1, cutoff=0)[0]


def _all_keys(annotation: Any, table: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    for inner in get_args(annotation):
        yield from _all_keys(inner, table)
    for name, field in getattr(annotation, "model_fields", {}).items():
        yield (*table, name)
        yield from _all_keys(field.annotation, (*table, name))
