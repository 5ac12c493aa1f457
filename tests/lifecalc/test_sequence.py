import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import initiation_lives, load_material, local_cycle, notch_stress, swt_life
from lifecalc.sequence import Hysteresis, Steps

STEEL = load_material()
STEP = st.tuples(st.integers(2, 12), st.integers(-8, 8), st.integers(1, 3))


def damage(rows, model="swt", rule="neuber", **options):
    return Hysteresis(Steps.of(rows, **options)).damage(STEEL, 1, rule)[model]


@pytest.mark.parametrize("mean", [700, 0, -200])
@pytest.mark.parametrize("rule", ["elastic", "esed", "neuber"])
def test_constant_amplitude_is_the_single_cycles_life(mean, rule):
    for model, life in initiation_lives(STEEL, 680, mean, 1, rule).items():
        for rows in ([(680, mean, 10)], [(680, mean, 7), (680, mean, 1e9)]):
            assert damage(rows, model, rule).life() == pytest.approx(life)


def test_an_overload_leaves_a_residual_stress_that_the_next_cycles_remember():
    found = damage([(600, 650, 100), (900, 950, 1), (600, 650, 100)])
    base, over = (local_cycle(STEEL, *load, "neuber") for load in ((600, 650), (900, 950)))
    peak_mpa = over.mean_mpa - over.amplitude_mpa + 2 * base.amplitude_mpa
    assert 1 / found.later[2] == pytest.approx(swt_life(STEEL, base.strain_amplitude, peak_mpa))
    assert found.later[2] < 0.7 * found.later[0]
    # The rise closes the base loop, and the fall opens the overload's.
    halves = found.later[0] + 1 / swt_life(STEEL, over.strain_amplitude, over.peak_mpa)
    assert found.first[1] == pytest.approx(halves / 2)


def test_a_larger_load_wipes_the_memory():
    found = damage([(900, 950, 1), (600, 650, 5), (1000, 1050, 5)])
    assert found.later[2] == pytest.approx(damage([(1000, 1050, 5)]).later[0])


@given(st.lists(STEP, min_size=1, max_size=6))
def test_a_repeating_group_closes_the_loops_of_a_rainflow_count(group):
    rainflow = pytest.importorskip("rainflow")
    rows = [(50 * amplitude, 50 * mean, cycles) for amplitude, mean, cycles in group]
    turns = [mean + side * size for size, mean, n in rows for side in (1, -1) * n]
    start = int(np.argmax(np.abs(turns)))
    closed = [*turns[start:], *turns[: start + 1]] * 2
    loops = np.array([each[:3] for each in rainflow.extract_cycles(closed)])
    lives = initiation_lives(STEEL, loops[:, 0] / 2, loops[:, 1], 1, "elastic")["cm"]
    found = damage(rows * 3, "cm", "elastic").total[-len(rows) :].sum()
    assert found == pytest.approx((loops[:, 2] / lives).sum() / 2, rel=1e-6)


@given(st.lists(STEP, min_size=1, max_size=6))
def test_a_step_is_its_cycles_one_by_one(group):
    rows = [(100 * amplitude, 100 * mean, cycles) for amplitude, mean, cycles in group]
    single = [(amplitude, mean, 1) for amplitude, mean, cycles in rows for _ in range(cycles)]
    assert damage(rows).total.sum() == pytest.approx(damage(single).total.sum())


def test_the_tail_goes_on_as_if_it_were_laid_out():
    group = [(600, 650, 300), (800, 850, 20)]
    assert damage(group * 3, tail=2).life() == pytest.approx(damage(group * 2000).life())
    assert damage([(100, -900, 5)], rule="elastic").life() == math.inf
    assert math.isnan(damage([(600, 0, 5), (100, 1500, 5)], "cm", "elastic").life())


def test_overloads_are_counted_apart_and_have_their_share():
    steps = Steps.of([(600, 650, 1000), (600, 650, 1e9)]).with_overloads([400], [(900, 950, 50)])
    assert steps.cycles.tolist() == [400, 50, 600, 1e9]
    found = Hysteresis(steps).damage(STEEL, 1, "esed")["swt"]
    share = 49.5 / initiation_lives(STEEL, 900, 950, 1, "esed")["swt"] + found.later[0] / 2
    assert found.overload_share(up_to=1) == pytest.approx(share)
    assert found.life() == pytest.approx(400 + (1 - share - found.total[0]) / found.later[2], abs=1)
    assert found.overload_share() == pytest.approx(share / found.total.sum())


@pytest.mark.parametrize("n_prime", [0.002, 0.05, 0.1041, 0.5, 0.99])
@pytest.mark.parametrize("rule", ["esed", "neuber"])
def test_many_stresses_at_once_are_as_exact_as_few(n_prime, rule):
    card = STEEL.model_copy(update={"n_prime": n_prime})
    stresses = np.random.default_rng(1).normal(0, 1500, (4, 10_000))
    stresses[0, :3] = 0, 1e-9, -20_000
    few = [notch_stress(card, row, rule) for row in stresses]
    assert np.allclose(notch_stress(card, stresses, rule), few, rtol=1e-9, atol=0)
    stresses[1, 1] = np.nan
    assert np.isnan(notch_stress(card, stresses, rule)).sum() == 1
