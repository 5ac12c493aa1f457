"""The analyses against the values that come with the public data, and the page that lists them.

`check` holds a result to the last digit of its expected value, and to its cell on the page.
"""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from api.analysis.campaign import campaign
from api.analysis.growth import growth
from api.analysis.sn import sn
from lifecalc.sn import StrainLifeFit, fit_fatigue_limit
from tests.support.public import public

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
LN_10 = math.log(10)


def check(expected, *values):
    for text, value in zip(expected.split("; "), values, strict=True):
        digits, _, exponent = text.replace(",", "").replace("−", "-").partition("e")
        last = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
        assert value == pytest.approx(float(f"{digits}e{exponent or 0}"), abs=0.5001 * last)
    assert f"| {expected} |" in PAGE.read_text("utf-8")


@pytest.mark.parametrize(
    ("method", "pooled", "alone", "first", "life"),
    [
        (
            "secant",
            "11,084; 2.8744; 8.9576e-8; 0.1017",
            "2.8795; 9.3090e-8",
            "3.61729e-5; 9.10000; 8.2324",
            "247,172",
        ),
        (
            "polynomial",
            "10,744; 2.8161; 1.0442e-7; 0.0740",
            "2.8399; 1.0250e-7",
            "4.25162e-5; 9.59905; 8.4636",
            "245,102",
        ),
    ],
)
def test_virkler(method, pooled, alone, first, life):
    panel = {"geometry": "mt", "width_mm": 152.4, "stress_range_mpa": 48.26}
    found = growth(public("growth/virkler/virkler.csv"), method=method, **panel)
    one, lives = found["specimens"][0], found["scatter"]["cycles"]
    check(pooled, *map(found["paris"].get, ("points", "m", "c", "scatter_log10")))
    check(alone, one["paris"]["m"], one["paris"]["c"])
    check(first, *map(one["rates"][0].get, ("da_dn_mm_per_cycle", "a_mm", "delta_k_mpa_sqrt_m")))
    check(life, found["life"]["cycles"])
    measures = "mean", "standard_deviation", "median", "minimum", "maximum"
    check("257,164.5; 18,446.8; 253,467; 222,792; 320,996", *map(lives.get, measures))


def test_alloy_a():
    found = growth(public("growth/hudak_alloy_a/alloy_a.csv"), to_mm=40.64)["specimens"]
    reached = [specimen["cycles_to_length"] for specimen in found]
    check("87,500; 100,000; 101,053; 102,778; 103,125; 105,294", *reached[:6])
    check("105,714; 108,462; 112,941; 115,333; 116,875; 117,500", *reached[6:12])
    assert reached[12:] == [None] * 9
    last_in = [specimen["curve"][-1]["length_mm"] / 25.4 for specimen in found[12:]]
    check("1.52; 1.45; 1.49; 1.40; 1.38; 1.35; 1.31; 1.29; 1.27", *last_in)
    assert sum(len(specimen["curve"]) for specimen in found) == 262
    assert all(row["in_fit"] for specimen in found for row in specimen["rates"])


@pytest.mark.parametrize(
    ("name", "likeliest", "squares"),
    [
        (
            "laminate_panel/laminate_panel",
            "106.2661; −16.0508; 0.5225; −1692.695",
            "102.4245; −15.3954",
        ),
        ("nickel_superalloy/superalloy", "38.0913; −5.9611; 0.6809; −252.636", "35.6397; −5.4556"),
    ],
)
def test_lines_with_run_outs(name, likeliest, squares):
    found = sn(public(f"sn/{name}.csv"))
    line = LN_10 * found["intercept_log10_n"], -found["slope_k"], LN_10 * found["scatter_log10_n"]
    check(likeliest, *line, found["log_likelihood"])
    plain = found["least_squares"]["failures"]
    check(squares, LN_10 * plain["intercept_log10_n"], -plain["slope_k"])


@pytest.mark.parametrize(
    ("name", "slopes", "every_test", "lower_levels"),
    [
        ("woehler_40", "6.9452; 9.8804", "333.57; 0.02679", "335.50; 0.03027"),
        ("woehler_demo_30", "8.6262; 11.3892", "294.63; 0.01442", "295.25; 0.01720"),
    ],
)
def test_pylife_woehler(name, slopes, every_test, lower_levels):
    found = sn(public(f"sn/pylife_woehler/{name}.csv"))
    check(
        slopes, *(found["least_squares"][zone]["slope_k"] for zone in ("failures", "finite_zone"))
    )
    limit = found["fatigue_limit"]
    check(every_test, *map(limit["log_normal"].get, ("stress_50", "deviation_log10")))
    highest = max(test["stress"] for test in found["tests"] if not test["failed"])
    rows = [
        (e["stress"], e["failed"], e["tested"]) for e in limit["levels"] if e["stress"] <= highest
    ]
    lower = fit_fatigue_limit(*np.transpose(rows), logarithmic=True)
    check(lower_levels, lower.stress()[0], lower.deviation)
    assert "bend at a fatigue limit" in found["warnings"][0]


def test_sae_1137():
    path = public("sn/sae1137/sae1137.csv")
    four, six = (
        sn(path, modulus_mpa=208_000, least_plastic_strain=least)["strain_life"]
        for least in (0.0005, 0)
    )
    for fit, keys, expected in (
        (four, ("sigma_f_mpa", "b"), ("1072.8; −0.08361", "1103.7; −0.08619")),
        (four, ("epsilon_f", "c"), ("1.1059; −0.61959", "1.1142; −0.62037")),
        (six, ("epsilon_f", "c"), ("0.4837; −0.53462", "0.5769; −0.55061")),
    ):
        check(expected[0], *map(fit.get, keys))
        check(expected[1], *map(fit["life_on_amplitude"].get, keys))
    check("1335.8; 0.17544", four["k_prime_mpa"], four["n_prime"])
    check("1196.6; 0.15573", six["k_prime_mpa"], six["n_prime"])
    curve = StrainLifeFit(**{key: four[key] for key in four["life_on_amplitude"]})
    at_strain = brentq(lambda life: sum(curve.strains(life)) - 0.004, 1e3, 1e6)
    check("22,362; 30,902", four["transition_reversals"], at_strain)


def test_the_nozzles(root):
    limit = sn(root / "fixtures/service/nozzle_pass_fail.csv")["fatigue_limit"]
    check(
        "2,334; 209; 2,324",
        limit["stress_50"],
        limit["deviation"],
        limit["log_normal"]["stress_50"],
    )


def test_the_published_campaign():
    found = campaign([], published=True)
    counts = [each["within_factor_2"] for m in found["summary"].values() for each in m.values()]
    check("3; 4; 9; 6; 4; 4; 6; 8; 8; 8", *counts)
    check("2.1", found["angles"]["published_mean_error_deg"])
