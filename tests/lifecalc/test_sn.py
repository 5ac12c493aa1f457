import numpy as np
import pytest
from scipy import optimize, stats

from lifecalc import DataError
from lifecalc.sn import fit_fatigue_limit, fit_sn

LEVELS = np.repeat([400, 340, 290, 250.0], 5)


def campaign(seed, stop):
    log_n = 6.2 - 7 * np.log10(LEVELS / 250) + np.random.default_rng(seed).normal(0, 0.2, 20)
    return LEVELS, 10 ** np.minimum(log_n, stop), log_n > stop


@pytest.mark.parametrize("seed", range(3))
def test_the_line_is_the_maximum_of_the_censored_likelihood(seed):
    stress, cycles, runout = campaign(seed, 6)
    line = fit_sn(stress, cycles, runout)

    def cost(p):
        law = stats.norm(p[0] - p[1] * np.log10(stress / 300), abs(p[2]))
        return -np.where(runout, law.logsf(np.log10(cycles)), law.logpdf(np.log10(cycles))).sum()

    best = optimize.minimize(cost, [5.6, 6, 0.3]).x
    found = np.log10(line.life(300)), line.slope_k, line.scatter_log10_n
    assert found == pytest.approx(np.abs(best), rel=1e-4)


@pytest.mark.parametrize("stop", [99, 6.0])
def test_the_band_lies_below_95_percent_of_lives_in_95_percent_of_campaigns(stop):
    stress = np.array([400, 250])
    true = 10 ** (6.2 - 7 * np.log10(stress / 250) - 1.645 * 0.2)
    held = np.mean([fit_sn(*campaign(seed, stop)).band(stress)[0] < true for seed in range(400)], 0)
    assert np.all((held > 0.925) & (held < 0.99))


def test_lives_exactly_on_a_line():
    line = fit_sn([100, 200, 400, 50], [8e6, 1e6, 125e3, 1e7], [0, 0, 0, 1])
    assert (line.slope_k, line.scatter_log10_n, line.scatter_index) == pytest.approx((3, 0, 1))
    assert line.stress(1e6) == pytest.approx(200)


@pytest.mark.parametrize(
    ("stress", "cycles", "runout", "cause"),
    [
        ([300] * 3, [1e5, 2e5, 3e5], 0, "every test was at one stress level"),
        ([300, 300, 300, 200], [1e5, 2e5, 3e5, 1e7], [0, 0, 0, 1], "every failure was at one"),
        ([300, 200, 100], [1e7] * 3, 1, "no specimen failed"),
        ([300, 200], [1e5, 1e6], 0, "three or more"),
        ([100, 200, 300], [1e4, 3e5, 1e6], 0, "do not fall"),
        ([100, 200, 300], [1e5] * 3, 0, "do not fall"),
        ([100, 0, 300], [1e5] * 3, 0, "above zero"),
    ],
)
def test_tests_that_support_no_line(stress, cycles, runout, cause):
    with pytest.raises(DataError, match=cause):
        fit_sn(stress, cycles, runout)


def test_a_probit_through_two_levels_is_exact():
    limit = fit_fatigue_limit([90, 110], [1, 3], 4)
    assert (limit.mean, limit.deviation) == pytest.approx((100, 10 / stats.norm.ppf(0.75)))
    assert limit.stress(1e-6)[0] == pytest.approx(100 - 4.753424 * limit.deviation)
    error = limit.deviation * (0.75 * 0.25 / 8) ** 0.5 / stats.norm.pdf(stats.norm.ppf(0.75))
    assert limit.stress()[2] == pytest.approx(100 + 1.96 * error, rel=1e-4)


@pytest.mark.parametrize(
    ("failed", "cause"),
    [
        ([0, 0, 0], "no specimen failed"),
        ([4, 4, 4], "every specimen failed"),
        ([0, 0, 4], "lies between 2 and 3"),
        ([0, 2, 4], "lies near 2"),
        ([3, 2, 1], "do not get likelier"),
        ([0, 2, 5], "no more failures than tests"),
    ],
)
def test_tests_that_support_no_probit(failed, cause):
    with pytest.raises(DataError, match=cause):
        fit_fatigue_limit([1, 2, 3], failed, 4)
