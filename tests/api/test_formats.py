"""Run folders from released formats open whole, and an unfinished one goes on."""

import shutil
from pathlib import Path

import pytest

import api
from rig.journal import FORMAT_VERSION


def test_every_format_has_its_run_folder(root):
    names = sorted(path.name for path in (root / "fixtures").glob("run-format-*"))
    assert names == [f"run-format-{version}" for version in range(1, FORMAT_VERSION + 1)]


@pytest.fixture
def format_1(root, tmp_path):
    return shutil.copytree(root / "fixtures/run-format-1", tmp_path / "run")


def test_format_1_opens(format_1):
    result = api.report(format_1)
    assert (result["state"], result["cycles"], result["overload_cycles"]) == ("stopped", 8549, 96)
    assert (result["n_0_5"], result["n_initiation"]) == (7156, 7648)
    lengths_mm = [round(point["length_mm"], 2) for point in result["curve"]]
    assert lengths_mm == [0, 0, 0.12, 0.6, 0.82, 0.98, 1.1]
    assert result["predictions"]["esed"]["cm"] == pytest.approx(98_422, rel=0.003)
    assert "missing or damaged" not in Path(result["report"]).read_text("utf-8")
    assert api.check(format_1 / "plan.toml")["blocks"][0]["cycles"] == 200_000


def test_format_1_resumes(format_1):
    result = api.resume(format_1)
    assert (result["stop_reason"], result["cycles"]) == ("crack_length", result["truth"]["cycles"])
    assert result["curve"][-1]["length_mm"] == pytest.approx(result["truth"]["length_mm"], abs=0.1)
    assert [mark["mark_mm"] for mark in result["beachmarks"]] == [1, 1.5, 2]


def test_format_1_takes_a_correction(format_1):
    assert api.correct(format_1, 3, "move", "a faint tip", length_mm=0.7)["length_mm"] == 0.7
    assert api.report(format_1)["n_0_5"] < 7156


def test_format_2_opens_and_resumes(root, tmp_path):
    folder = shutil.copytree(root / "fixtures/run-format-2", tmp_path / "run")
    result = api.report(folder)
    assert (result["state"], result["cycles"], result["overload_cycles"]) == ("stopped", 9769, 89)
    assert (result["n_0_5"], result["n_initiation"]) == (7229, 7618)
    corrections = [(point["correction"] or {}).get("action") for point in result["curve"]]
    assert corrections == [None, "reject", None, "move", None, None]
    assert (result["factors"]["source"], result["factors"]["k_surface"]) == ("model", 2.9274)
    assert "Simulated, for the tests." in Path(result["report"]).read_text("utf-8")
    result = api.resume(folder)
    assert (result["stop_reason"], result["cycles"]) == ("crack_length", result["truth"]["cycles"])
    assert [mark["mark_mm"] for mark in result["beachmarks"]] == [1.72]
