import cv2
import numpy as np
import pytest

from vision import FrameError, VirtualCamera, calibrate_grid, calibrate_two_points

PITCH_MM, FINE_PER_MM = 0.5, 200
CORNERS_MM = np.float32([(2, 2), (8.4, 2), (8.4, 6.8), (2, 6.8)])
STRAIGHT = [(0, 0), (640, 0), (640, 480), (0, 480)]
ASKEW = [(40, 55), (610, 15), (660, 440), (-10, 430)]


def photographed(kind, corners_px):
    x, y = np.meshgrid(*[np.arange(11 * FINE_PER_MM) / FINE_PER_MM / PITCH_MM] * 2)
    dark = {
        "dots": lambda: np.hypot(x % 1 - 0.5, y % 1 - 0.5) < 0.2,
        "lines": lambda: (x % 1 < 0.1) | (y % 1 < 0.1),
        "chessboard": lambda: (np.floor(x) + np.floor(y)) % 2 == 0,
    }[kind]()
    to_px = cv2.getPerspectiveTransform(CORNERS_MM * FINE_PER_MM, np.float32(corners_px))
    target = cv2.GaussianBlur(np.where(dark, 50, 200).astype(np.float32), (0, 0), 1.5)
    seen = cv2.warpPerspective(target, to_px, (640, 480)) * np.linspace(0.7, 1.1, 640)
    return np.clip(seen + np.random.default_rng(0).normal(0, 3, seen.shape), 0, 255).astype(
        np.uint8
    )


@pytest.mark.parametrize("corners_px", [STRAIGHT, ASKEW], ids=["straight", "askew"])
@pytest.mark.parametrize("kind", ["dots", "lines", "chessboard"])
def test_lengths_are_true_in_every_direction(kind, corners_px):
    found = calibrate_grid(photographed(kind, corners_px), PITCH_MM)
    sides = [
        found.distance_mm(corners_px[a], corners_px[b]) for a, b in ((0, 1), (1, 2), (2, 3), (0, 2))
    ]
    assert sides == pytest.approx([6.4, 4.8, 6.4, 8], rel=0.002)


def test_a_picture_with_no_grid_is_refused():
    with pytest.raises(FrameError, match="no even grid"):
        calibrate_grid(VirtualCamera().capture(), 0.5)


def test_two_points():
    assert calibrate_two_points((100, 50), (400, 450), 5).mm_per_px == 0.01
    with pytest.raises(FrameError, match="20 pixels apart"):
        calibrate_two_points((1, 1), (2, 2), 5)
