"""The crack measurement's accuracy and speed: python -m benchmarks.measuring [STYLE]

The real pictures are read from ../shared/data/frames. The speed's peer is scikit-image's `sato`.
"""

import csv
import itertools
import sys
import time
import tracemalloc
from collections import Counter
from pathlib import Path

import cv2
import numpy as np
from skimage.filters import sato

from benchmarks.pictures.fracture import by_front, fracture_photo
from benchmarks.pictures.relief import relief_sequence
from benchmarks.pictures.scenes import DrawnCrack, Sequence
from benchmarks.pictures.series import measured
from vision import (
    Frames,
    NotchView,
    Reference,
    VirtualCamera,
    fit_fronts,
    measure_frame,
    measure_series,
    read_picture,
)
from vision.frames import Frame
from vision.geometry import resampled, sampled
from vision.levelling import to_grey

DATA = Path(__file__).parents[2] / "shared" / "data" / "frames"
MM_PER_PX = 0.01
SEEDS = range(9000, 9030)
GROWTH_PX = (0, 0, 0, 10, 15, 20, 25, 32, 40, 50, 65, 85, 110, 150, 200, 260, 330, 400)
DIRT = {"dust": 0.5, "flake": 0.1, "oil": 0.05, "fibre": 0.02}
"""The chance that one more settles before a frame."""


def series(images, **options):
    return measured(images, MM_PER_PX, **options)


def soiled(sequence, length_px=0):
    for kind, chance in DIRT.items():
        if sequence.rng.random() < chance:
            sequence.soil(kind)
    return sequence.frame(length_px)


def score(title, cases):
    """`cases` yields the true lengths in pixels, and the pictures."""
    errors, covered, found_by, live_by, unusable = [], [], [], [], 0
    for truth, images in cases:
        result = series(images, first_frame="clean")
        pairs = list(
            zip(np.multiply(truth, MM_PER_PX), result.measurements, result.live, strict=True)
        )
        for true, found, _ in pairs:
            unusable += found.length_mm is None
            if true and found.length_mm:
                errors.append(found.length_mm - true)
                covered.append(abs(errors[-1]) <= found.uncertainty_mm)
        for which, results in ((1, found_by), (2, live_by)):
            missed = [pair[0] for pair in pairs if pair[0] and pair[which].length_mm == 0]
            results.append(
                min((p[0] for p in pairs if p[0] > max(missed, default=0)), default=np.inf)
            )
    print(
        f"{title}: {len(found_by)} cracks, {len(errors)} lengths, {unusable} unusable; "
        f"RMS {np.sqrt(np.mean(np.square(errors))):.4f} mm, bias {np.mean(errors):+.4f}, "
        f"worst {np.abs(errors).max():.3f}; coverage {100 * np.mean(covered):.1f} %; all found by "
        f"{max(found_by):.2f} mm (live {max(live_by):.2f}), "
        f"by 0.25 mm: {np.sum(np.less_equal(found_by, 0.25))}",
        flush=True,
    )


def virtual_camera():
    for seed in SEEDS:
        camera, images = VirtualCamera(seed=seed), []
        for cycles, length_px in enumerate(GROWTH_PX):
            camera.show(cycles, 4.4, *[length_px * MM_PER_PX / 2] * 2)
            images.append(camera.capture())
        yield GROWTH_PX, images


def drawn(style, dirty=False):
    for seed in SEEDS:
        sequence = Sequence(seed, style)
        later = [
            soiled(sequence, size) if dirty else sequence.frame(size) for size in GROWTH_PX[1:]
        ]
        yield GROWTH_PX, [Sequence(seed, style).frame(), *later]


def in_relief():
    for seed in SEEDS:
        yield GROWTH_PX, relief_sequence(seed, GROWTH_PX)


def real_surfaces():
    tiles = (
        to_grey(read_picture(path)) for path in sorted((DATA / "magnetic_tile/clean").glob("*.jpg"))
    )
    yield from [tile for tile in tiles if min(tile.shape) >= 200][:20]
    yield to_grey(read_picture(DATA / "inegi_sequence/1.jpg"))[:170, :690]
    yield to_grey(read_picture(DATA / "inegi_static/10.jpg"))[:90]
    for view in sorted((DATA / "ballscrew").glob("*_*")):
        yield to_grey(read_picture(min(view.glob("*.jpg"))))[:, 200:900]
    yield to_grey(read_picture(DATA / "steel_weld/DH/original_image.png"))[100:660, 600:1320]
    yield to_grey(read_picture(DATA / "steel_weld/HH/HH_original-54.jpg"))[2200:2760, 1500:2220]


