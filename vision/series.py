"""A whole series of frames, measured after the test."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from vision.crack import Measurement, Point
from vision.errors import FrameError, UnusableFrameError
from vision.finding import Line
from vision.first_frame import erased, line_grown_from, strongest_line
from vision.frames import Frame
from vision.geometry import IDENTITY, NO_TILT, Array, Region, Tilt
from vision.look_back import look_back
from vision.reference import Reference, View
from vision.tracking import as_crack, check_scale, measure_frame, summarise

FirstFrame = Literal["auto", "clean", "cracked"]


@dataclass(frozen=True)
class Series:
    """One measurement for each frame: with hindsight, and `live` as each was first made.

    The reference is the first usable frame. `root` is as given, or where that frame's crack
    leaves a notch or the region.
    """

    names: tuple[str, ...]
    measurements: tuple[Measurement, ...]
    live: tuple[Measurement, ...]
    reference: str
    reference_cracked: bool
    root: Point | None


def measure_series(
    frames: Iterable[Frame],
    mm_per_px: float,
    roi: Region | None = None,
    root: Point | None = None,
    first_frame: FirstFrame = "auto",
    tilt: Tilt = NO_TILT,
    on_frame: Callable[[int], None] = lambda done: None,
) -> Series:
    """`frames` is gone through more than once, so it must not be a one-shot iterator.

    With `auto`, the first frame counts as cracked if a line in it grows on and is confirmed. So
    does a picture on its own, or one in which a line leaves `root` and nothing new appears later.
    """
    check_scale(mm_per_px)
    start, name, first = _first_usable(frames, roi)
    height, width = first.grey.shape
    if root and not (0 <= root[0] <= width and 0 <= root[1] <= height):
        raise FrameError(f"{name}: the root {root[0]:g},{root[1]:g} lies outside the picture")
    line = None
    if first_frame != "clean":
        later = itertools.islice(frames, start + 1, None)
        line = _crack_in_first(first, later, root, first_frame == "cracked")
    given_root = root
    root = root or (_root_of(line) if line else None)
    previous = Measurement("reference", 0.0, reason="taken as free of cracks")
    if line and (crack := as_crack(line, IDENTITY, root)):
        previous = summarise(
            [replace(crack, confirmed=bool(given_root))], mm_per_px, IDENTITY, tilt
        )
        first = erased(first, line)

    names, live, reference = [], [], first
    for index, frame in enumerate(frames):
        found = previous
        try:
            image = frame.load()
            if index < start:
                Reference(image, roi)  # Raises, with the reason why it was passed over.
            elif index > start:
                found = measure_frame(reference, image, mm_per_px, previous, root, tilt)
                reference = Reference.after(image, found) if found.re_aimed else reference
        except UnusableFrameError as error:
            found = Measurement("unusable", None, reason=str(error))
        previous = previous if found.length_mm is None else found
        names.append(frame.name)
        live.append(found)
        on_frame(index + 1)

    usable = [found for found in live if found.length_mm is not None]
    if line and first_frame == "auto" and len(usable) > 1 and not _ever_confirmed(usable):
        return measure_series(frames, mm_per_px, roi, given_root, "clean", tilt, on_frame)

    def view_of(index: int) -> View:
        return reference_at(index, live, first, lambda at: _load(frames, at)).view(
            _load(frames, index)
        )

    revised = look_back(live, view_of, mm_per_px, root, tilt)
    measurements = tuple(revised.get(index, found) for index, found in enumerate(live))
    return Series(tuple(names), measurements, tuple(live), name, line is not None, root)


def reference_at(
    index: int, live: list[Measurement], first: Reference, load: Callable[[int], Array]
) -> Reference:
    """The reference that was in force for a frame."""
    re_aimed = next((at for at in reversed(range(index)) if live[at].re_aimed), None)
    return first if re_aimed is None else Reference.after(load(re_aimed), live[re_aimed])


def _root_of(line: Line) -> Point | None:
    """The end that runs into a notch or out of the region, if just one does."""
    hidden = [line.path[at].round(1).tolist() for at in (0, -1) if line.ends[at].cut_off]
    return (hidden[0][0], hidden[0][1]) if len(hidden) == 1 else None


def _ever_confirmed(measurements: list[Measurement]) -> bool:
    return any(crack.confirmed for found in measurements for crack in found.cracks)


def _load(frames: Iterable[Frame], index: int) -> Array:
    rest = itertools.islice(frames, index, None)  # Kept, for a stack is open only while it lives.
    return next(rest).load()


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
            image = frame.load()
            if line := line_grown_from(first, image):
                return line
            found = measure_frame(first, image, 1, previous, root)
            previous = previous if found.length_mm is None else found
            if not cracked and found.status == "crack":
                return None
    return strongest_line(first, root) if cracked or root or previous is None else None
