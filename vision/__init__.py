"""Crack measurement from pictures, and the cameras that take them."""

from vision.calibration import Calibration, calibrate_grid, calibrate_two_points
from vision.crack import Crack, Measurement
from vision.errors import FrameError, UnusableFrameError
from vision.frames import Frames, read_picture
from vision.fronts import Front, fit_fronts
from vision.overlay import draw_overlay
from vision.reference import Reference
from vision.series import Series, measure_series
from vision.tracking import measure_frame
from vision.virtual.camera import VirtualCamera
from vision.virtual.surface import NotchView

__all__ = [
    "Calibration",
    "Crack",
    "FrameError",
    "Frames",
    "Front",
    "Measurement",
    "NotchView",
    "Reference",
    "Series",
    "UnusableFrameError",
    "VirtualCamera",
    "calibrate_grid",
    "calibrate_two_points",
    "draw_overlay",
    "fit_fronts",
    "measure_frame",
    "measure_series",
    "read_picture",
]
