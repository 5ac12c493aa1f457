"""The join between the controller and vision: take a picture, keep it, measure it."""

import threading
from dataclasses import asdict, dataclass

from api.document import Document
from api.run_folder import RunFolder
from rig import CrackReading, Entry, RigError
from vision import (
    FrameError,
    Measurement,
    Reference,
    UnusableFrameError,
    measure_frame,
    read_picture,
)
from vision.cameras.camera import Camera
from vision.errors import CameraError
from vision.geometry import Array, Region


@dataclass(frozen=True)
class Optics:
    """The scale, the region and the notch edges, in the reference picture."""

    mm_per_px: float
    roi: Region | None
    notch_edges_px: tuple[float, float] | None


class CameraInspector:
    """It remembers only what the journal shows it, so an abandoned picture leaves no trace."""

    timeout_s = 120.0

    def __init__(self, camera: Camera, optics: Optics, folder: RunFolder) -> None:
        self.optics = optics
        self._camera = camera
        self._folder = folder
        self._one_at_a_time = threading.Lock()
        self._reference_frame: str | None = None
        self._reference: Reference | None = None
        self._previous: Document | None = None

    def recall(self, entry: Entry) -> None:
        """Take in an entry from before this process."""
        if entry.kind == "reading" and entry.data["length_mm"] is not None:
            details = entry.data["details"]
            self._previous = details["measurement"]
            self._reference_frame = self._reference_frame or details["frame"]

    def follow(self, entry: Entry) -> None:
        """Take in an entry as it is written."""
        self.recall(entry)

    def inspect(self, cycles: int) -> CrackReading:
        with self._one_at_a_time:
            try:
                image = self._camera.capture()
            except CameraError as error:
                return CrackReading(cycles, None, reason=str(error))
            try:
                frame = self._folder.keep_frame(cycles, image)
            except OSError as error:
                raise RigError("disk_full", f"A frame cannot be saved: {error.strerror}.") from None
            found = self._measure(image)
        return CrackReading(
            cycles,
            found.length_mm,
            found.uncertainty_mm,
            edge_gap_mm(found, self.optics),
            in_view=found.status != "out_of_view",
            confirmed=found.status != "unconfirmed",
            reason=found.reason,
            details={"frame": frame, "measurement": asdict(found)},
        )

    def _measure(self, image: Array) -> Measurement:
        if self._reference_frame is None:
            try:
                Reference(image, self.optics.roi)
            except (UnusableFrameError, FrameError) as error:
                return Measurement("unusable", None, reason=str(error))
            return Measurement("reference", 0.0)
        if self._reference is None:
            path = self._folder.path / self._reference_frame
            try:
                self._reference = Reference(read_picture(path), self.optics.roi)
            except UnusableFrameError as error:
                return Measurement("unusable", None, reason=f"{self._reference_frame}: {error}")
        previous = Measurement.from_json(self._previous) if self._previous else None
        return measure_frame(self._reference, image, self.optics.mm_per_px, previous)


def edge_gap_mm(found: Measurement, optics: Optics) -> float | None:
    if not found.cracks or optics.notch_edges_px is None:
        return None
    left, right = optics.notch_edges_px
    places = [crack.path[end][0] for crack in found.cracks for end in (0, -1)]
    return round(min(min(places) - left, right - max(places)) * optics.mm_per_px, 5)
