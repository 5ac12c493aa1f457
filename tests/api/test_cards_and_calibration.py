import pytest

import api
from api.forecast.life_calibration import calibrate_life
from api.forecast.material_cards import material
from api.forecast.notch import kf
from lifecalc import load_material
from tests.support.commands import beachmark, document
from tests.support.notch import BARS, cache  # noqa: F401
from tests.support.plans import write_plan
from tests.support.public import public

TESTS = "1.0,560,2000\n0.6,500,6000\n0.4,440,20000\n0.2,340,400000\n"


def test_the_sae_1137_tests_give_their_known_constants(tmp_path):
    table = public("sn/sae1137/sae1137.csv")
    found = material(table, modulus=208_000, ultimate=700, out=tmp_path)
    card = load_material(found["file"])
    values = card.sigma_f_mpa, card.b, card.epsilon_f, card.c, card.k_prime_mpa, card.n_prime
    assert values == pytest.approx((1072.8, -0.08361, 1.1059, -0.61959, 1335.8, 0.17544), rel=1e-4)
    assert found["transition_reversals"] == pytest.approx(22_362, abs=1)
    every = material(table, modulus=208_000, least_plastic_strain=0)["card"]
    assert (every["epsilon_f"], every["n_prime"]) == pytest.approx((0.4837, 0.15573), rel=1e-4)


def test_cycles_and_percent_are_understood_and_never_guessed(tmp_path):
    def fitted(header):
        (tmp_path / "lcf.csv").write_text(f"{header}\n{TESTS}", "utf-8")
        return material(tmp_path / "lcf.csv", modulus=200_000)

    by_cycles = fitted("Strain amplitude (%),Stress amplitude (MPa),Cycles")["tests"][0]
    by_reversals = fitted("Strain amplitude (%),Stress amplitude (MPa),Reversals")["tests"][0]
    assert by_cycles["strain_amplitude"] == pytest.approx(0.01)
    assert (by_cycles["reversals"], by_reversals["reversals"]) == (4000, 2000)
    with pytest.raises(ValueError, match=r"row 2: .*say so in the header"):
        fitted("strain_amplitude,stress_amplitude_mpa,cycles")


def test_an_estimate_says_so_in_every_prediction_and_overwrites_nothing(tmp_path):
    card = tmp_path / "aço.toml"
    assert document("material", "--ultimate", 900, "--out", card)["estimated"]
    checked = api.check(write_plan(tmp_path, specimen={"material": card.name}))
    assert any("card is an estimate" in note for note in checked["prediction_notes"])
    assert checked["predictions"]["esed"]["cm"] > 0
    assert "critical_distance_mm" in checked["predictions"]["tcd"]["reason"]
    with pytest.raises(ValueError, match="would be overwritten"):
        material(ultimate=800, out=card)
    assert load_material(card).ultimate_mpa == 900


def test_kf():
    assert kf(3, 1, peterson_length=0.25) | {"notes": []} == {
        "kt": 3,
        "radius_mm": 1,
        "peterson": {"kf": 2.6, "length_mm": 0.25},
        "neuber": None,
        "neuber_reason": "neither its length nor a strength is given",
        "notes": [],
    }
    assert "2.519" in beachmark("kf", "--kt", 3, "--radius", 1, "--ultimate", 720).stdout


@pytest.mark.parametrize("kind", ["line", "distance"])
def test_a_calibration_without_a_test_predicts_it_as_when_left_out(tmp_path, kind):
    header, _, *others = (BARS / "tests.csv").read_text("utf-8").splitlines()
    (tmp_path / "others.csv").write_text("\n".join([header, *others]), "utf-8")
    saved = calibrate_life(tmp_path / "others.csv", kind=kind, model_factors=True, out=tmp_path)
    expected = calibrate_life(BARS / "tests.csv", kind=kind, model_factors=True)["specimens"][0]
    plan = write_plan(tmp_path, specimen={"calibration": "calibration.toml"})
    table = api.predict(BARS / "tests.csv", model_factors=True, calibration=saved["file"])
    for found in (api.check(plan)["calibrated"], table["specimens"][0]["calibrated"]):
        for key in ("cycles", "low", "high"):
            assert found[key] == pytest.approx(expected[key], rel=0.005)
        assert ["extrapolated" in caution for caution in found["cautions"]] == [True]
    theirs = api.predict(BARS / "tests.csv", calibration=saved["file"])["specimens"][1]
    assert "another model" in theirs["calibrated"]["cautions"][0]


def test_marked_and_simulated_runs_are_kept_out_unless_asked(demo):
    sources = [BARS / "tests.csv", demo["folder"]]
    assert "simulated" in calibrate_life(sources)["not_used"][0]["reason"]
    assert "beach marks" in calibrate_life(sources, include_simulated=True)["not_used"][0]["reason"]
    found = calibrate_life(sources, kind="distance", include_simulated=True, include_marked=True)
    assert (found["simulated"], found["calibration"]["tests"]) == (True, 13)
    assert found["specimens"][-1]["n_initiation"] == demo["n_initiation"]
    done = beachmark("calibrate-life", demo["folder"])
    assert (done.returncode, "--include-simulated" in done.stderr) == (2, True)
