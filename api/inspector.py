"""The join between the controller and vision: take a picture, keep it, measure it."""

import threading
from dataclasses import asdict, dataclass, replace

from api.document import Document
from api.run_folder import RunFolder
from api.side_viewing import SideView, first_side_picture, requested_side_view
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
from vision.crack import edge_gap_px
from vision.errors import CameraError
from vision.geometry import NO_TILT, Array, Region, Tilt


@dataclass(frozen=True)
class Optics:
    """The scale, the region and the notch edges, in the first reference picture."""

    mm_per_px: float
    roi: Region | None
    notch_edges_px: tuple[float, float] | None
    tilt: Tilt = NO_TILT

    def edge_gap_mm(self, found: Measurement) -> float | None:
        if not found.cracks or self.notch_edges_px is None:
            return None
        return round(edge_gap_px(found.cracks, self.notch_edges_px, self.tilt) * self.mm_per_px, 5)


class CameraInspector:
    """It remembers only what the journal shows it, so an abandoned picture leaves no trace.

    `through_mm` is where the beach-mark schedule's stage for a through crack begins.
    """

    timeout_s = 120.0

    def __init__(
        self, camera: Camera, optics: Optics, folder: RunFolder, through_mm: float
    ) -> None:
        self.optics = optics
        self._camera = camera
        self._folder = folder
        self._through_mm = through_mm
        self._one_at_a_time = threading.Lock()
        self._last: Document | None = None
        self._basis: Document | None = None
        self._reference: tuple[str, Reference] | None = None

    def recall(self, entry: Entry) -> None:
        """Take in an entry from before this process."""
        if entry.kind == "reading" and entry.data["length_mm"] is not None:
            self._last = entry.data
            if self._basis is None or entry.data["details"]["measurement"]["re_aimed"]:
                self._basis = entry.data["details"]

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
            try:
                found, side = self._measure(image)
            except (UnusableFrameError, FrameError) as error:
                found, side = Measurement("unusable", None, reason=str(error)), None
        details = {"frame": frame, "measurement": asdict(found)}
        reading = CrackReading(
            cycles,
            found.length_mm,
            found.uncertainty_mm,
            self.optics.edge_gap_mm(found),
            in_view=found.status != "out_of_view",
            confirmed=found.status != "unconfirmed",
            reason=found.reason,
            details=details,
        )
        if side is None or found.length_mm is None:
            return reading
        length_mm = max(found.length_mm + side.offset_mm, 0)
        details |= {"side": asdict(side)}
        return replace(reading, length_mm=length_mm, edge_gap_mm=None, side_view=True)

    def _measure(self, image: Array) -> tuple[Measurement, SideView | None]:
        if self._last is None or self._basis is None:
            Reference(image, self.optics.roi)
            return Measurement("reference", 0.0), None
        details = self._last["details"]
        side = SideView.from_json(details["side"]) if "side" in details else None
        asked = requested_side_view(self._folder)
        if asked and (side is None or replace(side, offset_mm=0) != asked):
            return first_side_picture(image, asked, max(self._last["length_mm"], self._through_mm))
        reference = self._reference_from(self._basis)
        previous = Measurement.from_json(details["measurement"])
        if side:
            return measure_frame(reference, image, side.mm_per_px, previous, side.root), side
        optics = self.optics
        return measure_frame(reference, image, optics.mm_per_px, previous, tilt=optics.tilt), None

    def _reference_from(self, basis: Document) -> Reference:
        if self._reference is None or self._reference[0] != basis["frame"]:
            image = read_picture(self._folder.frame(basis["frame"]))
            found = Measurement.from_json(basis["measurement"])
            made = (
                Reference.after(image, found)
                if found.re_aimed
                else Reference(image, self.optics.roi)
            )
            self._reference = basis["frame"], made
        return self._reference[1]
