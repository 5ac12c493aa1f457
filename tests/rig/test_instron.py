import itertools
import re
from contextlib import closing

import pytest

from rig import RigError, by_hand
from rig.clock import SteppedClock
from rig.control.motion import Motion
from rig.control.requests import Pace
from rig.drivers.driver import Envelope
from rig.drivers.instron import InstronDriver
from rig.drivers.instron_wire import InstronWire
from rig.history import marks
from rig.load import Load
from rig.station import InstronSettings
from rig.virtual.instron_rig import InstronRig
from rig.virtual.machine import Machine
from tests.support.bench import at
from tests.support.quirky_instron import QuirkyInstron
from tests.support.transcript import Transcript

INSTRON = {"connection": {"driver": "instron"}}
LISTED = re.compile(
    r"P909,[01]|C904,0|C1,[01]|C2,[123],[03]|C(4|86|20[123]),2,\d+(\.\d+)?|C200,[014]|C209,\d+"
    r"|C212,[02]|C213,3|C214,0|Q(1|22|200|209|210|212|300|134,2,0|(2,[123])|(4|86|20[123]|30[78]),2)"
)


def wrapped(command):
    return [
        *((m, None) for m in ("C904,0", "P909,1", "C904,0", command, "P909,0")),
        ("Q22", "7680"),
    ]


def test_the_exact_bytes_of_a_ramp_near_1_percent_of_full_scale():
    script = [
        *[("Q307,2", "0,2")] * 2,
        *[("Q308,2", "100000.0")] * 2,
        *[("Q1", "0")] * 2,
        *[("Q2,2", "0")] * 2,
        *wrapped("C2,2,3"),
        *[("Q2,2", "3")] * 2,
        *[("Q86,2", "5.0")] * 2,
        *[("Q4,2", "1e-05")] * 2,
        *wrapped("C4,2,0.0075012340"),
        *[("Q4,2", "0.007501")] * 2,
        *wrapped("C1,1"),
    ]
    with Transcript(script, "\r\n") as rig:
        wire = InstronWire(rig.connect, 0.1, 0, Pace(SteppedClock()))
        driver = InstronDriver(wire, InstronSettings(), 0)
        assert "100000 N" in driver.identify().name
        driver.ramp(750.1234, 5)


def test_a_marked_test_keeps_to_the_sheet(bench):
    rig = bench(
        InstronRig,
        **INSTRON,
        beachmarks={"enabled": True, "from_mm": 1},
        stop={"length_mm": 1.4},
        simulation={"life_factor": 0.04},
        inspection={"interval_cycles": 600, "min_interval_cycles": 20},
    )
    alive = []
    rig.on_message = lambda message: message.startswith("C904") and alive.append(rig.clock.now())
    assert rig.run() == ("finished", "crack_length")
    assert (rig.instrument.violations, rig.machine.force_n) == ([], 0)
    assert [message for message in rig.heard if not LISTED.fullmatch(message)] == []
    assert max(b - a for a, b in itertools.pairwise(alive)) <= 1
    assert rig.cycles() == rig.machine.base_cycles
    assert [mark.done for mark in marks(rig.bursts())] == [rig.machine.overload_cycles]
    assert rig.machine.overload_cycles in (96, 97)


@pytest.mark.parametrize(
    ("messages", "cause"),
    [
        (["C202,2,4"], "outside a wrapper"),
        (["C904,0", "P909,1", "C202,2,4"], "outside a wrapper"),
        (["C904,0", "P909,1", "C904,0", "C202,2,4", "C904,0", "C203,2,0.1"], "too soon"),
    ],
)
def test_the_virtual_rig_is_strict(messages, cause):
    rig = InstronRig(Machine(SteppedClock()))
    for message in messages:
        rig.handle(message + "\r")
    assert cause in rig.violations[0]
    assert int(rig.handle("Q22\r")) & 8


def test_full_range_amplitude_is_a_station_setting(bench):
    rig = bench(InstronRig, {"instron": {"amplitude": "full"}}, **INSTRON, block={"cycles": 20})
    rig.instrument.amplitude_is_full_range = True
    rig.run()
    assert rig.machine.last_cycle == pytest.approx((1450, 50), abs=2)


def test_no_ramp_is_started_in_position_control(bench):
    rig = bench(InstronRig, **INSTRON)
    switch = at("hold", lambda: setattr(rig.machine, "load_control", False))
    sent = []
    assert rig.run(switch, at("hold", lambda: sent.append(len(rig.heard)))) == (
        "faulted",
        "wrong_mode",
    )
    assert "C1,1" not in rig.heard[sent[0] :]
    assert rig.entries("ended")[0]["unloaded"] is False


def test_a_wave_that_will_not_finish_is_aborted(bench):
    class Deaf(InstronRig):
        def _generate(self, action):
            if action != 4:
                super()._generate(action)

    rig = bench(Deaf, **INSTRON, block={"cycles": 20})
    assert rig.run()[0] == "finished"
    assert 20 < rig.cycles() <= rig.machine.base_cycles <= rig.bursts()[0].done_max < 60


@pytest.mark.parametrize("check_feedback", [True, False])
def test_it_suits_the_emulators_quirks(bench, check_feedback):
    block = {"amplitude_n": 0.4, "mean_n": 0.5, "frequency_hz": 4, "cycles": 5}
    rig = bench(
        QuirkyInstron,
        {"instron": {"check_feedback": check_feedback}, "patience_s": 1},
        **INSTRON,
        block=block,
    )
    rig.inspector = None
    assert rig.run() == ("finished", "end_of_blocks")
    assert (rig.cycles(), rig.instrument.values["200"]) == (5, 0)
    assert rig.instrument.feedback == pytest.approx(0, abs=1e-4)


def test_the_trial_and_a_refused_sign_on_the_emulators_quirks(bench):
    rig = bench(QuirkyInstron, **INSTRON)
    with closing(rig.driver()) as driver:
        driver.identify()
        motion = Motion(driver, Envelope(-1, 1, None, 3, 5), rig.pace)
        trial = by_hand.low_load_trial(motion, Load(0.12, 0.3, 0.5))
        assert (trial.level_n, trial.range_n) == pytest.approx((0.3, 0.24), rel=0.01)
        with pytest.raises(RigError, match=r"C4,2 should be -0.02"):
            motion.ramp_to(-0.2)
