import re

import pytest

import api
from api.plans import load_plan
from tests.support.commands import beachmark, document
from tests.support.plans import write_plan


@pytest.fixture
def plan(tmp_path):
    api.init(tmp_path / "plano ç.toml")
    return tmp_path / "plano ç.toml"


def edited(plan, old, new):
    text = plan.read_text("utf-8")
    assert old in text
    plan.write_text(text.replace(old, new, 1), "utf-8")
    return plan


def test_init_then_check(plan):
    checked = document("check", plan)
    (block,) = checked["blocks"]
    assert (block["amplitude_n"], block["mean_n"]) == pytest.approx((850, 900), abs=0.2)
    assert block["shear_amplitude_mpa"] == pytest.approx(253.7 / 4)
    assert block["moment_amplitude_n_mm"] == pytest.approx(850 * 120, rel=1e-3)
    assert checked["factors"]["k_surface"] == pytest.approx(2.907, rel=0.02)
    assert checked["factors"]["source"] == "model"
    assert checked["warnings"] == []
    shown = beachmark("check", plan).stdout
    assert all(text in shown for text in ("0.029", "108.0 ± 102.0", "14 h 12 min", "Coffin-Manson"))


def test_init_never_overwrites(plan):
    done = beachmark("init", plan)
    assert (done.returncode, "exists already" in done.stderr) == (2, True)


def test_the_commented_settings_are_valid_and_the_defaults_are_true(plan):
    default = load_plan(plan).plan
    plan.write_text(re.sub(r"(?m)^# (\w+ = |  \{|\])", r"\1", plan.read_text("utf-8")), "utf-8")
    full = load_plan(plan).plan
    for table in ("inspection", "fixture", "connection", "simulation"):
        assert getattr(full, table).model_dump() == getattr(default, table).model_dump()
    assert full.beachmarks.stages == default.beachmarks.stages
    checked = api.check(plan)
    assert checked["force_limit_n"] == 3100
    assert checked["predictions"]["esed"]["cm"] == pytest.approx(26_114, rel=0.003)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "diameter_mm",
            "diametre_mm",
            "specimen.diametre_mm: unknown key; did you mean diameter_mm",
        ),
        ("[limits]", "[limit]", "limit: unknown key; did you mean limits"),
        ("[stop]", "[stop]\nl1_mm = 3", "did you mean fixture.l1_mm"),
        ("radius_mm", "r_mm", "did you mean radius_mm"),
        ("[[blocks]]", "[blocks]", "blocks: must be a list"),
        ("= 253.7", "= 253,7", r"line 24.*a point"),
        ("= 253.7", '= "253.7"', r"blocks\[1\].amplitude_mpa: must be a number"),
        ("= 253.7", "= -253.7", "greater than 0"),
        ("= 253.7", "= inf", "finite"),
        ("mean_mpa", "mean_n", "this block has amplitude_mpa, mean_n"),
        ("= 200000", "= 200.5", "must be a whole number"),
        ("frequency_hz = 4", "frequency_hz = 0", "frequency_hz: must be greater"),
        ("depth_mm = 3", "depth_mm = 8", "less than the bar's radius"),
        ("diameter_mm = 16", "diameter_mm = 0.016", "diameter_mm: must be greater"),
        ("l3_mm = 62.5", "l3_mm = 0", "l3_mm"),
        ("theta_deg = 45", "theta_deg = 450", "theta_deg"),
        ("# k_line = 2.2481", "k_line = 3\nk_surface = 2", "swapped"),
        ("depth_mm = 3", 'depth_mm = 3, shape = "hole"', "leave depth_mm out"),
        ("depth_mm = 3", 'depth_mm = 3, shape = "vee"', "'lateral', 'groove' or 'hole'"),
        ("# k_line", 'stress_table = "s.csv" #', "goes with stress_table_nominal_mpa"),
        ("# k_line", 'calibration = "c.toml" #', "specimen.calibration: .*cannot be read"),
        ("enabled = false", "from_mm = 1", "say enabled = true"),
        ("enabled = false", "enabled = true\nfrom_mm = 90", "no mark comes before"),
        ('"34CrNiMo6"', '"steel.toml"', "specimen.material: .*steel.toml: cannot be read"),
        ('"34CrNiMo6"', r'"C:\new\test.toml"', "single quotes"),
        ('# rig = "sim:"', 'rig = "COM3"', "not a rig URL"),
    ],
)
def test_a_bad_plan_gets_one_message_with_file_place_and_cause(plan, old, new, cause):
    with pytest.raises(ValueError, match=f"plano ç.toml: .*{cause}"):
        api.check(edited(plan, old, new))


def test_marks_need_a_camera(plan):
    with pytest.raises(ValueError, match="beachmarks: needs crack readings"):
        api.check(edited(plan, "enabled = false", "enabled = true"), camera="none")


def test_a_mark_before_ni_is_warned_of(plan):
    warnings = api.check(edited(plan, "enabled = false", "enabled = true"))["warnings"]
    assert any("comes before Ni" in warning for warning in warnings)


def test_a_material_file_is_found_beside_the_plan(tmp_path, root):
    (tmp_path / "soft.toml").write_bytes((root / "fixtures/material.toml").read_bytes())
    assert (
        api.check(write_plan(tmp_path, specimen={"material": "soft.toml"}))["material"]
        == "Example steel"
    )
    plan = write_plan(tmp_path, specimen={"material": "soft.toml"}, block={"mean_n": 1600})
    with pytest.raises(ValueError, match="ultimate strength of 700 MPa"):
        api.check(plan)
