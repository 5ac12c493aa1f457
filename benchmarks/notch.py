"""The notch rule beside pyLife's, and the notch model's cost: python -m benchmarks.notch"""

import json
import os
import subprocess
import sys
import tempfile
import time
import timeit

import numpy as np
from pylife.materiallaws.notch_approximation_law import ExtendedNeuber

from api.prediction import predict_plan
from lifecalc import load_material, notch_stress
from tests.support.plans import B2T_1, make_plan

STEEL = load_material()
BARS = (
    "--diameter 20 --radius 1 --depth 4",
    "--diameter 16 --radius 0.15 --depth 3",
    "--diameter 16 --radius 1 --depth 2 --shape groove",
    "--diameter 16 --radius 1 --shape hole",
)


def best_s(work, times=3):
    return min(timeit.repeat(work, number=1, repeat=times))


def notch_rule():
    stresses = np.random.default_rng(1).uniform(100, 1800, 1_000_000)
    # With so large a shape factor, the extended rule is Neuber's own.
    peer = ExtendedNeuber(STEEL.e_mpa, STEEL.k_prime_mpa, STEEL.n_prime, K_p=1000)
    ours_s = best_s(lambda: notch_stress(STEEL, stresses, "neuber"))
    peer_s = best_s(lambda: peer.stress(stresses))
    apart = np.abs(notch_stress(STEEL, stresses, "neuber") / peer.stress(stresses) - 1).max()
    print(
        f"Neuber's rule on a million stresses: {ours_s:.3f} s, pyLife {peer_s:.2f} s: "
        f"{peer_s / ours_s:.0f} times as fast, and at most {apart:.0e} apart"
    )


def repeats():
    high = B2T_1 | {"amplitude_n": 900, "mean_n": 950, "cycles": 1}
    group = {"from_block": 1, "to_block": 2, "times": 100_000}
    plan = make_plan(blocks=[B2T_1 | {"cycles": 9}, high], repeats=[group])
    print(f"A plan of 200,000 steps: {best_s(lambda: predict_plan(plan, STEEL)):.2f} s")


def command(bar, cache):
    """Seconds, and the document."""
    words = f"-m api notch {bar} --theta 45 --bending-to-torsion 2 --json".split()
    start, settings = time.perf_counter(), os.environ | {"BEACHMARK_CACHE": cache}
    done = subprocess.run([sys.executable, *words], env=settings, capture_output=True, check=True)
    return time.perf_counter() - start, json.loads(done.stdout)


def models():
    with tempfile.TemporaryDirectory() as cache:
        for bar in BARS:
            (new_s, found), (cached_s, _) = command(bar, cache), command(bar, cache)
            print(
                f"{bar}: {found['unknowns']:,} unknowns, new {new_s:.1f} s, "
                f"cached {cached_s:.1f} s, refinement {found['discretisation_error_percent']:.1f} %"
            )
    if sys.platform == "linux":
        import resource

        most_kb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        print(f"The largest process took {most_kb / 1e6:.1f} GB")


if __name__ == "__main__":
    models()
    notch_rule()
    repeats()
