"""What every camera does."""

from typing import Protocol

from vision.geometry import Array


class Camera(Protocol):
    def capture(self) -> Array:
        """A picture exposed after this call began. Raises `CameraError` if there is none."""

    def close(self) -> None: ...
