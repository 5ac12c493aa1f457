import json
from pathlib import Path

import numpy as np
import pytest

from api.analysis.growth import growth
from lifecalc import DataError
from lifecalc.notch import Bar, hot_spot, notch_model
from tests.support.commands import beachmark, document
from tests.support.pdf import pdf_pages

PLATE = {"geometry": "mt", "width_mm": 1e5, "stress_range_mpa": 100}
A_MM = np.linspace(2, 20, 91)


def cycles_to(a_mm, stress=100):
    """Under C = 1e-8 and m = 3 in a very wide plate."""
    return 2 * (2**-0.5 - a_mm**-0.5) / (1e-8 * (stress * (np.pi / 1000) ** 0.5) ** 3)


def table(tmp_path, header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    (tmp_path / "fenda ç.csv").write_text("\n".join([header, *rows]), "utf-8")
    return tmp_path / "fenda ç.csv"


@pytest.mark.parametrize("method", ["secant", "polynomial"])
@pytest.mark.parametrize(("header", "scale"), [("a_mm", 1), ("2a (in)", 2 / 25.4)])
def test_a_known_law_comes_back(tmp_path, method, header, scale):
    path = table(tmp_path, f"N,{header}", cycles_to(A_MM), A_MM * scale)
    found = growth(path, method=method, **PLATE)
    assert (found["paris"]["c"], found["paris"]["m"]) == pytest.approx((1e-8, 3), rel=0.04)
    assert found["life"]["cycles"] == pytest.approx(cycles_to(20), rel=0.02)


def test_the_command_gives_the_remaining_life_and_a_report(tmp_path):
    path = table(tmp_path, "N,a", cycles_to(A_MM), A_MM)
    flags = [
        "--geometry",
        "mt",
        "--width",
        "1e5",
        "--thickness",
        "2",
        "--force-range",
        "2e7",
        "--to-length",
        "40",
    ]
    found = document("growth", path, *flags, "--out", tmp_path, "--format", "pdf")
    remaining = found["specimens"][0]["remaining_life"]
    assert remaining["cycles"] == pytest.approx(cycles_to(40) - cycles_to(20), rel=0.005)
    assert remaining["extrapolated"]
    assert f"m = {found['paris']['m']:.3f}" in pdf_pages(found["report"])[0]
    assert "Paris law through 90 rates" in beachmark("growth", path, *flags).stdout


def test_specimens_at_their_own_loads_share_one_law(tmp_path):
    names, stress = ["=A 1", "=A\u00a01", *[""] * 89, "B", *[""] * 90], [100] * 91 + [150] * 91
    cycles = np.r_[cycles_to(A_MM), cycles_to(A_MM, 150)]
    path = table(tmp_path, "Provete,Ciclos,a,Δσ (MPa)", names, cycles, np.tile(A_MM, 2), stress)
    found = growth(path, geometry="mt", width_mm=1e5)
    assert found["paris"]["m"] == pytest.approx(3, abs=0.005)
    assert found["life"] is None
    assert found["specimens"][1]["life"]["cycles"] == pytest.approx(cycles[-1], rel=0.002)
    assert found["scatter"]["cycles"]["mean"] == pytest.approx((cycles[90] + cycles[-1]) / 2)


def test_without_a_geometry_there_are_rates_lives_and_a_power_law(tmp_path):
    cycles = np.arange(40_000, 90_001, 5000)
    path = table(tmp_path, "Cycles,2b (µm)", cycles, 1000 * (cycles / 70_000) ** 5)
    (found,) = growth(path, theta_deg=45, bending_to_torsion=2)["specimens"]
    assert found["n_0_5"] == round(70_000 * 0.5**0.2)
    assert found["n_initiation"] == pytest.approx(70_000 * 0.699**0.2, rel=0.002)
    assert (found["power_law"]["exponent"], len(found["rates"])) == (pytest.approx(5), 10)
    assert "no geometry" in found["paris_reason"]
    assert "--aspect-ratio" in growth(path)["specimens"][0]["n_initiation_reason"]


def test_a_tiny_notch_crack_feels_the_surface_stress(tmp_path):
    path = table(tmp_path, "N,2b", [1, 2, 3, 4], [0.001, 0.002, 0.004, 0.007])
    loading = {"theta_deg": 0, "bending_to_torsion": 2, "stress_range_mpa": 100}
    found = growth(path, geometry="notch", diameter_mm=16, aspect_ratio=1, **loading)
    rate, k = found["specimens"][0]["rates"][0], hot_spot(notch_model(Bar(16)), 0, 2).k_principal
    expected = 0.6625 * 100 * k * (np.pi * 0.00075e-3) ** 0.5
    assert rate["delta_k_mpa_sqrt_m"] == pytest.approx(expected, rel=0.003)
    assert "estimate" in found["warnings"][0]


def test_what_is_merged_flagged_or_left_out_shows(tmp_path):
    lengths, marks = [8, 9, 11, 11.01, 12, 15, 16, 16, 18], [""] * 4 + ["x"] + [""] * 4
    path = table(tmp_path, "N,length,overload", range(0, 9000, 1000), lengths, marks)
    compact = {"geometry": "ct", "width_mm": 50, "thickness_mm": 10, "force_range_n": 5000}
    found = growth(path, **compact)
    flags = [(row["flag"], row["in_fit"]) for row in found["specimens"][0]["rates"] if row["flag"]]
    outside = ("outside the formula's range", True)
    assert flags == [outside, ("after an overload", False), ("no growth", False)]
    assert "taken as a" in found["notes"][-1]
    found = growth(path, **compact, uncertainty_mm=0.05, in_range_only=True, out=tmp_path)
    assert [row["merged_readings"] for row in found["specimens"][0]["rates"]] == [0, 0, 1, 0, 0, 1]
    assert found["paris"]["points"] == 4
    assert "After an overload: left out" in Path(found["report"]).read_text("utf-8")


def test_a_length_past_half_the_width_is_2a(tmp_path):
    path = table(tmp_path, "N,crack length", [0, 1, 2], [20, 40, 60])
    assert growth(path, **PLATE | {"width_mm": 100})["length"] == "2a"


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("N,length\n1,1\n2,2", {}, "could be a, or 2b.*--length"),
        ("N,length\n1,1\n2,2", PLATE, "could be a, or 2a"),
        ("N,2b\n1,1\n2,2", {"geometry": "ct"}, "has only a"),
        (
            "N,a\n1,1\n2,2",
            {"geometry": "ct", "width_mm": 50},
            "needs --thickness and --force-range",
        ),
        ("N,a\n1,1\n2,2", {"width_mm": 50}, "no --geometry"),
        ("N,a\n1,1\n2,2", PLATE | {"width_mm": 0.15}, "are the units right"),
        ("N,a\n1,1\n2,2", PLATE | {"width_mm": float("nan")}, "--width must be above 0"),
        ("N,a\n1,1\n2,2", {"method": "spline"}, "secant or polynomial"),
        ("N,a\n1,1\n2,-2", {}, "row 3, length_mm: must be 0 or more"),
        ("N,a\n0,1\n9,2\n0,1.2\n9,2.5", {}, "row 4: the cycles go back"),
        ("N;a\n64.754;1\n70.000;2", {}, "row 2, cycles: 64.754 could mean"),
        ("N,size px\n1,1", {}, "px cannot be turned into mm"),
    ],
)
def test_what_cannot_be_known_is_asked(tmp_path, text, options, cause):
    with pytest.raises(DataError, match=cause):
        growth(table(tmp_path, text), **options)


@pytest.mark.parametrize("rows", ["5,1", "0,0\n1,0", "1,2\n2,2\n3,2\n4,2", "1,9\n2,7\n3,4\n4,1"])
def test_a_crack_that_gives_no_law_still_gives_a_report(tmp_path, rows):
    found = growth(table(tmp_path, f"N,a\n{rows}"), **PLATE, out=tmp_path)
    assert "three or more rates" in json.loads(json.dumps(found, allow_nan=False))["paris_reason"]
