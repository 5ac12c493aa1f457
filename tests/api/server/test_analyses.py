"""Each analysis gives over REST what it gives in Python."""

import io
import shutil
import zipfile

import pytest

import api
from api.server.analyses import ANALYSES
from tests.support.plans import write_plan
from tests.support.server import refusal, served

CRACK = "N;a [mm]\n0;9\n55700;11\n95000;13\n125000;15\n162000;20\n190000;25,5\n"
LIVES = "stress_mpa,cycles\n400,50000\n400,70000\n350,150000\n350,210000\n300,600000\n300,9e5\n"
LOADS = "stress_mpa\n" + "\n".join(map(str, (250, 50, 140, -140, 160, 20, 70, -120)))
PANEL = {"geometry": "mt", "width_mm": 152.4, "stress_range_mpa": 48.26, "length": "a"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("analyses")) as client:
        yield client


def analysed(server, kind, field, path, **options):
    files = {field: (path.name, path.read_bytes())}
    response = server.post(f"/analyses/{kind}", data=options, files=files)
    assert response.status_code == 200, response.text
    assert "analyses" not in response.text
    return response.json()


@pytest.mark.parametrize(
    ("kind", "field", "content", "options", "key"),
    [
        ("growth", "source", CRACK, PANEL | {"overloads": [55_000, 56_000]}, "paris"),
        ("sn", "source", LIVES, {}, "slope_k"),
        ("rainflow", "file", LOADS, {"repeat": True}, "cycles"),
        ("damage", "files", LOADS, {"curve": "FAT40"}, "damage"),
        ("programme", "files", LOADS, {"curve": "FAT90", "service": "1000"}, "blocks"),
        ("multiaxial", "files", "service/weld_tensor_history.csv", {"k": 0.3}, "value_mpa"),
        ("predict", "source", "notched_bars/tests.csv", {}, "summary"),
    ],
    ids=lambda value: value if value in list(ANALYSES) else "",
)
def test_the_result_is_the_commands(server, root, tmp_path, kind, field, content, options, key):
    path = tmp_path / "medição 1.csv"
    path.write_bytes(
        content.encode() if "\n" in content else (root / "fixtures" / content).read_bytes()
    )
    done = analysed(server, kind, field, path, **options)
    assert done["result"][key] == getattr(api, kind)(path, **options)[key]
    for name in done["files"]:
        served_file = server.get(f"/analyses/{done['id']}/{name}").raise_for_status()
        assert served_file.headers["content-security-policy"].startswith("sandbox")
    assert kind == "predict" or any(name.endswith(".html") for name in done["files"])


def test_a_bad_file_is_named_with_its_row_and_leaves_nothing(server):
    before = set(server.data.glob("analyses/*"))
    files = {"file": ("../../record.csv", b"stress_mpa\n1\n2\nNaN\n4\n")}
    message = refusal(server.post("/analyses/rainflow", files=files), 422)["message"]
    assert message.startswith("record.csv: row 4")
    assert set(server.data.glob("analyses/*")) == before


def test_no_option_reads_a_file_of_the_servers(server, root, tmp_path):
    card = str(root / "fixtures/material.toml")
    plan = write_plan(tmp_path, specimen={"material": card}).read_bytes()
    record = {"files": ("record.csv", LOADS.encode())}
    for kind, files in (
        ("predict", {"source": ("plan.toml", plan)}),
        ("multiaxial", {"files": ("plan.TOML", plan)}),
        ("programme", record | {"plan": ("plan.txt", plan)}),
    ):
        error = refusal(server.post(f"/analyses/{kind}", files=files), 422)
        assert "must lie in the plan's own folder" in error["message"]
    (tmp_path / "lives.csv").write_text(LIVES, "utf-8")
    for options in ({"curve": "FAT40", "material": card}, {"curve": str(tmp_path / "lives.csv")}):
        refusal(server.post("/analyses/damage", data=options, files=record), 422)


def test_runs_give_a_workbook_their_tables_and_a_campaign(server, demo):
    for name in ("one", "two"):
        shutil.copytree(demo["folder"], server.data / "runs" / name)

    def packed(path):
        return zipfile.ZipFile(io.BytesIO(server.get(path).raise_for_status().content)).namelist()

    assert "xl/workbook.xml" in packed("/runs/one/report?format=xlsx")
    endings = {name.rpartition(".")[2] for name in packed("/runs/one/export")}
    assert endings >= {"html", "csv", "json", "svg"}
    assert "campaign.html" in packed("/campaign?run=one&run=two&format=zip")
