"""The examples in docs/rest.md, as they stand there but for the port."""

import os
import re
import shutil
import subprocess
import sys

import pytest

import api
from tests.support.server import served


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("examples"), "--speed", 20_000) as client:
        yield client


def run_example(root, server, language, program, folder):
    page = (root / "docs/rest.md").read_text("utf-8")
    (code,) = re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)
    assert len(re.findall(r"(?m)^.", code)) <= 10
    command = [program, "-c", code.replace("http://127.0.0.1:8470", server.url)]
    options = {"cwd": folder, "env": os.environ | {"no_proxy": "127.0.0.1"}, "encoding": "utf-8"}
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, **options).stdout


def test_the_python_script_runs_a_whole_test(root, server, tmp_path):
    state, n_0_5, _ = run_example(root, server, "python", sys.executable, tmp_path).split()
    truth = server.get("/runs/first/results").json()["truth"]
    assert (state, int(n_0_5)) == ("finished", pytest.approx(truth["n_0_5"], rel=0.03))


def test_the_curl_example_runs_a_whole_test(root, server, tmp_path):
    if not (shutil.which("sh") and shutil.which("curl")):
        assert not os.environ.get("CI"), "CI must have curl"
        pytest.skip("no sh and curl on the PATH")
    api.init(tmp_path / "plan.toml")
    run_example(root, server, "sh", "sh", tmp_path)
    assert '"state":"finished"' in (tmp_path / "events.txt").read_text("utf-8").splitlines()[-2]
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
