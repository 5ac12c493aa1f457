"""Placing tips, on drawn cracks that the network was not trained on."""

import cv2
import numpy as np
import pytest

from training.examples import KEPT_BACK, example
from vision.crack import MODEL_SPREAD_PX
from vision.evidence import what_changed
from vision.levelling import level
from vision.tip_network import SECTION_PX, STEPS, mirrored, read_strip
from vision.tips import place_tip

TIP_X, ROW = 90.5, 44


@pytest.fixture(scope="module")
def unseen():
    found = [each for each in map(example, range(KEPT_BACK // 20)) if each]
    read = np.array([[read_strip(strip) for strip in each.strips] for each in found])
    return np.array([each.places for each in found]), read[..., 0], read[..., 1]


def test_the_weights_fit_the_strips_that_the_code_now_cuts(unseen):
    true, found, _ = unseen
    assert len(true) > 300
    assert abs(np.mean(found - true)) < 0.15
    assert np.std(found - true) < 0.7 * np.std(true)


def test_the_intervals_cover(unseen):
    true, found, spreads = unseen
    spread = np.sqrt(np.sum(spreads**2 + MODEL_SPREAD_PX**2, axis=1))
    assert 0.9 <= np.mean(np.abs(np.sum(found - true, axis=1)) <= 1.96 * spread) <= 0.98


def test_a_tip_that_is_hard_to_place_says_so(unseen):
    true, found, spreads = unseen
    sure = spreads < np.median(spreads)
    assert np.std((found - true)[~sure]) > 2 * np.std((found - true)[sure])


def test_neither_side_of_the_crack_is_favoured():
    strip = np.random.default_rng(0).uniform(0, 1, (len(STEPS), SECTION_PX + 2))
    assert not np.array_equal(strip, mirrored(strip))
    assert read_strip(strip) == pytest.approx(read_strip(mirrored(strip)), abs=1e-4)


@pytest.mark.parametrize("size", [0, 0.1, 4])
def test_any_strip_gives_a_place_on_it_and_a_spread(size):
    for strip in np.random.default_rng(1).normal(0, size, (30, len(STEPS), SECTION_PX + 2)):
        place, spread = read_strip(strip)
        assert STEPS[0] <= place <= STEPS[-1]
        assert 0 < spread < len(STEPS)


def evidence_of(opening, sign):
    """A straight crack along `ROW`, whose contrast is `opening` of the way to its tip."""
    rng = np.random.default_rng(2)
    to_tip = TIP_X - np.arange(140)
    surface = np.full((88, 140), 120, np.float32)
    cracked = surface.copy()
    cracked[ROW] *= 1 + sign * 0.8 * np.where(to_tip > 0, opening(np.abs(to_tip)), 0)
    seen = [
        level(cv2.GaussianBlur(each, (0, 0), 0.8) + rng.standard_normal(each.shape, np.float32))
        for each in (cracked, surface)
    ]
    whole = np.full(surface.shape, 255, np.uint8)
    return what_changed(*seen, whole, whole, textured=False)


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("traced_to", [84, 93])
@pytest.mark.parametrize(
    ("opening", "within_px"),
    [
        pytest.param(np.ones_like, 0.5, id="blunt"),
        pytest.param(lambda way: np.minimum(way / 20, 1) ** 0.5, 1, id="elastic"),
        pytest.param(lambda way: np.minimum(way / 12, 1), 1.5, id="wedge"),
    ],
)
def test_the_tip_is_found_wherever_the_trace_ended(opening, within_px, traced_to, sign):
    traced = np.array([(30, ROW), (traced_to, ROW)], float)
    path, _ = place_tip(evidence_of(opening, sign), traced, sign)
    assert path[-1] == pytest.approx((TIP_X, ROW), abs=within_px)
    assert np.all(np.diff(path[:, 0]) > 0)
