"""The frames that the report shows, with the crack drawn on them."""

import base64

import cv2

from api.curve import measurements
from api.document import Document
from api.record import Record
from vision import Measurement, UnusableFrameError, draw_overlay, read_picture

_MAX_PICTURES = 6
_WIDTH_PX = 800


def pictures(record: Record, result: Document) -> list[Document]:
    found, optics = measurements(record), record.optics
    if optics is None:
        return []
    readings = record.all("reading")
    return [
        {
            "title": title,
            "point": result["curve"][index],
            **_drawn(record, readings[index]["details"], found[index] or {}, optics),
        }
        for index, title in sorted(_chosen(result).items())
    ]


def _chosen(result: Document) -> dict[int, str]:
    """The moments that matter, by their place in the curve."""
    points = [(index, point) for index, point in enumerate(result["curve"]) if point["frame"]]
    if not points:
        return {}
    cracked = [(index, point) for index, point in points if point["status"] == "crack"]
    first_mark = result["beachmarks"][0]["cycles"] if result["beachmarks"] else None
    moments = (
        ("Crack first seen", 0),
        ("Past N0.5", result["n_0_5"]),
        ("First beach mark", first_mark),
        ("At the notch edge", result["n_failure"]),
        ("Past Ni", result["n_initiation"]),
    )
    chosen = {points[-1][0]: "Last picture", points[0][0]: "Reference"}
    for title, cycles in moments:
        after = (
            index for index, point in cracked if cycles is not None and point["cycles"] >= cycles
        )
        if (index := next(after, None)) is not None and len(chosen) < _MAX_PICTURES:
            chosen.setdefault(index, title)
    return chosen


def _drawn(record: Record, details: Document, found: Document, optics: Document) -> Document:
    view = details.get("side", optics)
    try:
        image = draw_overlay(
            read_picture(record.folder.frame(details["frame"])),
            Measurement.from_json(found),
            view["mm_per_px"],
            tuple(view.get("notch_edges_px") or ()),
        )
    except UnusableFrameError:
        return {"jpeg": None}
    if (scale := _WIDTH_PX / image.shape[1]) < 1:
        image = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    data = cv2.imencode(".jpg", image[..., ::-1], (cv2.IMWRITE_JPEG_QUALITY, 88))[1]
    return {"jpeg": base64.b64encode(data.tobytes()).decode("ascii")}
