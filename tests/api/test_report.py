"""The report in a real browser."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import api
from tests.support.plans import write_plan


@pytest.fixture
def opened():
    found = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not found:
        assert not os.environ.get("CI"), "CI must have a browser"
        pytest.skip("no Chromium on the PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        page = playwright.chromium.launch(executable_path=found, args=flags).new_page()
        complaints, requests = [], []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("request", lambda request: requests.append(request.url))

        def open_report(result):
            page.goto(Path(result["report"]).as_uri())
            return page

        yield open_report
        assert complaints == []
        assert len([url for url in requests if not url.startswith("data:")]) == 1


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
    assert page.eval_on_selector_all("img", "all => all.map(i => i.naturalWidth)") == [640] * 6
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
