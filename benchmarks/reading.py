"""The speed and memory of the table reader, beside NumPy's `loadtxt` on the same numbers.

python -m benchmarks.reading [MILLIONS OF ROWS]
"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from api.analysis.growth import growth
from lifecalc.files import read_channels


def seconds(work, *arguments, **options):
    began = time.process_time()
    work(*arguments, **options)
    return time.process_time() - began


def drain(path):
    return sum(len(chunk) for chunk in read_channels(path).chunks())


def peak_mb(path):
    tracemalloc.start()
    drain(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def write(path, block, times):
    with path.open("w", encoding="ascii") as file:
        file.write("time_s;load\n" if ";" in block else "time_s,load\n")
        file.writelines([block] * times)
    return path


def records(folder, millions):
    loads = np.random.default_rng(1).normal(0, 100, 100_000)
    block = "".join(f"{at / 1000:.3f},{load:.4f}\n" for at, load in enumerate(loads))
    for times in (millions, 10 * millions):
        plain = write(folder / "record.csv", block, times)
        peer_s = seconds(np.loadtxt, plain, delimiter=",", skiprows=1, usecols=1)
        for label, text in (("point", block), ("comma", block.replace(",", ";").replace(".", ","))):
            path = write(folder / "record.csv", text, times)
            took_s = seconds(drain, path)
            print(
                f"{times * loads.size:,} rows, decimal {label}: {took_s:.1f} s, "
                f"{took_s / peer_s:.1f} times loadtxt"
            )
        if times <= 100:  # Tracing is slow.
            print(f"  most memory held: {peak_mb(path):.0f} MB")


def curves(folder):
    a_mm = np.linspace(9, 50, 200)
    for specimens in (1, 50, 500):
        rows = (
            f"{s},{1e6 * (1 / 3 - a**-0.5):.0f},{a:.2f}" for s in range(specimens) for a in a_mm
        )
        (folder / "a.csv").write_text("\n".join(["specimen,N,a", *rows]), "ascii")
        plate = {"geometry": "mt", "width_mm": 150, "stress_range_mpa": 50}
        took_s = seconds(growth, folder / "a.csv", **plate)
        print(f"growth, {specimens * a_mm.size:,} readings: {took_s:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        records(Path(name), int(sys.argv[1]) if sys.argv[1:] else 10)
        curves(Path(name))
