import math
import shutil
import threading
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rig import CrackReading, RigError
from rig.control.correction import Correction, load_error
from rig.control.guard import Guard
from rig.control.watch import watch_cycle
from rig.drivers.driver import Burst, Envelope, Status
from rig.history import marks
from rig.load import Load
from tests.support.bench import at

SHORT = {"block": {"cycles": 3000}}
MARKED = {
    "beachmarks": {"enabled": True, "from_mm": 1},
    "stop": {"length_mm": 1.7},
    "simulation": {"life_factor": 0.2},
}
BASE = Load(700, 750, 4)


def reasons(rig, kind):
    return [entry["reason"] for entry in rig.entries(kind)]


@pytest.mark.parametrize(
    "command",
    [
        lambda guard: guard.ramp(1601, 5),
        lambda guard: guard.ramp(-40, 5),
        lambda guard: guard.ramp(math.nan, 5),
        lambda guard: guard.ramp(750, 0),
        lambda guard: guard.arm(Burst(BASE, BASE, 10), level_n=1450),
        lambda guard: guard.arm(Burst(BASE, Load(860, 750, 4), 10), 750),
        lambda guard: guard.arm(Burst(Load(100, 750, 4), Load(200, 750, 4), 10), 750),
        lambda guard: guard.arm(Burst(Load(800, 750, 4), Load(800, 750, 4), 10), 750),
    ],
)
def test_the_guard_refuses(command):
    with pytest.raises(RigError, match="refused"):
        command(Guard(None, Envelope(-32, 1600, None, 3, 5)))


def test_only_the_guard_gives_a_driver_a_force(root):
    sources = [path for package in ("rig", "api") for path in (root / package).rglob("*.py")]
    callers = {
        path.name
        for path in sources
        if any(call in path.read_text("utf-8") for call in ("driver.ramp(", "driver.arm("))
    }
    assert callers == {"guard.py"}


def test_limits_are_set_before_anything_can_move(bench):
    rig = bench(block={"cycles": 10}, limits={"displacement_mm": 4})
    rig.run()
    first = {
        word: next(i for i, m in enumerate(rig.heard) if word in m)
        for word in ("LIM:FORC:UPP", "OUTP 1")
    }
    assert first["LIM:FORC:UPP"] < first["OUTP 1"]
    assert (rig.machine.upper_n, rig.machine.travel_mm) == pytest.approx((1595, 4))


@pytest.mark.parametrize(
    ("upset", "reason"),
    [
        (lambda machine: machine.fail("oil_fault"), "oil_fault"),
        (lambda machine: setattr(machine, "load_control", False), "wrong_mode"),
        (lambda machine: setattr(machine, "level_n", 500), "rig_busy"),
    ],
)
def test_a_rig_that_is_not_ready_is_left_alone(bench, upset, reason):
    rig = bench()
    upset(rig.machine)
    assert rig.run() == ("faulted", reason)
    assert all(part.endswith("?") for message in rig.heard for part in message.split(";"))


@pytest.mark.parametrize(("frequency_hz", "bandwidth_hz"), [(4, 60), (10, 25), (30, 60)])
def test_lag_is_corrected_from_below(bench, frequency_hz, bandwidth_hz):
    rig = bench(
        block={"frequency_hz": frequency_hz, "cycles": 5000},
        simulation={"bandwidth_hz": bandwidth_hz},
    )
    assert rig.run() == ("finished", "end_of_blocks")
    errors = [(load_error(b.load, b.peak_n, b.valley_n), b.done) for b in rig.bursts()]
    assert sum(done for error, done in errors if error > 0.01) <= 30
    assert errors[-1][0] < 0.002
    assert rig.machine.peak_force_n < 1450 + 0.001 * 1400
    assert {burst["taper_cycles"] for burst in rig.entries("burst")} == {3}


@given(st.floats(0.3, 1.1), st.floats(-200, 200), st.floats(1460, 3000))
def test_the_correction_is_bounded_and_settles(response, drift_n, limit_n):
    correction = Correction(limit_n)
    for _ in range(6):
        command = correction.command(BASE)
        assert command.amplitude_n <= 1.25 * 700 + 1e-6
        assert abs(command.mean_n - 750) <= 70 + 1e-6
        assert command.peak_n <= limit_n + 1e-6
        mean_n, swing_n = command.mean_n + drift_n, response * command.amplitude_n
        correction.learn(BASE, mean_n + swing_n, mean_n - swing_n)
    assert correction.settled(BASE)


