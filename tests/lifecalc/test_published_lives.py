"""Vieira (2017): the twelve tabulated tests."""

import numpy as np
import pytest

from lifecalc import (
    METHODS,
    coffin_manson_life,
    initiation_lives,
    load_material,
    local_cycle,
    ratio_statistics,
)

STEEL = load_material()


@pytest.fixture
def bars(root):
    return read(root / "fixtures/notched_bars/tests.csv")


@pytest.fixture
def printed(root):
    return read(root / "fixtures/notched_bars/published.csv")


def read(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def lives(bars, name):
    method = METHODS[name]
    return initiation_lives(
        STEEL, bars["amplitude_mpa"], bars["mean_mpa"], bars[method.factor], method.rule
    )


@pytest.mark.parametrize("method", ["tcd", "esed"])
def test_swt_lives_are_the_published_ones(bars, printed, method):
    assert lives(bars, method)["swt"] == pytest.approx(printed[f"{method}_swt"], rel=0.003)


def test_esed_coffin_manson_is_the_published_one_but_for_the_misprint(bars, printed):
    expected = np.where(printed["specimen"] == "B2T-4", 130_300, printed["esed_cm"])
    assert lives(bars, "esed")["cm"] == pytest.approx(expected, rel=0.003)


def test_the_printed_tcd_column_came_from_the_amplitude_taken_as_the_mean(bars, printed):
    strain = bars["k_line"] * bars["amplitude_mpa"] / STEEL.e_mpa
    as_printed = coffin_manson_life(STEEL, strain, printed["tcd_mean_as_printed_mpa"])
    assert as_printed == pytest.approx(printed["tcd_cm"], rel=0.003)


def test_tcd_coffin_manson_uses_the_true_mean(bars):
    assert lives(bars, "tcd")["cm"][[0, 2, 6]] == pytest.approx([41_066, 3_270, 10_956], rel=0.001)


def test_esed_local_stresses_and_strains(bars, printed):
    k = bars["k_surface"]
    cycle = local_cycle(STEEL, k * bars["amplitude_mpa"], k * bars["mean_mpa"], "esed")
    assert cycle.peak_mpa == pytest.approx(printed["esed_peak_mpa"], abs=0.3)
    assert cycle.mean_mpa == pytest.approx(printed["esed_mean_mpa"], abs=0.3)
    assert cycle.strain_amplitude == pytest.approx(printed["esed_strain_amplitude"], rel=0.001)


@pytest.mark.parametrize(
    ("method", "counts"),
    [
        ("tcd", [3, 4]),
        ("esed", [9, 6]),
        ("neuber", [4, 4]),
        ("tcd_esed", [6, 8]),
        ("tcd_neuber", [8, 8]),
    ],
)
def test_counts_within_a_factor_of_two(bars, method, counts):
    predicted = lives(bars, method).values()
    assert [ratio_statistics(bars["n_initiation"], p).within_factor_2 for p in predicted] == counts
