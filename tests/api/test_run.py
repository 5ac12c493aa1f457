import os
import signal
from pathlib import Path

import pytest

import api
from rig import SetupError, read_journal
from tests.support.commands import beachmark, document, start, strict_json, virtual_rig, wait_until
from tests.support.plans import write_plan

QUICK = {"simulation": {"life_factor": 0.2}}
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs pseudo-terminals or POSIX signals")


def test_the_demo(demo):
    assert (demo["state"], demo["stop_reason"], demo["simulated"]) == (
        "finished",
        "crack_length",
        True,
    )
    assert demo["cycles"] == demo["cycles_max"] == demo["truth"]["cycles"]
    assert demo["n_0_5"] == pytest.approx(demo["truth"]["n_0_5"], rel=0.02)
    assert demo["curve"][-1]["length_mm"] == pytest.approx(demo["truth"]["length_mm"], abs=0.1)
    assert (
        demo["n_0_5"] < demo["n_initiation"] < demo["beachmarks"][0]["cycles"] < demo["n_failure"]
    )
    assert [mark["mark_mm"] for mark in demo["beachmarks"]] == [1, 1.5, 2, 2.5, 3, 3.5, 4]
    assert all(0 <= mark["length_mm"] - mark["mark_mm"] < 0.15 for mark in demo["beachmarks"])
    assert demo["predictions"]["esed"] == pytest.approx({"cm": 98_422, "swt": 83_640}, rel=0.003)
    assert (demo["curve"][0]["cycles"], demo["curve"][0]["length_mm"]) == (0, 0)
    assert Path(demo["report"]).is_absolute()


def test_measure_repeats_the_live_readings_from_the_saved_frames(demo):
    frames = document("measure", Path(demo["folder"]) / "frames", "--mm-per-px", 0.01)["frames"]
    assert [frame["cycles"] for frame in frames] == [point["cycles"] for point in demo["curve"]]
    pairs = [(f["length_mm"], p["length_mm"]) for f, p in zip(frames, demo["curve"], strict=True)]
    assert all(again == pytest.approx(live, abs=0.01) for again, live in pairs if live)


def test_results_can_be_recomputed(demo):
    assert api.report(demo["folder"]) == demo


def test_seeds_and_loads_change_the_test(tmp_path):
    def life(name, seed, amplitude_n):
        block = {"amplitude_n": amplitude_n, "mean_n": amplitude_n + 50}
        simulation = {"seed": seed, "life_factor": 0.4}
        plan = write_plan(tmp_path, block=block, simulation=simulation, stop={"length_mm": 0.8})
        result = api.run(plan, tmp_path / name)
        assert result["n_0_5"] == pytest.approx(result["truth"]["n_0_5"], rel=0.02)
        assert (result["beachmarks"], result["n_failure"]) == ([], None)
        return result["n_0_5"]

    usual = life("a", 1, 700)
    assert abs(life("b", 2, 700) / usual - 1) > 0.05
    assert life("c", 1, 850) < 0.6 * usual


def test_a_run_out_has_reasons_in_place_of_numbers(tmp_path):
    plan = write_plan(tmp_path, block={"cycles": 4000}, specimen={"theta_deg": 20})
    result = api.run(plan, tmp_path / "run")
    assert result["lives"]["n_0_5"]["basis"] == "run_out"
    for key, words in {
        "n_0_5": "not reached 0.5 mm",
        "n_initiation": "aspect_ratio",
        "power_law": "fewer than three",
    }.items():
        assert result[key] is None
        assert words in result[f"{key}_reason"]


def test_with_no_camera_the_test_runs_to_fracture(tmp_path):
    result = api.run(write_plan(tmp_path, **QUICK), tmp_path / "run", camera="none")
    assert (result["stop_reason"], result["curve"], result["n_0_5"]) == ("fracture", [], None)
    assert result["n_failure"] == result["cycles"] == result["truth"]["cycles"]
    assert result["lives"]["n_failure"]["basis"] == "fracture"


def test_a_folder_that_holds_a_test_is_never_overwritten(demo):
    folder = Path(demo["folder"])
    before = (folder / "journal.sqlite").read_bytes()
    done = beachmark("demo", "--out", folder, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "already holds a test" in done.stderr
    assert (folder / "journal.sqlite").read_bytes() == before


def test_a_plans_own_folder_will_do_but_not_anothers(tmp_path):
    plan = write_plan(tmp_path, block={"cycles": 10})
    with pytest.raises(SetupError, match="would be overwritten"):
        api.run(write_plan(tmp_path, "other.toml", block={"cycles": 20}), tmp_path)
    assert api.run(plan, tmp_path)["cycles"] == 10


def test_a_refused_plan_moves_nothing_and_makes_no_folder(tmp_path):
    plan = write_plan(tmp_path, block={"mean_n": 600})
    with virtual_rig(tmp_path, "--port", 0) as (url, truth):
        done = beachmark("run", plan, "--out", tmp_path / "run", "--rig", url)
        assert (done.returncode, truth()["peak_force_n"]) == (2, 0)
    assert not (tmp_path / "run").exists()


@posix_only
def test_pyserial_on_a_terminal_and_pyvisa_on_a_socket_give_one_record(tmp_path):
    marked = {"beachmarks": {"enabled": True, "from_mm": 1}, "stop": {"length_mm": 1.7}}
    plan = write_plan(tmp_path, **QUICK, **marked)
    records = []
    for name, link in (("serial", ["--pty"]), ("visa", ["--port", 0])):
        with virtual_rig(tmp_path, *link, "--speed", 20_000) as (printed, truth):
            visa = f"visa://TCPIP::127.0.0.1::{printed.rpartition(':')[2]}::SOCKET?backend=py"
            url = visa if name == "visa" else printed
            assert url.startswith(name)
            result = api.run(plan, tmp_path / name, rig=url)
            assert (result["cycles"], 0, False) == tuple(
                map(truth().get, ("cycles", "force_n", "cycling"))
            )
        steps = [
            (entry.kind, {key: value for key, value in entry.data.items() if key != "ticket"})
            for entry in read_journal(tmp_path / name / "journal.sqlite")
            if entry.kind not in ("started", "connected", "mounted", "progress")
        ]
        records.append((steps, result["n_0_5"], len(result["beachmarks"])))
    assert records[0] == records[1]
    assert records[0][2] == 2


@posix_only
def test_ctrl_c_unloads_and_keeps_the_exact_count(tmp_path):
    with virtual_rig(tmp_path, "--port", 0, "--speed", 50) as (url, truth):
        test = start("run", write_plan(tmp_path), "--out", tmp_path / "run", "--rig", url, "--json")
        wait_until(lambda: truth()["cycles"] > 100)
        test.send_signal(signal.SIGINT)
        result = strict_json(test.communicate(timeout=60)[0])
        assert (test.returncode, result["state"], result["unloaded"]) == (130, "stopped", True)
        assert (result["cycles"], 0, None) == tuple(map(truth().get, ("cycles", "force_n", "trip")))
    assert Path(result["report"]).is_file()


@posix_only
def test_a_terminal_shows_live_progress(tmp_path):
    ours, theirs = os.openpty()
    plan = write_plan(tmp_path, **QUICK)
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    with start("run", plan, "--out", tmp_path / "run", stderr=theirs, env=environment) as test:
        os.close(theirs)
        shown = b""
        while chunk := _read_terminal(ours):
            shown += chunk
        assert "Measured life" in test.stdout.read()
    os.close(ours)
    assert shown.count(b"of at most 200,000") > 3


def _read_terminal(descriptor):
    try:
        return os.read(descriptor, 4096)
    except OSError:
        return b""
