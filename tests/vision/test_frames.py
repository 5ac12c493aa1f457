import struct
import zlib

import cv2
import numpy as np
import pytest
from PIL import Image

from vision import (
    FrameError,
    Frames,
    UnusableFrameError,
    VirtualCamera,
    measure_series,
    read_picture,
)
from vision.frames import cycles_in_name

LENGTHS = [0, 0.6, 1.2]


@pytest.fixture(scope="module")
def pictures():
    camera, taken = VirtualCamera(seed=5), []
    for cycles, length_mm in enumerate(LENGTHS):
        camera.show(cycles, 4.4, length_mm / 2, length_mm / 2)
        taken.append(camera.capture())
    return taken


def lengths(source):
    return [found.length_mm for found in measure_series(Frames(source), 0.01).measurements]


def blue(picture):
    return np.dstack([picture, picture // 2, picture // 4])


@pytest.mark.parametrize(
    ("suffix", "convert"),
    [
        (".png", lambda p: p.astype(np.uint16) * 257),
        (".TIF", lambda p: p.astype(np.uint16) * 16),
        (".tif", lambda p: blue(p).astype(np.uint16) * 16),
        (".png", lambda p: blue(p).astype(np.uint16) * 16),
        (".tif", lambda p: p.astype(np.float32) / 255),
        (".jpg", blue),
        (".bmp", lambda p: p),
    ],
)
def test_depths_and_formats_in_natural_order_among_stray_files(tmp_path, pictures, suffix, convert):
    (folder := tmp_path / "ensaio ç 試験").mkdir()
    for number, picture in zip((1, 2, 10), pictures, strict=True):
        (folder / f"f{number}{suffix}").write_bytes(
            cv2.imencode(suffix, convert(picture))[1].tobytes()
        )
    for stray in ("Thumbs.db", "notes.txt", f"._f1{suffix}"):
        (folder / stray).write_bytes(b"x")
    assert lengths(folder) == pytest.approx(LENGTHS, abs=0.06)


def test_deep_colour_keeps_its_low_bits(tmp_path):
    pixels = np.arange(64 * 64 * 3, dtype=np.uint16).reshape(64, 64, 3)
    cv2.imwrite(str(tmp_path / "deep.tif"), pixels[..., ::-1])
    assert np.array_equal(read_picture(tmp_path / "deep.tif"), pixels)


def test_a_stack_and_a_video(tmp_path, pictures):
    first, *rest = map(Image.fromarray, pictures)
    first.save(tmp_path / "stack.tiff", save_all=True, append_images=rest)
    video = cv2.VideoWriter(
        str(tmp_path / "film.avi"), cv2.VideoWriter.fourcc(*"MJPG"), 5, (640, 480)
    )
    for picture in pictures:
        video.write(np.dstack([picture] * 3))
    video.release()
    for name in ("stack.tiff", "film.avi"):
        assert [frame.name for frame in Frames(tmp_path / name)] == [
            f"{name}#{n}" for n in (1, 2, 3)
        ]
        assert lengths(tmp_path / name) == pytest.approx(LENGTHS, abs=0.06)


def test_exif_rotation_and_unequal_sizes(tmp_path, pictures):
    Image.fromarray(pictures[0]).save(tmp_path / "1.png")
    Image.fromarray(pictures[1][20:450, 10:]).save(tmp_path / "2.png")
    (exif := Image.Exif())[0x0112] = 6
    Image.fromarray(np.rot90(pictures[2])).save(tmp_path / "3.jpg", exif=exif, quality=95)
    assert read_picture(tmp_path / "3.jpg").shape == (480, 640)
    assert lengths(tmp_path) == pytest.approx(LENGTHS, abs=0.06)


def test_a_damaged_frame_is_unusable_even_as_the_first(tmp_path, pictures):
    for number, picture in enumerate([pictures[0], *pictures, pictures[2]]):
        data = cv2.imencode(".jpg", picture)[1].tobytes()
        (tmp_path / f"{number}.jpg").write_bytes(
            data[: len(data) // 2] if number in (0, 3) else data
        )
    assert lengths(tmp_path) == pytest.approx([None, 0, 0.6, None, 1.2], abs=0.06)


@pytest.mark.parametrize("side", [9000, 60_000])
def test_a_huge_picture_is_refused_from_its_header(tmp_path, side):
    def chunk(kind, body):
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0))
    (tmp_path / "huge.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", b""))
    with pytest.raises(UnusableFrameError, match="limit of 64,000,000 pixels"):
        read_picture(tmp_path / "huge.png")
    with pytest.raises(FrameError, match=r"huge\.png: larger than"):
        lengths(tmp_path)


@pytest.mark.parametrize(
    ("name", "cycles"),
    [
        ("cycle_000024000_2.png", 24_000),
        ("B2T-1_N2000.tif", 2000),
        ("bar3 20k cycles.jpg", 20_000),
        ("4000_ciclos.bmp", 4000),
        ("spec2_cycles_500.png", 500),
        ("12.jpg", None),
        ("run12.png", None),
        ("N12.500.png", None),
        ("12.500 cycles.png", None),
        ("N1_cycle_200.png", None),
    ],
)
def test_cycles_in_names(name, cycles):
    assert cycles_in_name(name) == cycles
