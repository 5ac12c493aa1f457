"""Memory over 10 million cycles and 5,000 frames, then the time to resume. Linux only.

python -m benchmarks.long_run [FRAMES]
"""

import json
import os
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import api
from tests.support.commands import start, wait_until
from tests.support.plans import write_plan


def resident_mb():
    pages = int(Path("/proc/self/statm").read_text("ascii").split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def query(journal, sql):
    with closing(sqlite3.connect(journal)) as database:
        return database.execute(sql).fetchall()


def main(frames=5000):
    memory = []

    def listen(entry):
        if entry.kind == "reading":
            memory.append(resident_mb())
            if len(memory) > frames:
                operator.requests.stop()

    operator = api.Operator(listen=listen)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The specimen cracks in the last third, so that tracking is part of the run.
        plan = write_plan(
            folder, block={"cycles": 3000 * frames}, simulation={"life_factor": frames / 31}
        )
        result = api.run(plan, folder / "run", operator=operator)
        tenths = [
            round(statistics.median(memory[at * frames // 10 :][: frames // 10]))
            for at in range(10)
        ]
        print(f"{result['cycles']:,} cycles, {len(memory):,} frames, {result['truth']}")
        print(f"median memory in each tenth of the run, MB: {tenths}; most {max(memory):.0f}")

        journal = folder / "run" / "journal.sqlite"
        ((before,),) = query(journal, "SELECT max(number) FROM entries")
        began = time.perf_counter()
        bare = "import numpy, cv2, json, sqlite3, sys\n"
        bare += "[json.loads(d) for d, in sqlite3.connect(sys.argv[1]).execute(sys.argv[2])]"
        subprocess.run(
            [sys.executable, "-c", bare, journal, "SELECT data FROM entries"], check=True
        )
        peer_s = time.perf_counter() - began
        began = time.perf_counter()
        with start("resume", folder / "run", "--json") as test:
            moved = f"SELECT 1 FROM entries WHERE number > {before} AND kind = 'ramp'"
            wait_until(lambda: query(journal, moved))
            resume_s = time.perf_counter() - began
            test.terminate()
            resumed = json.loads(test.communicate()[0])
        assert resumed["cycles"] == resumed["truth"]["cycles"]
        print(
            f"resume, from command to first ramp: {resume_s:.1f} s, {resume_s / peer_s:.1f} "
            f"times a bare Python that loads NumPy and OpenCV and parses the {before:,} entries"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
