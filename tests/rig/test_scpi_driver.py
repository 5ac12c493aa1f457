import zlib

import pytest

from rig import RigError, SetupError
from rig.drivers.driver import Burst, Count
from rig.drivers.scpi import ScpiDriver
from rig.links.address import parse_address
from rig.load import Load
from tests.support.transcript import Transcript

NAME = "Acme,Servo,7,2"
OK = '0,"No error"'


def checked(message, reply):
    return f"{message};:SYST:CHEC?", f"{reply};{zlib.crc32(reply.encode())}".lstrip(";")


GREETING = [("*IDN?", NAME), ("*IDN?", NAME), checked(":SYST:SESS?;:CAL:ZERO:OFFS?", "A1;12.5")]


def test_the_exact_bytes_of_a_burst():
    settings = ":FORC:AMPL 700.25;:FREQ 4;:BURS:NCYC 2000;:BURS:TAP 3;:BURS:TYPE BASE"
    queries = ":FORC:AMPL?;:FREQ?;:BURS:NCYC?;:BURS:TAP?;:BURS:TYPE?"
    script = [
        *GREETING,
        checked(f"*CLS;{settings};{queries};:SYST:ERR?", f"700.25;4;2000;3;BASE;{OK}"),
        checked("*CLS;:ABOR;:INIT;:COUN?;:SYST:ERR?", f"500;{OK}"),
        ("*TRG;*STB?", "0"),
        checked(":ABOR", ""),
        checked(":SYST:SESS?;:COUN?", "A1;1734"),
    ]
    with Transcript(script) as rig:
        driver = ScpiDriver(rig.connect, 0.1)
        assert not driver.identify().virtual
        ticket = driver.arm(Burst(Load(700, 750, 4), Load(700.25, 750, 4), 2000, 3))
        driver.start()
        driver.halt()
        assert driver.count(ticket) == Count(1234, 1234)


@pytest.mark.parametrize(
    ("reply", "reason"),
    [(f"7500;5;{OK}", "setting_mismatch"), ('0;5;-222,"Data out of range"', "command_refused")],
)
def test_a_ramp_is_not_started_unless_it_reads_back(reply, reason):
    message = "*CLS;:FORC 750;:RAMP:TIME 5;:FORC?;:RAMP:TIME?;:SYST:ERR?"
    with Transcript([*GREETING, checked(message, reply)]) as rig:
        driver = ScpiDriver(rig.connect, 0.1)
        driver.identify()
        with pytest.raises(RigError) as raised:
            driver.ramp(750, 5)
    assert raised.value.reason == reason


@pytest.mark.parametrize(
    ("url", "target"),
    [
        ("serial:///dev/ttyUSB0?baud=9600", "/dev/ttyUSB0"),
        ("serial://COM3", "COM3"),
        ("tcp://[::1]:5025", "[::1]:5025"),
        ("visa://GPIB0::3::INSTR?terminator=none", "GPIB0::3::INSTR"),
    ],
)
def test_rig_urls(url, target):
    assert parse_address(url).target == target


@pytest.mark.parametrize(
    "url", ["COM3", "http://x", "tcp://host", "tcp://h:99999", "serial://", "serial://COM3?buad=1"]
)
def test_bad_rig_urls(url):
    with pytest.raises(SetupError, match="is not a rig URL"):
        parse_address(url)
