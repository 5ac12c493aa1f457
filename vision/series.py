"""A whole series of frames, measured after the test."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from vision.crack import Measurement, Point
from vision.errors import FrameError, UnusableFrameError
from vision.finding import Line
from vision.first_frame import erased, line_grown_from, strongest_line
from vision.frames import Frame
from vision.geometry import IDENTITY, Region
from vision.reference import Reference
from vision.tracking import as_crack, check_scale, measure_frame, summarise

FirstFrame = Literal["auto", "clean", "cracked"]


@dataclass(frozen=True)
class Series:
    """One measurement for each frame. The reference is the first usable frame."""

    names: tuple[str, ...]
    measurements: tuple[Measurement, ...]
    reference: str
    reference_cracked: bool
    root: Point | None
    """As given, or where the first frame's crack leaves a notch or the region."""


def measure_series(
    frames: Iterable[Frame],
    mm_per_px: float,
    roi: Region | None = None,
    root: Point | None = None,
    first_frame: FirstFrame = "auto",
    on_frame: Callable[[int], None] = lambda done: None,
) -> Series:
    """`frames` is gone through more than once, so it must not be a one-shot iterator.

    With `auto`, the first frame counts as cracked if the first growth carries on from the end
    of a line in it. So does a picture on its own, or one in which a line leaves `root` and
    nothing new appears later.
    """
    check_scale(mm_per_px)
    start, name, reference = _first_usable(frames, roi)
    if root and not all(
        0 <= at <= side for at, side in zip(root, reference.grey.shape[::-1], strict=True)
    ):
        raise FrameError(f"{name}: the root {root[0]:g},{root[1]:g} lies outside the picture")
    line = None
    if first_frame != "clean":
        later = (frame for index, frame in enumerate(frames) if index > start)
        line = _crack_in_first(reference, later, root, first_frame == "cracked")

    if line and not root and sum(line.cut_off) == 1:
        x, y = line.path[0 if line.cut_off[0] else -1].tolist()
        root = round(x, 1), round(y, 1)
    previous = Measurement("reference", 0.0, reason="taken as free of cracks")
    if line and (crack := as_crack(line, IDENTITY, root)):
        previous = summarise([replace(crack, confirmed=bool(root))], mm_per_px, IDENTITY)
        reference = erased(reference, line)
    names, measurements = [], []
    for index, frame in enumerate(frames):
        found = (
            previous if index == start else _measure(reference, frame, mm_per_px, previous, root)
        )
        if index < start and found.length_mm is not None:
            found = Measurement("unusable", None, reason="unfit to serve as the reference")
        previous = previous if found.length_mm is None else found
        names.append(frame.name)
        measurements.append(found)
        on_frame(index + 1)
    return Series(tuple(names), tuple(measurements), name, line is not None, root)


def _measure(
    reference: Reference,
    frame: Frame,
    mm_per_px: float,
    previous: Measurement | None,
    root: Point | None,
) -> Measurement:
    try:
        return measure_frame(reference, frame.load(), mm_per_px, previous, root)
    except UnusableFrameError as error:
        return Measurement("unusable", None, reason=str(error))


def _first_usable(frames: Iterable[Frame], roi: Region | None) -> tuple[int, str, Reference]:
    failure = "there are no frames"
    for index, frame in enumerate(frames):
        try:
            return index, frame.name, Reference(frame.load(), roi)
        except UnusableFrameError as error:
            failure = failure if index else f"{frame.name}: {error}"
    raise FrameError(f"no usable frame; {failure}")


def _crack_in_first(
    first: Reference, later: Iterator[Frame], root: Point | None, cracked: bool
) -> Line | None:
    previous = None
    for frame in later:
        with suppress(UnusableFrameError):
            if line := line_grown_from(first, frame.load()):
                return line
        found = _measure(first, frame, 1, previous, None)
        previous = previous if found.length_mm is None else found
        if not cracked and any(crack.confirmed for crack in found.cracks):
            return None
    return strongest_line(first, root) if cracked or root or previous is None else None
