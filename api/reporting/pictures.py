"""The frames that the report shows, with the crack drawn on them."""

from collections.abc import Iterator

from api.curve import measurements
from api.document import Document
from api.record import Record
from api.reporting.parts import Heading, Part, Picture, Text
from api.wording import count
from vision import Measurement, UnusableFrameError, draw_overlay, read_picture

_MAX_PICTURES = 6
_KEY = (
    "Solid lines run either side of the measured crack, with a bar at each tip. "
    "A dashed line is the notch edge."
)


def pictures(record: Record, result: Document) -> Iterator[Part]:
    found, optics, chosen = measurements(record), record.optics, _chosen(result)
    if optics is None or not chosen:
        return
    yield Heading("Frames")
    readings = record.all("reading")
    for index, title in sorted(chosen.items()):
        point, details = result["curve"][index], readings[index]["details"]
        view = details.get("side", optics)
        try:
            image = draw_overlay(
                read_picture(record.folder.frame(details["frame"])),
                Measurement.from_json(found[index] or {}),
                view["mm_per_px"],
                tuple(view.get("notch_edges_px") or ()),
            )
        except UnusableFrameError:
            yield Text(f"{point['frame']} is missing or damaged.", "warning")
            continue
        seen = f"{point['length_mm']:.2f} mm" if point["length_mm"] else point["reason"]
        caption = f"{title}, {count(point['cycles'])} cycles{': ' * bool(seen)}{seen}"
        yield Picture(f"frame-{index:04d}", caption, image)
    yield Text(_KEY, "quiet")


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
