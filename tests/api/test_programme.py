import tomllib
from pathlib import Path

import numpy as np
import pytest
import rainflow

import api
from api.loads.damage import damage
from api.loads.programme import programme
from api.run_folder import RunFolder
from lifecalc import DataError, load_material
from lifecalc.loads import MeanStress, named_curve
from rig import SetupError
from tests.support.commands import document
from tests.support.plans import write_plan, write_toml

STEEL = {"curve": "ultimate_mpa=600,surface=forged,slope_after_knee=9", "mean_stress": "goodman"}


@pytest.fixture
def road(tmp_path):
    """100 s of noise about zero, with a few bumps."""
    stress = np.random.default_rng(3).standard_t(8, 2000) * 25
    rows = np.column_stack([np.arange(2000) / 20, stress])
    np.savetxt(tmp_path / "road.csv", rows, "%.4f", ",", header="time_s,stress_mpa", comments="")
    return tmp_path / "road.csv"


def damage_as_run(folder, mpa_per_n, curve, rule):
    """Of every ramp and every cycle in the journal, tapered ones too, by another counter."""
    forces = [0]
    for entry in RunFolder(folder).entries("ramp", "burst"):
        if entry.kind == "ramp":
            forces.append(entry.data["force_n"])
            continue
        load = entry.data["load"]
        for cycle in range(entry.data["cycles"]):
            swing = load["amplitude_n"] * min((cycle + 1) / (entry.data["taper_cycles"] + 1), 1)
            forces += [load["mean_n"] + swing, load["mean_n"] - swing]
    ranges, means, counts = np.transpose(
        [*rainflow.extract_cycles(np.multiply(forces, mpa_per_n))]
    )[:3]
    return np.sum(counts / curve.life(amplitude_mpa=rule.equivalent_amplitude(ranges / 2, means)))


@pytest.mark.parametrize(
    ("options", "reversed_load"),
    [({"curve": "FAT71", "service": "30"}, False), (STEEL | {"kt": 1.5, "service": "1h"}, True)],
)
def test_the_virtual_rig_does_the_services_damage(tmp_path, road, options, reversed_load):
    base = write_plan(
        tmp_path, fixture={"reversed_load": reversed_load}, connection={"camera": "none"}
    )
    made = programme(road, plan=base, out=tmp_path / "out", **options)
    assert made["rounds"] > 1 or reversed_load
    result = api.run(made["plan"], tmp_path / "run")
    assert (result["stop_reason"], result["cycles"]) == ("end_of_blocks", made["cycles"])
    service = damage(road, **{key: value for key, value in options.items() if key != "service"})
    block = made["blocks"][0]
    mpa_per_n = options.get("kt", 1) * block["amplitude_mpa"] / block["amplitude_n"]
    rule = MeanStress(options.get("mean_stress", "none"), 600)
    done = damage_as_run(tmp_path / "run", mpa_per_n, named_curve(options["curve"]), rule)
    assert done == pytest.approx(service["damage"] * made["service_repeats"], rel=0.005)
    assert made["damage_kept_percent"] == pytest.approx(100, abs=0.01)


def test_the_command_writes_a_plan_that_check_accepts(tmp_path, road):
    made = document("programme", road, "--curve", "FAT71", "--service", "life", cwd=tmp_path)
    assert Path(made["plan"]) == tmp_path / "beachmark-programme" / "programme.toml"
    assert Path(made["report"]).read_text("utf-8").count("<svg") == 2
    checked = api.check(made["plan"])
    assert (checked["warnings"], checked["cycling_s"]) == ([], made["cycling_s"])
    assert made["damage"] == pytest.approx(1)
    assert 0.5 < made["omitted_damage_percent"] <= 1
    assert made["time_saved_s"] == pytest.approx((made["service_cycles"] - made["cycles"]) / 4)
    assert made["time_saved_percent"] > 25
    assert min(block["valley_n"] / block["peak_n"] for block in made["blocks"]) > 0.04


@pytest.mark.parametrize("options", [{"curve": "FAT71"}, STEEL, STEEL | {"mean_stress": "swt"}])
def test_a_weak_rig_runs_more_and_smaller_cycles(tmp_path, road, options):
    station = write_toml(tmp_path / "weak.toml", {"max_force_n": 550})
    made = programme(road, station=station, service=200, **options)
    assert 490 < max(block["peak_n"] for block in made["blocks"]) < 550 / 1.1 + 0.01
    assert made["damage_kept_percent"] == pytest.approx(100, abs=0.01)
    assert "cannot reach" in made["warnings"][0]


def test_a_high_mean_stress_is_kept_and_a_mix_is_weighted(tmp_path):
    for name, amplitude in ("a", 40), ("b", 80):
        (tmp_path / f"{name}.csv").write_text(
            f"amplitude_mpa,mean_mpa,cycles\n{amplitude},200,100", "utf-8"
        )
    base = write_plan(tmp_path, connection={"driver": "instron"})
    mix = {"share": "0.9,0.1", "km": "1,2", "service": "1000km", "frequency_hz": 10}
    made = programme([tmp_path / "a.csv", tmp_path / "b.csv"], plan=base, curve="FAT40", **mix)
    blocks = [(b["amplitude_mpa"], b["mean_mpa"], b["cycles"] * b["times"]) for b in made["blocks"]]
    assert blocks == [pytest.approx((40, 200, 90_000)), pytest.approx((80, 200, 5_000))]
    assert made["cycling_s"] == 9500


def test_the_base_plan_is_kept_but_for_what_would_change_the_damage(tmp_path, road):
    write_toml(tmp_path / "aço.toml", load_material().model_dump(exclude_none=True))
    tables = {"beachmarks": {"enabled": True}, "stop": {"cycles": 10, "length_mm": 3}}
    base = write_plan(tmp_path, "programme.toml", specimen={"material": "aço.toml"}, **tables)
    made = programme(road, plan=base, curve="FAT71", out=tmp_path / "elsewhere")
    written = tomllib.loads(made["plan_toml"])
    assert (written["stop"], "beachmarks" in written) == ({"length_mm": 3}, False)
    assert api.check(made["plan"])["material"] == "34CrNiMo6"
    with pytest.raises(SetupError, match="would replace"):
        programme(road, plan=base, curve="FAT71", out=tmp_path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"curve": "ultimate_mpa=1000"}, "nothing to reproduce"),
        ({"curve": "ultimate_mpa=200", "max_force_n": 100}, "too little damage"),
        ({"service": "5km"}, "give --km"),
        ({"service": "forever"}, "is not like"),
        ({"service": "1e12"}, "the limit is 1e9"),
    ],
)
def test_what_cannot_be_run_is_refused(road, options, message):
    with pytest.raises(DataError, match=message):
        programme(road, **{"curve": "FAT71"} | options)


def test_a_real_rig_needs_a_known_limit(tmp_path, road):
    base = write_plan(tmp_path, connection={"rig": "serial://COM3"})
    with pytest.raises(SetupError, match="--max-force"):
        programme(road, plan=base, curve="FAT71")