@pytest.mark.parametrize(
    ("drift_n", "outcome", "warnings"),
    [
        (30, ("finished", "end_of_blocks"), []),
        (100, ("finished", "end_of_blocks"), ["drift"]),
        (200, ("faulted", "drift"), []),
        (-48, ("faulted", "slack"), []),
        (-150, ("faulted", "slack"), []),
        (700, ("faulted", "force_limit"), []),
    ],
)
def test_responses_to_drift_are_graded(bench, drift_n, outcome, warnings):
    rig = bench(**SHORT, limits={"force_n": 2000})
    rig.when_cycling(lambda: setattr(rig.machine, "drift_n", drift_n), 500)
    assert rig.run() == outcome
    assert reasons(rig, "warning") == warnings
    assert reasons(rig, "paused") == ["drift"] * (outcome[1] == "drift")
    assert (rig.cycles(), rig.machine.force_n) == (rig.machine.base_cycles, 0)
    if drift_n == 30:
        assert rig.bursts()[-1].peak_n == pytest.approx(1450, abs=3)


@pytest.mark.parametrize(
    ("peak_n", "stroke_mm", "expected"),
    [
        (1450, 0.84, None),
        (1450, 0.95, ("warn", "stiffness")),
        (1450, 1.3, ("unload", "fracture")),
        (300, 5, ("unload", "fracture")),
        (300, None, ("unload", "fracture")),
        (300, 0.15, ("unload", "load_lost")),
    ],
)
def test_stiffness_and_load_drop(peak_n, stroke_mm, expected):
    status = Status(True, 50, peak_n=peak_n, valley_n=50, stroke_mm=stroke_mm)
    alarm = watch_cycle(Burst(BASE, BASE, 100), status, 0.0006, correctable=False)
    assert (alarm and (alarm.response, alarm.reason)) == expected


@pytest.mark.parametrize("fault", ["emergency_stop", "oil_fault"])
def test_a_rig_fault_ends_the_test_with_an_exact_count_and_can_be_resumed(bench, fault):
    rig = bench(**SHORT)
    rig.when_cycling(lambda: rig.machine.fail(fault), 500)
    assert rig.run() == ("faulted", fault)
    assert 500 < rig.cycles() == rig.machine.base_cycles < 700
    assert rig.run() == ("faulted", fault)
    rig.machine.fail(None)
    assert rig.run() == ("finished", "end_of_blocks")
    assert rig.cycles() == rig.machine.base_cycles == 3000


def test_a_tight_displacement_limit_is_not_taken_for_fracture(bench):
    tight, wide = (bench(**MARKED, limits={"displacement_mm": mm}) for mm in (1, 3))
    assert tight.run() == ("faulted", "displacement_limit")
    wide.when_cycling(lambda: setattr(wide.machine.specimen, "broken", True), 500)
    assert wide.run() == ("finished", "fracture")


def test_a_controller_restart_gives_bounds(bench):
    rig = bench(**SHORT)
    rig.when_cycling(rig.machine.restart, 500)
    assert rig.run() == ("faulted", "controller_restarted")
    cut = rig.bursts()[-1]
    assert 400 < cut.at_cycles + cut.done <= rig.machine.base_cycles < cut.at_cycles + cut.done_max


def test_a_crack_that_outruns_its_inspections_unloads(bench):
    rig = bench(limits={"growth_mm": 0.5})
    rig.inspector.inspect = lambda cycles: CrackReading(cycles, max(cycles - 1900, 0) / 100)
    assert rig.run() == ("faulted", "crack_too_fast")
    assert (rig.cycles(), rig.machine.force_n) == (2100, 0)


def test_a_tip_out_of_view_pauses_and_then_unloads(bench):
    rig = bench()
    rig.inspector.inspect = lambda cycles: CrackReading(
        cycles, cycles / 2000, in_view=cycles < 3000
    )
    assert rig.run() == ("stopped", "crack_left_view")
    assert reasons(rig, "paused") == ["crack_left_view"]
    assert rig.machine.force_n == 0


