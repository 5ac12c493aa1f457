"""The process that runs one test for the server.

It reads its job and then commands, a line each, and writes what the rig shows as JSON lines.
When its input ends the server is gone, and with it the Stop button: so it stops and unloads.
"""

import json
import os
import sys
import threading
import time
from contextlib import suppress
from typing import BinaryIO

from api.cli.signals import stop_on_signals
from api.document import Document
from api.server.children import pipes_to_parent
from rig import Entry, Requests, SetupError
from rig.drivers.driver import Status
from rig.progress import Progress

SERVER_STOPPED = "server_stopped", "The server was stopped, so the test was stopped too."
_TELL_EVERY_S = 0.1


class Gauges:
    """The controller only leaves its readings here. Another thread sends them."""

    def __init__(self) -> None:
        self.latest: Document | None = None
        self._progress = Progress()
        self._cycle: Document = {}

    def recall(self, entry: Entry) -> None:
        self._progress.apply(entry)

    def listen(self, entry: Entry) -> None:
        self.recall(entry)
        self.latest = self.latest or {}

    def watch(self, status: Status) -> None:
        burst, cycles = self._progress.open_burst, self._progress.cycles
        if burst and burst["mark_mm"] is None:
            cycles += min(status.done, burst["cycles"])
        if burst and status.done > burst["taper_cycles"]:
            self._cycle = {
                "peak_n": status.peak_n,
                "valley_n": status.valley_n,
                "load": burst["load"],
            }
        if self.latest is not None:
            self.latest = {"cycles": cycles, "force_n": status.force_n, **self._cycle}


def _obey(commands: BinaryIO, requests: Requests) -> None:
    actions = {
        b"stop": requests.stop,
        b"pause": requests.pause,
        b"resume": requests.carry_on,
        b"inspect": requests.inspect,
        b"mark": requests.mark,
    }
    try:
        for line in commands:
            actions[line.strip()]()
    finally:
        requests.stop(SERVER_STOPPED)


def _tell(server: BinaryIO, **message: object) -> None:
    with suppress(OSError):
        server.write(json.dumps(message).encode() + b"\n")
        server.flush()


def _keep_telling(server: BinaryIO, gauges: Gauges) -> None:
    told = None
    while True:
        if (latest := gauges.latest) is not told:
            _tell(server, gauges=(told := latest))
        time.sleep(_TELL_EVERY_S)


def _run(job: Document, requests: Requests, gauges: Gauges) -> None:
    from api.operating import Operator
    from api.running import resume, run

    def confirm(question: Document) -> bool:
        if not job["confirm"]:
            raise SetupError(f"This moves {question['rig']}, a real rig: send confirm = true.")
        return True

    operator = Operator(
        confirm, gauges.listen, gauges.recall, requests=requests, watch=gauges.watch, name=job["by"]
    )
    if job["plan"]:
        run(job["plan"], job["folder"], station=job["station"], operator=operator, **job["link"])
    else:
        resume(job["folder"], station=job["station"], operator=operator)


def _main() -> None:
    commands, server = pipes_to_parent()
    job = json.loads(commands.readline())
    requests, gauges = Requests(job["speed"]), Gauges()
    with stop_on_signals(requests):
        threading.Thread(target=_obey, args=(commands, requests), daemon=True).start()
        threading.Thread(target=_keep_telling, args=(server, gauges), daemon=True).start()
        try:
            _run(job, requests, gauges)
        except ValueError as error:
            _tell(server, refused=str(error))
    # Python's own exit would wait for the thread that is reading the commands.
    sys.stderr.flush()
    os._exit(0)


if __name__ == "__main__":
    _main()
