import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import fit_power_law, life_at_edge, life_at_length

CYCLES = np.arange(0, 100_001, 2000)


@given(st.floats(20_000, 70_000), st.floats(2, 9))
def test_a_power_law_is_recovered(life, exponent):
    lengths = 0.5 * (CYCLES / life) ** exponent
    found = life_at_length(CYCLES, lengths, 0.5)
    assert found.cycles == pytest.approx(life)
    assert found.basis == "between_readings"
    assert found.low <= life <= found.high == found.low + 2000
    law = fit_power_law(CYCLES, lengths)
    at_1_5_mm = life * 3 ** (1 / exponent)
    assert law.exponent == pytest.approx(exponent)
    assert law.slope_mm_per_cycle() == pytest.approx(exponent * 1.5 / at_1_5_mm)


def test_a_reading_within_its_uncertainty_widens_the_interval():
    found = life_at_length([10, 20, 30, 40], [0.3, 0.49, 0.6, 0.8], 0.5, 0.03)
    assert (found.low, found.high) == (10, 30)


def test_uncertain_readings_share_their_error_with_their_neighbours():
    lengths = 0.5 * (CYCLES / 60_100) ** 5
    lengths[30] -= 0.03
    exact, uncertain = (life_at_length(CYCLES, lengths, 0.5, u).cycles for u in (0, 0.03))
    assert abs(uncertain - 60_100) < 0.5 * abs(exact - 60_100)


def test_a_test_that_never_got_there_is_a_run_out():
    found = life_at_length([0, 10, 20, 30], [0, 0.1, 0.2, 0.45], 0.5)
    assert (found.cycles, found.basis, found.low, found.high) == (None, "run_out", 30, None)


def test_a_crack_first_seen_past_the_target_is_traced_back():
    cycles = np.array([30_000, 52_000, 54_000, 56_000])
    lengths = 0.5 * (cycles / 50_000) ** 5
    lengths[0] = 0
    found = life_at_length(cycles, lengths, 0.5)
    assert found.cycles == pytest.approx(50_000)
    assert (found.basis, found.low, found.high) == ("extrapolated", 30_000, 52_000)


def test_one_long_reading_alone_gives_no_life():
    assert life_at_length([5000], [2.0], 0.5).cycles is None


def test_a_false_spike_or_a_missed_crack_does_not_set_the_life():
    lengths = [0, 0.9, 0, 0.2, 0.4, 0.6, 0.8, 1.0, 0, 1.4, 1.6]
    found = life_at_length(np.arange(11) * 1000, lengths, 0.5)
    assert 4000 < found.cycles < 5000
    assert "more than once" in found.note


def test_unusable_readings_and_order_do_not_matter():
    clean = life_at_length([10, 30], [0.4, 0.7], 0.5)
    assert life_at_length([30, 20, 10], [0.7, None, 0.4], 0.5) == clean


def test_life_at_the_notch_edge():
    found = life_at_edge([0, 10, 20, 30], [None, 0.5, 0.1, -0.3])
    assert (found.cycles, found.low, found.high) == (22.5, 20, 30)
    assert life_at_edge([10, 20], [0.5, 0.1]).basis == "run_out"
    assert life_at_edge([10, 20], [None, None]).basis == "unknown"


@pytest.mark.parametrize("lengths", [[0, 0, 1], [1, 1, 1], [3, 2, 1]])
def test_no_power_law_without_growth(lengths):
    assert fit_power_law([10, 20, 30], lengths) is None
