"""A drawn fracture surface with beach marks, and points on them as a person might click."""

import cv2
import numpy as np

from benchmarks.pictures.scenes import smooth_noise

SHAPE = (700, 1100)


def fracture_photo(seed, fronts_px, contrast=-0.25, click_px=3):
    """`fronts_px` holds each (a, b). Returns the picture, and rows of (front, x, y)."""
    rng = np.random.default_rng(seed)
    turn = np.radians(rng.uniform(-12, 12))
    axes = np.array([(np.cos(turn), np.sin(turn)), (-np.sin(turn), np.cos(turn))])
    origin = np.array([550 + rng.uniform(-30, 30), 160])
    along, depth = np.moveaxis((np.dstack(np.indices(SHAPE)[::-1]) - origin) @ axes.T, 2, 0)
    rays = np.interp(np.arctan2(depth, along), np.linspace(0, np.pi, 260), rng.normal(0, 0.05, 260))
    grey = 135 * (
        1 + rays + 0.09 * smooth_noise(rng, SHAPE, 1.1) + 0.08 * smooth_noise(rng, SHAPE, 30)
    )
    rows = [("surface", *(origin + way * axes[0] + rng.normal(0, 0.7, 2))) for way in (-450, 450)]
    for number, (a, b) in enumerate(fronts_px, start=1):
        radius = np.hypot(along / b, depth / a) + 1e-9
        away = (radius - 1) * radius / (np.hypot(along / b**2, depth / a**2) + 1e-12)
        grey *= 1 + contrast * np.exp(-(((away + 0.6 * smooth_noise(rng, SHAPE, 14)) / 2.2) ** 2))
        for angle in np.radians([15, 50, 90, 130, 165]):
            point = origin + np.array([b * np.cos(angle), a * np.sin(angle)]) @ axes
            rows.append((str(number), *(point + rng.normal(0, click_px, 2))))
    grey = cv2.GaussianBlur(np.where(depth < 0, 40, grey), (0, 0), 0.7) + rng.normal(0, 3, SHAPE)
    return np.clip(grey, 0, 255).astype(np.uint8), rows


def by_front(rows):
    points = {name: [(x, y) for each, x, y in rows if each == name] for name, _, _ in rows}
    return points.pop("surface"), points
