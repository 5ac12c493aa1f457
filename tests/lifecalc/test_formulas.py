import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import (
    DataError,
    area_method,
    coffin_manson_life,
    critical_distance_mm,
    initiation_length_mm,
    line_method,
    load_material,
    local_cycle,
    notch_stress,
    point_method,
    published_aspect_ratio,
    ratio_statistics,
    swt_life,
)
from lifecalc.initiation import life_under_blocks
from lifecalc.plasticity import hysteresis_loop

STEEL = load_material()


def test_critical_distance_follows_the_published_convention():
    assert critical_distance_mm(STEEL) == pytest.approx(0.129, abs=0.0005)
    assert critical_distance_mm(STEEL, [0.037, 0.02]) == pytest.approx([0.121, 0.125], abs=0.0005)
    assert critical_distance_mm(STEEL, -1) == critical_distance_mm(STEEL, 0)
    assert initiation_length_mm(0.129, 0.369) == pytest.approx(0.699, abs=0.0005)


def test_a_card_may_give_the_distance_or_lack_what_it_takes():
    assert critical_distance_mm(STEEL.model_copy(update={"critical_distance_mm": 0.2})) == 0.2
    with pytest.raises(DataError, match="neither critical_distance_mm"):
        critical_distance_mm(STEEL.model_copy(update={"fatigue_limit_mpa": None}))


def test_aspect_ratio_is_known_for_the_published_loadings_only():
    assert published_aspect_ratio(2, 90) == 0.462
    assert published_aspect_ratio(1, 45) == 0.630
    assert published_aspect_ratio(2, 0) is None
    assert published_aspect_ratio(1.5, 45) is None


def test_the_three_methods_on_linear_profiles():
    depth = [0, 0.07, 1]
    stress = np.array([[1000, 930, 0], [500, 500, 500]])
    assert point_method(depth, stress, 0.2) == pytest.approx([900, 500])
    assert line_method(depth, stress, 0.2) == pytest.approx([800, 500])
    centroid_mm = 4 * 0.2 / (3 * math.pi)
    assert area_method(depth, stress, 0.2) == pytest.approx([1000 * (1 - centroid_mm), 500])


def test_line_method_on_kirschs_hole():
    depth = np.linspace(0, 1, 2001)
    radius = 1 + depth
    stress = 1 + 0.5 / radius**2 + 1.5 / radius**4
    exact = (0.5 + 0.5 * (1 - 1 / 1.5) + 0.5 * (1 - 1 / 1.5**3)) / 0.5
    assert line_method(depth, stress, 0.25) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    ("depth", "stress", "cause"),
    [
        ([0, 0.1], [2, 1], "0.4 mm are needed"),
        ([0.1, 1], [2, 1], "start at 0"),
        ([0, 1, 0.5], [3, 2, 1], "rise"),
        ([0, 1], [2, math.nan], "gaps"),
        ([0, 1], [3, 2, 1], "one stress for each"),
    ],
)
def test_a_bad_profile_is_refused(depth, stress, cause):
    with pytest.raises(DataError, match=cause):
        line_method(depth, stress, 0.2)


@given(st.floats(1e-3, 1e5), st.sampled_from([("neuber", 1), ("esed", 2 / 1.1041)]))
def test_notch_stress_solves_its_equation_and_keeps_the_sign(elastic, case):
    rule, weight = case
    stress, mirrored, zero = notch_stress(STEEL, [elastic, -elastic, 0], rule)
    energy = stress**2 / 209_800 + weight * stress * (stress / 1361.6) ** (1 / 0.1041)
    assert energy == pytest.approx(elastic**2 / 209_800, rel=1e-9)
    assert (mirrored, zero) == (-stress, 0)


@given(st.floats(0, 12), st.floats(-1000, 1100))
def test_lives_invert_their_curves(log_life, mean):
    reversals = 2 * 10**log_life
    strain = (1183.7 - mean) / 209_800 * reversals**-0.0545 + 0.4697 * reversals**-0.6059
    assert coffin_manson_life(STEEL, strain, mean) == pytest.approx(reversals / 2, rel=1e-7)
    product = 1183.7**2 / 209_800 * reversals**-0.109 + 1183.7 * 0.4697 * reversals**-0.6604
    assert swt_life(STEEL, product / 700, 700) == pytest.approx(reversals / 2, rel=1e-7)


def test_models_flag_where_they_do_not_apply():
    assert np.isnan(coffin_manson_life(STEEL, 0.002, [1183.7, 1500])).all()
    assert np.isposinf(swt_life(STEEL, 0.002, [0, -100])).all()
    assert np.isposinf(coffin_manson_life(STEEL, 0))


def test_a_compressive_mean_mirrors_a_tensile_one():
    cycle = local_cycle(STEEL, 560, [600, -600, 0], "esed")
    assert cycle.mean_mpa[0] > 100
    assert cycle.mean_mpa[1:] == pytest.approx([-cycle.mean_mpa[0], 0])


@pytest.mark.parametrize("mean", [700, -700])
def test_the_loop_closes_and_spans_the_local_cycle(mean):
    strain, stress = hysteresis_loop(STEEL, 680, mean, "esed")
    cycle = local_cycle(STEEL, 680, mean, "esed")
    loop = slice(len(stress) // 3, None)
    assert stress[loop].max() == pytest.approx(cycle.peak_mpa)
    assert np.ptp(strain[loop]) == pytest.approx(2 * cycle.strain_amplitude)
    assert (strain[-1], stress[-1]) == pytest.approx((strain[loop][0], stress[loop][0]))


@pytest.mark.parametrize(
    ("lives", "cycles", "expected"),
    [
        ([1000], [10], 1000),
        ([1000, 100], [500, 10], 550),
        ([1000, math.nan], [2000, 10], 1000),
        ([math.inf, 100], [500, 10], 600),
        ([1000, math.inf], [500, 10], math.inf),
    ],
)
def test_miners_sum_over_blocks(lives, cycles, expected):
    assert life_under_blocks(lives, cycles) == expected


def test_ratio_statistics_by_hand():
    found = ratio_statistics([40, 100, 200, 460], 100)
    assert (found.minimum, found.maximum, found.mean) == pytest.approx((0.4, 4.6, 2))
    assert found.standard_deviation == pytest.approx(math.sqrt(10.32 / 3))
    assert found.mean_deviation == pytest.approx(1.3)
    assert (found.within_factor_2, found.conservative) == (2, 3)
    assert ratio_statistics([1], [2]).standard_deviation is None
