"""Plans in the data folder. They reach no file outside it, and name no address."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from operator import attrgetter
from pathlib import Path, PureWindowsPath
from typing import Any

import tomli_w

from api.document import Document
from api.dry_run import describe
from api.plans import FILE_KEYS, LoadedPlan, load_plan
from api.server.errors import BAD_INPUT, Refusal, invalid
from api.server.settings import Settings
from api.stations import StationFile
from lifecalc import DataError
from lifecalc.files.settings import MAX_BYTES, MAX_NESTING, parse_settings
from lifecalc.files.text import read_text
from rig import Plan
from rig.notify import Notify


def plan_text(file: Path) -> str:
    return read_text(file, MAX_BYTES).content


def as_toml(plan: Document) -> str:
    """A null stands for the default."""
    try:
        text = tomli_w.dumps(_without_nulls(plan, 0))
        text.encode()
    except (TypeError, ValueError) as error:
        raise invalid(f"plan: {error}") from None
    return text


def for_station(file: Path, settings: Settings, source: str | None = None) -> LoadedPlan:
    """The plan as this server would run it. `source` names it in messages."""
    source = source or file.name
    try:
        plan = parse_settings(plan_text(file), Plan, source)
        _require_no_address(plan, settings, source)
        _require_files_inside(plan, settings.store.plans, source)
        loaded = load_plan(file)
    except BAD_INPUT as error:
        raise DataError(str(error).replace(str(file), source)) from None
    link = settings.connection.model_dump()
    link |= {"camera": "none"} if plan.connection.camera == "none" else {}
    return replace(loaded.connected_to(**link), source=source)


def require_self_contained(upload: Path) -> None:
    """An uploaded plan must not have the server read a file of its own."""
    plan = parse_settings(plan_text(upload), Plan, upload.name)
    _require_files_inside(plan, upload.parent, upload.name)


def check_file(
    file: Path, settings: Settings, source: str | None = None, solve: bool = True
) -> Document:
    loaded = for_station(file, settings, source)
    station = StationFile(settings.station_file, loaded.plan.connection).for_dry_run()
    return describe(loaded, station, solve)


def check_content(content: bytes, settings: Settings, solve: bool) -> Document:
    with _draft(content, settings) as draft:
        return check_file(draft, settings, "plan", solve)


def store_plan(name: str, content: bytes, settings: Settings, overwrite: bool) -> Document:
    """Only a plan that passes its check is kept. Storing the same one again changes nothing."""
    file = settings.store.plan_file(name)
    with _draft(content, settings) as draft:
        checked = check_file(draft, settings, file.name, solve=False)
        if not overwrite and file.exists() and file.read_bytes() != content:
            raise Refusal(409, "exists", f"Another plan is named {name}. PUT replaces it.")
        draft.replace(file)
    return read_plan(file, settings) | {"check": checked}


def read_plan(file: Path, settings: Settings) -> Document:
    loaded = for_station(file, settings)
    given = loaded.plan.model_dump(mode="json", exclude_unset=True, exclude={"connection"})
    if loaded.plan.connection.camera != settings.connection.camera:
        given["connection"] = {"camera": "none"}
    return {"name": file.stem, "plan": given, "toml": loaded.text}


def list_plans(settings: Settings) -> list[Document]:
    found = []
    for file in sorted(settings.store.plans.glob("[!.]*.toml")):
        try:
            plan = parse_settings(plan_text(settings.store.plan(file.stem)), Plan, file.name)
            found.append({"name": file.stem, "specimen": plan.specimen.id, "problem": None})
        except (Refusal, *BAD_INPUT) as error:
            found.append({"name": file.stem, "specimen": None, "problem": str(error)})
    return found


@contextmanager
def _draft(content: bytes, settings: Settings) -> Iterator[Path]:
    """Beside the plans, for that is where a material file's path starts."""
    path = settings.store.plans / f".{uuid.uuid4().hex}.toml"
    try:
        path.write_bytes(content)
        yield path
    except OSError as error:
        raise Refusal(507, "not_stored", f"The plan cannot be written: {error.strerror}.") from None
    finally:
        path.unlink(missing_ok=True)


def _without_nulls(value: Any, depth: int) -> Any:
    if depth > MAX_NESTING:
        raise ValueError(f"nested deeper than the limit of {MAX_NESTING}")
    if isinstance(value, dict):
        return {k: _without_nulls(item, depth + 1) for k, item in value.items() if item is not None}
    return [_without_nulls(item, depth + 1) for item in value] if isinstance(value, list) else value


def _require_no_address(plan: Plan, settings: Settings, source: str) -> None:
    """Refused, not ignored: a plan that says `sim:` must never move a real rig."""
    for key in sorted(plan.connection.model_fields_set):
        given = getattr(plan.connection, key)
        if given != getattr(settings.connection, key) and (key, given) != ("camera", "none"):
            raise DataError(f"{source}: connection.{key}: the station sets this; leave it out")
    if plan.notify != Notify():
        raise DataError(f"{source}: notify: on a server this table belongs in the station file")


def _require_files_inside(plan: Plan, folder: Path, source: str) -> None:
    """The text is judged first: on Windows, even resolving a path can reach another machine."""
    for key in FILE_KEYS:
        if (name := attrgetter(key)(plan)) and (
            PureWindowsPath(name).anchor
            or not (folder / name).resolve().is_relative_to(folder.resolve())
        ):
            raise DataError(f"{source}: {key}: must lie in the plan's own folder")