def on_real_surfaces(style):
    for seed, surface in zip(SEEDS, real_surfaces(), strict=False):
        # Exposed as a technician would, for a mid grey.
        sequence = Sequence(seed, style, surface * min(120 / np.median(surface), 2), noise=2)
        sequence.crack = DrawnCrack(
            sequence.rng, style, sequence.centre, sequence.rng.uniform(-15, 15)
        )
        sizes = [
            size
            for size in GROWTH_PX
            if size <= min(0.6 * surface.shape[1], 1.5 * surface.shape[0])
        ]
        yield sizes, [sequence.frame(size) for size in sizes]


def false_alarms(style):
    statuses = Counter()
    for seed in SEEDS[:20]:
        sequence = Sequence(seed + 100, style)
        images = [sequence.frame()] + [soiled(sequence) for _ in range(50)]
        statuses.update(found.status for found in series(images).live[1:])
    print(f"1,000 frames with dirt and no crack: {dict(statuses)}", flush=True)


def any_wrong(live, sizes):
    return any(
        found.status in ("crack", "out_of_view") and abs(found.length_mm - size * MM_PER_PX) > 0.1
        for found, size in zip(live, sizes, strict=True)
    )


def streaks():
    """A streak settles along the crack, before it starts or once it is confirmed."""
    sizes, outcomes = (0, 0, 40, 60, 80, 100, 120, 140), Counter()
    for seed, half_width_px, first in itertools.product(SEEDS, (2, 4, 8), (1, 5)):
        sequence = Sequence(seed)
        rng = sequence.rng
        sequence.crack = crack = DrawnCrack(rng, "wedge", sequence.centre, rng.uniform(-3, 3))
        gain = rng.choice((-1, 1)) * rng.uniform(0.05, 0.2)
        streak = sequence.streak(gain, rng.uniform(-6, 6), half_width_px)
        scenes = (crack.onto(sequence.surface, size) for size in sizes)
        images = [
            sequence.frame(scene=scene * streak if at >= first else scene)
            for at, scene in enumerate(scenes)
        ]
        live = series(images, first_frame="clean").live
        wrong = any_wrong(live, sizes)
        outcomes[half_width_px, "wrong by over 0.1 mm" if wrong else live[-1].status] += 1
    print("streaks, by half-width and last status:", dict(sorted(outcomes.items())), flush=True)


def fibres():
    """A fibre settles across the way of a confirmed crack's tip, which then grows through it."""
    sizes, outcomes = (0, 30, 45, 60, 75, 90, 100, 110, 120, 130, 140, 160, 200, 260), Counter()
    for seed in SEEDS:
        sequence = Sequence(seed, style := ("wedge", "ellipse")[seed % 2])
        rng = sequence.rng
        sequence.crack = crack = DrawnCrack(rng, style, sequence.centre, 0, -1)
        angle_deg = rng.choice((-1, 1)) * rng.uniform(15, 60)
        fibre = sequence.fibre(crack.path(125)[-1], angle_deg, rng.uniform((20, 10), (50, 40)))
        images = [
            sequence.frame(scene=crack.onto(sequence.surface, size) * (fibre if size > 60 else 1))
            for size in sizes
        ]
        live = series(images, first_frame="clean").live
        wrong = any_wrong(live, sizes)
        said = any("fibre" in found.reason or "dirt" in found.reason for found in live)
        outcomes["wrong by over 0.1 mm" if wrong else "right", "said" if said else "unsaid"] += 1
    print("fibres:", dict(sorted(outcomes.items())), flush=True)


def real_sequences():
    folder, scale = DATA / "inegi_sequence", 0.08726
    authors = np.loadtxt(folder / "lengths.csv", delimiter=",", skiprows=1, usecols=1)
    roi = 700, 85, 822, 135
    for options in (
        {},
        {"roi": roi},
        {"roi": roi, "root": (822, 107)},
        {"roi": roi, "root": (824.5, 107)},
    ):
        found = [
            each.length_mm for each in measure_series(Frames(folder), scale, **options).measurements
        ]
        errors = found[:9] - authors
        print(
            f"inegi_sequence {options}: {sum(map(bool, found))} measured, "
            f"rising {all(np.diff(found) > 0)}, offset {errors.mean():+.3f} mm, "
            f"worst {np.abs(errors).max():.3f}, scatter {errors.std(ddof=1):.3f}"
        )
    static = measure_series(Frames(DATA / "inegi_static"), 1, root=(148, 101)).measurements
    print("inegi_static, px:", [round(found.length_mm, 1) for found in static])
    for view in sorted((DATA / "ballscrew").glob("*_*")):
        result = measure_series(Frames(view), 1)
        counts = [
            dict(Counter(f.status for f in each)) for each in (result.measurements, result.live)
        ]
        print(f"ballscrew {view.name}: {counts[0]}, live {counts[1]}", flush=True)


