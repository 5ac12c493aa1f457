import numpy as np
import pytest

from vision import Frames, measure_series

ROI, ROOT = (700, 85, 822, 135), (824.5, 107)


def lengths_px(folder, **options):
    series = measure_series(Frames(folder), 1, **options)
    return np.array([found.length_mm for found in series.measurements], dtype=float)


@pytest.mark.parametrize(
    "options", [{}, {"roi": ROI}, {"root": ROOT}, {"roi": ROI, "root": ROOT}], ids=str
)
def test_the_inegi_crack_rises_in_every_frame(real_frames, options):
    found = lengths_px(real_frames / "inegi_sequence", **options)
    model_labelled = [40, 42, 43, 45, 47, 49, 51, 53, 55, 59, 60]
    assert found == pytest.approx(model_labelled, abs=3)
    assert np.all(np.diff(found) > 0)


def test_the_static_inegi_crack_does_not_grow(real_frames):
    found = lengths_px(real_frames / "inegi_static", root=(148, 101))
    assert found == pytest.approx([224] * 5, abs=3)
    assert np.ptp(found) <= 1


@pytest.mark.parametrize("options", [{"roi": ROI}, {"roi": ROI, "root": (822, 107)}], ids=str)
def test_the_inegi_lengths_follow_the_authors(real_frames, options):
    authors_mm = np.loadtxt(
        real_frames / "inegi_sequence/lengths.csv", delimiter=",", skiprows=1, usecols=1
    )
    errors_mm = 0.08726 * lengths_px(real_frames / "inegi_sequence", **options)[:9] - authors_mm
    assert np.abs(errors_mm).max() <= 0.3


@pytest.mark.parametrize("view", ["477500_315", "305000_090", "490000_180"])
def test_a_ball_screw_has_no_crack(real_frames, view):
    series = measure_series(Frames(real_frames / "ballscrew" / view), 1)
    assert not any(crack.confirmed for found in series.live for crack in found.cracks)
    assert not any(found.length_mm for found in series.measurements)
