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
