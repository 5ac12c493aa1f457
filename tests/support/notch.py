"""A cache of notch models for a test alone, and the published tables."""

import csv
from pathlib import Path

import pytest

BARS = Path(__file__).parents[2] / "fixtures" / "notched_bars"
VALIDATION = Path(__file__).parents[2] / "docs" / "validation.md"


def rows_of(name):
    with (BARS / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("BEACHMARK_CACHE", str(tmp_path / "cache ç"))
    return tmp_path / "cache ç" / "notch"


@pytest.fixture
def no_solver(monkeypatch):
    """As in an install without the extra fe."""
    monkeypatch.setattr("lifecalc.notch.store.find_spec", lambda name: None)
