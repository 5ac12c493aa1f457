import csv
import json
from pathlib import Path

import numpy as np
import pytest

from api.loads import counting
from api.loads.counting import rainflow
from api.loads.damage import damage
from lifecalc import DataError
from tests.support.commands import beachmark, document

SHIGLEY = "ultimate_mpa=560,endurance_mpa=280,f=0.9"
SWING = np.tile([1.0, -1.0], 100)


def table(folder, name="load.csv", **columns):
    rows = zip(*columns.values(), strict=True)
    lines = [",".join(columns), *(",".join(map(str, row)) for row in rows)]
    (folder / name).write_text("\n".join(lines), "utf-8")
    return folder / name


def test_the_rainflow_command_lists_the_cycles_and_reports(tmp_path):
    path = table(tmp_path, "carga nº 1.csv", a=range(8), b=[25, 5, 14, -14, 16, 2, 7, -12])
    found = document("rainflow", path, "--column", 2, "--repeat", "--out", tmp_path)
    assert [(c["range"], c["mean"], c["count"]) for c in found["cycles"]] == [
        *((9, 9.5, 1), (5, 4.5, 1), (28, 2, 1), (39, 5.5, 1))
    ]
    assert found == found | rainflow(path, column="B", repeat=True)
    assert np.sum(found["matrix"]["counts"]) == found["total_cycles"] == 4
    assert Path(found["report"]).read_text("utf-8").count("<svg") == 2
    listed = (tmp_path / "rainflow-files/cycles.csv").read_text("utf-8-sig").splitlines()
    assert [row["range"] for row in csv.DictReader(listed)] == ["39.0", "28.0", "9.0", "5.0"]


def test_many_cycles_stream_to_json_and_the_function_says_when_it_lists_none(
    tmp_path, monkeypatch, capsys
):
    from api.cli.load_tables import print_cycles

    path = table(tmp_path, load=[0, 1] * 30_000)
    with counting.counted(path) as (head, stored):
        print_cycles(head, stored)
    assert [c["start"] for c in json.loads(capsys.readouterr().out)["cycles"]] == [*range(59_999)]
    monkeypatch.setattr(counting, "MAX_LISTED", 1000)
    found = rainflow(path)
    assert (found["cycles"], found["total_cycles"]) == (None, 29_999.5)


@pytest.mark.parametrize("values", [[], [5], [5, 5, 5]])
def test_a_record_with_no_cycle(tmp_path, values):
    path = table(tmp_path, stress_mpa=values)
    assert rainflow(path, out=tmp_path)["cycles"] == []
    if values:
        found = damage(path, curve="FAT40", out=tmp_path)
        assert (found["damage"], found["repeats_to_failure"]) == (0, None)
        assert "no cycle does damage" in found["repeats_to_failure_reason"]


