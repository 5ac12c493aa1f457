"""Measuring pictures that are held in memory."""

from vision import measure_series
from vision.frames import Frame


def measured(images, mm_per_px=1, **options):
    frames = [Frame(str(at), lambda image=image: image) for at, image in enumerate(images)]
    return measure_series(frames, mm_per_px, **options)
