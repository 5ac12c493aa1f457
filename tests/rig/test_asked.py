"""A picture or a mark that the operator asks for."""

import pytest

from rig import CrackReading
from rig.control.schedule import next_inspection
from rig.history import marks
from rig.plan import Programme
from rig.progress import Progress
from tests.support.bench import at
from tests.support.plans import make_plan

MARKED = {
    "beachmarks": {"enabled": True, "from_mm": 2},
    "stop": {"length_mm": 2.3},
    "simulation": {"life_factor": 0.25},
}


def when_longer(length_mm, action):
    done = []

    def listen(entry):
        if entry.kind == "reading" and entry.data["length_mm"] > length_mm and not done:
            done.append(action())

    return listen


def test_a_picture_is_taken_in_the_middle_of_a_burst_and_no_cycle_is_lost(bench):
    rig = bench(block={"cycles": 2000})
    rig.when_cycling(rig.inspect, 500)
    assert rig.run() == ("finished", "end_of_blocks")
    first, asked, last = (reading["cycles"] for reading in rig.entries("reading"))
    assert (first, last, rig.cycles(), rig.machine.base_cycles) == (0, 2000, 2000, 2000)
    assert 500 <= asked < 700


def test_a_mark_is_made_once_however_often_it_is_asked_for(bench):
    rig = bench(**MARKED)

    def ask_again(entry):
        if entry.kind == "burst" and entry.data["mark_mm"]:
            rig.mark()

    rig.run(when_longer(0.7, rig.mark), ask_again)
    asked, scheduled = marks(rig.bursts())
    assert asked.mark_mm == pytest.approx(asked.length_mm, abs=0.001)
    assert 0.7 < asked.mark_mm < 2 == scheduled.mark_mm
    assert (asked.done, asked.load) == (rig.plan.marks[0].cycles, scheduled.load)
    assert rig.machine.peak_force_n <= rig.limit_n


def test_a_pause_does_not_cut_an_asked_mark_short(bench):
    rig = bench(**MARKED)
    rig.when_cycling(rig.pause, 10, overload=True)
    rig.run(when_longer(0.7, rig.mark), at("paused", rig.carry_on))
    assert len(rig.entries("paused")) == 1
    assert [mark.done for mark in marks(rig.bursts())] == [rig.plan.marks[0].cycles] * 2


@pytest.mark.parametrize(
    ("changes", "why"), [({}, "plan has no beach marks"), (MARKED, "no confirmed crack")]
)
def test_no_overload_without_marks_in_the_plan_or_without_a_crack(bench, changes, why):
    rig = bench(block={"cycles": 1000}, **changes)
    rig.when_cycling(rig.mark, 100)
    rig.run()
    assert list(marks(rig.bursts())) == []
    assert why in rig.entries("warning")[0]["message"]


def test_the_next_picture_comes_sooner_by_what_an_asked_mark_may_grow_the_crack():
    programme, progress = Programme(make_plan(**MARKED)), Progress(cycles=12_000)
    progress.readings += [CrackReading(10_000, 1.2), CrackReading(12_000, 1.6)]
    progress.last_reading = progress.readings[-1]
    unmarked = next_inspection(programme, progress)
    progress.unseen_mark_mm = 1.6
    # 89 cycles at a range raised by 53.6 %, under Paris's law with m = 4.
    assert unmarked - next_inspection(programme, progress) == pytest.approx(495, abs=1)
