import sqlite3
from contextlib import closing

import pytest

from rig import Journal, SetupError, read_journal


@pytest.fixture
def path(tmp_path):
    folder = tmp_path / "ensaio nº 1 #%"
    folder.mkdir()
    with closing(
        Journal.create(folder / "journal.sqlite", who="'); DROP TABLE entries;--")
    ) as made:
        made.write("note", text="çé")
    return made.path


def test_entries_come_back_as_written_from_one_file(path):
    assert [(entry.number, entry.kind, entry.data) for entry in read_journal(path)] == [
        (1, "started", {"who": "'); DROP TABLE entries;--"}),
        (2, "note", {"text": "çé"}),
    ]
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("statement", ["UPDATE entries SET kind = 'x'", "DELETE FROM entries"])
def test_it_is_append_only(path, statement):
    with (
        closing(sqlite3.connect(path)) as database,
        pytest.raises(sqlite3.Error, match="append-only"),
    ):
        database.execute(statement)


def test_it_is_never_made_twice(path):
    with pytest.raises(SetupError, match="already holds a test"):
        Journal.create(path)


def test_a_newer_format_or_a_foreign_file_is_refused(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(SetupError, match="needs a newer Beachmark"):
        list(read_journal(path))
    path.write_bytes(b"something else" * 100)
    with pytest.raises(SetupError, match="cannot be opened"):
        Journal(path)
