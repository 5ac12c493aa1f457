"""The published bending-torsion fatigue limits, and the validation page's figures."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from api.loads.damage import damage
from api.loads.multiaxial import multiaxial
from lifecalc.multiaxial import CRITERIA, bending_with_torsion, dang_van_path
from lifecalc.multiaxial.tables import LOAD_KEYS
from tests.support.public import public

PAGE = Path(__file__).parents[2] / "docs/validation.md"

SOURCES = {
    "papadopoulos1997": "Papadopoulos 1997",
    "vu2010": "Vu 2010",
    "carpinteri2001": "Carpinteri 2001",
}


@cache
def table_of(source):
    path = public(f"multiaxial/{source}/{source}.csv")
    return path, list(csv.DictReader(path.read_text("utf-8").splitlines()))


def column(source, key):
    return np.array([float(row.get(key) or "nan") for row in table_of(source)[1]])


@cache
def judged(source, criterion):
    return multiaxial(table_of(source)[0], criterion=criterion, hull="circle")


def page_row(source, criterion):
    found = judged(source, criterion)
    indices = np.array([row["error_index_percent"] for row in found["rows"]])
    published = column(source, f"published_{criterion.replace('-', '_')}_pct")
    figures = (
        found["error_index_mean_percent"],
        found["error_index_deviation_percent"],
        *(indices.min(), indices.max()),
    )
    cells = [f"{figure:.1f}" for figure in figures]
    if np.isnan(published).all():
        cells += ["–", "–"]
    else:
        agreeing = np.sum(abs(indices - published) <= 0.6)
        cells += [f"{published.mean():z.1f}, {published.std(ddof=1):.1f}", str(agreeing)]
    cells = [f"{SOURCES[source]} ({len(indices)})", CRITERIA[criterion], *cells]
    return f"| {' | '.join(cells)} |".replace("-", "−")


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("criterion", ["papadopoulos", "crossland", "dang-van", "findley"])
def test_every_error_index_and_its_row_on_the_page(source, criterion):
    indices = [row["error_index_percent"] for row in judged(source, criterion)["rows"]]
    expected = column(source, f"recomputed_{criterion.replace('-', '_')}_pct")
    assert indices == pytest.approx(expected, abs=0.01)
    assert page_row(source, criterion) in PAGE.read_text("utf-8")


def test_vus_dang_van_column_adds_maxima_from_different_instants():
    rows = judged("vu2010", "dang-van")["rows"]
    loads = {key: [row[key] for row in rows] for key in LOAD_KEYS}
    shear, pressure = (each.max(axis=1) for each in dang_van_path(bending_with_torsion(**loads)))
    f, t = (column("vu2010", f"{kind}_limit_MPa") for kind in ("bending", "torsion"))
    indices = 100 * ((shear + (3 * t / f - 1.5) * pressure) / t - 1)
    assert indices == pytest.approx(column("vu2010", "published_dang_van_pct"), abs=0.35)


def test_the_pages_worked_cases(root, tmp_path):
    def blocks(row, curve, **options):
        (tmp_path / "a.csv").write_text(f"amplitude_mpa,mean_mpa,cycles\n{row}", "utf-8")
        return damage(tmp_path / "a.csv", curve=curve, **options)

    def weld(criterion, **options):
        options = {"shear_curve": "amplitude_mpa=18,cycles=1e8,slope=5"} | options
        path = root / "fixtures/service/weld_tensor_history.csv"
        curve = "amplitude_mpa=29,cycles=5e6,slope=3"
        return multiaxial(path, criterion=criterion, curve=curve, **options)

    left = blocks("500,0,5000", "amplitude_mpa=3207,b=-0.201", then_amplitude_mpa=300)
    steel = "ultimate_mpa=1057,endurance_mpa=472.5,f=0.795"
    gerber = blocks("490,70,1\n70,350,1\n70,-210,1", steel, mean_stress="gerber")
    limits = [
        blocks("420,0,3000", "ultimate_mpa=560,f=0.9", rule=rule)["damaged_endurance_limit_mpa"]
        for rule in ("miner", "manson")
    ]
    judgements = [weld("findley", k=0.3, shear_curve="amplitude_mpa=717,b=-0.2")]
    judgements += [weld("von-mises", sign=sign) for sign in ("largest", "sigma1")]
    factors = [weld("dang-van", cycles=n)["safety_factor"] for n in (1e6, 1e5, 2e4, 1e4)]
    cells = [
        f"{left['cycles_left']:,.0f} cycles",
        f"{gerber['repeats_to_failure']:,.0f} blocks",
        "{:.0f} and {:.0f} MPa".format(*limits),
        *(f"{j['value_mpa']:.2f} MPa, {j['life_cycles']:,.0f} cycles" for j in judgements),
        ", ".join(f"{factor:.3f}" for factor in factors),
    ]
    assert [cell for cell in cells if f"| {cell} |" not in PAGE.read_text("utf-8")] == []
