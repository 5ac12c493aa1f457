"""A USB camera, through OpenCV."""

from collections.abc import Callable

import cv2

from vision.errors import CameraError
from vision.geometry import Array

_WARM_UP_FRAMES = 5


class UsbCamera:
    """The device is opened anew for each picture.

    OpenCV hands out frames from a queue that fills between reads, and setting the queue's length
    does not cure that. A device that was closed has no such queue, and one that was unplugged
    is found again.
    """

    def __init__(
        self, index: int, open_device: Callable[[int], cv2.VideoCapture] = cv2.VideoCapture
    ) -> None:
        self._index = index
        self._open_device = open_device

    def capture(self) -> Array:
        cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
        device = self._open_device(self._index)
        try:
            for _ in range(_WARM_UP_FRAMES):  # Automatic exposure needs them.
                device.grab()
            delivered, frame = device.read()
        except cv2.error:
            delivered = False
        finally:
            device.release()
        if not delivered:
            raise CameraError(f"the camera usb:{self._index} gives no picture")
        return cv2.cvtColor(frame, cv2.COLOR_BGR2RGB) if frame.ndim == 3 else frame

    def close(self) -> None:
        """The device is closed between pictures."""
