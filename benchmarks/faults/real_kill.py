"""A real `beachmark run` process, killed at a random moment and resumed."""

import random
import time

import api
from tests.support.commands import beachmark, start, strict_json, virtual_rig, wait_until
from tests.support.plans import write_plan

_LIMIT_N = 1.1 * 2260


def real_kill(folder, seed):
    """Returns the problems found."""
    plan = write_plan(
        folder,
        beachmarks={"enabled": True, "from_mm": 1},
        stop={"length_mm": 1.8},
        simulation={"life_factor": 0.2, "seed": seed},
    )
    run = folder / "run"
    with virtual_rig(folder, "--port", 0, "--speed", 1500) as (url, truth):
        with start("run", plan, "--out", run, "--rig", url) as test:
            wait_until(lambda: truth()["peak_force_n"] > 0)
            chance = random.Random(seed)
            target = chance.uniform(0, 15_000)
            wait_until(lambda: truth()["cycles"] >= target or test.poll() is not None)
            time.sleep(chance.uniform(0, 0.3))
            test.kill()
        wait_until(lambda: truth()["force_n"] == 0 and not truth()["cycling"], timeout_s=10)
        between, then = api.report(run), truth()
        result = strict_json(beachmark("resume", run, "--json").stdout)
        end = truth()
    marks = [(mark["mark_mm"], mark["overload_cycles"]) for mark in result["beachmarks"]]
    checks = {
        "miscount after the kill": between["cycles"] <= then["cycles"] <= between["cycles_max"],
        "never finished": result["state"] == "finished",
        "miscount": result["cycles"] == result["cycles_max"] == end["cycles"],
        "overload repeated": marks == [(1, 96), (1.5, 93)] and end["overload_cycles"] == 189,
        "crack lost": abs(result["n_0_5"] / end["n_0_5"] - 1) < 0.03,
        "force": end["peak_force_n"] <= _LIMIT_N,
        "unsafe": end["force_n"] == 0,
    }
    return [name for name, passed in checks.items() if not passed]
