"""A streak of oil or dye along the crack must never be read as its length."""

import cv2
import numpy as np
import pytest

from benchmarks.pictures.scenes import DrawnCrack, Sequence
from benchmarks.pictures.series import measured

SIZES = 0, 0, 40, 60, 80, 100, 120


def live(images):
    return measured(images, first_frame="clean").live


def streaked(seed, sign, streak, frames):
    sequence = Sequence(seed)
    sequence.crack = DrawnCrack(sequence.rng, "wedge", sequence.centre, 0, sign)
    gains = [sequence.streak(*streak) if at in frames else 1 for at in range(len(SIZES))]
    scenes = [sequence.crack.onto(sequence.surface, size) for size in SIZES]
    return live([sequence.frame(scene=s * g) for s, g in zip(scenes, gains, strict=True)])


@pytest.mark.parametrize("first", [1, 5], ids=["before the crack", "on a confirmed crack"])
@pytest.mark.parametrize("streak", [(-0.2, 0, 4.5), (-0.1, 5, 8), (0.15, 5, 2)], ids=str)
def test_a_wide_or_opposite_streak_is_left_out(streak, first):
    found = streaked(1, -1, streak, range(first, len(SIZES)))[-2:]
    assert [each.status for each in found] == ["crack", "crack"]
    assert [each.length_mm for each in found] == pytest.approx(SIZES[-2:], abs=5)


@pytest.mark.parametrize(("seed", "sign", "aside_px"), [(2, -1, 0), (1, -1, 5)])
def test_a_streak_as_thin_as_the_crack_is_refused_until_it_is_wiped(seed, sign, aside_px):
    sequence = streaked(seed, sign, (0.2 * sign, aside_px, 1.5), [5])
    soiled, wiped = sequence[-2:]
    assert (soiled.length_mm, soiled.reason) == (
        None,
        "a tip runs into dirt or oil, and cannot be placed",
    )
    assert wiped.length_mm == pytest.approx(120, abs=4)


@pytest.mark.parametrize("style", ["wedge", "ellipse", "beaded"])
def test_a_true_leap_is_measured(style):
    sequence = Sequence(4, style)
    found = live([sequence.frame(size) for size in (0, 40, 60, 80, 400)])
    assert found[-1].length_mm == pytest.approx(400, abs=5)


def test_a_known_crack_is_no_streak_beside_a_sharper_glint():
    sequence = Sequence(5)

    def scene(reach_px, glint):
        ink = np.zeros_like(sequence.surface)
        ink[280, 360 - reach_px : 360 + reach_px] = 1
        ink = cv2.GaussianBlur(ink, (0, 0), 1.4)
        ink[280, 345:375] += glint
        return sequence.surface * (1 + ink)

    steps = (0, 0), (30, 0), (45, 0), (60, 0), (70, 0.9)
    found = live([sequence.frame(scene=scene(*step)) for step in steps])
    assert found[-1].length_mm == pytest.approx(140, abs=5)
