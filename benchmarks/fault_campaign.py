"""The fault campaign: python -m benchmarks.fault_campaign [SCPI RUNS] [OTHER RUNS] [REAL KILLS]"""

import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

from benchmarks.faults.real_kill import real_kill
from benchmarks.faults.world import ALL_FAULTS, RIGS, World
from rig.history import bursts, most_cycles
from rig.journal import read_journal


@cache
def moments(rig):
    """How many messages and journal entries a faultless test has in each state."""
    with tempfile.TemporaryDirectory() as folder:
        world = World(Path(folder), rig).play()
    assert not world.problems, world.problems
    return world.moments


def one_run(rig, seed):
    """Faults and states are taken in turn, so that every pair comes up; the moment is random."""
    faults = [fault for fault in ALL_FAULTS if fault not in RIGS[rig][2]]
    states = sorted(moments(rig))
    fault = faults[seed % len(faults)]
    state = states[(seed // len(faults) + seed % len(faults)) % len(states)]
    moment = random.Random(seed).randint(1, moments(rig)[state])
    with tempfile.TemporaryDirectory() as folder:
        world = World(Path(folder), rig, seed, fault, state, moment).play()
        base = [burst for burst in bursts(read_journal(world.path)) if burst.mark_mm is None]
    low, high = sum(burst.done for burst in base), most_cycles(base)
    return {
        "run": f"{rig}, seed {seed}: {fault} at moment {moment} of {state}",
        "struck": world.struck,
        "width": None if high is None else high - low,
        "problems": world.problems,
    }


def one_kill(seed):
    with tempfile.TemporaryDirectory() as folder:
        problems = real_kill(Path(folder), seed)
    return {"run": f"real kill, seed {seed}", "struck": True, "width": 0, "problems": problems}


def main(scpi_runs=1000, other_runs=120, real_kills=20):
    failed = 0
    with ProcessPoolExecutor() as pool:
        for rig in (*RIGS, "real kills"):
            if rig in RIGS:
                seeds = range(scpi_runs if rig == "scpi" else other_runs)
                runs = list(pool.map(one_run, [rig] * len(seeds), seeds))
            else:
                runs = list(pool.map(one_kill, range(real_kills)))
            for run in runs:
                if run["problems"]:
                    failed += 1
                    print(f"  {run['run']}: {run['problems']}")
            kinds = Counter(p.partition(":")[0] for run in runs for p in run["problems"])
            widths = [run["width"] or 0 for run in runs]
            print(
                f"{rig}: {len(runs)} runs, {sum(run['struck'] for run in runs)} struck, "
                f"{widths.count(0)} exact, widest bounds {max(widths, default=0)} cycles, "
                f"problems: {dict(kinds) or 0}",
                flush=True,
            )
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
