"""The last picture of the notch, with the predicted site and path drawn on it.

The model gives sizes, and not signs: a plan says neither which end of the root is stretched nor
which way the torque turns, and each of the four mirror images is the solution for some rig. So the
one that is drawn has the measured crack's side and slant. With no crack, both slants are drawn.
"""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from api.curve import measurements
from api.document import Document
from api.record import Record
from vision import Measurement, UnusableFrameError, draw_overlay, read_picture
from vision.geometry import NO_TILT, Array, Tilt, flattened, moved, resampled
from vision.look_back import YOUNG_CRACK_MM

PREDICTED = (255, 64, 200)
_SUBPIXEL_BITS = 4


def predicted_frame(record: Record, result: Document) -> NDArray[np.uint8] | None:
    """8-bit RGB; None without a prediction, a picture, or anything to place the path by."""
    predicted, optics = result.get("predicted_crack"), record.optics
    seen = [
        (reading["details"]["frame"], found)
        for reading, found in zip(record.all("reading"), measurements(record), strict=True)
        if found and found["length_mm"] is not None and not reading["side_view"]
    ]
    if not predicted or not optics or not seen or predicted["face"] == "bore":
        return None
    name, last = seen[-1][0], Measurement.from_json(seen[-1][1])
    edges = tuple(optics["notch_edges_px"] or ())
    try:
        image = read_picture(record.folder.frame(name))
    except UnusableFrameError:
        return None
    canvas = draw_overlay(image, last, optics["mm_per_px"], edges)
    straight = record.loaded.plan.specimen.notch.shape == "lateral" and predicted["face"] != "skin"
    by_edges, crack = bool(edges) and straight, result["crack"]
    if not by_edges and not crack:
        return None
    tilt, scale = optics.get("tilt", NO_TILT), optics["mm_per_px"]
    x0, y0, x1, y1 = optics["roi"] or (0, 0, canvas.shape[1] - 1, canvas.shape[0] - 1)
    # The root's row is not recorded: the site is put in the crack's, or the root in the middle.
    anchor = crack["site_px"] if crack else ((x0 + x1) / 2, (y0 + y1) / 2)
    site, path = flattened([anchor], tilt)[0], _seen_from_above(predicted, straight)
    if by_edges:
        middle = flattened([(x, anchor[1]) for x in edges], tilt).mean(axis=0)[0]
        side = 1 if site[0] >= middle else -1
        site[0], path = middle + side * predicted["site_offset_mm"] / scale, path * (side, 1)

    def in_frame(points: Array) -> Array:
        return moved(_tilted(site + points / scale, tilt), np.array(last.transform, dtype=float))

    size, near = max(canvas.shape[1] / 640, 1), path[np.argsort(np.hypot(*path.T))[:4]]
    own_slant, weight = math.copysign(1, float(near[:, 0] @ near[:, 1])), round(2 * size)
    off_root = np.array([[0, 0 if crack else predicted["site_mm"][2]]])
    for slant in _slants([found for _, found in seen], tilt):
        mirror = 1, slant * own_slant
        line = resampled(in_frame((path + off_root) * mirror), 4 * size)
        dashes = [_fixed(line[at : at + 4]) for at in range(0, len(line) - 1, 5)]
        cv2.polylines(canvas, dashes, False, PREDICTED, weight, cv2.LINE_AA, _SUBPIXEL_BITS)
        x, y = in_frame(off_root * mirror)[0]
        inside = 0 <= x < canvas.shape[1] and 0 <= y < canvas.shape[0]
        if by_edges and inside:
            cv2.circle(canvas, (round(x), round(y)), 7 * weight, PREDICTED, weight, cv2.LINE_AA)
    what = "site and path" if inside else "path (its site is out of view)"
    _legend(canvas, what if by_edges else "path, through the measured site", predicted, crack)
    return np.asarray(canvas, dtype=np.uint8)


def _seen_from_above(predicted: Document, straight: bool) -> Array:
    """The path in mm from the site: across the bar, away from the root's middle, and along it."""
    x, y, _ = predicted["site_mm"]
    turn = 0 if straight else math.atan2(y, x)
    across = np.array([-math.sin(turn), math.cos(turn), 0]) * (-1 if y < 0 else 1)
    path = np.array(predicted["path_mm"])
    facing = path[:, :2] @ (math.cos(turn), math.sin(turn)) > 0
    return np.asarray((path[facing] - predicted["site_mm"]) @ np.array([across, (0, 0, 1)]).T)


def _slants(seen: list[Document], tilt: Tilt) -> tuple[float, ...]:
    """1 if the young crack runs down to the right, at the length that its angle is measured at."""
    cracked = [found for found in seen if found["status"] in ("crack", "out_of_view")]
    if not cracked:
        return 1, -1
    young = next((found for found in cracked if found["length_mm"] >= YOUNG_CRACK_MM), cracked[-1])
    start, end = flattened(np.array(young["cracks"][0]["path"])[[0, -1]], tilt)
    return (math.copysign(1, np.prod(end - start)),)


def _tilted(points: Array, tilt: Tilt) -> Array:
    """The inverse of `flattened`."""
    shear, stretch, by_x, by_y = tilt
    back = np.linalg.inv([[1, shear, 0], [0, stretch, 0], [by_x, by_y, 1]])
    x, y, w = back @ np.vstack([points.T, np.ones(len(points))])
    return np.asarray(np.column_stack([x, y]) / np.maximum(w, 0.1)[:, None])


def _fixed(points: Array) -> Array:
    return np.asarray(np.rint(points * 2**_SUBPIXEL_BITS), dtype=np.int32)


def _legend(canvas: Array, what: str, predicted: Document, crack: Document | None) -> None:
    size = canvas.shape[1] / 640
    text = f"Predicted {what}: {predicted['angle_deg']:.1f} deg"
    text += f"; measured {crack['angle_deg']:.1f}" if crack else ""
    canvas[: round(28 * size)] //= 4
    place, font = (round(10 * size), round(19 * size)), cv2.FONT_HERSHEY_SIMPLEX
    cv2.putText(
        canvas, text, place, font, 0.5 * size, (255, 170, 230), max(round(size), 1), cv2.LINE_AA
    )
