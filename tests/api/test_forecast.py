"""Plans and tables that take their factors from the notch model, or from the lab's own files."""

import math
from pathlib import Path

import numpy as np
import pytest

import api
from api.dry_run import describe
from api.plans import FILE_KEYS, load_plan
from api.prediction import predict_plan
from api.record import Record
from api.reporting.predicted_frame import PREDICTED, predicted_frame
from api.results import results
from api.run_folder import RunFolder
from lifecalc import initiation_lives, load_material
from rig.plan import Programme
from tests.support.commands import beachmark, document
from tests.support.notch import cache, no_solver  # noqa: F401
from tests.support.plans import B2T_1, make_plan, write_plan

STEEL = load_material()
HEADER = "specimen,diameter_mm,theta_deg,bending_to_torsion,amplitude_mpa,mean_mpa"
STANDARD = "--diameter", 16, "--theta", 45, "--bending-to-torsion"


def written(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def esed(plan):
    return predict_plan(plan, STEEL)["predictions"]["esed"]["swt"]


def test_the_notch_command(tmp_path):
    found = document("notch", *STANDARD, 2, "--out", tmp_path / "saída")
    keys = "k_principal", "k_surface", "k_line", "angle_deg", "site_offset_mm"
    assert [found[key] for key in keys] == pytest.approx([3.089, 2.907, 2.389, 10.2, 4.4], rel=0.03)
    assert found["k_line"] < found["k_point"] < found["k_area"] < found["k_surface"]
    assert any("1.5 mm in radius and 3 mm deep" in note for note in found["notes"])
    assert all(Path(found[key]).stat().st_size > 20_000 for key in ("picture", "vtu", "report"))
    assert document("notch", *STANDARD, "inf")["bending_to_torsion"] is None
    assert "over nominal shear stress" in beachmark("notch", *STANDARD, 0).stdout
    done = beachmark("notch", *STANDARD, 2, "--depth", 9)
    assert (done.returncode, "does not fit" in done.stderr) == (2, True)


@pytest.mark.usefixtures("no_solver")
def test_a_table_without_factors(tmp_path):
    rows = "A,14,90,1,280,300,,\nB,28,90,1,280,300,3,6\nC,20,90,1,280,300,,\nD,14,90,1,280,-300,,"
    table = written(tmp_path, "bars.csv", f"{HEADER},radius_mm,depth_mm\n{rows}")
    a, b, c, d = api.predict(table)["specimens"]
    assert a["factors"]["k_surface"] == b["factors"]["k_surface"]
    assert a["factors"]["k_line"] < b["factors"]["k_line"]
    assert (c["predictions"], "pip install ngsolve" in c["predictions_reason"]) == (None, True)
    assert d["predictions"] == a["predictions"]
    with pytest.raises(ValueError, match=r"row 2: a notch depth of 7\.5 mm does not fit"):
        api.predict(table, depth=7.5)


def test_a_stress_table_comes_before_the_model_and_factors_before_both(tmp_path):
    written(tmp_path, "fe.csv", "Distance (µm);Von Mises (MPa)\n0;300,0\n500;200,0\n")
    own = {"stress_table": "fe.csv", "stress_table_nominal_mpa": 100}
    factors = api.check(write_plan(tmp_path, specimen=own))["factors"]
    a0_mm = factors["critical_distance_mm"]
    assert (factors["source"], factors["k_surface"]) == ("stress_table", 3)
    assert (factors["k_line"], factors["k_point"]) == pytest.approx(
        (3 - 2 * a0_mm, 3 - a0_mm), 1e-4
    )
    both = write_plan(tmp_path, specimen=own | {"k_surface": 2.5, "k_line": 2})
    assert api.check(both)["factors"]["k_line"] == 2
    assert api.predict(both, model_factors=True)["specimens"][0]["factors"]["source"] == "model"
    table = written(tmp_path, "bars.csv", f"{HEADER}\nA,25,45,2,200,220")
    (row,) = api.predict(table, stress_table=tmp_path / "fe.csv", nominal=100)["specimens"]
    assert row["factors"]["k_surface"] == 3
    assert "specimen.stress_table" in FILE_KEYS


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0.1,300\n0.5,200", "row 2, depth_mm: must start at 0"),
        ("0,300\n0.5,200\n0.4,100", "row 4, depth_mm"),
        ("0,3e8\n0.5,2e8", "are the units right"),
        ("0,200\n0.5,300", "rises with depth"),
    ],
)
def test_a_bad_stress_table_is_refused(tmp_path, rows, cause):
    written(tmp_path, "fe.csv", f"depth_mm,stress_mpa\n{rows}")
    plan = write_plan(
        tmp_path, specimen={"stress_table": "fe.csv", "stress_table_nominal_mpa": 100}
    )
    with pytest.raises(ValueError, match=f"specimen.stress_table: .*fe.csv: .*{cause}"):
        api.check(plan)


def test_describe_can_leave_the_solver_alone(tmp_path, cache):  # noqa: F811
    found = describe(
        load_plan(write_plan(tmp_path, specimen={"diameter_mm": 17})), None, solve=False
    )
    assert (found["predictions"], found["predicted_crack"], cache.exists()) == (None, None, False)
    assert "needs a finite-element solution" in found["predictions_reason"]


