import re
from functools import partial

import pytest

from rig.clock import SteppedClock
from rig.control.requests import Pace
from rig.drivers.generator import GeneratorDriver
from rig.errors import SetupError
from rig.virtual.generator_rig import GeneratorRig
from rig.virtual.machine import Machine
from tests.support.transcript import Transcript

GENERATOR = {"connection": {"driver": "generator"}, "limits": {"ramp_s": 2}}
MODELS = pytest.mark.parametrize("model", ["33511B", "33220A"])


@MODELS
def test_a_test_avoids_every_trap(bench, model):
    rig = bench(partial(GeneratorRig, model=model), **GENERATOR, block={"cycles": 2300})
    assert rig.run() == ("finished", "end_of_blocks")
    assert rig.cycles() == rig.machine.base_cycles == 2300
    assert (rig.machine.peak_force_n, rig.machine.force_n) == pytest.approx((1450, 0))
    assert rig.instrument.largest_step_n <= 1450 / 40 + 1e-6
    sent = [part for message in rig.heard for part in message.split(";") if "?" not in part]
    settings = [part for part in sent if part.startswith(":")]
    assert (settings[0], settings[-1]) == (":OUTP:LOAD INF", ":OUTP 0")
    assert not re.search(r"APPL|\*RST|\*WAI|\*OPC\?|BURS:STAT (0|OFF)", ";".join(rig.heard))
    assert {hold["force_n"] for hold in rig.entries("hold")} == {None}


def test_the_traps_are_there():
    rig = GeneratorRig(Machine(SteppedClock()))
    rig.handle("BURS:STAT ON;:TRIG:SOUR BUS;:VOLT:OFFS 0.75;:OUTP ON")
    assert (rig.machine.force_n, rig.machine.wave) == (1500, None)
    rig.handle("APPL:SIN")
    assert rig.machine.wave.cycles == float("inf")


@MODELS
def test_a_stop_cuts_the_burst_short_within_its_bounds(bench, model):
    rig = bench(partial(GeneratorRig, model=model), **GENERATOR, block={"cycles": 400})
    rig.when_cycling(rig.stop, 50)
    assert rig.run() == ("stopped", "operator")
    (cut,) = rig.bursts()
    assert 50 <= cut.done <= rig.machine.base_cycles <= cut.done_max <= cut.done + 2
    assert rig.machine.force_n == 0
    assert rig.run() == ("finished", "end_of_blocks")


def test_a_live_output_set_for_50_ohms_is_refused(bench):
    rig = bench(GeneratorRig, **GENERATOR)
    rig.instrument.handle("BURS:STAT ON;:TRIG:SOUR BUS;:OUTP ON")
    assert rig.run() == ("faulted", "setting_mismatch")
    assert rig.machine.peak_force_n == 0


def test_the_exact_bytes_of_a_33220a_being_muted():
    mute = ("*CLS;:VOLT 0.02;:SYST:ERR?", '+0,"No error"')
    with Transcript([*[("*IDN?", "Agilent Technologies,33220A,0,2.02")] * 2, mute, mute]) as rig:
        driver = GeneratorDriver(rig.connect, 0.1, 1000, Pace(SteppedClock()))
        assert not driver.identify().virtual
        driver.halt()


@pytest.mark.parametrize(
    ("name", "scale", "cause"),
    [
        ("Rigol,DG1022,0,1", 1000, "not a Keysight"),
        ("Keysight,33509B,0,1", None, "newtons_per_volt"),
    ],
)
def test_an_unknown_generator_or_scale_is_refused(name, scale, cause):
    with Transcript([("*IDN?", name)] * 2) as rig, pytest.raises(SetupError, match=cause):
        GeneratorDriver(rig.connect, 0.1, scale, Pace()).identify()
