import pytest

import api
from tests.support.commands import beachmark, document
from tests.support.plans import B2T_1, write_plan

HEADER = "specimen,diameter_mm,theta_deg,bending_to_torsion,amplitude_mpa,mean_mpa"
FACTORS = {"k_surface": 2.694, "k_line": 2.2524}


def table(tmp_path, text):
    (tmp_path / "bars.csv").write_text(text, "utf-8")
    return tmp_path / "bars.csv"


def test_the_published_table(root):
    path = root / "fixtures/notched_bars/tests.csv"
    found = document("predict", path)
    assert found["specimens"][1]["specimen"] == "B2T-2"
    assert found["specimens"][1]["predictions"]["tcd"]["swt"] == pytest.approx(8617, rel=0.003)
    assert [found["summary"]["esed"][m]["within_factor_2"] for m in ("cm", "swt")] == [9, 6]
    shown = beachmark("predict", path).stdout
    assert all(text in shown for text in ("9 of 12", "34CrNiMo6 is taken", "1.5 mm in radius"))


def test_what_is_missing_is_null_with_its_reason(tmp_path):
    rows = "A,16,45,2,200,220,,\nB,16,45,2,200,220,2.7,\n"
    rows += "C,16,45,2,100,-900,2.7,2\nD,16,45,2,50,700,2.7,2"
    found = api.predict(table(tmp_path, f"{HEADER},k_surface,k_line\n{rows}"))
    a, b, c, d = found["specimens"]
    assert [each["factors"]["source"] for each in (a, b, c)] == [
        "model",
        "table_and_model",
        "table",
    ]
    assert b["factors"]["k_surface"] == 2.7
    scaled = 2.7 * a["factors"]["k_line"] / a["factors"]["k_surface"]
    assert b["factors"]["k_line"] == pytest.approx(scaled, rel=1e-4)
    assert "swt: no damage" in c["predictions"]["tcd"]["reason"]
    assert "Morrow" in d["predictions"]["tcd"]["reason"]
    assert found["summary"]["esed"]["cm"]["count"] == 0


def test_a_bad_cell_exits_2_with_its_row(tmp_path):
    done = beachmark("predict", table(tmp_path, f"{HEADER}\nA,16,45,2,200,220\nB,16,45,2,-5,220"))
    assert done.returncode == 2
    assert "bars.csv: row 3, amplitude_mpa: must be above 0" in done.stderr


def test_another_material_gives_other_lives(tmp_path, root):
    plan = write_plan(tmp_path, specimen=FACTORS)
    usual, soft = (api.predict(plan, card) for card in (None, root / "fixtures/material.toml"))
    lives = [each["specimens"][0]["predictions"]["esed"]["cm"] for each in (usual, soft)]
    assert lives[1] < lives[0] / 2


def test_a_material_files_code_page_is_not_assumed_in_silence(tmp_path, root):
    text = (root / "fixtures/material.toml").read_text("utf-8").replace("Example steel", "Aço")
    (tmp_path / "card.toml").write_text(text, "cp1252")
    plan = write_plan(tmp_path, specimen={"material": "card.toml"}, connection={"driver": "SCPI"})
    assert "Windows-1252" in api.check(plan)["warnings"][0]
    assert "Windows-1252" in api.predict(write_plan(tmp_path), tmp_path / "card.toml")["notes"][-1]


def test_blocks_add_their_damage(tmp_path):
    def life(*blocks):
        found = api.predict(write_plan(tmp_path, specimen=FACTORS, blocks=list(blocks)))
        return found["specimens"][0]["predictions"]["esed"]["swt"]

    high = B2T_1 | {"amplitude_n": 850, "mean_n": 900}
    expected = 20_000 + (1 - 20_000 / life(B2T_1)) * life(high)
    assert life(B2T_1 | {"cycles": 20_000}, high) == pytest.approx(expected, abs=1)
