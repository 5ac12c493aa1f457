"""A GenICam camera, through the harvesters package and the maker's GenTL producer."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from vision.errors import CameraError
from vision.geometry import Array

_PRODUCERS = "GENICAM_GENTL64_PATH"
_TIMEOUT_S = 15


class GenicamCamera:
    """Acquisition runs only during `capture`, so no older frame can be waiting."""

    def __init__(self, serial_number: str = "") -> None:
        self._serial_number = serial_number

    def capture(self) -> Array:
        with _harvester() as harvester:
            numbers = [device.serial_number for device in harvester.device_info_list]
            wanted = [
                at for at, number in enumerate(numbers) if self._serial_number in ("", number)
            ]
            if len(wanted) != 1:
                found = ", ".join(f"genicam:{number}" for number in numbers) or "none"
                raise CameraError(
                    f"genicam:{self._serial_number} must name one camera; found {found}"
                )
            with harvester.create(wanted[0]) as acquirer:
                acquirer.start()
                with acquirer.fetch(timeout=_TIMEOUT_S) as buffer:
                    return _pixels(buffer.payload.components[0])

    def close(self) -> None:
        """The camera is closed between pictures."""


def genicam_cameras() -> list[dict[str, str]]:
    with _harvester() as harvester:
        return [
            {"url": f"genicam:{device.serial_number}", "name": f"{device.vendor} {device.model}"}
            for device in harvester.device_info_list
        ]


@contextmanager
def _harvester() -> Iterator[Any]:
    try:
        from harvesters.core import Harvester
    except ImportError:
        raise CameraError(
            'GenICam needs an extra: in Beachmark\'s folder, run pip install ".[genicam]"'
        ) from None
    folders = filter(None, os.environ.get(_PRODUCERS, "").split(os.pathsep))
    producers = [path for folder in folders for path in sorted(Path(folder).glob("*.cti"))]
    if not producers:
        raise CameraError(
            f"no GenTL producer (.cti) is in {_PRODUCERS}; install the camera's driver"
        )
    try:
        with Harvester() as harvester:
            for producer in producers:
                harvester.add_file(str(producer))
            harvester.update()
            yield harvester
    except CameraError:
        raise
    except Exception as error:  # GenTL's errors share no base class of their own.
        raise CameraError(f"the GenICam camera failed: {type(error).__name__} {error}") from None


def _pixels(component: Any) -> Array:
    """A copy, for the buffer goes back to the camera."""
    form, channels = str(component.data_format), int(component.num_components_per_pixel)
    if not form.startswith(("Mono", "Bayer", "RGB", "BGR")):
        raise CameraError(f"the pixel format {form} is not supported; choose Mono, Bayer or RGB")
    rows = np.array(component.data).reshape(component.height, -1)
    image = rows[:, : component.width * channels].reshape(
        component.height, component.width, channels
    )
    if channels >= 3:
        return np.ascontiguousarray(image[..., 2::-1] if form.startswith("BGR") else image[..., :3])
    # Every 2×2 patch of a Bayer mosaic has the same colours, so its mean is a grey picture.
    return cv2.blur(image[..., 0], (2, 2)) if form.startswith("Bayer") else image[..., 0]
