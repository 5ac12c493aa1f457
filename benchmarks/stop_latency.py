"""From a stop request to the stop command on the wire: python -m benchmarks.stop_latency [TRIALS]

The rig is another process. Each inspection measures a 5-megapixel frame. The peer is that
measurement's own time, which a controller that looked for a stop between steps would take.
"""

import random
import sys
import tempfile
import threading
import time
from contextlib import closing
from pathlib import Path

import numpy as np

from rig import Controller, CrackReading, Journal, RigConnection
from rig.clock import RealClock
from rig.control.requests import Pace
from rig.dialects import link_for, make_driver
from rig.links.address import parse_address
from rig.station import Station
from tests.support.commands import virtual_rig, wait_until
from tests.support.plans import make_plan
from vision import NotchView, Reference, VirtualCamera, measure_frame

SPEED = 10
STOPS = {"scpi": ("ABOR",), "generator": ("ABOR",), "instron": ("C200,4", "C1,0")}
PLAN = make_plan(inspection={"interval_cycles": 40, "settle_s": 0}, limits={"ramp_s": 1})


class BusyInspector:
    def __init__(self):
        camera = VirtualCamera(NotchView(mm_per_px=0.0025, width_px=2592, height_px=1944))
        self._reference = Reference(camera.capture())
        camera.show(1, 4.4, 1, 1)
        self._frame = camera.capture()
        self.busy = False
        self.times_s = []

    def inspect(self, cycles):
        self.busy, began = True, time.perf_counter()
        measure_frame(self._reference, self._frame, 0.0025)
        self.times_s.append(time.perf_counter() - began)
        self.busy = False
        return CrackReading(cycles, 0.0)


class TimedLink:
    def __init__(self, link, sent):
        self._link, self._sent = link, sent
        self.read, self.close = link.read, link.close

    def write(self, message):
        self._link.write(message)
        self._sent.append((time.perf_counter(), message))


def trial(url, dialect, inspector, moment, chance):
    pace, sent, asked = Pace(RealClock(SPEED)), [], []
    station = Station(max_force_n=10_000)
    link = link_for(dialect, parse_address(url), station)
    driver = make_driver(dialect, lambda: TimedLink(link(), sent), station, pace)
    with tempfile.TemporaryDirectory() as folder:
        journal = Journal.create(Path(folder) / "journal.sqlite")
        rig = RigConnection(driver, driver.identify(), pace, None)
        controller = Controller(
            PLAN, 1600, rig, journal, inspector if moment == "analysis" else None
        )

        def stop():
            wait_until(
                lambda: inspector.busy if moment == "analysis" else controller.progress.open_burst
            )
            time.sleep(chance.uniform(0, 0.1 if moment == "analysis" else 0.6))
            asked.append(time.perf_counter())
            pace.requests.stop()

        threading.Thread(target=stop).start()
        with closing(driver), closing(journal):
            assert controller.run()[1] == "operator"
    wait_until(lambda: not inspector.busy)
    # An Instron in a hold has nothing to stop: its first message is the question whether it has.
    stops = STOPS[dialect] + ("Q200",) * (dialect == "instron" and moment == "analysis")
    return (
        next(at for at, text in sent if at > asked[0] and any(s in text for s in stops)) - asked[0]
    )


def main(trials=20):
    inspector, chance = BusyInspector(), random.Random(1)
    for dialect in STOPS:
        with tempfile.TemporaryDirectory() as folder:
            arguments = "--port", 0, "--speed", SPEED, "--driver", dialect
            with virtual_rig(Path(folder), *arguments) as (url, _):
                for moment in ("cycling", "analysis"):
                    times = [trial(url, dialect, inspector, moment, chance) for _ in range(trials)]
                    line = f"{dialect}, {moment}: median {1000 * np.median(times):.1f} ms, "
                    line += f"worst {1000 * max(times):.1f} ms"
                    if moment == "analysis":
                        peer_s = np.median(inspector.times_s)
                        line += (
                            f", {max(times) / peer_s:.3f} of the analysis's {1000 * peer_s:.0f} ms"
                        )
                    print(line, flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
