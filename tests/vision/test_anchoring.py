import cv2
import numpy as np
import pytest

from benchmarks.pictures.scenes import smooth_noise
from vision import Measurement, Reference, measure_frame
from vision.crack import Crack

ROOT = (500, 240)


def scene(length_px, near_shift_px):
    """The surface round the root moves by `near_shift_px`, and all the rest stands still."""
    rng = np.random.default_rng(3)
    surface = 120 * (1 + 0.08 * smooth_noise(rng, (480, 640), 2))
    surface[240, ROOT[0] - length_px : ROOT[0]] *= 0.2
    motion = np.array([[1, 0, near_shift_px], [0, 1, 0]], float)
    near = cv2.warpAffine(surface, motion, (640, 480), flags=cv2.INTER_CUBIC)
    surface[180:300, 380:580] = near[180:300, 380:580]
    return surface + np.random.default_rng(length_px).normal(0, 1, surface.shape)


@pytest.mark.parametrize("shift_px", [-0.8, 0.8])
def test_a_length_from_a_root_ignores_what_moves_far_from_it(shift_px):
    known = Crack((ROOT, (ROOT[0] - 70, 240)), False, (0, 0), confirmed=True)
    previous = Measurement("crack", 70, 1, cracks=(known,))
    still, moved = (
        measure_frame(Reference(scene(0, 0)), scene(80, shift), 1, previous, ROOT)
        for shift in (0, shift_px)
    )
    assert np.dot(moved.transform, (*ROOT, 1))[0] - ROOT[0] == pytest.approx(shift_px, abs=0.15)
    assert still.length_mm == pytest.approx(80, abs=1.5)
    assert moved.length_mm == pytest.approx(still.length_mm, abs=0.45)
