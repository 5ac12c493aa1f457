import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.commands import wait_until
from tests.support.plans import plan_data
from tests.support.server import refusal, served

LONG = {"block": {"cycles": 10**8}, "simulation": {"life_factor": 10**5}}
OTHER = {"Beachmark-Operator": "Operator%20%C3%89"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("commands"), "--speed", 400) as api:
        yield api


@pytest.fixture
def api(server):
    yield server
    server.post("/stop")
    wait_until(lambda: server.get("/station").json()["run"] is None)


def stream(api, run, **headers):
    """Yields each message's fields."""
    with api.stream("GET", f"/runs/{run}/stream", headers=headers) as response:
        fields = {}
        for line in response.iter_lines():
            fields |= [line.split(": ", 1)] if line else []
            if not line:
                yield fields
                fields = {}


def test_a_test_is_paused_inspected_stopped_and_resumed_by_those_who_may(api):
    api.store("long", **LONG)
    with ThreadPoolExecutor() as pool:
        starts = list(pool.map(lambda _: api.post("/runs", json={"plan": "long"}), range(4)))
    assert sorted(start.status_code for start in starts) == [200, 200, 200, 201]
    busy = refusal(api.post("/runs", json={"plan": "long", "id": "second"}), 409)
    assert "busy with the run long" in busy["message"]
    status = api.until("long", lambda now: now["forces"]["peak_n"] and now["cycles"] > 100)
    assert status["forces"]["peak_n"] == pytest.approx(1450, abs=15)
    assert status["forces"]["target_valley_n"] == 50
    assert 0 <= status["next_inspection"]["seconds"] <= 2000 / 4 + 11
    assert refusal(api.post("/camera/picture"), 409)["code"] == "wrong_state"

    forbidden = refusal(api.post("/runs/long/resume"), 409)
    assert forbidden["allowed"] == ["stop", "pause", "inspect", "note", "correct"]
    no_mark = refusal(api.post("/runs/long/mark", headers={"Idempotency-Key": "a"}), 409)
    assert "no beach marks" in no_mark["message"]
    assert refusal(api.post("/runs/long/pause", headers=OTHER), 409)["code"] == "not_in_control"
    assert refusal(api.post("/control", headers=OTHER), 409)["code"] == "not_in_control"

    api.post("/runs/long/pause").raise_for_status()
    api.until("long", lambda now: now["state"] == "paused")
    assert api.post("/camera/picture").json()["sharpness"] > 0
    api.post("/control", json={"take_over": True}, headers=OTHER).raise_for_status()
    api.post("/runs/long/resume", headers=OTHER).raise_for_status()
    api.until("long", lambda now: now["state"] == "cycling")
    api.post("/runs/long/inspect", headers=OTHER).raise_for_status()
    wait_until(lambda: any(r["cycles"] % 2000 for r in api.entries("long", "reading")))

    api.post("/runs/long/stop").raise_for_status()
    stopped = api.ended("long")
    assert (stopped["state"], stopped["stop_reason"]) == ("stopped", "operator")
    assert refusal(api.post("/runs/long/stop"), 409)["allowed"] == ["resume", "note", "correct"]
    once = {"Idempotency-Key": "go on"}
    api.post("/runs/long/resume", headers=once).raise_for_status()
    api.until("long", lambda now: now["cycles"] > stopped["cycles"])
    api.post("/stop", headers=OTHER).raise_for_status()
    api.ended("long")
    assert api.post("/runs/long/resume", headers=once).json()["state"] == "stopped"

    me = api.get("/station").json()["you"]
    assert [(c["command"], c["by"]) for c in api.entries("long", "command")] == [
        *[("start", me), ("pause", me)],
        *[(word, "Operator É") for word in ("take_control", "resume", "inspect")],
        *[("stop", me), ("resume", me), ("stop", "Operator É")],
    ]
    results = api.get("/runs/long/results").json()
    assert results["cycles"] == results["truth"]["cycles"]


def test_a_repeated_request_applies_one_overload(api):
    marked = {"enabled": True, "from_mm": 4}
    api.begin("marked", beachmarks=marked, simulation={"life_factor": 0.2}, stop={"length_mm": 4.5})
    status = api.until("marked", lambda now: "mark" in now["allowed"])
    assert refusal(api.post("/runs/marked/mark"), 422)["message"].startswith("Idempotency-Key")
    for _ in range(3):
        api.post("/runs/marked/mark", headers={"Idempotency-Key": "m"}).raise_for_status()
    api.until("marked", lambda now: now["length_mm"] > status["length_mm"] + 0.7)
    api.post("/runs/marked/mark", headers={"Idempotency-Key": "m"}).raise_for_status()
    end = api.until("marked", lambda now: now["length_mm"] > status["length_mm"] + 1)
    api.post("/stop")
    api.ended("marked")
    (mark,) = (m for m in api.get("/runs/marked/curve").json()["beachmarks"] if m["mark_mm"] < 4)
    assert {"cycles": mark["overload_cycles"], "peak_n": mark["peak_n"]} == status["overload"]
    assert end["ended"] or end["expected_end"]["basis"] == "crack_growth"


def test_a_stream_that_was_dropped_picks_up_where_it_was(api):
    api.begin("short", block={"cycles": 5000})
    seen = []
    for message in stream(api, "short", **{"Last-Event-ID": "0"}):
        seen += [int(message["id"])] if message.get("event") == "entry" else []
        if len(seen) == 5:
            break
    rest = list(stream(api, "short", **{"Last-Event-ID": str(seen[-1])}))
    seen += [int(message["id"]) for message in rest if message.get("event") == "entry"]
    last = json.loads(rest[-1]["data"])
    assert (last["state"], last["cycles"]) == ("finished", 5000)
    assert seen == list(range(1, last["entry"] + 1))

    again = api.post("/runs", json={"plan": "short"})
    assert (again.status_code, again.json()["entry"]) == (200, last["entry"])
    other = {"name": "short", "plan": plan_data(block={"cycles": 7}), "replace": True}
    api.post("/plans", json=other).raise_for_status()
    assert refusal(api.post("/runs", json={"plan": "short"}), 409)["code"] == "exists"
