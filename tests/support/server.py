"""`beachmark serve` in a process of its own, on loopback."""

import os
import subprocess
from contextlib import contextmanager

import httpx

from tests.support.commands import start, wait_until
from tests.support.plans import plan_data


class Served(httpx.Client):
    def store(self, name, **changes):
        return self.post("/plans", json={"name": name, "plan": plan_data(**changes)})

    def begin(self, name, **changes):
        self.store(name, **changes).raise_for_status()
        return self.post("/runs", json={"plan": name}).raise_for_status().json()

    def until(self, run, reached):
        seen = []
        wait_until(lambda: seen.append(self.get(f"/runs/{run}").json()) or reached(seen[-1]))
        return seen[-1]

    def ended(self, run):
        return self.until(run, lambda status: status["ended"])

    def entries(self, run, kind):
        events = self.get(f"/runs/{run}/events").json()["events"]
        return [event["data"] for event in events if event["kind"] == kind]


@contextmanager
def served(folder, *arguments, **client):
    """Yields a client for /api/v1, with the server's `url`, `data` and `process`."""
    station = {"BEACHMARK_STATION": str(folder / "station.toml")}
    data = folder / "dados nº 1"
    options = {"env": os.environ | station, "stderr": None, "stdin": subprocess.DEVNULL}
    with start("serve", "--port", 0, "--data", data, *arguments, **options) as process:
        try:
            url = process.stdout.readline().strip()
            with Served(base_url=f"{url}/api/v1", timeout=120, trust_env=False, **client) as api:
                api.url, api.data, api.process = url, data, process
                yield api
        finally:
            process.terminate()


def refusal(response, status):
    """The error, which has the same shape everywhere."""
    assert response.status_code == status, response.text
    assert response.json().keys() == {"error"}
    assert response.json()["error"].keys() == {"code", "message", "allowed"}
    return response.json()["error"]
