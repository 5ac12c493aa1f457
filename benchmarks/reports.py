"""The time and size of reports, at one size of input and at ten times that.

python -m benchmarks.reports
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import api
from tests.support.commands import document
from tests.support.plans import write_plan

# The least that any report must do: start, read the journals, and draw one figure.
PEER = """
import io, json, sqlite3, sys, cv2, scipy.special
from matplotlib.figure import Figure
for path in sys.argv[1:]:
    [json.loads(data) for data, in sqlite3.connect(path).execute("SELECT data FROM entries")]
figure = Figure()
figure.add_subplot().plot([1, 2])
figure.savefig(io.BytesIO(), format="svg")
"""


def timed(work, *arguments):
    began = time.perf_counter()
    return work(*arguments), time.perf_counter() - began


def measure(label, source, out):
    journals = sorted(source.rglob("journal.sqlite"))
    _, peer_s = timed(subprocess.check_call, [sys.executable, "-c", PEER, *journals])
    cells = []
    for form in ("html", "pdf", "xlsx"):
        found, took_s = timed(document, "report", source, "--out", out, "--format", form)
        size_mb = Path(found["report"]).stat().st_size / 1e6
        cells.append(f"{took_s:.1f} s ({took_s / peer_s:.1f}×), {size_mb:.1f} MB")
    print(f"| {label} | {' | '.join(cells)} |", flush=True)


def run(folder, frames, amplitude_n=700, **specimen):
    """Pictures are spread evenly over about the whole life of the default specimen."""
    life = 90_000 * (700 / amplitude_n) ** 3.8
    step = round(life / frames)
    plan = write_plan(
        folder.parent,
        specimen={"id": folder.name, **specimen},
        block={
            "cycles": step * (frames - 1),
            "amplitude_n": amplitude_n,
            "mean_n": amplitude_n + 50,
        },
        inspection={"interval_cycles": step, "long_interval_cycles": step},
        stop={"at_edge": False},
    )
    return len(api.run(plan, folder)["curve"])


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print("| Input | HTML | PDF | XLSX |")
        for frames in (50, 500):
            taken = run(folder / f"run-{frames}", frames)
            measure(f"One run, {taken} frames", folder / f"run-{frames}", folder / "out")
        originals = [folder / "run-50", folder / "higher", folder / "highest"]
        for original, amplitude_n in zip(originals[1:], (800, 900), strict=True):
            run(original, 50, amplitude_n)
        for count in (20, 200):
            for at in range(count):
                (copy := folder / f"campaign-{count}" / str(at)).mkdir(parents=True)
                shutil.copy(originals[at % 3] / "journal.sqlite", copy)
            measure(f"A campaign of {count} runs", folder / f"campaign-{count}", folder / "out")


if __name__ == "__main__":
    main()
