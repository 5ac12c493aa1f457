"""A run's 2b-N curve: its readings, with what hindsight and people changed beside them."""

from api.document import Document, with_reason
from api.record import Record
from rig import Entry
from vision import Measurement
from vision.geometry import NO_TILT
from vision.look_back import origin_of


def measurements(record: Record) -> list[Document | None]:
    """Each reading's measurement, as last revised or corrected; None where it has no picture."""
    found = automatic_measurements(record)
    for index, correction in _corrections(record).items():
        found[index] = correction.data["measurement"]
    return found


def automatic_measurements(record: Record) -> list[Document | None]:
    revised = _revised(record)
    details = (reading["details"] for reading in record.all("reading"))
    return [revised.get(each.get("frame"), each).get("measurement") for each in details]


def curve_of(record: Record) -> list[Document]:
    revised = _revised(record)
    points = []
    for reading, found in zip(record.all("reading"), automatic_measurements(record), strict=True):
        frame, source = reading["details"].get("frame"), found or reading
        points.append(
            {
                "cycles": reading["cycles"],
                "length_mm": source["length_mm"],
                "live_length_mm": reading["length_mm"],
                "uncertainty_mm": source["uncertainty_mm"],
                "edge_gap_mm": revised.get(frame, reading)["edge_gap_mm"],
                "status": _status(reading, found),
                "reason": source["reason"],
                "frame": frame,
                "correction": None,
            }
        )
    for index, entry in _corrections(record).items():
        data, point = entry.data, points[index]
        point["correction"] = {
            **{key: data[key] for key in ("action", "by", "why")},
            "time_utc": entry.time_utc,
            "automatic_length_mm": point["length_mm"],
        }
        point |= data["point"] | {"reason": data["why"]}
    return points


def crack_origin(record: Record) -> Document:
    surface = (
        Measurement.from_json(found)
        for reading, found in zip(record.all("reading"), measurements(record), strict=True)
        if found and found["cracks"] and not reading["side_view"]
    )
    return origin_document(
        origin_of(list(surface), tilt=(record.optics or {}).get("tilt", NO_TILT))
    )


def origin_document(origin: tuple[tuple[float, float], float] | None) -> Document:
    crack = origin and {"site_px": list(origin[0]), "angle_deg": origin[1]}
    return with_reason("crack", crack, "no crack was confirmed in a picture")


def _corrections(record: Record) -> dict[int, Entry]:
    """Those in force, by the reading's place in the curve."""
    latest = {entry.data["reading"]: entry for entry in record.entries["correction"]}
    return {index: entry for index, entry in latest.items() if entry.data["action"] != "restore"}


def _revised(record: Record) -> Document:
    revisions = record.all("revision")
    return dict(revisions[-1]["by_frame"]) if revisions else {}


def _status(reading: Document, found: Document | None) -> str:
    if reading["side_view"]:
        return "side_view"
    if found:
        return str(found["status"])
    if reading["length_mm"] is None:
        return "unusable"
    return "crack" if reading["length_mm"] else "no_crack"
