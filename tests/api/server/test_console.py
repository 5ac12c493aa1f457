"""The console in a real browser."""

import re
import shutil
import zipfile

import pytest
from playwright.sync_api import expect

from benchmarks.pictures.fracture import by_front, fracture_photo
from tests.support.browser import chromium
from tests.support.commands import document
from tests.support.server import served
from vision.frames import write_png

expect.set_options(timeout=90_000)
NAME = "<img src=x> º1"


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with served(tmp_path_factory.mktemp("console"), "--speed", 1000) as client:
        yield client


@pytest.fixture
def page(api):
    with chromium(viewport={"width": 1366, "height": 900}) as opened:
        yield opened
        assert opened.complaints == []
        own = (f"{api.url}/", f"blob:{api.url}/", "data:")
        assert [url for url in opened.requests if not url.startswith(own)] == []


@pytest.fixture
def finished(api, demo, request):
    name = request.node.name[-30:]
    shutil.copytree(demo["folder"], api.data / "runs" / name)
    return name


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def readout(page, label):
    return page.locator(".readout").filter(has=page.get_by_text(label, exact=True))


def on_screen(page, x, y):
    """Where the picture's pixel is."""
    page.locator(".stage").scroll_into_view_if_needed()
    script = "(s, [x, y]) => new DOMPoint(x, y).matrixTransform(s.getScreenCTM()).toJSON()"
    point = page.locator(".stage").evaluate(script, [float(x), float(y)])
    return point["x"], point["y"]


def drag(page, name, x, y):
    page.get_by_role("button", name=name).hover()
    page.mouse.down()
    page.mouse.move(*on_screen(page, x, y), steps=3)
    page.mouse.up()


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path()


def set_up(page):
    page.get_by_label("Specimen name").fill(NAME)
    expect(readout(page, "Peak, N")).to_contain_text("1,450.0")
    expect(page.get_by_role("row", name=re.compile(r"^ESED [\d,]+ [\d,]+$"))).to_be_visible()
    page.get_by_label("Mean, MPa").fill("100")
    expect(page.get_by_text("the lever would go slack")).to_be_visible()
    page.get_by_label("Mean, MPa").fill("1,400")
    expect(page.get_by_text("mean_mpa: must be a number")).to_be_visible()
    page.get_by_label("Amplitude, MPa").fill("253,7")
    page.get_by_label("Mean, MPa").fill("268.6")
    expect(readout(page, "Peak, N")).to_contain_text("1,750.2")
    page.get_by_label("Stop at crack, mm").fill("1.2")

    page.get_by_role("link", name="Next").click()
    expect(page.get_by_text(re.compile(r"Sharpness \d"))).to_be_visible()
    press(page, "Pick two points")
    for x in (100, 400):
        page.mouse.click(*on_screen(page, x, 100))
    page.get_by_label("Distance, mm").fill("3")
    press(page, "Set scale")
    expect(page.get_by_text("The scale is set")).to_be_visible()
    drag(page, "Region, top left", 30, 110)
    page.get_by_role("button", name="Region, bottom right").press("Shift+ArrowUp")
    drag(page, "Right notch edge", 500, 240)

    page.get_by_role("link", name="Next").click()
    start = page.get_by_role("button", name="Start simulated test")
    expect(start).to_be_disabled()
    for box in page.get_by_role("checkbox").all():
        box.press("Space")
    page.get_by_label("Run name").fill("night º1")
    start.press("Enter")


def test_set_up_start_pause_correct_finish_and_download(api, page):
    page.goto(api.url)
    press(page, api.get("/station").json()["you"])
    page.get_by_label("Your name").fill("Operator É")
    page.keyboard.press("Enter")
    set_up(page)
    press(page, "Pause")
    expect(readout(page, "State")).to_contain_text("Paused")
    camera = api.get("/plans/night º1").json()["plan"]["camera"]
    assert camera["mm_per_px"] == pytest.approx(0.01, rel=0.005)
    assert camera["roi"] == pytest.approx([30, 110, 639, 469], abs=2)
    assert camera["notch_edges_px"][1] == pytest.approx(500, abs=2)
    expect(page.locator("h1")).to_contain_text(f"specimen {NAME}")
    page.get_by_label("New note").fill(NAME)
    page.keyboard.press("Enter")
    expect(page.get_by_role("cell", name=NAME)).to_be_visible()
    press(page, "Resume")
    page.goto("about:blank")

    api.until("night º1", lambda status: status["length_mm"])
    page.goto(f"{api.url}/#/runs/night º1")
    expect(readout(page, "State")).to_contain_text("Finished")
    expect(page.locator(".frame img")).to_have_js_property("naturalWidth", 640)
    before = api.get("/runs/night º1/results").json()
    at = next(at for at, point in enumerate(before["curve"]) if point["length_mm"] >= 0.5)

    page.get_by_role("link", name="Review").click()
    page.get_by_label("Frame", exact=True).fill(str(at))
    expect(page.get_by_text(f"{before['curve'][at]['cycles']:,} cycles:")).to_be_visible()
    press(page, "Zoom in")
    (x0, y0), *_, (x1, y1) = api.get(f"/runs/night º1/frames/{at}").json()["paths_px"][0]
    drag(page, "Tip 2", x1 + 0.2 * (x1 - x0), y1 + 0.2 * (y1 - y0))
    press(page, "Save correction")
    expect(page.get_by_text("Give the reason first")).to_be_visible()
    page.get_by_label("Reason").fill("The tip is faint")
    press(page, "Save correction")
    expect(readout(page, "N0.5")).to_contain_text(f"was {before['n_0_5']:,}")
    point = api.get("/runs/night º1/curve").json()["curve"][at]
    assert point["length_mm"] == pytest.approx(1.2 * before["curve"][at]["length_mm"], abs=0.01)
    assert point["correction"]["by"] == "Operator É"
    press(page, "Previous")
    expect(page.get_by_text(f"{before['curve'][at - 1]['cycles']:,} cycles:")).to_be_visible()
    page.get_by_label("Reason").fill("Oil")
    press(page, "Reject frame")
    expect(page.get_by_role("cell", name="rejected")).to_be_visible()

    page.get_by_role("link", name="Test", exact=True).click()
    assert "The tip is faint" in downloaded(page, "Report, HTML").read_text("utf-8")
    assert downloaded(page, "Report, PDF").read_bytes().startswith(b"%PDF")
    page.get_by_role("link", name="Runs", exact=True).click()
    expect(page.get_by_role("row", name="night º1")).to_contain_text("Finished")


