"""Frames from a folder, a picture, a TIFF stack or a video, one at a time."""

import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageOps

from vision.errors import FrameError, UnusableFrameError
from vision.geometry import Array

MAX_PIXELS = 64_000_000
PICTURES = (".png", ".tif", ".tiff", ".jpg", ".jpeg", ".bmp", ".pgm", ".ppm", ".webp")
VIDEOS = (".avi", ".mp4", ".mov", ".mkv", ".wmv", ".m4v", ".mpg", ".webm")

_FORMATS = ("PNG", "TIFF", "JPEG", "BMP", "PPM", "WEBP")
_WORD = "cycles?|cyc|ciclos?"
_CYCLES = re.compile(
    rf"(?:(?<![a-z])(?:{_WORD}|n)[-_ =]?(\d+)(k?)|(\d+)(k?)[-_ ]?(?:{_WORD})(?![-_ =]?\d))"
    r"(?![a-z\d]|[.,]\d)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Frame:
    """`load` gives grey or RGB pixels, or raises `UnusableFrameError`."""

    name: str
    load: Callable[[], Array]


class Frames:
    """Can be gone through any number of times. Files are in natural order: 2 before 10."""

    def __init__(self, source: str | Path) -> None:
        source = Path(source)
        try:
            entries = sorted(source.iterdir(), key=_natural) if source.is_dir() else [source]
            source.stat()
        except OSError as error:
            raise FrameError(f"{source}: cannot be read: {error.strerror}") from None
        self.files = [path for path in entries if is_picture(path)]
        if not self.files and source.suffix.lower() in VIDEOS:
            self.files = [source]
        if not self.files:
            kinds = ", ".join(suffix[1:] for suffix in PICTURES)
            raise FrameError(f"{source}: holds no picture ({kinds}), and is not a video")
        self.ignored = sorted(path.name for path in set(entries) - set(self.files))

    def __iter__(self) -> Iterator[Frame]:
        for path in self.files:
            if path.suffix.lower() in VIDEOS:
                yield from _video_frames(path)
            elif (pages := _pages(path)) == 1:
                yield Frame(path.name, partial(read_picture, path))
            else:
                yield from _stack_frames(path, pages)


def is_picture(path: Path) -> bool:
    """Hidden files, such as macOS's `._1.png`, are not."""
    return path.suffix.lower() in PICTURES and not path.name.startswith(".") and path.is_file()


def cycles_in_name(name: str) -> int | None:
    """The count in `cycle_2000.png`, `N2000.tif` or `20k cycles.jpg`. A bare number is no count."""
    found = {
        int(match[1] or match[3]) * (1000 if match[2] or match[4] else 1)
        for match in _CYCLES.finditer(name)
        if not re.search(r"\d[.,]$", name[: match.start()])
    }
    return found.pop() if len(found) == 1 and "#" not in name else None


def read_picture(path: Path) -> Array:
    """Grey or RGB pixels at their full depth, turned upright by the EXIF tag."""
    with _opened(path) as picture:
        return _pixels(picture, path, 0)


def write_png(path: Path, image: Array) -> None:
    """Lossless, on the disk when this returns, and never over an existing file."""
    pixels = cv2.cvtColor(image, cv2.COLOR_RGB2BGR) if image.ndim == 3 else image
    data = cv2.imencode(".png", pixels)[1].tobytes()
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _natural(path: Path) -> tuple[list[tuple[str, int]], str]:
    parts = re.findall(r"(\D*)(\d*)", path.stem.casefold())
    return [(text, int(digits or -1)) for text, digits in parts], path.name


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except UnusableFrameError:
        raise
    except Image.DecompressionBombError:
        raise UnusableFrameError(f"larger than the limit of {MAX_PIXELS:,} pixels") from None
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise UnusableFrameError(f"the file cannot be read ({error.strerror})") from None
    except Exception as error:  # Pillow's decoders raise many kinds on a damaged file.
        raise UnusableFrameError(f"the file is damaged or not a picture ({error})") from None


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    with _decoding(), Image.open(path, formats=_FORMATS) as picture:
        yield picture


def _pixels(picture: Image.Image, path: Path, page: int) -> Array:
    with _decoding():
        picture.seek(page)
        if picture.width * picture.height > MAX_PIXELS:
            raise Image.DecompressionBombError
        deep_colour = picture.mode in ("RGB", "RGBA") and ";16" in str(getattr(picture, "tile", ""))
        upright = ImageOps.exif_transpose(picture) or picture
        if deep_colour:  # Pillow would keep only the high byte.
            flags = cv2.IMREAD_ANYDEPTH | cv2.IMREAD_COLOR
            data = np.fromfile(path, np.uint8)
            return np.asarray(
                cv2.imdecodemulti(data, flags, None, (page, page + 1))[1][0][..., ::-1]
            )
        if upright.mode in ("L", "F") or upright.mode.startswith("I"):
            pixels = np.asarray(upright)
            return pixels.astype(pixels.dtype.newbyteorder("="))
        return np.asarray(upright.convert("RGB"))


def _pages(path: Path) -> int:
    if path.suffix.lower() not in (".tif", ".tiff"):
        return 1
    try:
        with _opened(path) as picture:
            return int(getattr(picture, "n_frames", 1))
    except UnusableFrameError:
        return 1


def _stack_frames(path: Path, pages: int) -> Iterator[Frame]:
    """The file stays open, for seeking from its start to each page would cost pages squared."""
    with Image.open(path, formats=_FORMATS) as picture:
        for page in range(pages):
            yield Frame(f"{path.name}#{page + 1}", partial(_pixels, picture, path, page))


def _video_frames(path: Path) -> Iterator[Frame]:
    video = cv2.VideoCapture(str(path.resolve()))
    try:
        if video.get(cv2.CAP_PROP_FRAME_WIDTH) * video.get(cv2.CAP_PROP_FRAME_HEIGHT) > MAX_PIXELS:
            raise FrameError(f"larger than the limit of {MAX_PIXELS:,} pixels a frame")
        number = 0
        while (frame := video.read())[0]:
            number += 1
            yield Frame(f"{path.name}#{number}", partial(cv2.cvtColor, frame[1], cv2.COLOR_BGR2RGB))
        if not number:
            raise FrameError("the video is damaged, or its codec is not supported")
    finally:
        video.release()
