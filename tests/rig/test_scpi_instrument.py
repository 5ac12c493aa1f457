"""The virtual rig as any SCPI client finds it, over a real socket."""

import re
import socket

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rig.clock import SteppedClock
from rig.virtual.machine import Machine
from rig.virtual.scpi_rig import ScpiRig
from rig.virtual.server import RigServer

NO_ERROR = '0,"No error"'
LOADED = "OUTP ON;FORC 750;INIT:RAMP;*WAI;:FORC:AMPL 700;:FREQ 4;BURS:NCYC 100"


class Client:
    def __init__(self, server):
        self.machine = server.instrument.machine
        self.socket = socket.create_connection(
            ("127.0.0.1", int(server.url.rpartition(":")[2])), 10
        )
        self.lines = self.socket.makefile("rb")

    def write(self, message):
        self.socket.sendall(message.encode("latin-1") + b"\n")

    def ask(self, message):
        self.write(message)
        return self.lines.readline().decode().removesuffix("\n")


@pytest.fixture
def rig():
    with RigServer(ScpiRig(Machine(SteppedClock()))) as server:
        client = Client(server)
        with client.socket, client.lines:
            yield client


@pytest.mark.parametrize(
    ("message", "reply"),
    [
        ("*IDN?", "Beachmark,Virtual rig,0,1.0"),
        ("*tst?;*OPC?;SYST:VERS?", "0;1;1999.0"),
        ("*ESR?;*ESR?", "128;0"),
        ("sour1:frequency 2.5E0;:FrEq?\r", "2.5"),
        ("FORC:LEV 1.2 kN;AMPL +.5e3;*CLS;LEV?;AMPL?", "1200;500"),
        ("FREQ MAX;FREQ?;FREQ? MIN;FREQ DEF;FREQ?", "100;0.01;1"),
        ("BURS:TYPE overload;TYPE?;NCYC 2.6;NCYC?", "OVER;3"),
        ("OUTP on;OUTP?;OUTP:STAT 0;STAT?", "1;0"),
        ("MEAS:PEAK?", "9.91E+37"),
        ("FREQ 7;FREQ 1000;FREQ?;*STB?", "7;20"),
        ("*ESE 16;*SRE 96;FREQ 1000;*STB?;*SRE?", "100;32"),
        ("*ESE 4;FREQ 9;FREQ 999;*RST;FREQ?;*ESE?;SYST:ERR:COUN?", "1;4;1"),
        ("STAT:QUES:ENAB 512;:STAT:PRES;QUES:ENAB?", "0"),
    ],
)
def test_replies(rig, message, reply):
    assert rig.ask(message) == reply


@pytest.mark.parametrize(
    ("message", "code", "event_bit"),
    [
        ("FREQU 4", -113, 32),
        ("FREQU?", -113, 32),
        ("SOUR2:FREQ 4", -113, 32),
        ("FORC:AMPL 5;FREQ 4", -113, 32),
        ("FREQ", -109, 32),
        ("FREQ 1,2", -108, 32),
        ("*IDN? 1", -108, 32),
        ("FREQ fast", -104, 32),
        ("FREQ nan", -104, 32),
        ("FREQ 4 N", -131, 32),
        ("FREQ \xe9", -101, 32),
        (":::", -102, 32),
        ("FREQ 1e999", -222, 16),
        ("BURS:TYPE GENTLE", -224, 16),
        ("*TRG", -211, 16),
        ("INIT", -221, 16),
        ("OUTP 1;INIT;INIT", -213, 16),
        ("OUTP 1;LIM:FORC:UPP 100;:FORC 200;INIT:RAMP", -221, 16),
        ("X" * 10_000, -363, 8),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_error_is_queued_and_nothing_is_sent(rig, message, code, event_bit):
    rig.write("*CLS")
    rig.write(message)
    assert re.fullmatch(
        f'{code},"[A-Z][a-z ]+";{NO_ERROR};{event_bit}', rig.ask("SYST:ERR?;ERR?;*ESR?")
    )


def test_the_queue_overflows_into_its_last_entry(rig):
    for _ in range(25):
        rig.write("NOPE")
    codes = [int(rig.ask("SYST:ERR:NEXT?").split(",")[0]) for _ in range(21)]
    assert codes == [-113] * 19 + [-350, 0]


def test_nothing_after_a_bad_header_is_carried_out(rig):
    rig.write(f"{LOADED};:INIT;:FORC:AMPLTUDE 10;*TRG")
    assert rig.ask("STAT:OPER:COND?") == "32"


def test_a_burst_sets_the_status_registers_and_stops_on_its_count(rig):
    assert rig.ask(f"{LOADED};*CLS;:STAT:OPER:ENAB 256;:INIT;*TRG;*OPC;*ESR?") == "0"
    assert rig.ask("*STB?;STAT:OPER:COND?;EVEN?;EVEN?") == "128;256;288;0"
    assert rig.ask("*OPC?;*ESR?;:STAT:OPER:COND?;:COUN?;SYST:ERR?") == f"1;1;0;100;{NO_ERROR}"
    peak_n, valley_n = map(float, rig.ask("MEAS:PEAK?;VALL?").split(";"))
    assert (peak_n, valley_n) == pytest.approx((1448.4, 51.6), abs=1)


def test_a_limit_trips_and_latches(rig):
    rig.write(f"{LOADED};:LIM:FORC:UPP 1500;:SIM:DRIF 100;:INIT;*TRG;*WAI")
    assert rig.ask("SYST:TRIP?;:STAT:QUES:COND?;:OUTP ON;OUTP?") == "UPP;512;0"
    assert (rig.machine.force_n, rig.machine.peak_force_n) == (0, 1500)
    assert rig.ask("SYST:TRIP:CLE;:OUTP ON;OUTP?") == "1"


def test_reset_unloads(rig):
    assert rig.ask(f"{LOADED};:INIT;*TRG;*RST;*OPC?;OUTP?") == "1;0"
    assert rig.machine.force_n == 0


_WORDS = [
    "FORC",
    "FREQ",
    "OUTP",
    "INIT",
    "*TRG",
    "BURS:NCYC",
    "SIM:MOUN",
    "SIM:AGE",
    "1",
    "1e9",
    "-5",
]


@given(st.lists(st.sampled_from([*_WORDS, *" ,;:?", "MAX", "BASE"]) | st.text(max_size=3)))
def test_no_message_upsets_it(parts):
    instrument = ScpiRig(Machine(SteppedClock()))
    instrument.handle("".join(parts))
    assert instrument.handle("*IDN?") == "Beachmark,Virtual rig,0,1.0"