@pytest.mark.parametrize("gap", ["NaN", ""])
def test_a_gap_is_refused_by_its_row(tmp_path, gap):
    path = table(tmp_path, time_s=range(5), stress_mpa=[1, 2, gap, 4, 1])
    done = beachmark("rainflow", path, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert f"{path}: row 4, stress_mpa" in done.stderr


def test_a_jump_in_time_is_told_and_gives_no_hours(tmp_path):
    path = table(tmp_path, time_s=np.r_[0:100, 500:600], stress_mpa=45 * SWING)
    found = damage(path, curve="FAT90")
    assert "jumps from 99 to 500 s" in found["warnings"][0]
    assert found["hours_to_failure"] is None


def test_the_damage_command(tmp_path):
    path = table(tmp_path, time_ms=np.arange(200) * 180, stress_mpa=45 * SWING)
    found = document("damage", path, "--curve", "FAT90", "--repeat", "--km", 3, "--out", tmp_path)
    lives = [found[f"{unit}_to_failure"] for unit in ("repeats", "hours", "km")]
    assert [found["damage"], *lives] == pytest.approx([100 / 2e6, 20_000, 200, 60_000])
    assert Path(found["report"]).read_text("utf-8").count("<svg") == 2
    (tmp_path / "weld.toml").write_text("range_mpa = 90\ncycles = 2e6\nslope = 3", "utf-8")
    told = beachmark("damage", path, "--curve", tmp_path / "weld.toml").stdout
    assert "20,100.5" in told
    assert "on the range" in told


@pytest.mark.parametrize(
    ("header", "peak", "options"),
    [
        ("stress_ksi", 45 / 6.894757293168, {}),
        ("stress_mpa", 30, {"kt": 1.5}),
        ("Strain (µm/m)", 225, {"modulus_mpa": 200_000}),
        ("gauge", 45 / 0.2098 / 2, {"unit": "microstrain", "material": "34CrNiMo6", "kt": 2}),
        ("force_kn", 3, {"scale": 15}),
        ("load", 45, {}),
    ],
)
def test_every_way_to_45_mpa(tmp_path, header, peak, options):
    path = table(tmp_path, **{header: peak * SWING})
    assert damage(path, curve="FAT90", repeat=True, **options)["damage"] == pytest.approx(100 / 2e6)


@pytest.mark.parametrize(
    ("first", "second", "angle_deg"), [(45, 0, 23), (45, -45, 45), (10, -45, -7)]
)
def test_a_rosette_counts_the_principal_stress_even_in_torsion(tmp_path, first, second, angle_deg):
    off = np.radians(np.array([0, 45, 90]) - angle_deg)
    strains = (
        (first - 0.3 * second) * np.cos(off) ** 2 + (second - 0.3 * first) * np.sin(off) ** 2
    ) / 0.2
    gauges = {f"{name}_ue": strain * SWING for name, strain in zip("abc", strains, strict=True)}
    path = table(tmp_path, time_s=range(200), **gauges)
    found = damage(
        path, curve="FAT90", repeat=True, rosette="rectangular", modulus_mpa=2e5, poisson=0.3
    )
    rosette = found["parts"][0]["rosette"]
    assert [found["damage"], rosette["sigma_1_mpa"]] == pytest.approx([100 / 2e6, 45])
    assert rosette["direction_deg"] % 90 == pytest.approx(angle_deg % 90)


def test_tables_of_blocks_give_the_worked_values(tmp_path):
    path = table(tmp_path, range_mpa=[1000], cycles=[5000])
    found = damage(path, curve="amplitude_mpa=3207,b=-0.201", then_amplitude_mpa=300)
    assert found["cycles_left"] == pytest.approx(68_122, abs=1)
    path = table(tmp_path, amplitude_mpa=[490, 70, 70], mean_mpa=[70, 350, -210], cycles=[1, 1, 1])
    found = damage(
        path, curve="ultimate_mpa=1057,endurance_mpa=472.5,f=0.795", mean_stress="Gerber"
    )
    assert found["repeats_to_failure"] == pytest.approx(6.13e5, rel=1e-3)
    path = table(tmp_path, amplitude_mpa=[420], cycles=[3000])
    limits = [
        damage(path, curve=SHIGLEY, rule=r)["damaged_endurance_limit_mpa"]
        for r in ("miner", "manson")
    ]
    assert limits == pytest.approx([270, 241], abs=0.5)


@pytest.mark.parametrize(("header", "size"), [("stress_range_mpa", 1), ("σa (ksi)", 2 * 6.894757)])
def test_a_curve_fitted_to_the_labs_own_tests(tmp_path, header, size):
    ranges = np.array([90, 90, 180, 180])
    lives = 2e6 * (90 / ranges) ** 3 * 10 ** np.array([0.1, -0.1, 0.1, -0.1])
    tests = table(
        tmp_path, "tests.csv", **{header: ranges / size, "cycles": lives.round().astype(int)}
    )
    path = table(tmp_path, amplitude_mpa=[45], cycles=[1])
    found = [damage(path, curve_file=tests, survival_percent=p)["damage"] for p in (50, 97.725)]
    assert found == pytest.approx([1 / 2e6, 10**0.2 / 2e6], rel=1e-4)
    with pytest.raises(DataError, match="stress_amplitude_mpa or stress_range_mpa"):
        damage(
            path, curve_file=table(tmp_path, "unclear.csv", stress_mpa=ranges, cycles=[9, 8, 2, 1])
        )


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"block": ["a", "b", "Total"]}, "row 4 sums up"),
        ({"range_mpa": [20, 20, 60]}, "row 3: the range is not twice"),
        ({"mean_mpa": [5, "", 5]}, "row 3, mean_mpa: no value"),
        ({"time_s": [1, 2, 3]}, "say which column"),
    ],
)
def test_a_doubtful_table_of_blocks_is_refused(tmp_path, columns, message):
    path = table(tmp_path, amplitude_mpa=[10, 20, 30], cycles=[1, 2, 3], **columns)
    with pytest.raises(DataError, match=message):
        damage(path, curve="FAT40")


def test_a_duty_mix_of_three_roads(tmp_path):
    roads = {7: 132_658, 2: 32_295, 5: 3_849}
    paths = [
        table(tmp_path, f"{km}.csv", range_mpa=[90], cycles=[2e6 * km / life])
        for km, life in roads.items()
    ]
    found = damage(paths, curve="FAT90", km="7,2,5", share=["85%", "10%", 0.05], out=tmp_path)
    assert found["km_to_failure"] == pytest.approx(44_456, abs=1)
    assert [part["km_to_failure"] for part in found["parts"]] == pytest.approx(list(roads.values()))
    assert sum(part["damage_percent"] for part in found["parts"]) == pytest.approx(100)
    in_turn = damage(paths, curve="FAT90")
    assert in_turn["damage"] == pytest.approx(sum(km / life for km, life in roads.items()))


def test_warnings_for_an_ignored_mean_and_for_stress_past_the_curve(tmp_path):
    path = table(tmp_path, stress_mpa=100 + 520 * SWING)
    found = " ".join(damage(path, curve=SHIGLEY)["warnings"])
    assert ["holds only from" in found, "past the ultimate" in found, "is ignored" in found] == [
        True
    ] * 3


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("force_kn", {}, "load.csv: force_kn is not in a unit of stress"),
        ("strain", {}, "give its --unit"),
        ("strain_ue", {}, "give --modulus"),
        ("s", {"unit": "furlong"}, "neither a stress nor a strain"),
        ("s", {"curve": None}, "--curve"),
        ("s", {"kt": float("nan")}, "--kt: must be a finite number"),
        ("s", {"gate_mpa": -1}, "--gate: must be greater"),
        ("s", {"share": "0.9"}, "add up to 1"),
        ("s", {"km": [1, 2]}, "one for each file"),
        ("s", {"mean_stress": "goodman"}, "needs the ultimate"),
        ("s", {"rule": "manson", "share": 1}, "in order"),
        ("s", {"rosette": "delta"}, "name 3 with --column"),
        ("s", {"column": 4}, "no column 4"),
    ],
)
def test_doubtful_input_is_refused(tmp_path, header, options, message):
    with pytest.raises(DataError, match=message):
        damage(table(tmp_path, **{header: SWING}), **{"curve": "FAT40"} | options)


def test_an_unknown_encoding_is_refused_by_name(tmp_path):
    with pytest.raises(DataError, match="'klingon' is not an encoding"):
        rainflow(table(tmp_path, load=[1, 2, 1]), encoding="klingon")
