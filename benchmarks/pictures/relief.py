"""Synthetic camera frames of a surface fatigue crack in a shaded metal relief, 10 µm a pixel."""

from collections.abc import Sequence

import cv2
import numpy as np
from scipy.optimize import brentq
from scipy.spatial import KDTree

FINE = 2  # Surface samples per camera pixel.
SHAPE = (520 * FINE, 680 * FINE)  # The field of view plus a margin for camera movement.
ALONG = np.arange(-300, 300, 0.1)  # Path stations along the crack's mean direction, in pixels.


def _noise(rng: np.random.Generator, sx: float, sy: float, shape=SHAPE) -> np.ndarray:
    """Return a smooth unit-variance field with features of about sx by sy samples."""
    coarse = rng.standard_normal((int(shape[0] / sy) + 2, int(shape[1] / sx) + 2), np.float32)
    field = cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)
    return (field - field.mean()) / field.std()


def _surface(rng: np.random.Generator, lamp: float) -> list[np.ndarray]:
    """Return the radiance of a scratched, pitted surface for two lamp azimuths near `lamp`."""
    turn = cv2.getRotationMatrix2D((900, 900), rng.uniform(0, 180), 1)
    turn[:, 2] -= (900 - SHAPE[1] / 2, 900 - SHAPE[0] / 2)
    lay = _noise(rng, 160, 3, (1800, 1800)) + 1.5 * _noise(rng, 500, 9, (1800, 1800))
    height = cv2.warpAffine(lay, turn, SHAPE[::-1]) * rng.choice([0.015, 0.04, 0.08])
    height += rng.uniform(0.02, 0.06) * _noise(rng, 3, 3) + 0.2 * _noise(rng, 40, 40)
    scratches, pits = np.zeros((2, *SHAPE), np.uint8)
    for _ in range(rng.integers(4, 20)):
        start = rng.uniform(0, SHAPE[::-1])
        ends = np.int32([start, start + rng.normal(0, 220, 2)]).tolist()
        cv2.line(scratches, *ends, int(rng.uniform(60, 255)), int(rng.integers(1, 3)), cv2.LINE_AA)
    for _ in range(rng.integers(15, 90)):
        centre, axes = rng.integers(0, SHAPE[::-1]).tolist(), rng.integers(1, 6, 2).tolist()
        cv2.ellipse(pits, centre, axes, rng.uniform(0, 180), 0, 360, int(rng.uniform(70, 255)), -1)
    scratch, pit = (cv2.GaussianBlur(m / np.float32(255), (0, 0), 0.9) for m in (scratches, pits))
    height -= scratch * (1 + 0.3 * _noise(rng, 30, 30)) + 1.5 * pit
    albedo = (1 + 0.04 * _noise(rng, 150, 150) + 0.02 * _noise(rng, 12, 12)) * (1 - 0.6 * pit)
    gy, gx = np.gradient(height.astype(np.float32))
    tilt, ambient = rng.uniform(1, 1.8), rng.uniform(0.25, 0.45)
    views = []
    for azimuth in (lamp - 0.15, lamp + 0.15):
        facing = (1 - tilt * (gx * np.cos(azimuth) + gy * np.sin(azimuth))).clip(0)
        direct = facing / np.sqrt(1 + gx**2 + gy**2)
        views.append(np.float32(albedo * (ambient + (1 - ambient) * direct**1.5)))
    return views


