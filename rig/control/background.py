"""Slow work on a thread of its own, so that the controller keeps watching the rig."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def in_background(work: Callable[[], Result], when_done: Callable[[], None]) -> Future[Result]:
    """The thread is a daemon, unlike an executor's, so a hung camera cannot block the exit."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        when_done()

    threading.Thread(target=run, daemon=True).start()
    return future
