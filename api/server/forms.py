"""A form with the options of a command, so that REST, the console and the terminal never differ."""

import enum
import inspect
import types
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from fastapi import UploadFile
from pydantic import BaseModel, ConfigDict, Field, create_model

_NOT_ASKED = ("as_json", "out")
_UNITS = {"mm": "mm", "mpa": "MPa", "n": "N", "deg": "°", "s": "s", "hz": "Hz", "km": "km"}
_TITLES = {"source": "File", "form": "Report's format", "material": "Material file"}


class Form(BaseModel):
    model_config = ConfigDict(extra="forbid")


def form_of(
    command: Callable[..., None], files: Collection[str] = (), without: Collection[str] = ()
) -> type[Form]:
    """Every path becomes an upload. `files` are the text options that could name a file."""
    fields: dict[str, Any] = {}
    for name, parameter in inspect.signature(command).parameters.items():
        if name in (*_NOT_ASKED, *without):
            continue
        kind, option = get_args(parameter.annotation)
        kind = UploadFile if name in files else _asked_as(kind, option.metavar or "")
        default = ... if parameter.default is parameter.empty else parameter.default
        default = None if name in files and default is not ... else default
        group = getattr(option, "rich_help_panel", None)
        described = Field(
            default.value if isinstance(default, enum.Enum) else default,
            title=_title(name, option.metavar or ""),
            description=option.help,
            json_schema_extra={"group": group} if group else None,
        )
        fields[name] = kind | None if default is None else kind, described
    name = f"{command.__name__.title().replace('_', '')}Form"
    return create_model(name, __base__=Form, __doc__=command.__doc__, **fields)


def _asked_as(kind: Any, metavar: str) -> Any:
    if isinstance(kind, types.UnionType):
        return _asked_as(get_args(kind)[0], metavar)
    if get_origin(kind) is list:
        return types.GenericAlias(list, _asked_as(get_args(kind)[0], metavar))
    if kind is Path:
        return UploadFile
    if issubclass(kind, enum.Enum):
        return Literal[tuple(choice.value for choice in kind)]
    if kind is str and "|" in metavar and metavar.islower():
        return Literal[tuple(metavar.split("|"))]
    return Annotated[str, Field(max_length=200)] if kind is str else kind


def _title(name: str, metavar: str) -> str:
    stem, _, last = name.rpartition("_")
    stem, unit = (stem, last) if stem and last in _UNITS else (name, metavar.lower())
    title = _TITLES.get(name) or stem.replace("_", " ").capitalize()
    return f"{title}, {_UNITS[unit]}" if unit in _UNITS and (unit == last or unit != "n") else title
