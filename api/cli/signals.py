"""Ctrl-C, and the other ways in which a process is asked to end."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from rig import Requests

_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def stop_on_signals(requests: Requests) -> Iterator[list[int]]:
    """A signal only asks: the command in flight ends, and the rig unloads. Yields those seen."""
    seen: list[int] = []

    def ask(number: int, frame: object) -> None:
        seen.append(number)
        requests.stop()

    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)]
    # Under nohup a hang-up is ignored, and must stay so.
    hang_up = getattr(signal, "SIGHUP", None)
    numbers = [n for n in numbers if n != hang_up or signal.getsignal(n) != signal.SIG_IGN]
    before = [signal.signal(number, ask) for number in numbers]
    try:
        yield seen
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
