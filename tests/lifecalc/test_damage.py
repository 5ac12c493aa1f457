import math

import numpy as np
import pytest

from lifecalc import DataError, load_material
from lifecalc.loads import (
    MeanStress,
    SnCurve,
    Spectrum,
    basquin_curve,
    bs7608_curve,
    estimated_curve,
    iiw_curve,
    manson,
    marin_factors,
    miner,
    mixed_life,
    named_curve,
    principal_stresses,
    rainflow,
    rosette_stress,
)

SHIGLEY = estimated_curve(560, endurance_mpa=280, f=0.9)


def test_iiw_curves_take_the_range():
    fat_40 = iiw_curve(40)
    assert fat_40.life(range_mpa=100) * 100**3 == pytest.approx(1.28e11)
    assert 2 * fat_40.knee_amplitude_mpa == pytest.approx(23.4, abs=0.05)
    assert fat_40.life(amplitude_mpa=fat_40.knee_amplitude_mpa / 2) == pytest.approx(32e7)
    assert (
        iiw_curve(90).life(amplitude_mpa=45)
        == iiw_curve(90).life(range_mpa=90)
        == pytest.approx(2e6)
    )


def test_a_stress_must_be_named_as_a_range_or_an_amplitude():
    for arguments, named in ((45,), {}), ((), {}), ((), {"amplitude_mpa": 1, "range_mpa": 2}):
        with pytest.raises(TypeError):
            iiw_curve(90).life(*arguments, **named)
    with pytest.raises(DataError, match="range or amplitude"):
        SnCurve(name="x", takes="stress", stress_mpa=1, cycles=1, slope=3)


@pytest.mark.parametrize(
    ("detail", "slope", "design_c"),
    [
        *(("B", 4, 1.01e15), ("C", 3.5, 4.23e13), ("D", 3, 1.52e12), ("E", 3, 1.04e12)),
        *(("F", 3, 0.63e12), ("F2", 3, 0.43e12), ("G", 3, 0.25e12), ("W", 3, 0.16e12)),
    ],
)
def test_bs_7608_design_curves(detail, slope, design_c):
    curve = bs7608_curve(detail)
    assert curve.life(range_mpa=200) * 200**slope == pytest.approx(design_c, rel=0.02)
    assert curve.life(amplitude_mpa=curve.knee_amplitude_mpa / 2) == pytest.approx(
        1e7 * 2 ** (slope + 2)
    )


@pytest.mark.parametrize(
    "curve", [iiw_curve(71), SHIGLEY, basquin_curve(amplitude_mpa=900, b=-0.1)]
)
def test_life_and_amplitude_are_inverses_and_agree_with_pylife(curve):
    import pandas as pd
    from pylife.materiallaws import WoehlerCurve

    knee = curve.knee_cycles or 1e6
    second = curve.slope_after_knee or (np.inf if curve.knee_cycles else curve.slope)
    line = {"SD": float(curve.amplitude_at(knee)), "ND": knee, "k_1": curve.slope, "k_2": second}
    amplitudes = np.geomspace(5, 600, 30)
    lives = curve.life(amplitude_mpa=amplitudes)
    assert lives == pytest.approx(WoehlerCurve(pd.Series(line)).cycles(amplitudes))
    assert curve.amplitude_at(lives[lives < np.inf]) == pytest.approx(amplitudes[lives < np.inf])


def test_cycles_left_after_a_first_block():
    state = miner(basquin_curve(amplitude_mpa=3207, b=-0.201), amplitude_mpa=500, count=5000)
    assert state.cycles_left(amplitude_mpa=300) == pytest.approx(68_122, abs=1)


def test_blocks_to_failure_with_gerbers_rule():
    spectrum = Spectrum(
        estimated_curve(1057, endurance_mpa=472.5, f=0.795), MeanStress("gerber", 1057)
    )
    spectrum.add(amplitude_mpa=[490, 70, 70], mean_mpa=[70, 350, -210])
    assert 1 / spectrum.damage == pytest.approx(6.13e5, rel=1e-3)


def test_the_damaged_endurance_limit():
    by_miner, by_manson = (
        rule(SHIGLEY, amplitude_mpa=[420], count=[3000]) for rule in (miner, manson)
    )
    assert by_miner.endurance_amplitude_mpa == pytest.approx(270, abs=0.5)
    assert by_manson.endurance_amplitude_mpa == pytest.approx(241, abs=0.5)
    for state in by_miner, by_manson:
        assert state.cycles_left(amplitude_mpa=420) == pytest.approx(
            SHIGLEY.life(amplitude_mpa=420) - 3000
        )
        assert state.cycles_left(amplitude_mpa=state.endurance_amplitude_mpa) == pytest.approx(1e6)
        assert state.cycles_left(amplitude_mpa=230) == math.inf


def test_mansons_rule_minds_the_order_and_wakes_small_cycles():
    high_first = manson(SHIGLEY, amplitude_mpa=[420, 300], count=[3000, 50_000])
    low_first = manson(SHIGLEY, amplitude_mpa=[300, 420], count=[50_000, 3000])
    assert high_first.endurance_amplitude_mpa < low_first.endurance_amplitude_mpa - 5
    alone = manson(SHIGLEY, amplitude_mpa=[420], count=[100])
    mixed = manson(SHIGLEY, amplitude_mpa=[420, 270], count=[100, 10_000])
    assert mixed.repeats_to_failure < alone.repeats_to_failure / 1.5
    assert manson(SHIGLEY, amplitude_mpa=[270], count=[1e9]).repeats_to_failure == math.inf


