"""The server's answers under load: python -m benchmarks.server_load [STOPS]

The rig is another process, reached through a relay that notes when the stop command passes. The
peer is the same server in the same run, with no viewer and no report.
"""

import http.client
import multiprocessing
import random
import selectors
import socket
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

import numpy as np

import api
from tests.support.commands import virtual_rig, wait_until
from tests.support.server import served

VIEWERS = 50
STATUS_SAMPLES = 100


def relay(rig_port, listener, stops):
    def pump(source, sink):
        with suppress(OSError), source, sink:
            while data := source.recv(4096):
                sink.sendall(data)
                if b"ABOR" in data:
                    stops.append(time.perf_counter())
            sink.shutdown(socket.SHUT_RDWR)

    while True:
        ends = listener.accept()[0], socket.create_connection(("127.0.0.1", rig_port))
        for end in ends:
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for pair in (ends, ends[::-1]):
            threading.Thread(target=pump, args=pair, daemon=True).start()


def view(port, run, streaming):
    """Each viewer holds a stream and asks for the station once a second, as the console does."""
    selector, pollers = selectors.DefaultSelector(), []
    for _ in range(VIEWERS):
        stream, poller = (socket.create_connection(("127.0.0.1", port)) for _ in range(2))
        stream.sendall(_get(f"/runs/{run}/stream"))
        selector.register(stream, selectors.EVENT_READ, "stream")
        selector.register(poller, selectors.EVENT_READ, "poller")
        pollers.append(poller)
    heard, turn, due = set(), 0, time.monotonic()
    while True:
        for key, _ in selector.select(max(due - time.monotonic(), 0)):
            if b"event: status" in key.fileobj.recv(65_536) and key.data == "stream":
                heard.add(key.fd)
                streaming.value = len(heard)
        if time.monotonic() >= due:
            pollers[turn % VIEWERS].sendall(_get("/station"))
            turn, due = turn + 1, due + 1 / VIEWERS


def _get(path):
    return f"GET /api/v1{path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode()


@contextmanager
def crowd(server, run, reports):
    port, done = server.base_url.port, threading.Event()
    streaming = multiprocessing.Value("i", 0)
    viewers = multiprocessing.Process(target=view, args=(port, run, streaming), daemon=True)

    def build():
        while not done.is_set():
            reports.append(server.get("/runs/done/report?format=pdf").raise_for_status())

    builder = threading.Thread(target=build)
    viewers.start()
    builder.start()
    wait_until(lambda: streaming.value == VIEWERS)
    yield
    viewers.kill()
    done.set()
    builder.join()


def trial(server, run, stops):
    link = http.client.HTTPConnection("127.0.0.1", server.base_url.port)

    def timed(method, path):
        began = time.perf_counter()
        link.request(method, f"/api/v1/runs/{run}{path}")
        response = link.getresponse()
        assert response.status == 200, response.read()
        response.read()
        return began, time.perf_counter() - began

    status_s = []
    for _ in range(STATUS_SAMPLES):
        status_s.append(timed("GET", "")[1])
        time.sleep(random.uniform(0, 0.04))
    asked = timed("POST", "/stop")[0]
    wait_until(lambda: stops and stops[-1] > asked)
    return status_s, next(at for at in stops if at > asked) - asked


def main(trials=10):
    stops, reports, found = [], [], {False: [], True: []}
    with (
        tempfile.TemporaryDirectory() as scratch,
        virtual_rig(Path(scratch), "--port", 0, "--speed", 20) as (url, _),
        socket.create_server(("127.0.0.1", 0)) as listener,
        served(Path(scratch), "--rig", f"tcp://127.0.0.1:{listener.getsockname()[1]}") as server,
    ):
        arguments = int(url.rpartition(":")[2]), listener, stops
        threading.Thread(target=relay, args=arguments, daemon=True).start()
        api.demo(server.data / "runs" / "done")
        for number in range(2 * trials):
            run, loaded = f"run-{number}", bool(number % 2)
            server.begin(run, inspection={"interval_cycles": 100})
            server.until(run, lambda status: status["state"] == "cycling")
            with crowd(server, run, reports) if loaded else nullcontext():
                found[loaded].append(trial(server, run, stops))
            server.ended(run)
    figures = {}
    for loaded, results in found.items():
        status_s, stop_s = np.concatenate([r[0] for r in results]), [r[1] for r in results]
        figures[loaded] = 1000 * np.array(
            [*np.percentile(status_s, (50, 99)), *np.percentile(stop_s, (50, 100))]
        )
    print(f"{len(reports)} reports built. Status: median, 99th; Stop: median, worst")
    print("alone, ms: ", figures[False].round(1))
    print("loaded, ms:", figures[True].round(1))
    print("ratio:     ", (figures[True] / figures[False]).round(1))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
