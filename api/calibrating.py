"""`calibrate`: the camera's scale and tilt."""

from pathlib import Path

from api.document import Document
from vision import (
    FrameError,
    UnusableFrameError,
    calibrate_grid,
    calibrate_two_points,
    read_picture,
)
from vision.crack import Point


def calibrate(
    picture: str | Path | None = None,
    *,
    pitch_mm: float | None = None,
    points: tuple[Point, Point] | None = None,
    distance_mm: float | None = None,
) -> Document:
    """From a `picture` of a grid with its `pitch_mm`, or from two `points` `distance_mm` apart."""
    if points and distance_mm is not None and pitch_mm is None:
        found = calibrate_two_points(*points, distance_mm)
    elif picture and pitch_mm is not None and not points and distance_mm is None:
        try:
            found = calibrate_grid(read_picture(Path(picture)), pitch_mm)
        except (FrameError, UnusableFrameError) as error:
            raise FrameError(f"{picture}: {error}") from None
    else:
        raise FrameError("give a picture of a grid with --pitch-mm, or --points with --distance-mm")
    return {
        "mm_per_px": float(f"{found.mm_per_px:.6g}"),
        "tilt": [float(f"{value:.6g}") for value in found.tilt],
        "error_percent": found.error_percent,
        "points": found.points,
    }
