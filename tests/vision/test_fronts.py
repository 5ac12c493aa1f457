import numpy as np
import pytest

from benchmarks.pictures.fracture import by_front, fracture_photo
from vision import FrameError, fit_fronts

FRONTS = [(45, 100), (72, 150), (105, 200), (190, 330)]


@pytest.mark.parametrize(("seed", "contrast"), [(0, -0.25), (1, -0.25), (2, 0.25)])
def test_rough_points_snap_to_the_marks(seed, contrast):
    image, rows = fracture_photo(seed, FRONTS, contrast)
    found = fit_fronts(image, *by_front(rows[::-1]))
    assert np.array([(front.a_px, front.b_px) for front in found]) == pytest.approx(
        np.array(FRONTS), abs=1.6
    )
    assert all(front.snapped for front in found)


def test_with_no_mark_to_see_the_points_stand_and_it_is_said():
    image, rows = fracture_photo(3, FRONTS, contrast=0, click_px=0)
    found = fit_fronts(image, *by_front(rows))
    assert not any(front.snapped for front in found)
    assert (found[0].a_px, found[0].b_px) == pytest.approx(FRONTS[0], abs=1.5)


@pytest.mark.parametrize(
    ("surface", "points", "cause"),
    [
        ([(5, 5), (90, 5)], [(20, 20), (40, 30)], "three or more points"),
        ([(5, 5), (90, 5)], [(20, 40), (40, 20), (60, 40)], "arch over the surface"),
        ([(5, 5), (90, 5)], [(20, 20), (40, 300), (60, 20)], "outside the photograph"),
        ([], [(20, 20), (40, 30), (60, 20)], "two points well apart"),
    ],
)
def test_points_that_make_no_front(surface, points, cause):
    with pytest.raises(FrameError, match=cause):
        fit_fronts(np.zeros((100, 100), np.uint8), surface, {"1": points})
