"""A rig that Beachmark takes for a real one: the virtual machine under another maker's name."""

import socket
import threading

import pytest
from PIL import Image

import api
from rig import RigError, SetupError
from rig.clock import RealClock
from rig.virtual.generator_rig import GeneratorRig
from rig.virtual.machine import Machine
from rig.virtual.scpi_rig import ScpiRig
from rig.virtual.server import RigServer
from tests.support.commands import beachmark, document, strict_json
from tests.support.plans import write_plan, write_toml
from tests.support.server import refusal, served
from vision import VirtualCamera

YES = api.Operator(confirm=lambda question: True)
BRIEF = {"block": {"cycles": 40}, "inspection": {"interval_cycles": 20, "settle_s": 0}}


def renamed(instrument, name):
    handle = instrument.handle
    instrument.handle = lambda message: name if message == "*IDN?" else handle(message)
    return instrument


@pytest.fixture
def rig(tmp_path):
    write_toml(tmp_path / "station.toml", {"max_force_n": 5000})
    with RigServer(renamed(ScpiRig(Machine(RealClock(100))), "Acme,Servo,7,2")) as server:
        server.machine = server.instrument.machine
        yield server


def test_over_rest_a_real_rig_moves_only_when_confirmed(rig, tmp_path):
    with served(tmp_path, "--rig", rig.url, "--camera", "none") as server:
        server.store("real", **BRIEF).raise_for_status()

        def refused(**more):
            return refusal(server.post("/runs", json={"plan": "real", **more}), 422)["message"]

        assert "beachmark commission" in refused(confirm=True)
        api.commission(rig=rig.url, operator=YES)
        assert "send confirm = true" in refused()
        assert "confirm" in refused(confirm="yes")
        assert (rig.machine.peak_force_n < 211, server.get("/runs").json()["runs"]) == (True, [])
        server.post("/runs", json={"plan": "real", "confirm": True}).raise_for_status()
        status = server.ended("real")
        assert (status["state"], status["cycles"], status["simulated"]) == ("finished", 40, False)


def test_a_real_rig_needs_a_station_a_trial_and_a_yes(rig, tmp_path):
    plan = write_plan(tmp_path, **BRIEF)
    command = "run", plan, "--out", tmp_path / "run", "--rig", rig.url, "--camera", "none"

    def refused(typed="yes\n"):
        done = beachmark(*command, typed=typed)
        assert (done.returncode, (tmp_path / "run").exists()) == (2, False)
        return done.stderr

    (tmp_path / "station.toml").rename(tmp_path / "away")
    assert "needs a station file" in refused()
    (tmp_path / "away").rename(tmp_path / "station.toml")
    assert "beachmark commission" in refused()
    assert rig.machine.peak_force_n == 0
    assert document("commission", "--rig", rig.url, "--yes")["target_n"] == pytest.approx([90, 210])
    assert "not confirmed" in refused("no\n")
    assert "not confirmed" in refused("")
    assert rig.machine.peak_force_n < 211
    result = document(*command, typed="yes\n")
    assert (result["state"], result["cycles"], result["simulated"]) == ("finished", 40, False)
    assert "truth" not in result


def test_the_stations_maximum_and_a_virtual_camera_are_refused(rig, tmp_path):
    api.commission(rig=rig.url, operator=YES)
    with pytest.raises(SetupError, match="only the virtual rig's specimen"):
        api.run(write_plan(tmp_path), tmp_path / "run", rig=rig.url, operator=YES)
    write_toml(tmp_path / "station.toml", {"max_force_n": 1000})
    with pytest.raises(SetupError, match="station's maximum is 1,000"):
        api.run(write_plan(tmp_path), tmp_path / "run", rig=rig.url, camera="none", operator=YES)


@pytest.mark.parametrize(
    ("shown_n", "cure"),
    [
        ((-210, -90), "sign is reversed"),
        ((180, 420), "2.00 times"),
        ((120, 180), "amplitude is 0.50"),
    ],
)
def test_commissioning_finds_a_wrong_sign_scale_or_amplitude(rig, shown_n, cure):
    api.commission(rig=rig.url, operator=YES)
    with pytest.raises(RigError, match=cure):
        api.commission(rig=rig.url, shown_n=shown_n, operator=YES)
    assert api.doctor(rig=rig.url)["connection"]["commissioned"] is False
    assert rig.machine.force_n == 0