def alone(path):
    return measure_series(Frames(path), 1).measurements[0]


def on_mask(crack, path):
    """Whether most of the crack's path is within 5 px of the mask."""
    mask = to_grey(read_picture(path))
    away = cv2.distanceTransform((mask < mask.max() / 2).astype(np.uint8), cv2.DIST_L2, 3)
    return np.median(sampled(away, resampled(crack.points)[None])) <= 5


def single_pictures():
    for name in ("magnetic_tile", "steel_weld"):
        with (DATA / name / "lengths.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        errors, elsewhere = [], 0
        for row in rows:
            found = alone(DATA / name / next(iter(row.values())))
            if found.cracks and on_mask(found.cracks[0], DATA / name / row["mask"]):
                errors.append(round(100 * (found.length_mm / float(row["chord_px"]) - 1)))
            else:
                elsewhere += bool(found.cracks)
        print(
            f"{name}: the crack in {len(errors)} of {len(rows)}, another line in {elsewhere}; "
            f"errors, %: {sorted(errors)}"
        )
    clean = [alone(path) for path in sorted((DATA / "magnetic_tile/clean").glob("*.jpg"))]
    print(f"magnetic_tile, clean: a line in {sum(bool(f.cracks) for f in clean)} of {len(clean)}")


def beach_marks():
    truth, errors, snapped = [(45, 100), (72, 150), (105, 200), (190, 330)], [], 0
    for seed in SEEDS:
        image, rows = fracture_photo(seed, truth)
        found = fit_fronts(image, *by_front(rows))
        errors.append(100 * (found[0].a_px / found[0].b_px / 0.45 - 1))
        snapped += sum(front.snapped for front in found)
    rms = np.sqrt(np.mean(np.square(errors)))
    print(f"drawn fronts: {snapped} of {4 * len(SEEDS)} snapped; smallest a/b: RMS {rms:.1f} %")


def timed(work, repeats):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return np.median(times)


def speed(width, height):
    view = NotchView(mm_per_px=6.4 / width, width_px=width, height_px=height)
    camera = VirtualCamera(view)
    reference, previous = Reference(camera.capture()), None
    for cycles, reach_mm in enumerate((0.6, 0.8, 1), start=1):
        camera.show(cycles, 4.4, reach_mm, reach_mm)
        previous = measure_frame(reference, image := camera.capture(), view.mm_per_px, previous)
    ours = timed(lambda: measure_frame(reference, image, view.mm_per_px, previous), 9)
    peer = timed(lambda: sato(image), 3)
    print(
        f"{width}×{height}: {previous.length_mm:.3f} mm of 2 in {1000 * ours:.0f} ms, "
        f"sato {1000 * peer:.0f} ms: {peer / ours:.0f} times as fast"
    )


def memory():
    sequence, peaks = Sequence(1), []
    images = [sequence.frame(size) for size in (0, 100, 120)]
    for count in (30, 300):
        frames = [Frame(str(at), images[min(at, 2)].copy) for at in range(count)]
        tracemalloc.start()
        measure_series(frames, MM_PER_PX)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    print(f"memory: {peaks[0]:.1f} MB for 30 frames, {peaks[1]:.1f} MB for 300")


def main(style="ellipse"):
    cv2.setNumThreads(1)  # As sato has.
    score("virtual camera", virtual_camera())
    score("in relief", in_relief())
    score(f"drawn, {style}", drawn(style))
    score(f"drawn, {style}, with dirt", drawn(style, dirty=True))
    for other in ("wedge", "beaded", "beaded and blunt"):
        score(f"drawn, {other}", drawn(other))
    false_alarms(style)
    streaks()
    fibres()
    beach_marks()
    if DATA.is_dir():
        score(f"{style} on real surfaces", on_real_surfaces(style))
        real_sequences()
        single_pictures()
    speed(640, 480)
    speed(2592, 1944)
    memory()


if __name__ == "__main__":
    main(*sys.argv[1:])
