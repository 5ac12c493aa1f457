from pathlib import Path

import meshio
import numpy as np
import pytest

from api.loads.multiaxial import multiaxial
from lifecalc import DataError
from lifecalc.notch import Bar, hot_spot, notch_model
from rig import SetupError
from tests.support.commands import beachmark, document
from tests.support.models import plate_with_a_hole, report_text
from tests.support.plans import write_plan

WELD = Path(__file__).parents[2] / "fixtures/service/weld_tensor_history.csv"
CURVES = {
    "curve": "amplitude_mpa=29,cycles=5e6,slope=3",
    "shear_curve": "amplitude_mpa=18,cycles=1e8,slope=5",
}


def written(folder, text, name="stress.csv"):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def plate(folder, name="plate.vtu", factor=1, size=1):
    points, quads, stress = plate_with_a_hole()
    meshio.Mesh(size * points, [("quad", quads)], {"S": factor * stress}).write(folder / name)
    return folder / name


def test_the_command_gives_the_plane_and_its_map(tmp_path):
    found = document("multiaxial", WELD, "--criterion", "findley", "--k", 0.3, "--out", tmp_path)
    assert found["value_mpa"] == pytest.approx(122.04, abs=0.01)
    assert (found["safety_factor"], found["life_cycles"]) == (None, None)
    plane, values = found["critical_plane"], np.array(found["plane_map"]["value_mpa"])
    nearest = values[round(plane["theta_deg"] / 5), round(plane["phi_deg"] / 5)]
    assert 121 < nearest <= values.max() <= found["value_mpa"]
    assert "<svg" in Path(found["report"]).read_text("utf-8")


def test_dang_vans_diagram_safety_factor_and_life(tmp_path):
    found = multiaxial(WELD, criterion="Dang Van", cycles=2e4, out=tmp_path, **CURVES)
    assert found["safety_factor"] == pytest.approx(0.971, abs=5e-4)
    shear, pressure = map(np.array, found["diagram"].values())
    assert (shear + found["alpha"] * pressure).max() == pytest.approx(found["value_mpa"])
    at_life = multiaxial(WELD, criterion="dang-van", cycles=found["life_cycles"], **CURVES)
    assert at_life["error_index_percent"] == pytest.approx(0, abs=1e-5)
    assert "2 large cycles" in found["warnings"][0]


def test_components_are_found_by_name_in_any_order_and_unit(tmp_path):
    rows = np.loadtxt(WELD, delimiter=",", skiprows=1)[:, [6, 5, 4, 3, 2, 1]] * 1e6
    lines = ["τzy (Pa);S13 [Pa];Txy_pa;σz (Pa);sigma_yy_pa;S.S11 (Pa)"]
    lines += [";".join(f"{value:.1f}".replace(".", ",") for value in row) for row in rows]
    found = multiaxial(written(tmp_path, "\n".join(lines)), k=0.3)
    assert found["value_mpa"] == pytest.approx(122.04, abs=0.01)


def test_reversed_torsion_by_von_mises_warns_and_does_damage(tmp_path):
    path = written(tmp_path, "sxy_mpa\n100\n-100")
    found = multiaxial(path, criterion="von-mises", curve=CURVES["curve"], out=tmp_path)
    assert found["life_cycles"] == pytest.approx(5e6 * (29 / 173.205) ** 3, rel=1e-5)
    assert "no sign rule works" in found["warnings"][0]


def test_a_table_of_loads_at_the_terminal(tmp_path):
    path = written(
        tmp_path, "Ensaios\nname,sigma_a,sigma_m,tau_a,phase\nA,300,0,0,0\n[b],90,30,90,90"
    )
    limits = ("--bending-limit", 100, "--torsion-limit", 95)
    done = beachmark("multiaxial", path, "--criterion", "papadopoulos", *limits, "--out", tmp_path)
    second = np.sqrt(90**2 / 3 + 90**2) + (2.85 - np.sqrt(3)) * 40
    for text in ("200.00", f"{second:.2f}", "[b]", "Rows 3, 4: Papadopoulos is meant for t/f"):
        assert text in done.stdout