def test_a_generator_needs_the_displays_readings_and_a_new_scale_a_new_trial(tmp_path, monkeypatch):
    monkeypatch.setattr("rig.connection.RealClock", lambda: clock)
    clock = RealClock(100)
    station = {"max_force_n": 5000, "generator": {"newtons_per_volt": 1000}}
    write_toml(tmp_path / "station.toml", station)
    with RigServer(renamed(GeneratorRig(Machine(clock)), "Keysight,33509B,0,1")) as server:
        link = {"rig": server.url, "driver": "generator"}
        with pytest.raises(SetupError, match="--shown-n"):
            api.commission(**link, operator=YES)
        answers = iter(["90,5", "209"])
        api.commission(**link, operator=api.Operator(YES.confirm, ask=lambda _: next(answers)))
        assert api.doctor(**link)["connection"]["commissioned"]
        write_toml(tmp_path / "station.toml", station | {"generator": {"newtons_per_volt": 500}})
        assert not api.doctor(**link)["connection"]["commissioned"]


def test_mounting_zeroing_and_holding(rig, tmp_path):
    machine = rig.machine
    api.commission(rig=rig.url, operator=YES)
    with pytest.raises(SetupError, match="position control"):
        api.set_up("zero", rig=rig.url)
    api.set_up("position", rig=rig.url)
    machine.dead_weight_n = 37.5
    assert document("setup", "zero", "--rig", rig.url)["offset_n"] == 37.5
    machine.level_n, machine.peak_force_n = 120, 0  # The clamps pull a little.
    assert api.set_up("load", rig=rig.url, operator=YES)["force_n"] == pytest.approx(0, abs=1)
    assert (machine.load_control, machine.force_n, machine.peak_force_n <= 120) == (True, 0, True)

    plan = write_plan(tmp_path, **BRIEF)
    with pytest.raises(SetupError, match="would overload"):
        api.hold(plan, 1500, rig=rig.url, operator=YES)
    api.hold(plan, 900, 0.1, rig=rig.url, operator=YES)
    assert (machine.peak_force_n, machine.force_n) == (900, 0)
    result = api.run(plan, tmp_path / "run", rig=rig.url, camera="none", operator=YES)
    assert machine.peak_force_n == pytest.approx(1450, abs=3)
    assert "zero_offset_n = 37.5" in (tmp_path / "run" / "report.html").read_text("utf-8")
    assert result["state"] == "finished"


def test_the_doctor_moves_nothing_and_reports_a_fault(rig):
    rig.machine.fail("emergency_stop")
    done = beachmark("doctor", "--rig", rig.url)
    assert (done.returncode, "emergency stop" in done.stdout, "Serial ports" in done.stdout) == (
        1,
        True,
        True,
    )
    rig.machine.fail(None)
    assert api.set_up("clear", rig=rig.url)["fault"] is None
    assert document("doctor", "--rig", rig.url)["connection"]["name"] == "Acme,Servo,7,2"
    assert rig.machine.peak_force_n == 0


def test_a_watched_folder_steers_a_test(rig, tmp_path):
    api.commission(rig=rig.url, operator=YES)
    (inbox := tmp_path / "câmara").mkdir()
    camera = VirtualCamera()

    def on_hold(entry):
        if entry.kind == "hold":
            camera.show(entry.data["cycles"], 4.4, *[entry.data["cycles"] / 100] * 2)
            picture = Image.fromarray(camera.capture())
            threading.Timer(1, picture.save, [inbox / f"{entry.number}.tif"]).start()

    plan = write_plan(tmp_path, **BRIEF, camera={"mm_per_px": 0.01})
    operator = api.Operator(YES.confirm, on_hold)
    result = api.run(
        plan, tmp_path / "run", rig=rig.url, camera=f"folder:{inbox}", operator=operator
    )
    assert [point["length_mm"] for point in result["curve"]] == pytest.approx(
        [0, 0.4, 0.8], abs=0.06
    )


def test_no_rig_at_start_up_exits_1_and_can_be_resumed(tmp_path):
    station = write_toml(tmp_path / "brief.toml", {"max_force_n": 5000, "link": {"retry_s": 0.1}})
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        port = unheard.getsockname()[1]
        plan, url = write_plan(tmp_path, **BRIEF), f"tcp://127.0.0.1:{port}"
        done = beachmark(
            "run", plan, "--out", tmp_path / "run", "--rig", url, "--station", station, "--json"
        )
    assert (done.returncode, strict_json(done.stdout)["stop_reason"]) == (1, "link_lost")
    with RigServer(ScpiRig(Machine(RealClock(1000))), port):
        assert api.resume(tmp_path / "run")["cycles"] == 40


def test_check_says_what_a_dialect_cannot_protect(tmp_path):
    plan = write_plan(tmp_path)
    assert api.check(plan)["warnings"] == []
    instron, generator = (
        " ".join(api.check(plan, driver=d)["warnings"]) for d in ("instron", "generator")
    )
    assert all(words in instron for words in ("force limit of 1,595 N", "may cycle on", "peaks"))
    assert "cannot see a trip" in generator
