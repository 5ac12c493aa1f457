import json

import openpyxl
import pytest

from api.analysis.sn import sn
from lifecalc import DataError
from tests.support.commands import beachmark, document

ROWS = "400,3e4,{0}\n400,5e4,{0}\n300,2e5,{0}\n300,4e5,{0}\n250,1e6,{1}"


def table(tmp_path, text):
    (tmp_path / "lives.csv").write_text(text, "utf-8")
    return tmp_path / "lives.csv"


@pytest.mark.parametrize(
    ("header", "words", "options"),
    [
        ("Stress amplitude (MPa),Cycles to failure,Run-out", ("", "x"), {}),
        ("σa [MPa],Nf,Status", ("Failure", "RUNOUT"), {}),
        ("Tensão,Ciclos,failed", ("TRUE", "FALSE"), {}),
        ("S,N,remark", ("", ""), {"runout_at": 1e6}),
        ("x,y,z", (0, 1), {"stress_column": "x", "cycles_column": "2", "runout_column": "Z"}),
    ],
)
def test_run_outs_however_they_are_marked(tmp_path, header, words, options):
    clean = sn(table(tmp_path, "stress_mpa,cycles,runout\n" + ROWS.format(0, 1)))
    found = sn(table(tmp_path, f"{header}\n{ROWS.format(*words)}"), **options)
    assert (found["runouts"], found["slope_k"]) == (1, clean["slope_k"])


def test_a_round_longest_life_is_not_a_failure_in_silence(tmp_path):
    found = sn(table(tmp_path, "S,N,remark\n" + ROWS.format("", "")), out=tmp_path)
    assert "--runout-at 1000000" in found["warnings"][0]


def test_the_nozzles_by_the_command(root, tmp_path):
    path = root / "fixtures/service/nozzle_pass_fail.csv"
    found = document("sn", path, "--out", tmp_path / "nozzles.xlsx")
    limit = found["fatigue_limit"]
    assert (found["slope_k"], found["stress_unit"]) == (None, "bar")
    assert limit["stress_1_ppm"] == pytest.approx(2334 - 4.7534 * 209, abs=2)
    assert "extrapolated" in found["warnings"][0]
    sheet = openpyxl.load_workbook(found["report"])["fatigue-limit"]
    assert sheet["C3"].value == pytest.approx(limit["stress_50"], rel=1e-14)


def test_one_stress_level_is_refused_by_the_command(tmp_path):
    done = beachmark("sn", table(tmp_path, "S,N\n300,1e5\n300,2e5\n300,3e5"), "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "lives.csv: every test was at one stress level" in done.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("S,N,runout\n300,1e7,1\n200,1e7,1", "no specimen failed"),
        ("S,N,status\n300,1e5,1", "row 2: '1' does not say whether"),
        ("S,N,runout\n300,1e5,maybe", "row 2, runout: 'maybe' is not yes or no"),
        ("S,N\n300,1e5\n-200,1e6", "row 3, stress: must be above 0"),
        ("S,N\n300,1e5\n200,", "row 3, cycles: no value"),
        ("S,tested,failed\n300,4,5", "row 2: failed must be"),
        ("S,when\n300,4", "--cycles-column"),
        ("amplitude,max,N\n1,2,3", "--stress-column"),
    ],
)
def test_a_table_that_supports_no_fit(tmp_path, text, cause):
    with pytest.raises(DataError, match=cause):
        sn(table(tmp_path, text))


def test_lives_exactly_on_a_line_give_a_report_and_valid_json(tmp_path):
    found = sn(table(tmp_path, "S,N\n100,8e6\n200,1e6\n400,125000"), out=tmp_path)
    assert json.loads(json.dumps(found, allow_nan=False))["slope_k"] == pytest.approx(3)
