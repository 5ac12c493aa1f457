"""A form with the options of a command, so that REST, the console and the terminal never differ."""

import enum
import inspect
import types
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from fastapi import UploadFile
from pydantic import BaseModel, ConfigDict, Field, create_model

_NOT_ASKED = ("as_json", "out", "station")
_UNITS = {"mm": "mm", "mpa": "MPa", "n": "N", "deg": "°", "s": "s", "hz": "Hz", "km": "km"}
_TITLES = {
    "source": "File",
    "folder": "Table of tests",
    "form": "Report's format",
    "material": "Material file",
}


class Form(BaseModel):
    model_config = ConfigDict(extra="forbid")


def form_of(command: Callable[..., None]) -> type[Form]:
    """Every option that can name a file becomes an upload, so no request reads the server's own."""
    fields: dict[str, Any] = {}
    for name, parameter in inspect.signature(command).parameters.items():
        if name in _NOT_ASKED:
            continue
        kind, option = get_args(parameter.annotation)
        metavar, group = option.metavar or "", getattr(option, "rich_help_panel", None)
        kind = UploadFile if name == "material" else _asked_as(kind, metavar)
        default = ... if parameter.default is parameter.empty else parameter.default
        extra: dict[str, Any] | None = {"group": group} if group else None
        fields[name] = (
            kind | None if default is None else kind,
            Field(
                default,
                title=_title(name, metavar),
                description=option.help,
                json_schema_extra=extra,
            ),
        )
        if name.endswith("curve"):
            title = f"{_title(name, '')}, as a file"
            fields[f"{name}_file"] = (
                UploadFile | None,
                Field(None, title=title, json_schema_extra=extra),
            )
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
