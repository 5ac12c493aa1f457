import csv
import shutil
from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image

import api
from benchmarks.pictures.fracture import fracture_photo
from benchmarks.pictures.scenes import DrawnCrack, Sequence, ground_surface
from tests.support.commands import beachmark, document
from tests.support.plans import write_plan
from vision import Frames


@pytest.fixture
def frames(tmp_path):
    (folder := tmp_path / "frames").mkdir()
    sequence = Sequence(1)
    for name, length_px in (("=1+1 a", 0), ("b", 60), ("c", 90), ("d", 120)):
        Image.fromarray(sequence.frame(length_px)).save(folder / f"{name}.png")
    return folder


def test_measure_out_writes_a_table_overlays_and_a_time_lapse(tmp_path, frames):
    (tmp_path / "n.csv").write_text("File;Cycles\nB.PNG;2 000\nc;4 000\nTotal;6 000\n", "utf-16")
    arguments = "measure", frames, "--mm-per-px", 0.01, "--out", tmp_path / "saída"
    found = document(*arguments, "--cycles", tmp_path / "n.csv", "--notch-edges", "-900,330")
    assert [frame["cycles"] for frame in found["frames"]] == [None, 2000, 4000, None]
    assert "not among the frames: total." in found["notes"][0]
    assert found["frames"][-1]["edge_gap_mm"] < 0
    with Path(found["files"]["table"]).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["length_mm"]) for row in rows] == pytest.approx([0, 0.6, 0.9, 1.2], abs=0.04)
    assert rows[0]["file"] == "'=1+1 a.png"
    assert [len(list(Frames(Path(found["files"][key])))) for key in ("overlays", "time_lapse")] == [
        4,
        4,
    ]
    assert "would be overwritten" in beachmark(*arguments).stderr


def test_tilt_reaches_the_lengths(frames):
    for path in frames.iterdir():
        cv2.imwrite(str(path), cv2.resize(cv2.imread(str(path)), None, fx=0.8, fy=1))
    found = api.measure(frames, 0.0125, tilt=(0, 0.8, 0, 0))
    assert found["frames"][-1]["length_mm"] == pytest.approx(1.2, abs=0.04)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mm_per_px": 0}, "scale must be above 0"),
        ({"roi": (700, 0, 900, 100)}, "within the picture of 640×480"),
        ({"root": (900, 5)}, "outside the picture"),
        ({"tilt": (0, 9, 0, 0)}, "tilt is not"),
    ],
)
def test_bad_settings(frames, options, cause):
    with pytest.raises(ValueError, match=cause):
        api.measure(frames, **{"mm_per_px": 0.01} | options)


def test_calibrate_prints_what_a_plan_needs():
    shown = beachmark("calibrate", "--points", "100,50,400,450", "--distance-mm", 5).stdout
    assert "[camera]\nmm_per_px = 0.01\n" in shown


def test_the_smallest_front_decides_ni(demo, tmp_path):
    run = shutil.copytree(demo["folder"], tmp_path / "run")
    marks = [demo["beachmarks"][at] for at in (0, 2, 4)]
    image, rows = fracture_photo(0, [(50 * m["length_mm"], 100 * m["length_mm"]) for m in marks])
    Image.fromarray(image).save(photo := tmp_path / "photo.png")
    points = tmp_path / "points.csv"
    points.write_text(
        "front,x,y\n" + "".join(f"{n},{x:.1f},{y:.1f}\n" for n, x, y in rows), "utf-8"
    )
    with pytest.raises(ValueError, match="check the scale"):
        api.fronts(photo, points, 0.05, run=run)
    found = document(
        "fronts",
        photo,
        "--points",
        points,
        "--mm-per-px",
        0.005,
        "--run",
        run,
        "--out",
        tmp_path / "f.png",
    )
    assert [front["overload"]["cycles"] for front in found["fronts"]] == [
        m["cycles"] for m in marks
    ]
    assert found["aspect_ratio"] == pytest.approx(0.5, abs=0.015)
    result = api.report(run)
    assert result["initiation"]["aspect_ratio_source"] == "measured"
    assert result["initiation"]["length_mm"] == pytest.approx(2 * 0.122 / 0.5, abs=0.02)
    assert found["n_initiation"] == result["n_initiation"] < demo["n_initiation"]
    assert "the measured aspect ratio" in Path(result["report"]).read_text("utf-8")


class MovedCamera:
    """A technician's camera: zoomed out on request, and at last carried to the side of the bar."""

    def __init__(self):
        self.front = Sequence(6, surface=ground_surface(np.random.default_rng(6), (1000, 1300)))
        self.front.crack = DrawnCrack(self.front.rng, "wedge", self.front.centre, 5, -1)
        self.side = Sequence(2)
        self.cycles, self.zoom, self.at_side = 0, 1, False

    def capture(self):
        if not self.at_side:
            return self.front.frame(self.cycles / 10, zoom=self.zoom)
        scene = self.side.surface.copy()
        scene[279:282, 140 : 140 + (self.cycles - 7000) // 10] = 30  # A through crack gapes.
        return self.side.frame(scene=scene)

    def close(self):
        pass


def test_a_live_test_through_a_zoom_and_a_side_view(tmp_path, monkeypatch):
    camera, run = MovedCamera(), tmp_path / "run"
    monkeypatch.setattr("api.cameras._real_camera", lambda url: camera)

    def technician(entry):
        if entry.kind == "hold":
            camera.cycles = entry.data["cycles"]
        elif entry.kind == "paused":
            camera.zoom = 0.6
            operator.requests.carry_on()
        elif entry.kind == "reading" and entry.data["cycles"] >= 8000 and not camera.at_side:
            operator.requests.stop()

    operator = api.Operator(listen=technician)
    plan = write_plan(
        tmp_path,
        block={"cycles": 11_000},
        inspection={"interval_cycles": 1000, "long_interval_cycles": 1000},
        beachmarks={"enabled": True, "from_mm": 10},
        camera={"mm_per_px": 0.01},
    )
    front = api.run(plan, run, camera="usb:0", operator=operator)
    assert "out_of_view" in [point["status"] for point in front["curve"]]
    assert front["curve"][-1]["length_mm"] == pytest.approx(front["cycles"] / 1000, abs=0.08)

    camera.at_side = True
    api.side_view(run, 0.01, (100, 240))
    operator = api.Operator(listen=technician)
    result = api.resume(run, operator=operator)
    side = [point for point in result["curve"] if point["status"] == "side_view"]
    assert [p["length_mm"] for p in side] == pytest.approx(
        [p["cycles"] / 1000 - 7 for p in side], abs=0.08
    )
    assert [mark["mark_mm"] for mark in result["beachmarks"]] == [10, 11]
    assert (result["state"], result["power_law"]) == ("finished", front["power_law"])