def test_a_run_keeps_what_the_model_gave_and_runs_if_it_fails(tmp_path, monkeypatch):
    def broken(*_, **__):
        raise MemoryError("no room")

    hole = {"notch": {"shape": "Hole", "radius_mm": 1}}
    first = api.run(write_plan(tmp_path, block={"cycles": 10}), tmp_path / "first")
    monkeypatch.setattr("api.forecast.plan_basis.notch_model", broken)
    again = results(Record.read(RunFolder(tmp_path / "first")))
    assert first["factors"]["source"] == "model"
    assert all(again[key] == first[key] for key in ("factors", "predictions", "predicted_crack"))
    second = api.run(write_plan(tmp_path, block={"cycles": 10}, specimen=hole), tmp_path / "second")
    assert (second["state"], second["predictions"]) == ("finished", None)
    assert "MemoryError" in second["predictions_reason"]


def test_repeats_go_on_and_the_order_of_blocks_matters():
    low, high = B2T_1 | {"cycles": 900}, B2T_1 | {"amplitude_n": 1000, "mean_n": 1050, "cycles": 9}
    few, many = (
        make_plan(blocks=[low, high], repeats=[{"from_block": 1, "to_block": 2, "times": times}])
        for times in (2, 100_000)
    )
    assert esed(few) == pytest.approx(esed(many), abs=0.2)
    assert esed(make_plan(blocks=[high, B2T_1])) > 1.1 * esed(make_plan())


def test_a_mark_before_ni_is_in_the_life_and_later_ones_are_not():
    early = predict_plan(make_plan(beachmarks={"enabled": True}), STEEL)
    scale = early["factors"]["k_surface"] * make_plan().mpa_per_n
    share = 100 / initiation_lives(STEEL, 1120, 1170, scale, "esed")["swt"]
    damage = early["marks_damage"]
    assert damage["marks_before_initiation"] == 1
    assert damage["share_to_initiation"]["esed"]["swt"] == pytest.approx(share, rel=0.01)
    assert damage["share"]["esed"]["swt"] > 2 * share
    assert early["predictions"]["esed"]["swt"] != pytest.approx(esed(make_plan()), rel=0.01)
    assert esed(make_plan(beachmarks={"enabled": True, "from_mm": 1})) == esed(make_plan())


def test_the_marks_share_of_a_test_as_it_was_run(demo):
    record = Record.read(RunFolder(demo["folder"]))
    plan = record.loaded.plan
    found = predict_plan(plan, STEEL, record.bursts)["marks_damage"]
    scale, marks = 2.2524 * plan.mpa_per_n, demo["beachmarks"]
    peaks, valleys, counts = np.array(
        [[m["peak_n"], m["valley_n"], m["overload_cycles"]] for m in marks]
    ).T
    lives = initiation_lives(STEEL, (peaks - valleys) / 2, (peaks + valleys) / 2, scale, "elastic")
    theirs, base = (counts / lives["swt"]).sum(), demo["cycles"] / demo["predictions"]["tcd"]["swt"]
    assert (found["basis"], found["marks"]) == ("as_run", 7)
    assert found["share"]["tcd"]["swt"] == pytest.approx(theirs / (theirs + base), abs=0.001)


def test_the_prediction_spaces_the_early_pictures(tmp_path):
    plan = write_plan(
        tmp_path,
        inspection={"from_prediction": True},
        block={"cycles": 60_000},
        stop={"length_mm": 0.3},
        simulation={"life_factor": 0.9},
    )
    expected = api.check(plan)["expected_cycles"]
    assert expected == round(esed(make_plan()))
    steps = np.diff([point["cycles"] for point in api.run(plan, tmp_path / "run")["curve"]])
    assert steps[:5].tolist() == [expected // 10] * 5
    assert steps[5:].max() == 2000


@pytest.mark.parametrize(
    ("expected", "at", "interval"),
    [
        (None, 0, 2000),
        (10**9, 0, 20_000),
        (100_000, 45_000, 5000),
        (5000, 0, 500),
        (5000, 9000, 500),
    ],
)
def test_the_interval_before_a_crack(expected, at, interval):
    plan = make_plan(inspection={"expected_cycles": expected})
    assert Programme(plan).uncracked_interval(at) == interval


def test_the_predicted_path_is_drawn_with_the_measured_side_and_slant(demo):
    record, (x, y) = Record.read(RunFolder(demo["folder"])), demo["crack"]["site_px"]

    def slope_and_end(result):
        rows, columns = np.nonzero((predicted_frame(record, result) == PREDICTED).all(axis=2))
        near = (np.abs(columns - x) < 90) & (np.hypot(columns - x, rows - y) > 45)
        return np.polyfit(columns[near], rows[near], 1)[0], columns.max()

    slope, end = slope_and_end(demo)
    # The virtual crack runs down to the right, towards the notch's edge at x = 504.
    assert math.degrees(math.atan(slope)) == pytest.approx(
        demo["predicted_crack"]["angle_deg"], abs=1
    )
    assert 480 < end < 512
    for mirror in ((1, -1, 1), (1, 1, -1)):
        flipped = {
            key: np.multiply(demo["predicted_crack"][key], mirror) for key in ("site_mm", "path_mm")
        }
        other = demo | {"predicted_crack": demo["predicted_crack"] | flipped}
        assert slope_and_end(other) == pytest.approx((slope, end))
    assert predicted_frame(record, demo | {"predicted_crack": None}) is None
