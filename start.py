"""Set Beachmark up in .venv beside this file, and run it.

    python start.py demo      any beachmark command
    python start.py test      the tests; further arguments go to pytest

Only the first run, and the first after a change to pyproject.toml, needs the internet.
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(extra: str) -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = HOME / f"installed{extra}.txt"
    if stamp.is_file() and stamp.read_text(encoding="ascii") == wanted:
        return
    print(f"Setting up {HOME}. This takes a minute or two, once.", file=sys.stderr)
    try:
        if not any(HOME.glob("installed*.txt")):
            venv.create(HOME, with_pip=True, symlinks=os.name != "nt")
        install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".{extra}"]
        subprocess.run(install, cwd=ROOT, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Setting up failed: {error}\nIt needs the internet and Python's venv module.")
    stamp.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Beachmark needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        set_up("[test]")
        os.chdir(ROOT)
        command = [
            str(PYTHON),
            "-m",
            "pytest",
            "--numprocesses=auto",
            "--dist=worksteal",
            *arguments[1:],
        ]
    else:
        set_up("")
        command = [str(PYTHON), "-P", "-m", "api", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Ctrl-C reaches Beachmark too, which needs time to unload the rig.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
