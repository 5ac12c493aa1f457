"""The `beachmark` command in a process of its own."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager


def start(*arguments, **options):
    command = [sys.executable, "-X", "utf8", "-m", "api", *map(str, arguments)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(command, encoding="utf-8", **pipes | options)


def beachmark(*arguments, typed="", **options):
    process = start(*arguments, **options)
    out, err = process.communicate(typed, timeout=300)
    return subprocess.CompletedProcess(arguments, process.returncode, out, err)


def document(*arguments, **options):
    done = beachmark(*arguments, "--json", **options)
    assert done.returncode == 0, done.stderr
    return strict_json(done.stdout)


def strict_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


@contextmanager
def virtual_rig(folder, *arguments):
    """Yields the URL, and a function that reads the truth file."""
    truth = folder / "truth.json"
    with start("sim", "--truth", truth, *arguments) as process:
        try:
            yield process.stdout.readline().strip(), lambda: _read(truth)
        finally:
            process.kill()


def wait_until(condition, timeout_s=120):
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def _read(path):
    while True:
        try:
            return strict_json(path.read_text("utf-8"))
        except PermissionError:  # Windows, while the file is being replaced.
            time.sleep(0.01)
