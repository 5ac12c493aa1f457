"""A video of a series, written one frame at a time."""

from pathlib import Path

import cv2
import numpy as np

from vision.errors import FrameError
from vision.geometry import Array

FRAMES_PER_SECOND = 6
_WIDEST_PX = 1280


class TimeLapse:
    """Every picture is fitted into the size of the first."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._video: cv2.VideoWriter | None = None
        self._size = 0, 0

    def add(self, rgb: Array) -> None:
        height, width = rgb.shape[:2]
        if self._video is None:
            scale = min(_WIDEST_PX / width, 1)
            self._size = 2 * round(scale * width / 2), 2 * round(scale * height / 2)
            codec = cv2.VideoWriter.fourcc(*"mp4v")
            self._video = cv2.VideoWriter(str(self._path), codec, FRAMES_PER_SECOND, self._size)
            if not self._video.isOpened():
                raise FrameError(f"{self._path}: the video cannot be written")
        scale = min(self._size[0] / width, self._size[1] / height)
        size = max(int(scale * width), 1), max(int(scale * height), 1)
        canvas = np.zeros((self._size[1], self._size[0], 3), np.uint8)
        canvas[: size[1], : size[0]] = cv2.resize(rgb, size, interpolation=cv2.INTER_AREA)[
            ..., ::-1
        ]
        self._video.write(canvas)

    def close(self) -> None:
        if self._video:
            self._video.release()
