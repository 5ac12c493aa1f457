"""The report of one test."""

import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

import api
from api.analysis.growth import growth
from api.reporting import conclude
from api.run_folder import RunFolder
from tests.support.browser import chromium
from tests.support.pdf import pdf_pages
from tests.support.plans import write_plan


@pytest.fixture
def opened():
    with chromium() as page:

        def open_report(result):
            page.goto(Path(result["report"]).as_uri())
            return page

        yield open_report
        assert page.complaints == []
        assert len([url for url in page.requests if not url.startswith("data:")]) == 1


def test_the_demo_report_opens_offline_with_every_part(opened, demo):
    page = opened(demo)
    assert page.locator("h2").all_inner_texts() == [
        "Summary",
        "Crack growth",
        "Frames",
        "Load history",
        "Prediction",
        "The plan as run",
        "Interruptions and corrections",
        "The record",
    ]
    summary = page.locator("main p").first.inner_text()
    for number in (demo["n_0_5"], demo["n_initiation"], *demo["predictions"]["esed"].values()):
        assert f"{number:,.0f}" in summary
    assert page.locator(".banner").first.inner_text().startswith("Simulated.")
    assert page.locator("svg[role=img]").count() == 5
    assert page.eval_on_selector_all("img", "all => all.map(i => i.naturalWidth)") == [640] * 7
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_a_users_text_stays_text(opened, tmp_path):
    name = "</pre><script>alert(1)</script> $x^{$ [red]{{ 7*7 }}"
    plan = write_plan(tmp_path, specimen={"id": name}, block={"cycles": 50})
    page = opened(api.run(plan, tmp_path / "run"))
    assert page.locator("h1").inner_text() == f"Fatigue test: {name}"
    assert page.locator("script").count() == 0


def test_a_lost_frame_is_named(tmp_path):
    result = api.run(write_plan(tmp_path, block={"cycles": 50}), tmp_path / "run")
    (tmp_path / "run" / result["curve"][-1]["frame"]).unlink()
    page = Path(api.report(tmp_path / "run")["report"]).read_text("utf-8")
    assert "cycle_000000050.png is missing or damaged" in page


@pytest.fixture
def stopped(root, tmp_path):
    return shutil.copytree(root / "fixtures/run-format-1", tmp_path / "ensaio ç")


def test_the_demos_growth_leaves_out_each_overload(demo):
    rates = demo["growth"]["rates"]
    for mark in demo["beachmarks"]:
        (rate,) = (r for r in rates if r["from_cycles"] <= mark["cycles"] < r["to_cycles"])
        assert (rate["in_fit"], rate["flag"].split(";")[0]) == (False, "after an overload")
    assert demo["growth"]["paris"]["points"] == len(rates) - len(demo["beachmarks"])
    assert rates[0]["merged_readings"] > 0
    life = demo["lives"]["n_0_5"]
    assert abs(life["cycles"] - demo["truth"]["n_0_5"]) < life["uncertainty_cycles"] < 2000


def test_the_pdf_names_every_correction_and_the_record(stopped):
    before = api.report(stopped)
    api.correct(stopped, 5, "move", "=tip was under a speck", length_mm=0.95, by="Operator Ç")
    result = api.report(stopped, form="pdf")
    assert result["checksums"]["journal_sha256"] != before["checksums"]["journal_sha256"]
    text = " ".join(pdf_pages(result["report"]))
    for words in (
        "0.950 Operator Ç =tip was under a speck",
        "Ended",
        "Load accuracy",
        "Predicted angle",
    ):
        assert words in text
    for checksum in ("journal_sha256", "frames_sha256"):
        assert result["checksums"][checksum] in text.replace(" ", "")


def test_a_folder_gives_the_same_files_wherever_it_is(root, stopped, tmp_path):
    here = api.report(stopped)
    there = api.report(root / "fixtures/run-format-1", out=tmp_path / "elsewhere")
    pairs = zip([here["report"], *here["files"]], [there["report"], *there["files"]], strict=True)
    assert [a for a, b in pairs if Path(a).read_bytes() != Path(b).read_bytes()] == []
    (curve,) = (file for file in here["files"] if file.endswith("curve.csv"))
    assert growth(curve)["specimens"][0]["n_0_5"] == here["n_0_5"]


def test_a_running_test_has_a_report(tmp_path):
    reports = []

    def listen(entry):
        if entry.kind == "reading" and not reports:
            reports.append(api.report(tmp_path / "run", form="xlsx"))

    plan = write_plan(tmp_path, block={"cycles": 50})
    api.run(plan, tmp_path / "run", operator=api.Operator(listen=listen))
    assert reports[0]["state"] == "running"
    assert "not finished (running)" in str(list(load_workbook(reports[0]["report"]).active.values))


def test_a_report_that_fails_does_not_cost_the_result(stopped, monkeypatch):
    (stopped / "report.html").unlink(missing_ok=True)
    (stopped / "report.html").mkdir()
    assert "cannot be written" in conclude(RunFolder(stopped))["report_reason"]
    monkeypatch.setattr("api.reporting.run_report.crack_curve", lambda result: 1 / 0)
    result = conclude(RunFolder(stopped))
    assert (result["n_0_5"], result["report"]) == (7156, None)
    assert "ZeroDivisionError" in result["report_reason"]
