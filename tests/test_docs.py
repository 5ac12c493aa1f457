"""The docs' examples run, and their tables are true."""

import re
import tomllib
from pathlib import Path

import pytest

import api
from api.cli import app
from rig import Plan
from rig.clock import SteppedClock
from rig.notify import Notify
from rig.station import Station
from rig.virtual.machine import Machine
from rig.virtual.scpi_rig import ScpiRig

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def page(name):
    return PAGES[ROOT / "docs" / name]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


# Those of rest.md need a server, and have tests of their own.
EXAMPLES = [
    code for path in PAGES if path.name != "rest.md" for code in blocks(PAGES[path], "python")
]


@pytest.mark.parametrize("code", EXAMPLES, ids=len)
def test_python_examples_hold(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "assert " in code
    exec(code, {})


def test_toml_examples_are_valid():
    (plan,), (station,), (notify,) = (
        blocks(page(f"{n}.md"), "toml") for n in ("plan", "own-rig", "safety")
    )
    assert Plan.model_validate(tomllib.loads(plan)).loads[0].peak_n == pytest.approx(1750, abs=1)
    assert Station.model_validate(tomllib.loads(station)).instron == Station(max_force_n=1).instron
    (served,) = blocks(page("console.md"), "toml")
    assert Station.model_validate(tomllib.loads(served)).connection.camera == "usb:0"
    assert Notify.model_validate(tomllib.loads(notify)["notify"]).mail.port == 587


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text):
            linked = (path.parent / target).resolve() if target else path
            assert linked.exists(), f"{path.name}: {target}"
            headings = re.findall(r"(?m)^#+ (.*)", PAGES.get(linked.resolve(), ""))
            anchors = {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}
            assert not anchor or anchor in anchors, f"{path.name}: {target}#{anchor}"


def test_every_command_plan_key_and_scpi_header_is_documented():
    for command in app.registered_commands:
        assert f"`{command.callback.__name__.replace('_', '-')}" in page("first-test.md")
    for table, field in Plan.model_fields.items():
        model = getattr(field.annotation, "__args__", [field.annotation])[0]
        assert [
            key for key in model.model_fields if f"`{table}.{key}`" not in page("plan.md")
        ] == []
    headers = {
        header.replace("#", "").rstrip("?") for header in ScpiRig(Machine(SteppedClock())).headers
    }
    assert [header for header in headers if f"`{header}" not in page("scpi.md")] == []


def test_the_validation_page_is_current():
    found, text = api.predict(ROOT / "fixtures/notched_bars/tests.csv"), page("validation.md")
    for specimen in found["specimens"]:
        lives = (specimen["predictions"][m][k] for m in ("esed", "tcd") for k in ("cm", "swt"))
        cells = "".join(rf" {life:,.0f} / [\d,¹²]+ \|" for life in lives)
        assert re.search(
            rf"\| {specimen['specimen']} \| {specimen['n_initiation']:,.0f} \|{cells}", text
        )
