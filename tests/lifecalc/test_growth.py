import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lifecalc import DataError
from lifecalc.growth import (
    compact_tension,
    cycles_at_length,
    expected_cycles,
    fit_paris,
    growth_life,
    growth_rates,
    middle_tension,
    notch_crack,
    round_bar,
)


def test_the_three_formulas_at_known_points():
    panel = middle_tension(152.4, 48.26)
    assert panel.delta_k([9, 49.8]) == pytest.approx([8.1854, 26.5289], abs=5e-5)
    # The C(T) shape factor at a/W = 0.5 is 9.66.
    expected = 0.005 / (0.0125 * 0.05**0.5) * 9.66
    assert compact_tension(50, 12.5, 5000).delta_k(25) == pytest.approx(expected, rel=1e-3)
    shallow = 0.92 * 2 / np.pi * 1.122 * 100 * (np.pi * 1e-6) ** 0.5
    assert round_bar(16, 100).delta_k(0.001) == pytest.approx(shallow, rel=1e-3)
    assert round_bar(16, 100).delta_k(8) / (100 * (np.pi * 0.008) ** 0.5) == pytest.approx(
        0.8641, 1e-3
    )


def test_a_formulas_range_and_a_crack_that_cannot_be():
    assert compact_tension(50, 10, 1).in_range([9.9, 10, 49]).tolist() == [False, True, True]
    assert round_bar(10, 1).in_range([6, 6.1]).tolist() == [True, False]
    assert np.isnan(middle_tension(100, 1).delta_k([0, 50, 150])).all()
    with pytest.raises(DataError, match="width_mm must be a number above zero"):
        middle_tension(float("nan"), 1)


@pytest.mark.parametrize(("power", "factor"), [(0, 1.1215), (1, 0.6829), (2, 0.5255), (3, 0.4410)])
def test_a_long_notch_crack_is_an_edge_crack_in_a_half_plane(power, factor):
    depth = np.linspace(0, 1, 200)
    found = notch_crack(depth, depth**power, 1e-4, 1e5).delta_k(1) / (np.pi / 1000) ** 0.5
    assert found == pytest.approx(factor, rel=0.01)


def test_a_half_round_notch_crack_under_uniform_stress():
    below, above = (notch_crack([0, 2], [1, 1], shape, 1e4) for shape in (1, 1.0001))
    assert below.delta_k(1) / (np.pi / 1000) ** 0.5 == pytest.approx(1.04 * 2 / np.pi, rel=1e-3)
    assert above.delta_k(1) == pytest.approx(below.delta_k(1), rel=1e-3)
    assert not below.in_range(2.1)


@given(st.lists(st.integers(1, 5000), min_size=7, max_size=20), st.integers(0, 10**8))
def test_both_methods_are_exact_on_a_parabola(steps, start):
    n = np.cumsum(steps)
    for method, count in (("secant", len(steps) - 1), ("polynomial", len(steps) - 6)):
        rates = growth_rates(start + n, 1 + 1e-4 * n + 1e-9 * n**2, method)
        assert rates.rate == pytest.approx(1e-4 + 2e-9 * (rates.cycles - start), rel=1e-6)
        assert (rates.rate.size, rates.merged.sum()) == (count, 0)


def test_only_steps_within_their_uncertainty_are_merged():
    cycles, lengths = range(7), [0, 1, 1.01, 0.99, 1.2, 1.5, 1.51]
    assert growth_rates(cycles, lengths).rate.size == 5
    rates = growth_rates(cycles, lengths, uncertainty_mm=0.02)
    assert (rates.from_cycles.tolist(), rates.to_cycles.tolist()) == ([1, 4], [4, 6])
    assert rates.merged.tolist() == [2, 1]
    assert [rates.after([at]).tolist() for at in (3, 4, 6)] == [[1, 0], [0, 1], [0, 0]]


def test_the_paris_limits_are_those_of_a_regression():
    x = np.linspace(1, 1.5, 12)
    y = -8 + 3 * x + np.random.default_rng(1).normal(0, 0.1, x.size)
    law, peer, t = fit_paris(10**x, 10**y), stats.linregress(x, y), stats.t.ppf(0.975, 10)
    assert (law.m, law.m_high) == pytest.approx((peer.slope, peer.slope + t * peer.stderr))
    assert np.log10(law.c_low) == pytest.approx(peer.intercept - t * peer.intercept_stderr)
    assert law.rate(1, -1) == pytest.approx(law.c_low)


@pytest.mark.parametrize("m", [2.5, 3, 6])
def test_life_in_a_wide_plate_has_a_closed_form(m):
    plate, k = middle_tension(1e7, 100), np.array([5.0, 10, 20])
    life = growth_life(fit_paris(k, 1e-8 * k**m), plate, 0.01, 50)
    exact = (0.01 ** (1 - m / 2) - 50 ** (1 - m / 2)) / (m / 2 - 1) / 1e-8
    assert life.cycles == pytest.approx(exact / (100 * (np.pi / 1000) ** 0.5) ** m, rel=1e-8)
    assert life.extrapolated


def test_the_expected_end_of_a_noisy_live_test():
    cycles = np.arange(0, 80_001, 2000)
    true_mm = np.where(cycles > 40_000, (cycles / 70_000) ** 5, 0)
    errors = []
    for seed in range(30):
        seen = true_mm + (true_mm > 0) * np.random.default_rng(seed).normal(0, 0.01, cycles.size)
        errors.append(expected_cycles(cycles, [None, *seen[1:]], 4, 0.02) / (70_000 * 4**0.2) - 1)
    assert np.abs(errors).max() < 0.02


@pytest.mark.parametrize("lengths", [[], [None] * 3, [0, 0, 0], [0, 1, 2], [1, 1.01, 1], [3, 2, 1]])
def test_no_end_is_expected_without_growth(lengths):
    assert expected_cycles(range(len(lengths)), lengths, 5, 0.02) is None


def test_a_length_that_was_reached():
    assert expected_cycles([0, 10, 20], [1, 2, 4], 3) == 15
    assert [cycles_at_length([5, 10], [1, 2], mm) for mm in (0.9, 1, 2, 2.1)] == [None, 5, 10, None]
