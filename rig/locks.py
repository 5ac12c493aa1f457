"""Keeping a second process off a rig or a run folder. A lock ends with the process that held it."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from rig.errors import SetupError
from rig.links.address import Address

# Long enough to outlast another process that is only looking whether the lock is held.
_WAIT_S = 0.25


@contextmanager
def exclusive(path: Path, what: str) -> Iterator[None]:
    lock = FileLock(path, mode=0o666, thread_local=False)
    try:
        lock.acquire(timeout=_WAIT_S)
    except Timeout:
        raise SetupError(f"{what} is in use by another Beachmark process") from None
    except OSError as error:
        raise SetupError(f"{what} cannot be locked: {path}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


def is_held(path: Path) -> bool:
    try:
        if path.exists():
            with FileLock(path, mode=0o666).acquire(timeout=0):
                pass
    except Timeout:
        return True
    except OSError:  # A read-only copy of a run folder, in which nothing can be running.
        pass
    return False


def exclusive_rig(address: Address) -> AbstractContextManager[None]:
    digest = hashlib.sha256(rig_key(address).encode()).hexdigest()[:16]
    path = Path(tempfile.gettempdir()) / f"beachmark-rig-{digest}.lock"
    return exclusive(path, f"the rig at {address.url}")


def rig_key(address: Address) -> str:
    """One name for the several URLs that reach the same port."""
    target = address.target
    if found := re.fullmatch(r"TCPIP\d*::(.+)::(\d+)::SOCKET", target, re.IGNORECASE):
        target = f"{found[1]}:{found[2]}"
    elif found := re.fullmatch(r"ASRL(.+?)(::INSTR)?", target, re.IGNORECASE):
        target = f"COM{found[1]}" if found[1].isdecimal() else found[1]
    if target.startswith("/"):
        return os.path.realpath(target)
    return target.lower().replace("localhost:", "127.0.0.1:")
