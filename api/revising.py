"""Looking back through a run's frames, once the rig is at rest."""

from dataclasses import asdict

from api.inspector import Optics
from api.run_folder import RunFolder
from rig import Journal
from vision import Measurement, Reference, read_picture
from vision.geometry import Array
from vision.look_back import look_back
from vision.reference import View
from vision.series import reference_at

_UNSEEN = Measurement("unusable", None)


def revise(folder: RunFolder, optics: Optics, journal: Journal) -> None:
    """Journal the readings that hindsight changes. The readings themselves stay as they are."""
    frames, live = [], []
    for entry in folder.entries("reading"):
        if not entry.data["side_view"]:
            details = entry.data["details"]
            frames.append(details.get("frame"))
            live.append(Measurement.from_json(details["measurement"]) if details else _UNSEEN)

    def load(index: int) -> Array:
        return read_picture(folder.frame(frames[index]))

    def view_of(index: int) -> View:
        start = next(at for at, found in enumerate(live) if found.status == "reference")
        return reference_at(index, live, Reference(load(start), optics.roi), load).view(load(index))

    revised = look_back(live, view_of, optics.mm_per_px, tilt=optics.tilt)
    if revised:
        journal.write(
            "revision",
            by_frame={
                frames[index]: {
                    "measurement": asdict(found),
                    "edge_gap_mm": optics.edge_gap_mm(found),
                }
                for index, found in sorted(revised.items())
            },
        )
