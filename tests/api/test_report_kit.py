import csv
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from api.reporting.canvas import literal, log_scale, new_axes
from api.reporting.parts import (
    Cards,
    Fact,
    Facts,
    Field,
    Figure,
    Heading,
    Picture,
    Report,
    Table,
    Text,
    worded,
)
from api.reporting.writing import write_report
from rig import SetupError
from tests.support.pdf import pdf_pages

NASTY = '=1+1 <b>#panic("x") $x^{$ *ç*'
FIELDS = (Field("name", "Name"), Field("rate", "Rate (mm/cycle)", ".2e"))


def report(rows=2, picture=True):
    axes = new_axes("Cycles", "Length (mm)")
    axes.plot([1e3, 9e3], [1, 2], label=literal(NASTY + "\x07"))
    log_scale(axes, "x", 1e3, 1e4)
    axes.legend()
    table = [{"name": NASTY, "rate": np.float64(8.95761e-8)}, {"name": "b", "rate": np.nan}]
    parts = [
        Heading("Result"),
        Text(NASTY),
        Cards([("Life", "64,754", "between readings")]),
        Facts("facts", [Fact("Cycles", 64754, ",.0f"), Fact("Operator", NASTY)]),
        Figure("curve", "A curve.", axes),
        Picture("frame", "A frame.", np.zeros((48, 64, 3), np.uint8)) if picture else None,
        Table("rates", "The rates.", FIELDS, table * (rows // 2)),
    ]
    return Report(NASTY, parts, "A subtitle", simulated=True)


def test_tables_and_figures_lie_beside_the_page(tmp_path):
    written = write_report(report(), tmp_path / "relatório", stem="kit")
    folder = tmp_path / "relatório/kit-files"
    page = Path(written["report"]).read_text("utf-8")
    assert "=1+1 &lt;b&gt;" in page
    assert "8.96×10⁻⁸" in page
    assert json.loads((folder / "rates.json").read_bytes()) == [
        {"name": NASTY, "rate": 8.95761e-8, "simulated": True},
        {"name": "b", "rate": None, "simulated": True},
    ]
    rows = list(csv.reader((folder / "rates.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1] == [f"'{NASTY}", "8.95761e-08", "true"]
    assert "Simulated" in (folder / "curve.svg").read_text("utf-8")


def test_a_new_report_clears_only_its_own_old_files(tmp_path):
    write_report(report(), tmp_path)
    (tmp_path / "report-files/mine.csv").touch()
    written = write_report(report(picture=False), tmp_path)
    names = {path.name for path in (tmp_path / "report-files").iterdir()}
    assert names - {Path(file).name for file in written["files"]} == {"mine.csv", "index.json"}


def test_a_workbook_has_real_numbers_and_no_formula(tmp_path):
    book = openpyxl.load_workbook(write_report(report(), tmp_path / "a.xlsx")["report"])
    assert book.sheetnames == ["Report", "rates", "Figures"]
    assert [cell.value for cell in book["rates"][3]] == [NASTY, 8.95761e-8]
    assert ("Cycles", 64754) in book["Report"].values
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_a_pdf_keeps_text_as_text_and_repeats_a_long_tables_header(tmp_path):
    pages = pdf_pages(write_report(report(rows=300), tmp_path, "pdf")["report"])
    assert NASTY in pages[0]
    assert all("Simulated" in page for page in pages)
    assert len(pages) > 2
    assert all("Rate (mm/cycle)" in page for page in pages[1:])


@pytest.mark.parametrize(
    ("out", "form", "cause"),
    [
        ("a", "docx", "must be one of"),
        ("a.pdf", "xlsx", "not that of a xlsx"),
        ("file", None, "a folder is needed"),
        ("file/below", None, "cannot be written"),
    ],
)
def test_a_place_that_cannot_take_a_report(tmp_path, out, form, cause):
    (tmp_path / "file").touch()
    with pytest.raises(SetupError, match=cause):
        write_report(Report("Empty", []), tmp_path / out, form)


def test_numbers_in_words():
    cases = [(64754.0, ".3g"), (-0.001, ".1f"), (-2.5, "g"), (3e15, ",.0f"), (np.inf, "g")]
    assert [worded(*case) for case in cases] == ["64,754", "0.0", "−2.5", "3.000×10¹⁵", "–"]