def _path(rng: np.random.Generator) -> np.ndarray:
    """Return the crack's centre line at each station as x + iy, in pixels: a wandering zigzag."""
    facet = np.searchsorted(np.cumsum(rng.uniform(2, 14, 300)) + ALONG[0], ALONG)
    slope = rng.normal(0, rng.uniform(0.2, 0.45), 300)[facet]
    slope += 0.1 * _noise(rng, 600, 1, (1, ALONG.size))[0]
    across = np.cumsum((slope - slope.mean()).clip(-0.9, 0.9)) * 0.1
    site = complex(340 + rng.uniform(-25, 25), 260 + rng.uniform(-25, 25))
    heading = np.exp(1j * np.radians(rng.uniform(-22, 22)))
    path = (ALONG + 1j * (across - across[ALONG.size // 2])) * heading
    chords = (path - path[::-1])[ALONG > 4]
    return site + path if abs(np.angle(chords, deg=True)).max() < 25 else _path(rng)


def _tips(path: np.ndarray, share: float, length: float) -> np.ndarray:
    """Return the two stations a straight `length` apart, with `share` of the span on the left."""
    ends = np.array([-share, 1 - share])
    span = brentq(lambda s: abs(np.diff(np.interp(ends * s, ALONG, path))[0]) - length, 0, 500)
    return ends * span


def _expose(rng: np.random.Generator, scene: np.ndarray, camera: dict[str, float]) -> np.ndarray:
    """Photograph the scene with jitter in pose, light and focus, sensor noise and gamma."""
    pose = cv2.getRotationMatrix2D((SHAPE[1] / 2, SHAPE[0] / 2), rng.uniform(-0.3, 0.3), 1)
    pose[:, 2] += FINE * (rng.uniform(-4, 4, 2) - 20)
    view = cv2.warpAffine(scene, pose, (640 * FINE, 480 * FINE))
    view = cv2.GaussianBlur(view, (0, 0), FINE * camera["blur"] * rng.uniform(0.88, 1.15))
    view = cv2.resize(view, (640, 480), interpolation=cv2.INTER_AREA)
    y, x = np.ogrid[-0.75:0.75:480j, -1:1:640j]
    ramp = camera["ramp"] + rng.normal(0, 0.015)
    light = (1 + ramp * x) * (1 - camera["vignette"] * (x**2 + y**2)) * rng.uniform(0.93, 1.07)
    electrons = (view * light).clip(0) * camera["level"] * camera["well"]
    electrons += np.sqrt(electrons + 6**2) * rng.standard_normal(view.shape, np.float32)
    frame = np.uint8(255 * (electrons / camera["well"]).clip(0, 1) ** (1 / camera["gamma"]) + 0.5)
    if camera["jpeg"]:
        _, data = cv2.imencode(".jpg", frame, [cv2.IMWRITE_JPEG_QUALITY, int(camera["jpeg"])])
        return cv2.imdecode(data, cv2.IMREAD_GRAYSCALE)
    return frame


def relief_sequence(seed: int, lengths_px: Sequence[float]) -> list[np.ndarray]:
    """Return one 480x640 uint8 frame of specimen `seed` per tip-to-tip length; 0 is no crack."""
    if not all(0 <= length <= 400 for length in lengths_px):
        raise ValueError("crack lengths must be between 0 and 400 px")
    rng = np.random.default_rng(seed)
    bright, lamp = rng.random() < 0.25, rng.uniform(0, 2 * np.pi)
    views, path = _surface(rng, lamp), _path(rng)
    share, gape = rng.uniform(0.4, 0.6), rng.uniform(1.2, 2.2)
    camera = {
        "blur": rng.uniform(0.45, 0.8),
        "ramp": rng.uniform(-0.15, 0.15),
        "vignette": rng.uniform(0.02, 0.18),
        "level": rng.uniform(0.1, 0.2) if bright else rng.uniform(0.28, 0.52),
        "well": rng.uniform(3000, 12000),
        "gamma": rng.uniform(1.3, 2.2),
        "jpeg": rng.choice([0, 0, 0, 80, 92]),
    }
    # The band of surface samples near the path, each with its station and signed offset.
    band = np.zeros(SHAPE, np.uint8)
    line = np.column_stack([path.real, path.imag]) * FINE
    cv2.polylines(band, [np.int32(line[::10])], False, 1, 10 * FINE)
    rows, cols = np.nonzero(band)
    distance, nearest = KDTree(line).query(np.column_stack([cols, rows]))
    normal = 1j * np.gradient(path)[nearest] / abs(np.gradient(path)[nearest])
    side = np.sign((((cols + 1j * rows) / FINE - path[nearest]) / normal).real)
    station, distance = ALONG[nearest], distance / FINE
    uneven, depth = (_noise(rng, s, 1, (1, ALONG.size))[0, nearest] for s in (70, 120))
    # The groove's wall that faces the lamp is the lighter one; the lips slope into the groove.
    facing = -side * (normal * np.exp(-1j * lamp)).real
    wall = (3.2 + 0.7 * facing if bright else 0.14 + 0.08 * facing) * np.exp(0.2 * depth)
    frames = []
    for length in lengths_px:
        scene = cv2.addWeighted(views[0], (mix := rng.random()), views[1], 1 - mix, 0)
        if length:
            left, right = _tips(path, share, length)
            behind = np.minimum(station - left, right - station)
            ellipse = np.sqrt(((station - left) * (right - station)).clip(0)) * 2 / (right - left)
            opening = gape * (0.55 + 0.45 * np.sqrt(length / 400)) * np.exp(0.22 * uneven)
            half = (0.65 + (opening - 0.65).clip(0.1, 2.2) * ellipse) / 2
            inside = (behind * FINE + 0.5).clip(0, 1)
            cover = ((half - distance) * FINE + 0.5).clip(0, 1) * inside
            lips = 1 + 0.18 * facing * ellipse * np.exp(-((distance / (half + 1)) ** 2))
            scene[rows, cols] = scene[rows, cols] * lips * (1 - cover) + wall * cover
        frames.append(_expose(rng, scene, camera))
    return frames