def test_a_model_its_worst_point_and_its_vtu(tmp_path):
    options = {"criterion": "crossland", "bending_limit_mpa": 240, "torsion_limit_mpa": 150}
    plain = multiaxial(plate(tmp_path), **options)
    assert plain["fatigue_limit_load_factor"] == pytest.approx(240 / 300)
    assert [plain["worst_point"][f"{axis}_mm"] for axis in "xy"] == pytest.approx([0, 2], abs=1e-9)
    found = multiaxial(plate(tmp_path), support="steel", out=tmp_path / "out", **options)
    assert found["fatigue_limit_load_factor"] == pytest.approx(
        0.8 * (1 + 0.45 * (7 / 6) ** 0.3), rel=0.01
    )
    assert meshio.read(found["vtu"]).point_data["value_mpa"].max() == pytest.approx(
        found["value_mpa"]
    )
    in_si = {"unit": "Pa", "length_unit": "m", "scale": found["fatigue_limit_load_factor"]}
    at_limit = multiaxial(plate(tmp_path, "si.vtu", 1e6, 1e-3), support="steel", **in_si | options)
    assert at_limit["error_index_percent"] == pytest.approx(0, abs=1e-6)


def test_files_are_steps_and_a_ratio_makes_a_cycle_of_one(tmp_path):
    paths = [plate(tmp_path), plate(tmp_path, "multiaxial.vtu", 0.1)]
    pulsating = multiaxial(paths[0], ratio=0.1)["value_mpa"]
    assert multiaxial(paths)["value_mpa"] == pytest.approx(pulsating)
    assert multiaxial(paths, steps=1, ratio=0.1)["value_mpa"] == pytest.approx(pulsating)
    with pytest.raises(DataError, match="result of one step"):
        multiaxial(paths, ratio=0)
    with pytest.raises(SetupError, match="would replace"):
        multiaxial(paths, out=tmp_path)


def test_a_report_without_coordinates_takes_a_given_gradient(tmp_path):
    text = report_text(["Node Label", "S.S11"], [[5, 145], [9, -120]])
    path = written(tmp_path, text, "part.rpt")
    found = multiaxial(path, criterion="von-mises", ratio=0, gradient_per_mm=1, out=tmp_path)
    assert [(p["node"], p["value_mpa"]) for p in found["worst"]] == [
        (9, pytest.approx(60)),
        (5, pytest.approx(50)),
    ]
    assert "no coordinates" in found["vtu_reason"]
    with pytest.raises(DataError, match=r"part\.rpt: it has no coordinates"):
        multiaxial(path, support="steel")


def test_a_plan_is_judged_on_the_notch_model(tmp_path):
    found = multiaxial(write_plan(tmp_path), criterion="von-mises")
    spot = hot_spot(notch_model(Bar(16)), 45, 2)
    assert found["value_mpa"] == pytest.approx(spot.k_surface * 208.9, rel=0.01)
    assert found["fatigue_limit_amplitude_n"] == pytest.approx(700 * 536 / found["value_mpa"])
    # The surface is free, so the critical plane in bending and torsion has a known value.
    point = multiaxial(write_plan(tmp_path), k=0, support="steel")["worst_point"]
    assert 2 * point["value_mpa"] * point["support_factor"] == pytest.approx(
        found["value_mpa"], rel=0.15
    )


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b\n1,2\n3,4", {}, "needs stress components"),
        ("sxx,sxy\n1,2", {}, "two steps or more"),
        ("sxx,sxy\n1,2\nnan,4", {}, "row 3, sxx"),
        ("sxx,sxy\n1,\n3,", {}, "row 2, sxy: no value"),
        ("name,sigma_a\nA,1\nB,2\nTotal,3", {}, "row 4 sums up"),
        ("sxx_kn,sxy\n1,2\n3,4", {}, "kn is not a stress"),
        ("sxy,syx\n1,2\n3,4", {}, "a second, different sxy"),
        ("node,sxx\n1,2\n3,4", {}, "places and not steps"),
        ("sxx\n1\n3", {"criterion": "dang-van"}, "needs the fatigue limits"),
        ("sxx\n1\n3", {"hull": "oval"}, "not one of"),
        ("sxx\n1\n3", {"ratio": 0}, "for FE results"),
        ("sigma_a,tau_a\n1,2\n3,-4", {}, "row 3: an amplitude is below zero"),
    ],
)
def test_bad_input_is_refused(tmp_path, text, options, message):
    with pytest.raises(DataError, match=f"stress.csv: .*{message}"):
        multiaxial(written(tmp_path, text), **options)