@pytest.mark.parametrize("count", [1e-3, 1, 3000, 8000, 20_000])
def test_at_one_amplitude_manson_gives_the_curves_life(count):
    repeats = manson(SHIGLEY, amplitude_mpa=[420], count=[count]).repeats_to_failure
    assert repeats * count == pytest.approx(SHIGLEY.life(amplitude_mpa=420), rel=1e-5)


def test_mansons_integrated_life_is_the_one_followed_cycle_by_cycle():
    amplitudes = np.random.default_rng(1).uniform(200, 330, 1500)
    followed = manson(SHIGLEY, amplitude_mpa=amplitudes, count=5).repeats_to_failure
    integrated = manson(SHIGLEY, amplitude_mpa=amplitudes, count=0.05).repeats_to_failure
    assert followed < 200
    assert integrated / 100 == pytest.approx(followed, rel=0.01)


def test_a_mixed_duty_adds_damage():
    assert mixed_life([0.85, 0.10, 0.05], [132_658, 32_295, 3_849]) == pytest.approx(44_456, abs=1)
    assert mixed_life([0.5, 0.5], [100, math.inf]) == 200
    with pytest.raises(DataError, match="add up to 1"):
        mixed_life([0.85, 0.10], [1, 1])


@pytest.mark.parametrize(
    ("rule", "pulled", "pressed"),
    [
        ("none", 100, 100),
        ("swt", 200, 0),
        ("goodman", 200, 100),
        ("gerber", 400 / 3, 100),
        ("soderberg", 400, 100),
    ],
)
def test_mean_stress_rules(rule, pulled, pressed):
    rule = MeanStress(rule, ultimate_mpa=600, yield_mpa=400)
    assert rule.equivalent_amplitude(100, [300, 0, -300]) == pytest.approx([pulled, 100, pressed])


def test_a_mean_past_the_strength_is_refused():
    with pytest.raises(DataError, match="fails at once"):
        Spectrum(SHIGLEY, MeanStress("gerber", 560)).add(amplitude_mpa=10, mean_mpa=700)
    with pytest.raises(DataError, match="needs the yield"):
        MeanStress("soderberg", 560)


def test_the_spectrums_classes_do_not_blur_the_damage():
    cycles = rainflow(np.random.default_rng(2).normal(0, 30, 3000))
    spectrum = Spectrum(iiw_curve(71))
    spectrum.add(amplitude_mpa=cycles.amplitude, count=cycles.count)
    exact = np.sum(cycles.count / iiw_curve(71).life(range_mpa=cycles.range))
    assert spectrum.damage == pytest.approx(exact, rel=1e-12)


def test_marins_factors_and_the_estimate():
    factors = marin_factors(
        690, surface="machined", diameter_mm=32, temperature_c=300, reliability_percent=99
    )
    assert list(vars(factors).values()) == pytest.approx(
        [0.798, 0.856, 1, 0.975, 0.814, 1], abs=1e-3
    )
    assert estimated_curve(690, factors=factors).endurance_amplitude_mpa == pytest.approx(
        187, abs=0.5
    )
    assert estimated_curve(1057).amplitude_at(1e3) / 1057 == pytest.approx(0.795, abs=1e-3)
    assert estimated_curve(2000).endurance_amplitude_mpa == 700
    assert marin_factors(690, diameter_mm=100, loading="axial") == marin_factors(
        690, loading="axial"
    )


@pytest.mark.parametrize(("rosette", "step_deg"), [("rectangular", 45), ("delta", 60)])
def test_a_rosette_gives_back_the_principal_stresses(rosette, step_deg):
    along, across = (120 - 0.3 * -40) / 0.2, (-40 - 0.3 * 120) / 0.2
    off = np.radians(step_deg * np.arange(3) - 25)
    gauges = along * np.cos(off) ** 2 + across * np.sin(off) ** 2
    assert principal_stresses(rosette_stress(gauges, 200_000, 0.3, rosette)) == pytest.approx(
        (120, -40, 25)
    )


@pytest.mark.parametrize(
    ("name", "amplitude_mpa", "life"),
    [
        ("fat 90", 45, 2e6),
        ("IIW FAT-90", 45, 2e6),
        ("BS 7608 class f2 mean", 50, 10**12.09 / 1e6),
        ("range_mpa=90, cycles=2e6, slope=3", 45, 2e6),
        ("amplitude_mpa=90;cycles=2e6;slope=3", 45, 16e6),
        ("amplitude_mpa=1000,b=-0.1,knee_cycles=1e3", 500, math.inf),
        ("ultimate_mpa=560,f=0.9,surface=Polished", 504, 1e3),
        ("material", 1183.7 * 2e5**-0.0545, 1e5),
        ("material", 535, math.inf),
    ],
)
def test_curves_by_name(name, amplitude_mpa, life):
    assert named_curve(name, load_material()).life(amplitude_mpa=amplitude_mpa) == pytest.approx(
        life
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("FAT0", "above zero"),
        ("BS7608-X", "no class"),
        ("steel", "not known"),
        ("stress=90,slope=3,cycles=1e6", "unknown key"),
        ("range_mpa=90,amplitude_mpa=45,b=-0.1", "one of amplitude_mpa"),
        ("range_mpa=90,slope=3", "with the cycles"),
        ("amplitude_mpa=900,b=0.1", "b: must be less"),
        ("amplitude_mpa=900,b=-0,1", "write numbers as"),
        ("amplitude_mpa=nan,b=-0.1", "finite"),
        ("ultimate_mpa=500,slope=3", "for an estimate"),
        ("ultimate_mpa=500,endurance_mpa=490", "below the strength"),
    ],
)
def test_a_doubtful_curve_is_refused(name, message):
    with pytest.raises(DataError, match=message):
        named_curve(name)
