import itertools

import pytest

from rig import check_plan
from tests.support.plans import B2T_1, make_plan

BLOCKS = [B2T_1 | {"amplitude_n": 700 - 100 * at, "cycles": 100 + at} for at in range(4)]


def group(first, last, times):
    return {"from_block": first, "to_block": last, "times": times}


def test_a_group_is_run_so_many_times_in_its_place(bench):
    rig = bench(blocks=BLOCKS, repeats=[group(2, 3, 3)])
    assert rig.run() == ("finished", "end_of_blocks")
    by_block = itertools.groupby(rig.bursts(), key=lambda burst: burst.block)
    run = [(block, sum(burst.done for burst in bursts)) for block, bursts in by_block]
    assert run == [(0, 100), *[(1, 101), (2, 102)] * 3, (3, 103)]
    assert check_plan(rig.plan, 1035, 10_000).cycling_s == (100 + 3 * 203 + 103) / 4


@pytest.mark.parametrize(
    ("repeats", "cause"),
    [
        ([group(3, 2, 2)], "in order"),
        ([group(1, 5, 2)], "at most 4"),
        ([group(1, 2, 2), group(2, 3, 2)], r"repeats\[2\].*above 2"),
        ([group(1, 4, 10**9)], "the limit is 200,000"),
    ],
)
def test_a_group_that_cannot_be_run_is_refused(repeats, cause):
    with pytest.raises(ValueError, match=cause):
        make_plan(blocks=BLOCKS, repeats=repeats)
