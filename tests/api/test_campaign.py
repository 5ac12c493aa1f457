import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import api
from api.analysis.campaign import campaign
from api.reporting.campaign_report import campaign_report
from api.reporting.parts import Text
from lifecalc import DataError
from rig import SetupError
from tests.support.commands import document
from tests.support.pdf import pdf_pages

TABLE = """Specimen;Amplitude (MPa);N0.5;Nr;k_surface;Run-out;Marked
=A;400;5000;10000;2;;
B;200;40000;80000;2;;
C;100;480000;640000;2;no;
D;50;;1000000;2;yes;
E;200;1000;2000;2;;yes
"""


@pytest.fixture
def table(tmp_path):
    (tmp_path / "old.csv").write_text(TABLE, "utf-8")
    return tmp_path / "old.csv"


def fit(found, life, stress):
    (line,) = (each for each in found["sn"] if (each["life"], each["stress"]) == (life, stress))
    return line


def test_one_command_reports_on_the_published_tests(tmp_path):
    found = document("report", "--published", "--format", "pdf", cwd=tmp_path)
    assert Path(found["report"]) == (tmp_path / "campaign.pdf").resolve()
    text = " ".join(pdf_pages(found["report"]))
    assert "9 of 12, by ESED" in text
    assert "Local von Mises amplitude (MPa)" in text
    assert (fit(found, "n_initiation", "local")["tests"], len(found["angles"]["measured"])) == (
        12,
        24,
    )
    figures = {Path(file).stem for file in found["files"] if file.endswith(".svg")}
    assert {"angles", "sn-n_initiation-nominal", "predicted-tcd_neuber"} < figures


def test_a_labs_own_table(table, tmp_path):
    (tmp_path / "curves.csv").write_text("specimen,N,2b\nd,4e5,0.25\nd,16e5,1\n", "utf-8")
    found = api.report(table, out=tmp_path, form="xlsx", curves=tmp_path / "curves.csv")
    nominal, local = (fit(found, "n_failure", stress) for stress in ("nominal", "local"))
    assert (nominal["slope_k"], nominal["runouts"]) == (pytest.approx(3), 1)
    assert local["stress_centre"] == pytest.approx(2 * nominal["stress_centre"])
    assert found["specimens"][3]["n_0_5"] == pytest.approx(8e5)
    (shares,) = found["n_0_5_over_n_failure"]
    assert (shares["count"], shares["minimum"], shares["maximum"]) == (3, 0.5, 0.75)
    assert "left out of the statistics (--include-marked counts them): E." in found["warnings"][0]
    sheet = openpyxl.load_workbook(found["report"])["specimens"]
    assert (sheet["A3"].value, sheet["A3"].data_type, sheet["D3"].value) == ("=A", "s", 400)


def test_a_marked_specimen_counts_only_when_asked(table):
    found = campaign([table], include_marked=True)
    assert fit(found, "n_failure", "nominal")["failures"] == 4
    assert "counted all the same, as asked: E." in found["warnings"][0]


def test_a_simulated_run_never_joins_real_tests_unannounced(root, table):
    sources = [table, root / "fixtures/run-format-1"]
    apart = campaign(sources, include_marked=True)
    assert (apart["simulated"], apart["specimens"][-1]["left_out"]) == (False, "simulated")
    parts = campaign_report(apart).parts
    assert "in no figure or statistic" in parts[2].text
    assert Text("These tests come with no 2b-N curves.") in parts
    together = campaign(sources, include_marked=True, include_simulated=True)
    assert fit(together, "n_0_5", "local")["tests"] == fit(apart, "n_0_5", "local")["tests"] + 1
    assert "Simulated. 1 of these 6" in campaign_report(together).banners[0].text


def test_a_folder_of_runs(demo, root, tmp_path):
    for at in range(8):
        (tmp_path / f"runs/{at}").mkdir(parents=True)
        shutil.copy(Path(demo["folder"]) / "journal.sqlite", tmp_path / f"runs/{at}")
    shutil.copytree(root / "fixtures/run-format-1", tmp_path / "runs/stopped")
    found = api.report(tmp_path / "runs", tmp_path / "runs/0", out=tmp_path, include_marked=True)
    first, *_, stopped = json.loads(json.dumps(found, allow_nan=False))["specimens"]
    assert (len(found["specimens"]), found["simulated"]) == (9, True)
    assert first["n_0_5_over_n_failure"] == demo["n_0_5"] / demo["n_failure"]
    assert first["local_amplitude_mpa"] == pytest.approx(208.9 * demo["factors"]["k_surface"])
    assert first["predicted_angle_deg"] == demo["predicted_crack"]["angle_deg"]
    assert first["journal_sha256"] == demo["checksums"]["journal_sha256"]
    assert stopped["runouts"] == {"n_failure": 8549}
    assert "Copies of one run" in Path(found["report"]).read_text("utf-8")


def test_what_is_no_campaign(table, tmp_path):
    (tmp_path / "empty").mkdir()
    for sources, cause in (((), "name a run folder"), ([tmp_path / "empty"], "not a run folder")):
        with pytest.raises(SetupError, match=cause):
            api.report(*sources, out=tmp_path)
    table.write_text(TABLE.replace("40000;80000", "90000;80000"), "utf-8")
    with pytest.raises(DataError, match=r"row 3: .* above Nr"):
        api.report(table, out=tmp_path)
