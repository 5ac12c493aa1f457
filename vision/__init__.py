"""Crack measurement from pictures, and the cameras that take them."""

from vision.crack import Crack, Measurement
from vision.errors import FrameError, UnusableFrameError
from vision.frames import Frames, read_picture
from vision.overlay import draw_overlay
from vision.reference import Reference
from vision.series import Series, measure_series
from vision.tracking import measure_frame
from vision.virtual.camera import VirtualCamera
from vision.virtual.surface import NotchView

__all__ = [
    "Crack",
    "FrameError",
    "Frames",
    "Measurement",
    "NotchView",
    "Reference",
    "Series",
    "UnusableFrameError",
    "VirtualCamera",
    "draw_overlay",
    "measure_frame",
    "measure_series",
    "read_picture",
]
