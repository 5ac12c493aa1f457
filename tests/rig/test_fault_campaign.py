"""A short run of the campaign in benchmarks/."""

import pytest

from benchmarks.fault_campaign import one_run
from benchmarks.faults.real_kill import real_kill
from benchmarks.faults.world import ALL_FAULTS, RIGS, World
from rig.drivers.driver import Count
from rig.drivers.scpi import ScpiDriver

RUNS = [("scpi", seed) for seed in range(2 * len(ALL_FAULTS))]
RUNS += [(rig, seed) for at, rig in enumerate(list(RIGS)[1:]) for seed in range(at, 18, 2)]


@pytest.mark.parametrize(("rig", "seed"), RUNS)
def test_a_fault_at_a_random_moment(rig, seed):
    run = one_run(rig, seed)
    assert (run["struck"], run["problems"]) == (True, []), run["run"]


def test_a_real_kill(tmp_path):
    assert real_kill(tmp_path, seed=1) == []


def test_the_campaign_notices_a_miscount(tmp_path, monkeypatch):
    monkeypatch.setattr(ScpiDriver, "count", lambda self, ticket: Count(*[ticket["cycles"]] * 2))
    world = World(tmp_path, "scpi", 0, "kill", "cycling", 40).play()
    assert any(problem.startswith("miscount") for problem in world.problems)
