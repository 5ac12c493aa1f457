"""Findley's search beside a 1° grid in NumPy, a large model, and the time of `--help`.

python -m benchmarks.multiaxial_speed
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from lifecalc.multiaxial import (
    CRITERIA,
    Criterion,
    StressField,
    bending_with_torsion,
    evaluate_field,
    findley,
)
from lifecalc.multiaxial.vtu import write_vtu
from tests.support.tensors import findley_on_a_grid

WELD = Path(__file__).parent.parent / "fixtures/service/weld_tensor_history.csv"
POINTS, STEPS, CASES, K = 100_000, 12, 30, 0.3


def timed(work, times=1):
    best = np.inf
    for _ in range(times):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def histories(random):
    noise = random.normal(0, 100, (CASES, STEPS, 6))
    turns = np.arange(STEPS)[:, None] * np.pi / 3 + random.uniform(0, 7, (CASES, 1, 6))
    sines = bending_with_torsion(*random.uniform(0, [300, 200, 180, 100], (CASES, 4)).T)
    return {
        "random": noise,
        "constant amplitude, out of phase": sines[:, :: 360 // STEPS],
        "ring-down": noise[:, :1] * np.sin(turns) * np.exp(-np.arange(STEPS) / 6)[:, None],
        "the weld": np.loadtxt(WELD, delimiter=",", skiprows=1)[None, :, 1:],
    }


def command(*arguments, **environment):
    call = [sys.executable, "-m", "api", *map(str, arguments)]
    return partial(subprocess.check_output, call, env=os.environ | environment)


def main():
    random = np.random.default_rng(1)
    findley(random.normal(size=(100, STEPS, 6)), K)
    print("| Histories | Search, ms | Grid, ms | Times as fast | Search over grid, % |")
    for name, cases in histories(random).items():
        ours, values = np.transpose([timed(lambda h=h: findley(h, K).value_mpa, 3) for h in cases])
        theirs, grid = np.transpose([timed(lambda h=h: findley_on_a_grid(h, K)) for h in cases])
        off = 100 * (values / grid - 1)
        print(
            f"| {name} | {1000 * ours.mean():.2f} | {1000 * theirs.mean():.0f} | "
            f"{theirs.sum() / ours.sum():.0f} | {off.min():+.3f} to {off.max():+.3f} |"
        )
    model = random.normal(0, 100, (POINTS, STEPS, 6))
    print(f"\n{POINTS:,} random points of {STEPS} steps on {os.cpu_count()} cores:")
    criteria = [Criterion(name, 400, 250) for name in CRITERIA]
    for criterion in [*criteria, Criterion("findley", 400, 250, hull="circle")]:
        seconds, _ = timed(partial(evaluate_field, model, criterion))
        print(f"  {criterion.name}{', circle' * (criterion.hull == 'circle')}: {seconds:.1f} s")
    print(f"\n--help: {timed(command('--help'), 5)[0]:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        long = Path(folder) / "long.csv"
        np.savetxt(
            long, model[:, 0][:1000], "%.2f", ",", header="sxx,syy,szz,sxy,sxz,syz", comments=""
        )
        small = Path(folder) / "small.vtu"
        steps = {f"S_{step}": model[:1000, step] for step in range(STEPS)}
        write_vtu(StressField(model[:1000], points_mm=model[:1000, 0, :3]), steps, small)
        files = {"the weld": WELD, "1,000 steps": long, "1,000 points": small, "those again": small}
        for name, path in files.items():
            seconds, _ = timed(command("multiaxial", path, NUMBA_CACHE_DIR=folder))
            print(f"multiaxial on a new install, {name}: {seconds:.1f} s")


if __name__ == "__main__":
    main()
