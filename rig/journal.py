"""The append-only record of a test, in SQLite."""

import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from rig.errors import RigError, SetupError

FORMAT_VERSION = 2
"""Format 2 only adds keys and kinds of entry to format 1, which thus needs no migration."""
_APPLICATION_ID = 0x42434D4B  # "BCMK"
_LAST_ELAPSED = "SELECT elapsed_s FROM entries ORDER BY number DESC LIMIT 1"
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE entries (
    number INTEGER PRIMARY KEY,
    time_utc TEXT NOT NULL,
    elapsed_s REAL NOT NULL,
    kind TEXT NOT NULL,
    data TEXT NOT NULL
);
CREATE TRIGGER never_changed BEFORE UPDATE ON entries
    BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END;
CREATE TRIGGER never_removed BEFORE DELETE ON entries
    BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END;
"""


@dataclass(frozen=True)
class Entry:
    """One step. `elapsed_s` is test time, which in a simulation outruns `time_utc`."""

    number: int
    time_utc: str
    elapsed_s: float
    kind: str
    data: dict[str, Any]


class Journal:
    """Each entry is on the disk before `write` returns, and is then shown to the listeners."""

    def __init__(self, path: Path) -> None:
        """Open an existing journal for appending."""
        self.path = path
        self.listeners: list[Callable[[Entry], None]] = []
        self._database = _connect(path, "rw")
        try:
            # Readers never hold up the writer in this mode.
            self._database.execute("PRAGMA journal_mode = WAL")
            self._database.execute("PRAGMA synchronous = FULL")
            (self._elapsed_s,) = self._database.execute(_LAST_ELAPSED).fetchone()
        except sqlite3.Error as error:
            self._database.close()
            raise SetupError(f"{path}: cannot be written: {error}") from None
        self._now: Callable[[], float] = lambda: 0.0
        self._origin_s: float = -self._elapsed_s

    @classmethod
    def create(cls, path: Path, **started: Any) -> "Journal":
        """A new journal. It appears under its name only once it holds its `started` entry."""
        if path.exists():
            raise SetupError(f"{path}: already holds a test")
        draft = path.with_name(path.name + ".new")
        try:
            draft.unlink(missing_ok=True)
            with closing(sqlite3.connect(draft, isolation_level=None)) as database:
                database.executescript(f"BEGIN; {_SCHEMA} COMMIT;")
                _insert(database, 0, "started", started)
            draft.rename(path)
        except (OSError, sqlite3.Error) as error:
            raise SetupError(f"{path}: cannot be written: {error}") from None
        return cls(path)

    def follow(self, now: Callable[[], float]) -> None:
        """Take test time from `now`, going on from the last entry."""
        self._now = now
        self._origin_s = now() - self._elapsed_s

    def write(self, kind: str, **data: Any) -> None:
        self._elapsed_s = round(self._now() - self._origin_s, 3)
        try:
            entry = _insert(self._database, self._elapsed_s, kind, data)
        except sqlite3.Error as error:
            raise RigError("disk_full", f"The journal cannot be written: {error}.") from None
        for listener in self.listeners:
            listener(entry)

    def close(self) -> None:
        # Back to a single file, which also opens from a read-only copy.
        with suppress(sqlite3.Error):
            self._database.execute("PRAGMA journal_mode = DELETE")
        self._database.close()


def append_entry(path: Path, kind: str, **data: Any) -> Entry:
    """Add an entry that the controller does not act on, such as a note, even while it runs."""
    with closing(_connect(path, "rw")) as database:
        try:
            database.execute("PRAGMA synchronous = FULL")
            return _insert(database, database.execute(_LAST_ELAPSED).fetchone()[0], kind, data)
        except sqlite3.Error as error:
            raise SetupError(f"{path}: cannot be written: {error}") from None


def read_journal(path: Path, *kinds: str, after: int = 0) -> Iterator[Entry]:
    """The entries in order from number `after` + 1: those of `kinds`, or all.

    The test may still be running.
    """
    chosen = f"AND kind IN ({','.join('?' * len(kinds))})" if kinds else ""
    with closing(_connect(path, "ro")) as database:
        try:
            for *head, data in database.execute(
                f"SELECT * FROM entries WHERE number > ? {chosen} ORDER BY number", (after, *kinds)
            ):
                number, time_utc, elapsed_s, kind = head
                yield Entry(number, time_utc, elapsed_s, kind, json.loads(data))
        except (sqlite3.Error, json.JSONDecodeError) as error:
            raise SetupError(f"{path}: the journal is damaged: {error}") from None


def _insert(
    database: sqlite3.Connection, elapsed_s: float, kind: str, data: dict[str, Any]
) -> Entry:
    time_utc = datetime.now(UTC).isoformat(timespec="milliseconds")
    text = json.dumps(data, allow_nan=False)
    row = (time_utc, elapsed_s, kind, text)
    cursor = database.execute("INSERT INTO entries VALUES (NULL, ?, ?, ?, ?)", row)
    # Listeners get the entry as a later reader will.
    return Entry(cursor.lastrowid or 0, time_utc, elapsed_s, kind, json.loads(text))


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    if not path.is_file():
        raise SetupError(f"{path.parent}: not a run folder, for it has no {path.name}")
    try:
        # Opened by name, since SQLite's URIs cannot name a Windows network share.
        database = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
    except sqlite3.Error as error:
        raise SetupError(f"{path}: cannot be opened: {error}") from None
    try:
        database.execute(f"PRAGMA query_only = {mode == 'ro'}")
        (application,) = database.execute("PRAGMA application_id").fetchone()
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if application != _APPLICATION_ID:
            raise sqlite3.DatabaseError("not a Beachmark journal")
        if version > FORMAT_VERSION:
            raise sqlite3.DatabaseError(f"its format, {version}, needs a newer Beachmark")
    except sqlite3.Error as error:
        database.close()
        raise SetupError(f"{path}: cannot be opened: {error}") from None
    return database
