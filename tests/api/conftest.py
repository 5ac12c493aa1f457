import pytest

from tests.support.commands import document


@pytest.fixture(autouse=True)
def no_station_file(monkeypatch, tmp_path):
    """Never the station of the PC that the tests run on."""
    monkeypatch.setenv("BEACHMARK_STATION", str(tmp_path / "station.toml"))


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    return document("demo", "--out", tmp_path_factory.mktemp("demo") / "ensaio nº 1")