def test_stop_stays_in_view_on_a_tablet_and_stale_values_say_so(api, page):
    api.begin("long", block={"cycles": 10**8}, simulation={"life_factor": 10**5})
    page.set_viewport_size({"width": 768, "height": 600})
    page.goto(api.url)
    expect(readout(page, "Peak, N")).to_contain_text(re.compile(r"1,4\d\dtarget 1,450"))
    page.get_by_label("New note").scroll_into_view_if_needed()
    stop = page.get_by_role("button", name="Stop")
    expect(stop).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
    stop.click()
    expect(readout(page, "State")).to_contain_text("Stopped")

    page.route("**/stream", lambda route: None)
    expect(page.get_by_text("These values are not current")).to_be_visible()
    expect(page.locator(".gauges strong").first).to_have_css("text-decoration-line", "line-through")


def test_clicked_beach_marks_give_the_aspect_ratio(api, page, finished, demo, tmp_path):
    half_px = demo["beachmarks"][0]["length_mm"] / 2 / 0.005
    image, rows = fracture_photo(1, [(0.5 * half_px, half_px)])
    write_png(tmp_path / "fractura º1.png", image)
    page.goto(f"{api.url}/#/runs/{finished}/fracture")
    page.get_by_label("Fracture surface, with").set_input_files(tmp_path / "fractura º1.png")
    expect(page.get_by_text("Click two points on the scale")).to_be_visible()
    surface, fronts = by_front(rows)
    for point in [(100, 600), (1000, 600), *surface, *fronts["1"]]:
        page.mouse.click(*on_screen(page, *point))
    page.get_by_label("Distance on the scale").fill("4.5")
    press(page, "Fit fronts")
    expect(readout(page, "Ni")).to_contain_text(f"was {demo['n_initiation']:,}")
    initiation = api.get(f"/runs/{finished}/results").json()["initiation"]
    assert initiation["aspect_ratio"] == pytest.approx(0.5, abs=0.03)


def test_uploaded_frames_are_measured(api, page, finished, demo):
    page.goto(f"{api.url}/#/analyse/measure")
    points = [demo["curve"][0], *(p for p in demo["curve"] if 0.4 < p["length_mm"] < 1)]
    files = [api.data / "runs" / finished / point["frame"] for point in points]
    page.get_by_label("Frames *").set_input_files(files)
    page.get_by_label("Scale, mm a pixel").fill("0,01")
    press(page, "Analyse")
    with page.expect_download() as download:
        page.get_by_role("link", name="Everything, ZIP").click()
    table = zipfile.ZipFile(download.value.path()).read("a-N.csv").decode("utf-8-sig")
    _, cycles, length_mm, *_ = table.splitlines()[-1].split(",")
    assert int(cycles) == points[-1]["cycles"]
    assert float(length_mm) == pytest.approx(points[-1]["length_mm"], abs=0.02)
    assert list(api.data.glob("analyses/*/in")) == []


def test_an_uploaded_table_gives_its_report_on_the_page(api, page):
    page.goto(f"{api.url}/#/analyse/growth")
    table = b"N;a [mm]\n0;9\n55700;11\n95000;13\n125000;15\n162000;20\n190000;25,5\n"
    upload = {"name": "panel.csv", "mimeType": "text/csv", "buffer": table}
    page.get_by_label("File *").set_input_files(upload)
    for label, value in (("Geometry", "mt"), ("Width, mm", "152,4"), ("Stress range", "48.26")):
        page.get_by_label(label).fill(value)
    press(page, "Analyse")
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("Paris")


def test_the_interactive_docs_work_offline(api, page):
    page.goto(f"{api.url}/docs")
    page.get_by_text("/api/v1/station", exact=True).click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"simulated": true')


def test_a_viewer_signs_in_and_can_only_look(tmp_path):
    made = document("token", "Guest", "--role", "viewer", "--data", tmp_path / "dados nº 1")
    with served(tmp_path, "--require-token") as api, chromium() as page:
        page.goto(api.url)
        page.get_by_label("Token").fill(made["token"])
        press(page, "Sign in")
        expect(page.get_by_role("button", name="Guest (view only)")).to_be_visible()
        expect(page.get_by_role("button", name="Stop")).to_be_disabled()
