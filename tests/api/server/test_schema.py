import shutil
import subprocess
import sys

from tests.support.server import served


def test_schemathesis_finds_no_server_error(tmp_path, root):
    with served(tmp_path, "--speed", 100_000) as api:
        # The schema's examples name `demo`, so the requests reach a real run.
        shutil.copytree(root / "fixtures/run-format-1", api.data / "runs" / "demo")
        api.store("demo", block={"cycles": 10})
        done = subprocess.run(
            [
                *(sys.executable, "-m", "schemathesis.cli", "run", f"{api.url}/openapi.json"),
                *("--checks", "not_a_server_error", "--phases", "examples,fuzzing"),
                *("--max-examples", "8", "--seed", "1", "--generation-database", "none"),
                *("--request-timeout", "120", "--suppress-health-check", "all", "--no-color"),
            ],
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        described = api.get(f"{api.url}/openapi.json").json()
        assert f"Tested: {sum(map(len, described['paths'].values()))}" in done.stdout
