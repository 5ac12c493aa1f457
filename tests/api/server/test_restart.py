"""The server with a rig in another process, which shows what really moved."""

import time

from tests.support.commands import start, virtual_rig, wait_until
from tests.support.plans import write_plan, write_toml
from tests.support.server import refusal, served


def test_a_killed_server_leaves_the_rig_unloaded_and_the_run_waiting(tmp_path):
    with virtual_rig(tmp_path, "--port", 0, "--speed", 50) as (url, truth):
        station = {"max_force_n": 5000, "connection": {"rig": url, "camera": "none"}}
        write_toml(tmp_path / "station.toml", station)
        with served(tmp_path) as api:
            api.begin("night")
            wait_until(lambda: truth()["cycles"] > 100)
            api.process.kill()
            wait_until(lambda: not truth()["cycling"] and abs(truth()["force_n"]) < 5)

        with served(tmp_path, "--rig", "sim:") as api:
            status = api.ended("night")
            assert (status["stop_reason"], status["allowed"][0]) == ("server_stopped", "resume")
            assert "another rig" in refusal(api.post("/runs/night/resume"), 422)["message"]
        with served(tmp_path) as api:
            assert [run["state"] for run in api.get("/runs").json()["runs"]] == ["stopped"]
            time.sleep(1)
            assert (truth()["cycles"], truth()["cycling"]) == (status["cycles"], False)
            api.post("/runs/night/resume").raise_for_status()
            wait_until(lambda: truth()["cycles"] > status["cycles"])
        assert not truth()["cycling"]


def test_a_run_from_the_terminal_can_be_stopped_and_one_that_died_is_offered(tmp_path):
    with virtual_rig(tmp_path, "--port", 0, "--speed", 50) as (url, truth):
        link = ("--rig", url, "--camera", "none")
        with served(tmp_path, *link) as api:
            folder = api.data / "runs" / "terminal"
            with start("run", write_plan(tmp_path), "--out", folder, *link) as process:
                wait_until(lambda: truth()["cycles"] > 100)
                assert api.get("/runs/terminal").json()["allowed"] == ["stop", "note", "correct"]
                api.post("/stop").raise_for_status()
                process.communicate()
            stopped = api.ended("terminal")
            assert stopped["state"] == "stopped"
            with start("resume", folder) as process:
                wait_until(lambda: truth()["cycles"] > stopped["cycles"] + 50)
                process.kill()
            status = api.ended("terminal")
            assert (status["state"], status["allowed"][0]) == ("interrupted", "resume")
            assert status["alarms"][0]["level"] == "fault"
