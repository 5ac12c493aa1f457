"""A folder that a camera's own software, such as PCO Camware, saves into."""

import os
import time
from pathlib import Path

from vision.errors import CameraError, UnusableFrameError
from vision.frames import is_picture, read_picture
from vision.geometry import Array

_POLL_S = 0.1
_Stamp = tuple[int, int]


class FolderCamera:
    """Takes the first picture that appears, or is rewritten, after the call.

    A file counts as whole once it has not changed for `quiet_s`, and decodes to its last pixel.
    """

    def __init__(self, folder: Path, timeout_s: float = 60, quiet_s: float = 0.5) -> None:
        self._folder = folder
        self._timeout_s = timeout_s
        self._quiet_s = quiet_s
        self._stamps()

    def capture(self) -> Array:
        before = self._stamps()
        # A file that is still being written now was exposed before the hold.
        unfinished = {
            name for name in sorted(before, key=before.__getitem__)[-3:] if not self._whole(name)
        }
        seen: dict[str, tuple[_Stamp, float]] = {}
        deadline = time.monotonic() + self._timeout_s
        while time.monotonic() < deadline:
            time.sleep(_POLL_S)
            for name, stamp in self._stamps().items():
                if stamp == before.get(name):
                    continue
                if name not in seen or seen[name][0] != stamp:
                    seen[name] = stamp, time.monotonic()
                elif time.monotonic() - seen[name][1] >= self._quiet_s:
                    image = self._read(name)
                    if image is not None and name in unfinished:
                        unfinished.remove(name)
                        before[name] = stamp
                    elif image is not None and self._stamps().get(name) == stamp:
                        return image
        raise CameraError(f"no whole picture appeared in {self._folder} in {self._timeout_s:g} s")

    def close(self) -> None:
        """Nothing is held open."""

    def _whole(self, name: str) -> bool:
        return self._read(name) is not None

    def _read(self, name: str) -> Array | None:
        try:
            return read_picture(self._folder / name)
        except UnusableFrameError:
            return None

    def _stamps(self) -> dict[str, _Stamp]:
        stamps = {}
        try:
            with os.scandir(self._folder) as entries:
                for entry in entries:
                    if is_picture(path := Path(entry)):
                        try:
                            # Not the entry's own: on Windows that lags behind an open file.
                            found = path.stat()
                        except FileNotFoundError:
                            continue
                        stamps[entry.name] = found.st_mtime_ns, found.st_size
        except OSError as error:
            raise CameraError(f"{self._folder}: cannot be read: {error.strerror}") from None
        return stamps
