"""The demo against the virtual rig's truth: python -m benchmarks.demo_seeds [SEEDS]"""

import sys
import tempfile
import time

import numpy as np

from tests.support.commands import document


def main(seeds=20):
    errors, lives, times, exact = [], [], [], 0
    for seed in range(1, seeds + 1):
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            result = document("demo", "--out", folder, "--seed", seed)
            times.append(time.perf_counter() - began)
        exact += result["state"] == "finished" and result["cycles"] == result["truth"]["cycles"]
        lives.append(result["truth"]["n_0_5"])
        errors.append(100 * (result["n_0_5"] / lives[-1] - 1))
    print(
        f"{exact} of {seeds} finished with the exact count; true N0.5 {min(lives):,.0f} to "
        f"{max(lives):,.0f}; its error RMS {np.sqrt(np.mean(np.square(errors))):.2f} %, worst "
        f"{np.abs(errors).max():.2f} %; median {np.median(times):.0f} s, longest {max(times):.0f} s"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
