import io
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from vision.cameras.folder import FolderCamera
from vision.cameras.genicam import GenicamCamera, genicam_cameras
from vision.cameras.usb import UsbCamera
from vision.errors import CameraError


def encoded(seed, form):
    pixels = np.random.default_rng(seed).integers(0, 255, (64, 64), np.uint8)
    Image.fromarray(pixels).save(data := io.BytesIO(), form)
    return data.getvalue(), np.asarray(Image.open(data))


@pytest.mark.parametrize("form", ["PNG", "TIFF", "JPEG", "BMP"])
def test_a_watched_folder_gives_neither_an_old_nor_a_half_written_file(tmp_path, form):
    (old, _), (new, expected) = encoded(1, form), encoded(2, form)
    (tmp_path / f"old.{form}").write_bytes(old)
    begun = tmp_path / f"begun before.{form}"
    begun.write_bytes(old[:500])

    def vendor():
        time.sleep(0.5)
        begun.write_bytes(old)
        with (tmp_path / f"nova ç.{form}").open("wb", buffering=0) as file:
            file.write(new[: len(new) // 2])
            time.sleep(0.6)
            file.write(new[len(new) // 2 :])

    threading.Thread(target=vendor).start()
    assert np.array_equal(FolderCamera(tmp_path, 30, quiet_s=0.1).capture(), expected)


def test_a_silent_or_missing_folder_is_a_camera_error(tmp_path):
    with pytest.raises(CameraError, match="no whole picture"):
        FolderCamera(tmp_path, 0.2).capture()
    with pytest.raises(CameraError, match="cannot be read"):
        FolderCamera(tmp_path / "nowhere")


def test_a_usb_camera_gives_the_scene_of_now():
    scene = [10]

    class QueueingDevice:
        """Like a real driver, it keeps frames from the time of its last read."""

        def __init__(self, index):
            self.queue = []

        def grab(self):
            self.queue += [scene[0]] * (8 - len(self.queue))
            return self.queue.pop(0)

        def read(self):
            return True, np.full((4, 4, 3), (self.grab(), 0, 0), np.uint8)

        def release(self):
            self.queue = None

    camera = UsbCamera(0, QueueingDevice)
    assert camera.capture()[0, 0].tolist() == [0, 0, 10]
    scene[0] = 20
    assert camera.capture()[0, 0].tolist() == [0, 0, 20]


def test_a_missing_usb_camera_is_a_camera_error():
    with pytest.raises(CameraError, match="usb:63 gives no picture"):
        UsbCamera(63).capture()


def test_genicam_through_the_reference_producer(monkeypatch):
    genicam = pytest.importorskip("genicam", reason="the extra genicam is not installed")
    monkeypatch.setenv("GENICAM_GENTL64_PATH", str(Path(genicam.__file__).parent))
    cameras = genicam_cameras()
    image = GenicamCamera(cameras[0]["url"].removeprefix("genicam:")).capture()
    assert (image.shape, image.std() > 0) == ((400, 400, 3), True)
    with pytest.raises(CameraError, match="must name one camera"):
        GenicamCamera().capture()
