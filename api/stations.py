"""The station file, and what Beachmark has noted beside it about each rig."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from api.document import Document
from lifecalc.files.settings import read_settings
from rig import Requests, RigConnection, SetupError, connect
from rig.connection import VIRTUAL_STATION
from rig.links.address import parse_address
from rig.locks import rig_key
from rig.plan import Connection
from rig.station import Station
from rig.whole_file import replace_text


def station_path(given: str | Path | None) -> Path:
    named = given or os.environ.get("BEACHMARK_STATION")
    return Path(named) if named else Path.home() / ".beachmark" / "station.toml"


class StationFile:
    """`settings` is None if no file was named and the usual one is not there, or not needed."""

    def __init__(self, given: str | Path | None, link: Connection) -> None:
        self.path = station_path(given)
        self.link = link
        address = parse_address(link.rig)
        self.own_rig = address.scheme == "sim"
        wanted = given or (self.path.exists() and not self.own_rig)
        self.settings = read_settings(self.path, Station).values if wanted else None
        self._named = bool(given)
        self._key = f"{link.driver} {rig_key(address)}"
        self._notes_path = self.path.with_suffix(".rigs.json")

    @contextmanager
    def connected(self, requests: Requests | None = None) -> Iterator[RigConnection]:
        offset_n = self._notes().get("zero", {}).get("offset_n", 0)
        with connect(self.link.rig, self.link.driver, self.settings, requests, offset_n) as rig:
            yield rig

    def for_virtual_rig(self) -> Station:
        """It needs no station file, but keeps to one that is named."""
        station = self.settings if self._named and self.settings else VIRTUAL_STATION
        most_n = min(station.max_force_n, VIRTUAL_STATION.max_force_n)
        return station.model_copy(update={"max_force_n": most_n})

    def for_dry_run(self) -> Station | None:
        """What is known with no rig reached."""
        return self.for_virtual_rig() if self.own_rig else self.settings

    def for_rig(self, rig: RigConnection) -> Station:
        if rig.identity.virtual:
            return self.for_virtual_rig()
        if self.settings is None:
            raise SetupError(
                f"{rig.identity.name} is a real rig, and needs a station file that gives its "
                f"max_force_n: write {self.path}, or name one with --station"
            )
        return self.settings

    def is_commissioned(self, rig: RigConnection) -> bool:
        noted = self._notes().get("commissioned", {})
        return rig.identity.virtual or noted.get("scale") == self._scale(rig)

    def require_commissioned(self, rig: RigConnection) -> None:
        if not self.is_commissioned(rig):
            raise SetupError(
                f"{rig.identity.name} has not been commissioned with these settings: run "
                f'beachmark commission --rig "{self.link.rig}" --driver {self.link.driver}'
                + f' --station "{self.path}"'
                * self._named
            )

    def note_commissioned(self, rig: RigConnection, **findings: object) -> None:
        self._note("commissioned", scale=self._scale(rig), **findings)

    def forget_commissioning(self) -> None:
        self._note("commissioned", scale=None)

    def note_zero(self, offset_n: float) -> None:
        self._note("zero", offset_n=offset_n)

    def _scale(self, rig: RigConnection) -> Document:
        """Whatever decides the force that a command gives. A change calls for a new trial."""
        station = self.for_rig(rig)
        settings = {
            "instron": station.instron.model_dump(include={"amplitude", "inverted"}),
            "generator": station.generator.model_dump() if station.generator else {},
        }
        return {"rig": rig.identity.name, **settings.get(self.link.driver, {})}

    def _all_notes(self) -> Document:
        if self.own_rig or not self._notes_path.exists():
            return {}
        try:
            return dict(json.loads(self._notes_path.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError) as error:
            raise SetupError(f"{self._notes_path}: damaged ({error}); delete it") from None

    def _notes(self) -> Document:
        return dict(self._all_notes().get(self._key, {}))

    def _note(self, topic: str, **values: object) -> None:
        if self.own_rig or self.settings is None:
            return
        note = {"time_utc": datetime.now(UTC).isoformat(timespec="seconds"), **values}
        notes = self._all_notes() | {self._key: self._notes() | {topic: note}}
        try:
            replace_text(self._notes_path, json.dumps(notes, indent=2))
        except OSError as error:
            raise SetupError(f"{self._notes_path}: cannot be written: {error.strerror}") from None
