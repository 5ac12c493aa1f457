"""Rainflow counting beside pyLife's four-point counter, and its memory on a long stream.

python -m benchmarks.rainflow_speed
"""

import time
import tracemalloc

import numpy as np
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from lifecalc.loads import rainflow, rainflow_stream

SAMPLES, STREAMED, CHUNK = 10_000_000, 100_000_000, 250_000

# Each gives the samples at the places `at` of a record of so many in all.
SIGNALS = {
    "random": lambda at, _: np.random.default_rng(int(at[0])).normal(size=len(at)),
    "constant amplitude": lambda at, _: np.sin(at * (np.pi / 10)),
    "ring-down, struck every 10,000 samples": lambda at, _: (
        np.sin(at * (np.pi / 10)) * np.exp(-(at % 10_000) / 2000)
    ),
    "one ring-down": lambda at, whole: np.sin(at * (np.pi / 10)) * np.exp(-3 * at / whole),
    "constant amplitude, reversals only": lambda at, _: 1.0 - 2 * (at % 2),
    "one ring-down, reversals only": lambda at, whole: (1.0 - 2 * (at % 2)) * (whole - at),
}


def pylife(samples):
    return FourPointDetector(recorder=LoopValueRecorder()).process(samples)


def best_of_five(samples):
    """Taken in turns, so that other work slows both alike."""
    best = {rainflow: np.inf, pylife: np.inf}
    for count in [*best] * 5:
        start = time.perf_counter()
        count(samples)
        best[count] = min(best[count], time.perf_counter() - start)
    return best.values()


def same_count(samples):
    peer = pylife(samples)
    theirs = len(peer.recorder.values_from) + (len(peer.residuals) - 1) / 2
    return rainflow(samples).count.sum() == theirs


def peak_mb(signal, whole):
    chunks = (signal(np.arange(at, at + CHUNK), whole) for at in range(0, whole, CHUNK))
    tracemalloc.start()
    cycles = sum(len(part) for part in rainflow_stream(chunks))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert cycles >= whole / 20
    return peak / 1e6


def main():
    print("| Signal | Beachmark, ms | pyLife, ms | Times as fast |")
    for name, signal in SIGNALS.items():
        samples = signal(np.arange(SAMPLES), SAMPLES)
        assert same_count(samples), name
        ours, theirs = best_of_five(samples)
        print(f"| {name} | {1000 * ours:.0f} | {1000 * theirs:.0f} | {theirs / ours:.1f} |")
    print("\n| Signal | MB for 10 million samples | MB for 100 million |")
    for name, signal in list(SIGNALS.items())[:4]:
        print(f"| {name} | {peak_mb(signal, SAMPLES):.0f} | {peak_mb(signal, STREAMED):.0f} |")


if __name__ == "__main__":
    main()
