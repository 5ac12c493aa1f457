import numpy as np
import pytest
from scipy import stats

from lifecalc import DataError, initiation_lives, line_method, load_material
from lifecalc.fitting import (
    estimate_material,
    fit_critical_distance,
    fit_life_line,
    fit_strain_life,
)

STEEL = load_material()
STRESS = np.linspace(600, 950, 8)


def scattered(seed):
    return 5e4 * (STRESS / 700) ** -5 * 10 ** np.random.default_rng(seed).normal(0, 0.15, 8)


def test_the_line_is_least_squares_and_a_test_left_out_is_not_seen():
    lives = scattered(1)
    fit, line = fit_life_line(STRESS, lives), stats.linregress(np.log10(STRESS), np.log10(lives))
    assert fit.calibration.slope_k == pytest.approx(-line.slope)
    assert fit.calibration.line_life(100) == pytest.approx(10 ** (line.intercept + 2 * line.slope))
    lives[3] *= 10
    assert fit_life_line(STRESS, lives).left_out[3] == pytest.approx(fit.left_out[3])


def test_the_interval_holds_95_percent_of_new_tests():
    inside = []
    for seed in range(300):
        _, low, high = fit_life_line(STRESS, lives := scattered(seed)).left_out.T
        inside.append((low <= lives) & (lives <= high))
    assert np.mean(inside) == pytest.approx(0.95, abs=0.015)


def test_the_critical_distance_is_found_again():
    depths = np.linspace(0, 2, 50)
    profiles = [(depths, 3 / (1 + fall * depths)) for fall in (0.5, 1, 2, 3)]
    ks, loads = [line_method(*profile, 0.2) for profile in profiles], np.full((4, 2), 260.0)
    lives = initiation_lives(STEEL, 260, 260, ks, "esed")["swt"]
    fit = fit_critical_distance(STEEL, profiles, loads, lives, "tcd_esed", "swt")
    assert fit.calibration.critical_distance_mm == pytest.approx(0.2, rel=0.005)
    assert fit.left_out[:, 0] == pytest.approx(lives, rel=0.02)
    with pytest.raises(DataError, match="stays too long"):
        fit_critical_distance(STEEL, profiles, loads, [10] * 4)


@pytest.mark.parametrize(
    ("stress", "lives", "cause"),
    [
        (STRESS[:3], [3, 2, 1], "takes 4 to"),
        ([700, 700, 700, 900], [4, 3, 2, 1], "even with one test left out"),
        (STRESS, STRESS, "does not fall"),
    ],
)
def test_tests_that_cannot_carry_a_line_are_refused(stress, lives, cause):
    with pytest.raises(DataError, match=cause):
        fit_life_line(stress, lives)


def test_a_cards_constants_are_found_again():
    reversals = np.geomspace(100, 1e7, 9)
    stress = STEEL.sigma_f_mpa * reversals**STEEL.b
    strain = stress / STEEL.e_mpa + STEEL.epsilon_f * reversals**STEEL.c
    fit = fit_strain_life(strain, stress, reversals, STEEL.e_mpa)
    for key in ("sigma_f_mpa", "b", "epsilon_f", "c"):
        assert getattr(fit, key) == pytest.approx(getattr(STEEL, key))
    assert (fit.n_prime, fit.plastic.sum()) == (pytest.approx(STEEL.b / STEEL.c), 5)
    with pytest.raises(DataError, match="needs 3 tests"):
        fit_strain_life(strain[4:], stress[4:], reversals[4:], STEEL.e_mpa)


def test_the_uniform_material_law_by_hand():
    mild, hard, light = (estimate_material(*each) for each in ((600,), (1260,), (400, "aluminium")))
    assert (mild.sigma_f_mpa, mild.k_prime_mpa, mild.epsilon_f) == (900, 990, 0.59)
    assert hard.epsilon_f == pytest.approx(0.59 * 0.625)
    assert (light.sigma_f_mpa, light.c, light.e_mpa) == (668, -0.69, 70_000)
    assert "tensile strength" in mild.estimate
    with pytest.raises(DataError, match="below 2,310 MPa"):
        estimate_material(2400)
