import email
import email.policy
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller as MailServer

import api
from rig import SetupError, read_journal
from tests.support.commands import beachmark, document, start, strict_json, virtual_rig, wait_until
from tests.support.plans import write_plan, write_toml

QUICK = {"simulation": {"life_factor": 0.2}, "stop": {"length_mm": 1.2}}


def test_a_stopped_simulation_resumes_to_the_same_end(tmp_path):
    plan = write_plan(tmp_path, **QUICK, beachmarks={"enabled": True, "from_mm": 1})
    whole = api.run(plan, tmp_path / "whole")

    def stop_at_a_crack(entry):
        if entry.kind == "reading" and entry.data["length_mm"] > 0.4:
            operator.requests.stop()

    operator = api.Operator(listen=stop_at_a_crack)
    assert api.run(plan, tmp_path / "parts", operator=operator)["state"] == "stopped"
    parts = api.resume(tmp_path / "parts")
    assert parts["cycles"] == parts["truth"]["cycles"] == pytest.approx(whole["cycles"], rel=0.02)
    assert parts["n_0_5"] == pytest.approx(whole["n_0_5"], rel=0.01)
    assert len(parts["beachmarks"]) == len(whole["beachmarks"]) == 1
    assert api.resume(tmp_path / "parts") == parts


def test_when_the_controller_restarted_too_the_report_gives_bounds(tmp_path):
    plan = write_plan(tmp_path, block={"cycles": 1500})
    with virtual_rig(tmp_path, "--port", 0, "--speed", 50) as (url, truth):
        with start("run", plan, "--out", tmp_path / "run", "--rig", url) as test:
            wait_until(lambda: truth()["cycles"] > 200)
            test.kill()
        before = truth()["cycles"]
    assert api.report(tmp_path / "run")["state"] == "interrupted"
    with virtual_rig(tmp_path, "--port", url.rpartition(":")[2], "--speed", 5000) as (_, truth):
        result = api.resume(tmp_path / "run")
        assert result["cycles"] < before + truth()["cycles"] <= result["cycles_max"]
    assert "The cycle count is not exact" in Path(result["report"]).read_text("utf-8")


def test_control_from_another_terminal_and_no_second_process(tmp_path):
    run, plan = tmp_path / "run", write_plan(tmp_path)
    with virtual_rig(tmp_path, "--port", 0, "--speed", 50) as (url, truth):
        test = start("run", plan, "--out", run, "--rig", url, "--json")
        wait_until(lambda: truth()["cycles"] > 50)
        with pytest.raises(SetupError, match=r"run folder .* in use"):
            api.resume(run)
        with pytest.raises(SetupError, match=r"rig at .* in use"):
            api.run(plan, tmp_path / "other", rig=url.replace("127.0.0.1", "localhost"))

        assert document("control", run, "pause")["request"] == "pause"
        wait_until(lambda: any(e.kind == "paused" for e in read_journal(run / "journal.sqlite")))
        paused = truth()["cycles"]
        assert api.report(run)["state"] == "running"
        assert (truth()["cycles"], truth()["cycling"]) == (paused, False)
        api.control(run, "continue")
        wait_until(lambda: truth()["cycles"] > paused)
        api.control(run, "stop")
        result = strict_json(test.communicate(timeout=60)[0])
        assert (test.returncode, result["state"], result["cycles"]) == (
            0,
            "stopped",
            truth()["cycles"],
        )
    with pytest.raises(SetupError, match="no test is running"):
        api.control(run, "stop")


def test_typed_lengths(tmp_path):
    command = "run", write_plan(tmp_path), "--out", tmp_path / "run", "--camera", "typed", "--json"
    done = beachmark(*command, typed="0\n0,4\nabout 1\n0.7 mm\n")
    assert (done.returncode, strict_json(done.stdout)["stop_reason"]) == (1, "no_reading")
    assert "'about 1' is not a length" in done.stderr
    result = document("resume", tmp_path / "run", typed="1.2 edge\n")
    assert [point["length_mm"] for point in result["curve"]] == [0, 0, 0.4, 0.7, 1.2]
    assert (result["stop_reason"], result["n_failure"]) == ("notch_edge", result["cycles"])
    assert 4000 < result["n_0_5"] < 6000


@pytest.mark.parametrize("driver", ["instron", "generator"])
def test_the_other_dialects_on_the_virtual_rig(tmp_path, driver):
    plan = write_plan(
        tmp_path,
        simulation={"life_factor": 0.03},
        stop={"length_mm": 0.8},
        inspection={"interval_cycles": 300},
        limits={"ramp_s": 1},
    )
    result = api.run(plan, tmp_path / "run", driver=driver)
    assert (result["stop_reason"], result["cycles"]) == ("crack_length", result["truth"]["cycles"])
    assert (result["load_error"], result["simulated"]) == (None, True)


@pytest.fixture
def webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    received = []

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(500 if "broken" in self.path else 204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Hook) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}", received
        server.shutdown()


def test_a_webhook_and_a_mail_server_are_told(tmp_path, webhook):
    url, received = webhook
    letters = []

    class Inbox:
        async def handle_DATA(self, server, session, envelope):  # noqa: N802
            letters.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = MailServer(Inbox(), "127.0.0.1", port, server_hostname="localhost")
    server.start()
    mail = {
        "server": "127.0.0.1",
        "port": port,
        "security": "none",
        "sender": "a@lab",
        "to": ["b@lab"],
    }
    notify = {"webhook": f"{url}/s3cret", "mail": mail}
    try:
        result = api.run(
            write_plan(tmp_path, **QUICK, specimen={"id": "Aço"}, notify=notify), tmp_path / "run"
        )
    finally:
        server.stop()
    assert [notice["event"] for notice in received] == ["first_crack", "end"]
    assert received[-1]["cycles"] == result["cycles"]
    assert [m["Subject"] for m in letters] == ["Beachmark: Aço: first crack", "Beachmark: Aço: end"]
    assert "s3cret" not in Path(result["report"]).read_text("utf-8")


def test_a_trip_is_told_and_a_failed_notice_changes_nothing(tmp_path, webhook):
    url, received = webhook
    plan = write_plan(tmp_path, notify={"webhook": f"{url}/broken"})
    result = api.run(plan, tmp_path / "run", camera="typed")
    assert [notice["event"] for notice in received] == ["trip"]
    assert (result["stop_reason"], result["unloaded"]) == ("no_reading", True)
    assert "The webhook notice of the trip failed: HTTP Error 500" in result["warnings"][-1]


def test_the_station_says_whom_to_tell_and_the_journal_does_not_keep_it(tmp_path, webhook):
    url, received = webhook
    settings = {"max_force_n": 5000, "notify": {"webhook": f"{url}/s3cret"}}
    station = write_toml(tmp_path / "lab.toml", settings)
    api.run(write_plan(tmp_path, block={"cycles": 50}), tmp_path / "run", station=station)
    assert [notice["event"] for notice in received] == ["end"]
    assert b"s3cret" not in (tmp_path / "run" / "journal.sqlite").read_bytes()
