"""A fibre at a crack's tip must not be read as growth in silence."""

import re

import pytest

from benchmarks.pictures.scenes import DrawnCrack, Sequence
from benchmarks.pictures.series import measured

CONFIRMED = 0, 30, 45, 60


def live(sequence, scenes, **options):
    images = [sequence.frame(scene=scene) for scene in scenes]
    return measured(images, first_frame="clean", **options).live


def level_crack(seed):
    sequence = Sequence(seed)
    sequence.crack = DrawnCrack(sequence.rng, "wedge", sequence.centre, 0, -1)
    return sequence, lambda size: sequence.crack.onto(sequence.surface, size)


@pytest.mark.parametrize(("seed", "angle_deg"), [(1, 40), (2, -40), (3, 35)])
def test_a_fibre_that_lay_there_before_hides_the_tip_until_the_crack_is_past(seed, angle_deg):
    sequence, scene = level_crack(seed)
    fibre = sequence.fibre(sequence.crack.path(140)[-1], angle_deg, (30, 22))
    soiled = [scene(size) * fibre for size in (70, 140, 260)]
    before, touching, past = live(sequence, [*map(scene, CONFIRMED), *soiled])[-3:]
    assert touching.length_mm is None
    assert touching.reason == "a tip runs into dirt or oil, and cannot be placed"
    assert [before.length_mm, past.length_mm] == pytest.approx([70, 260], abs=4)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_fibre_that_lands_on_a_tip_is_pointed_out(seed):
    sequence, scene = level_crack(seed)
    # As bold as the crack, for a fainter one is refused as a streak.
    fibre = sequence.fibre(sequence.crack.path(66)[-1], 15, (0, 50)) ** 2
    *clean, last = live(sequence, [*map(scene, CONFIRMED), scene(66) * fibre])
    assert (clean[-1].status, clean[-1].reason) == ("crack", "")
    leap = re.fullmatch(r"one tip leapt (\d+) mm; look for a fibre or oil there", last.reason)
    assert int(leap[1]) == pytest.approx(53, abs=4)


def test_a_piece_of_the_crack_ahead_of_its_tip_is_no_fibre():
    sequence, scene = level_crack(1)
    broken, ligament = scene(180), round(sequence.crack.path(70)[-1][0])
    broken[:, : ligament + 25] = scene(70)[:, : ligament + 25]
    apart, joined = live(sequence, [*map(scene, CONFIRMED), broken, scene(180)])[-2:]
    assert len(apart.suspects) == 1
    assert joined.length_mm == pytest.approx(180, abs=4)


def test_a_leap_of_both_tips_or_from_a_root_is_not_remarked_on():
    sequence, scene = level_crack(2)
    both = live(sequence, map(scene, (*CONFIRMED, 200)))[-1]
    one_sided = [scene(size).copy() for size in (0, 60, 90, 120, 260)]
    for each in one_sided:
        each[:, : round(sequence.centre[0])] = sequence.surface[:, : round(sequence.centre[0])]
    rooted = live(sequence, one_sided, root=(320, 240))[-1]
    assert [(found.status, found.reason) for found in (both, rooted)] == [("crack", "")] * 2
