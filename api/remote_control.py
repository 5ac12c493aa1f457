"""`control`: pause, continue or stop a running test from another terminal."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

from api.document import Document
from rig import Requests, SetupError
from rig.locks import is_held

Request = Literal["pause", "continue", "stop"]

_POLL_S = 0.01
_ANSWER_S = 5


def control(folder: str | Path, request: Request) -> Document:
    """Returns once the test has taken the request. A request is an empty file in the run folder."""
    path = Path(folder)
    if request not in ("pause", "continue", "stop"):
        raise SetupError(f"{request!r} is not pause, continue or stop")
    if not is_held(path / ".lock"):
        raise SetupError(f"{path}: no test is running there; `beachmark resume` restarts one")
    flag = path / f".{request}"
    try:
        flag.touch()
    except OSError as error:
        raise SetupError(f"{flag}: cannot be written: {error.strerror}") from None
    deadline = time.monotonic() + _ANSWER_S
    while flag.exists():
        if time.monotonic() > deadline:
            flag.unlink(missing_ok=True)
            raise SetupError(f"{path}: the test did not take the request; is it still running?")
        time.sleep(_POLL_S)
    return {"request": request, "folder": str(path.resolve())}


@contextmanager
def taking_requests(folder: Path, requests: Requests) -> Iterator[None]:
    actions = {
        folder / ".stop": requests.stop,
        folder / ".pause": requests.pause,
        folder / ".continue": requests.carry_on,
    }
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_S):
            for flag, act in actions.items():
                with suppress(OSError):
                    if flag.exists():
                        act()
                        flag.unlink()

    for stale in actions:
        stale.unlink(missing_ok=True)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
