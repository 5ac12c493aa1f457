"""Pictures that the virtual camera did not draw."""

import math

import cv2
import numpy as np
import pytest

from benchmarks.pictures.scenes import DrawnCrack, Sequence, ground_surface
from benchmarks.pictures.series import measured
from vision import Crack
from vision.crack import edge_gap_px, surface_length_px
from vision.look_back import origin_of


def lengths(series):
    return [found.length_mm for found in series.measurements]


def growing(sequence):
    return [sequence.frame(length) for length in (0, 40, 60, 80)]


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("angle_deg", [0, 20, 65, 90])
def test_dark_and_bright_cracks_with_their_site_and_angle(sign, angle_deg):
    sequence = Sequence(3)
    sequence.crack = DrawnCrack(sequence.rng, "wedge", sequence.centre, angle_deg, sign)
    series = measured(growing(sequence))
    assert lengths(series) == pytest.approx([0, 40, 60, 80], abs=4)
    site, angle = origin_of(series.measurements)
    start, end = sequence.crack.path(40)[[0, -1]]
    assert math.dist(site, (320, 240)) < 9
    assert angle == pytest.approx(math.degrees(math.atan2(*np.abs(end - start)[::-1])), abs=3)


def test_with_no_crack_free_frame():
    sequence = Sequence(4)
    series = measured([sequence.frame(length) for length in (100, 115, 140, 170)])
    assert series.reference_cracked
    assert lengths(series) == pytest.approx([100, 115, 140, 170], abs=5)


@pytest.mark.parametrize(
    "upset",
    [
        {"shift": (25, -18)},
        {"turn_deg": 3},
        {"turn_deg": 25},
        {"blur_px": 1.6},
        {"zoom": 1.3},
    ],
    ids=str,
)
def test_a_moved_or_defocused_camera(upset):
    sequence = Sequence(5)
    images = growing(sequence) + [sequence.frame(length, **upset) for length in (120, 160)]
    assert lengths(measured(images))[-2:] == pytest.approx([120, 160], abs=4)


@pytest.mark.parametrize("upset", [{"zoom": 0.6}, {"zoom": 0.75, "shift": (20, 30)}], ids=str)
def test_zooming_out_as_the_crack_outgrows_the_view(upset):
    sequence = Sequence(6, surface=ground_surface(np.random.default_rng(6), (1000, 1300)))
    sequence.crack = DrawnCrack(sequence.rng, "wedge", sequence.centre, 5, -1)
    images = [sequence.frame(length) for length in (0, 200, 400, 680)]
    series = measured(images + [sequence.frame(length, **upset) for length in (680, 720, 760)])
    assert [found.status for found in series.live[3:5]] == ["out_of_view", "crack"]
    assert lengths(series)[4:] == pytest.approx([680, 720, 760], abs=7)


def test_a_crack_that_starts_where_the_re_aimed_camera_now_looks():
    sequence = Sequence(7, surface=ground_surface(np.random.default_rng(7), (600, 1300)))
    sequence.crack = DrawnCrack(sequence.rng, "wedge", sequence.centre + np.array([430, 0]), 5)
    images = [sequence.frame()] + [sequence.frame(size, shift=(-260, 0)) for size in (0, 50, 80)]
    assert lengths(measured(images)) == pytest.approx([0, 0, 50, 80], abs=4)


@pytest.mark.parametrize("seed", range(4))
def test_dirt_is_never_confirmed(seed):
    sequence = Sequence(seed)
    images = [sequence.frame()]
    for _ in range(10):
        for kind in ("dust", "flake", "oil", "fibre"):
            sequence.soil(kind)
        images.append(sequence.frame())
    assert {found.status for found in measured(images).live} <= {
        "reference",
        "no_crack",
        "unconfirmed",
    }


def test_a_fibre_neither_adds_to_the_crack_nor_stays_in_the_curve():
    sequence = Sequence(8)
    images = [sequence.frame()]
    sequence.soil("fibre", near=(200, 130))
    series = measured(images + [sequence.frame(length) for length in (0, 0, 30, 45, 60)])
    assert series.live[1].length_mm > 40
    assert lengths(series) == pytest.approx([0, 0, 0, 30, 45, 60], abs=4)


def test_glare_over_a_tip_makes_the_frame_unusable_and_the_next_one_counts():
    sequence = Sequence(9)
    sequence.crack = DrawnCrack(sequence.rng, "wedge", sequence.centre, 0, -1)
    images = [*growing(sequence), sequence.frame(200), sequence.frame(210), sequence.frame(220)]
    tip = sequence.crack.path(210)[-1] - sequence.centre + (320, 240)
    cv2.circle(images[5], tuple(tip.astype(int).tolist()), 15, 255, -1)
    found = measured(images).measurements
    assert (found[5].length_mm, found[5].reason) == (None, "glare hides a tip of the crack")
    assert found[6].length_mm == pytest.approx(220, abs=4)


def test_looking_back_finds_the_crack_earlier_and_keeps_what_was_known():
    sequence = Sequence(10)
    series = measured([sequence.frame(length) for length in (0, 0, 0, 11, 30, 45, 60)])
    assert [found.length_mm for found in series.live[:4]] == [0, 0, 0, 0]
    assert lengths(series)[:4] == pytest.approx([0, 0, 0, 11], abs=3)
    assert series.measurements[3].reason == "found by looking back"


def test_a_falling_length_is_kept_and_said():
    sequence = Sequence(11)
    last = measured([*growing(sequence), sequence.frame(200), sequence.frame(188)]).measurements[-1]
    assert last.length_mm == pytest.approx(188, abs=4)
    assert "shorter than in the picture before" in last.reason


def test_two_cracks_add_up():
    sequence = Sequence(12)
    sites = sequence.centre + np.array([(-130, -20), (120, 25)])
    first, second = (DrawnCrack(sequence.rng, "wedge", site, 5, -1) for site in sites)
    scenes = [
        second.onto(first.onto(sequence.surface, size), 0.8 * size) for size in (0, 50, 75, 100)
    ]
    found = measured([sequence.frame(scene=scene) for scene in scenes]).measurements[-1]
    assert (len(found.cracks), found.length_mm) == (2, pytest.approx(180, abs=5))


def straight(x0, y0, x1, y1):
    return Crack(((x0, y0), (x1, y1)), False, (0, 0))


def test_overlapping_cracks_count_once_from_outer_tip_to_outer_tip():
    cracks = [straight(0, 0, 100, 0), straight(160, 120, 80, 120), straight(300, 0, 330, 0)]
    assert surface_length_px(cracks)[0] == 200 + 30
    assert edge_gap_px(cracks, (-50, 340)) == 10
    assert edge_gap_px(cracks, (20, 900)) == -20
