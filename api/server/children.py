"""Starting a process that speaks over its standard input and output, and ends with its parent."""

import os
import subprocess
import sys
from typing import BinaryIO

_LOW_PRIORITY = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)


def start_child(module: str, background: bool = False) -> subprocess.Popen[bytes]:
    """It finds the packages where this process did, and never in the working folder."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        creationflags=_LOW_PRIORITY * background,
    )


def pipes_to_parent() -> tuple[BinaryIO, BinaryIO]:
    """Moved aside, so that no library that prints, or starts a process, can touch them."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return incoming, outgoing