def test_a_pause_in_an_overload_neither_repeats_nor_shortens_it(bench):
    rig = bench(**MARKED)
    rig.when_cycling(rig.pause, 20, overload=True)
    assert rig.run(at("paused", rig.carry_on)) == (
        "finished",
        "crack_length",
    )
    assert len([burst for burst in rig.bursts() if burst.mark_mm == 1 and burst.done > 0]) > 1
    assert [(mark.mark_mm, mark.done) for mark in marks(rig.bursts())] == [(1, 96), (1.5, 93)]
    assert rig.machine.overload_cycles == 189


def test_a_pause_that_nobody_answers_ends_unloaded(bench):
    rig = bench(limits={"pause_s": 0.3})
    assert rig.run(at("hold", rig.pause, nth=2)) == ("stopped", "operator")
    assert [ramp["force_n"] for ramp in rig.entries("ramp")][-2:] == [1450, 750]
    assert rig.machine.force_n == 0


def test_a_stop_overtakes_an_armed_overload(bench):
    rig = bench(**MARKED)
    assert rig.run(at("burst", rig.stop, mark_mm=1)) == (
        "stopped",
        "operator",
    )
    assert (rig.machine.overload_cycles, rig.machine.force_n) == (0, 0)
    assert list(marks(rig.bursts())) == []


def test_a_stop_does_not_wait_for_a_camera_that_hangs(bench):
    rig, never = bench(), threading.Event()
    rig.inspector.inspect = lambda cycles: (rig.pace.requests.stop(), never.wait())
    assert rig.run() == ("stopped", "operator")
    rig.reading_timeout_s = 0.3
    rig.inspector.inspect = lambda cycles: never.wait()
    assert rig.run() == ("faulted", "no_reading")
    assert rig.machine.force_n == 0
    never.set()


@pytest.mark.parametrize(
    ("blind_from", "blind_for", "outcome", "cycles", "lengths"),
    [
        (2, 2, "end_of_blocks", 8000, [0, 0, 0, 0, 0]),
        (2, 3, "end_of_blocks", 8000, [0, None, 0, 0, 0]),
        (2, 99, "camera", 6000, [0, None, None, None]),
        (1, 99, "camera", 0, [None]),
    ],
)
def test_useless_pictures(bench, blind_from, blind_for, outcome, cycles, lengths):
    rig, takes = bench(block={"cycles": 8000}), iter(range(1, 99))
    blind = range(blind_from, blind_from + blind_for)
    rig.inspector.inspect = lambda cycles: CrackReading(cycles, None if next(takes) in blind else 0)
    assert rig.run()[1] == outcome
    assert [reading["length_mm"] for reading in rig.entries("reading")] == lengths
    assert (rig.cycles(), rig.machine.force_n) == (cycles, 0)


def test_a_nearly_full_disk_ends_the_test_while_it_can_be_recorded(bench, monkeypatch):
    rig = bench()

    def fill():
        monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=5_000_000))

    assert rig.run(at("reading", fill, nth=2)) == ("faulted", "disk_full")
    assert rig.entries("ended")[0]["unloaded"]


def test_the_watchdog_unloads_when_the_host_falls_silent(bench):
    rig = bench(**SHORT)

    def silence():
        rig.wall_s += 3.1
        rig.machine.advance()

    rig.when_cycling(silence, 500)
    assert rig.run() == ("faulted", "watchdog")
    assert rig.run() == ("finished", "end_of_blocks")
    assert rig.cycles() == rig.machine.base_cycles == 3000


def test_a_pc_that_slept_unloads_on_waking(bench):
    rig = bench(**SHORT)
    sleep = rig.clock.sleep

    def nod_off():
        rig.clock.sleep = lambda seconds, wait: sleep(90 * rig.clock.speed)

    assert rig.run(
        at("burst", nod_off, nth=2),
        at("burst_end", lambda: setattr(rig.clock, "sleep", sleep), nth=2),
    ) == ("faulted", "pc_slept")
    assert (rig.cycles(), rig.machine.force_n) == (rig.machine.base_cycles, 0)
