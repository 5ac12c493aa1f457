import shutil

import numpy as np
import pytest

import api
from api.curve import measurements
from api.record import Record
from api.results import results
from api.run_folder import RunFolder
from vision.geometry import moved


@pytest.fixture
def run(demo, tmp_path):
    return shutil.copytree(demo["folder"], tmp_path / "run")


def now(run):
    return results(Record.read(RunFolder(run)))


def first_past(result, length_mm):
    return next(at for at, point in enumerate(result["curve"]) if point["length_mm"] >= length_mm)


def test_a_moved_tip_changes_the_length_by_its_way_and_keeps_the_automatic_value(run, demo):
    at = first_past(demo, 0.5)
    found = measurements(Record.read(RunFolder(run)))[at]
    first, last = moved(found["cracks"][0]["path"], np.array(found["transform"]))[[0, -1]]
    further = last + 10 * (last - first) / np.hypot(*(last - first))
    point = api.correct(run, at, "move", "faint tip", tips_px=(first, further), by="Operator A")
    automatic_mm = demo["curve"][at]["length_mm"]
    assert point["length_mm"] == pytest.approx(automatic_mm + 0.1, abs=0.001)
    assert point["correction"]["automatic_length_mm"] == automatic_mm
    assert (point["correction"]["by"], point["reason"]) == ("Operator A", "faint tip")
    assert now(run)["n_0_5"] < demo["n_0_5"]
    assert "faint tip" in RunFolder(run).report.read_text("utf-8")


def test_a_rejected_frame_leaves_the_lives_and_can_be_restored(run, demo):
    at = first_past(demo, 0.5)
    point = api.correct(run, at, "reject", "oil")
    assert (point["status"], point["length_mm"]) == ("rejected", None)
    assert now(run)["lives"]["n_0_5"] != demo["lives"]["n_0_5"]
    api.correct(run, at, "restore", "it was no oil")
    assert (now(run)["curve"], now(run)["lives"]) == (demo["curve"], demo["lives"])
    assert len(list(RunFolder(run).entries("correction"))) == 2


def test_a_missed_crack_can_be_drawn_and_a_false_one_set_to_zero(run):
    drawn = api.correct(run, 1, "move", "seen by eye", tips_px=((300, 240), (330, 280)))
    assert (drawn["status"], drawn["length_mm"]) == ("crack", pytest.approx(0.5, abs=0.001))
    zero = api.correct(run, 1, "move", "a hair", length_mm=0)
    assert (zero["status"], zero["length_mm"], zero["edge_gap_mm"]) == ("no_crack", 0, None)


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((10_000, "reject", "why"), {}, "reading: must be from 0 to"),
        ((1, "reject", " "), {}, "needs its reason"),
        ((1, "move", "why"), {}, "either tips_px or length_mm"),
        ((1, "move", "why"), {"length_mm": 700}, "must be from 0 to 64"),
        ((1, "move", "why"), {"length_mm": float("nan")}, "must be from 0 to 64"),
        ((1, "move", "why"), {"tips_px": ((0, 0), (700, 0))}, "outside the picture"),
    ],
)
def test_a_bad_correction_is_refused_and_not_recorded(run, arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        api.correct(run, *arguments, **options)
    assert list(RunFolder(run).entries("correction")) == []
