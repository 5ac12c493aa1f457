import itertools

import pytest

from rig import CrackReading, read_journal
from rig.control.states import CHANGES, State
from rig.history import marks
from tests.support.bench import at
from tests.support.plans import B2T_1

MARKED = {"beachmarks": {"enabled": True, "from_mm": 1}, "stop": {"length_mm": 2.2}}
QUICK = {"simulation": {"life_factor": 0.25}}


def test_the_steps_come_in_the_methods_order(bench):
    rig = bench(block={"cycles": 2000})
    assert rig.run() == ("finished", "end_of_blocks")
    steps = [
        (entry.kind, entry.data.get("force_n" if entry.kind == "ramp" else "cycles"))
        for entry in read_journal(rig.path)
        if entry.kind in ("ramp", "reading", "burst")
    ]
    assert steps == [
        *[("ramp", 750), ("ramp", 1450), ("reading", 0), ("ramp", 750)],
        *[("burst", 30), ("burst", 1970), ("ramp", 1450), ("reading", 2000)],
    ]
    assert rig.inspector.forces_n == [1450, 1450]
    assert (rig.machine.force_n, rig.machine.moving, rig.machine.active) == (0, False, False)
    assert rig.entries("ended")[0]["unloaded"] is True


def test_blocks_run_in_order_at_their_own_loads(bench):
    second = {"amplitude_n": 300, "mean_n": 500, "frequency_hz": 2, "cycles": 1234}
    rig = bench(blocks=[B2T_1 | {"cycles": 2500}, second, B2T_1 | {"cycles": 7}])
    rig.run()
    by_block = itertools.groupby(rig.bursts(), key=lambda burst: (burst.block, burst.load.peak_n))
    assert [(key, sum(b.done for b in group)) for key, group in by_block] == [
        ((0, 1450), 2500),
        ((1, 800), 1234),
        ((2, 1450), 7),
    ]
    assert rig.cycles() == rig.machine.base_cycles == 3741


def test_marks_fire_just_after_the_crack_passes_them(bench):
    rig = bench(**MARKED)
    assert rig.run() == ("finished", "crack_length")
    made = list(marks(rig.bursts()))
    assert [(mark.mark_mm, mark.done) for mark in made] == [(1, 96), (1.5, 93), (2, 89)]
    assert all(0 <= mark.length_mm - mark.mark_mm < 0.05 for mark in made)
    assert all((mark.load.frequency_hz, round(mark.load.valley_n)) == (0.5, 50) for mark in made)
    assert (rig.cycles(), rig.machine.overload_cycles) == (rig.machine.base_cycles, 278)
    assert 2.2 <= rig.machine.specimen.length_mm < 2.25
    assert rig.machine.peak_force_n == pytest.approx(2260, abs=1)


def test_marks_passed_in_one_interval_give_one_overload(bench):
    rig = bench(**MARKED | {"simulation": {"life_factor": 0.023}, "stop": {"length_mm": 3.9}})
    rig.run()
    first = next(marks(rig.bursts()))
    assert first.mark_mm > 1
    assert first.length_mm - first.mark_mm < 0.5


def test_a_short_lived_crack_is_looked_at_again_before_its_first_mark(bench):
    rig = bench(**MARKED, simulation={"life_factor": 0.08})
    rig.run()
    assert next(marks(rig.bursts())).length_mm == pytest.approx(1, abs=0.1)


def test_pictures_are_2000_apart_and_5000_from_3_mm(bench):
    rig = bench(stop={"at_edge": False, "length_mm": 6}, simulation={"life_factor": 2})
    rig.run()
    gaps = [
        (a["length_mm"] >= 3, b["cycles"] - a["cycles"])
        for a, b in itertools.pairwise(rig.entries("reading"))
    ]
    assert {gap for long, gap in gaps if not long} == {2000}
    assert max(gap for long, gap in gaps if long) == 5000


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, "notch_edge"),
        ({"stop": {"cycles": 3333}}, "cycles"),
        ({"stop": {"length_mm": 1}}, "crack_length"),
        ({"beachmarks": {"enabled": True}}, "fracture"),
    ],
)
def test_stop_rules(bench, changes, reason):
    rig = bench(**QUICK, **changes)
    assert rig.run() == ("finished", reason)
    assert (
        rig.cycles()
        == rig.machine.base_cycles
        == changes.get("stop", {}).get("cycles", rig.cycles())
    )
    assert rig.machine.force_n == 0


def test_a_reversing_fixture_cycles_through_zero(bench):
    rig = bench(block={"mean_n": 0, "cycles": 500}, fixture={"reversed_load": True})
    assert rig.run() == ("finished", "end_of_blocks")
    assert rig.bursts()[-1].valley_n == pytest.approx(-700, abs=3)


def test_one_false_reading_neither_marks_nor_stops(bench):
    rig = bench(block={"cycles": 8000}, **MARKED)
    rig.inspector.inspect = lambda cycles: CrackReading(cycles, 3.0 if cycles == 4000 else 0.0)
    assert rig.run() == ("finished", "end_of_blocks")
    assert rig.machine.overload_cycles == 0


def test_a_line_that_never_grows_is_looked_at_ever_less_often(bench):
    rig = bench(block={"cycles": 12_000}, **MARKED)
    rig.inspector.inspect = lambda cycles: CrackReading(cycles, 1.2 * (cycles > 0), confirmed=False)
    rig.run()
    cycles = [reading["cycles"] for reading in rig.entries("reading")]
    assert cycles[:9] == [0, 2000, 2100, 2200, 2400, 2800, 3600, 5200, 7200]
    assert rig.machine.overload_cycles == 0


def test_the_journal_is_on_disk_before_each_burst_starts(bench):
    rig = bench(block={"cycles": 100})
    seen = []
    rig.run(at("burst", lambda: seen.append((len(rig.entries("burst")), rig.machine.wave))))
    assert seen == [(1, None)]


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_any_exception_leaves_the_specimen_unloaded(bench, error):
    rig = bench()

    def fail():
        raise error

    try:
        outcome = rig.run(at("hold", fail, nth=2))
    except ZeroDivisionError:
        outcome = "faulted", "software_error"
    ended = rig.entries("ended")[0]
    assert (ended["state"], ended["reason"]) == outcome
    assert (rig.machine.force_n, rig.cycles()) == (0, 2000)


def test_every_state_can_unload_and_only_unloading_ends():
    ends = {State.FINISHED, State.STOPPED, State.FAULTED}
    for state in set(State) - ends - {State.UNLOADING}:
        assert State.UNLOADING in CHANGES[state]
        assert not CHANGES[state] & ends
