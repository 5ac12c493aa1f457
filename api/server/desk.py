"""Processes for slow work: checks, results, pictures, reports and analyses."""

import asyncio
import os
import pickle
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

from api.server.children import pipes_to_parent, start_child
from api.server.errors import BAD_INPUT, Refusal

MAX_WAITING = 200

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Desk:
    """Each job has a process to itself, at low priority, and is ended after `timeout_s`."""

    def __init__(self, size: int, timeout_s: float) -> None:
        self._room = asyncio.Semaphore(size)
        self._timeout_s = timeout_s
        self._idle: list[subprocess.Popen[bytes]] = []
        self._all: set[subprocess.Popen[bytes]] = set()
        self._waiting = 0

    async def do(
        self, work: Callable[Arguments, Result], *args: Arguments.args, **options: Arguments.kwargs
    ) -> Result:
        if self._waiting >= MAX_WAITING:
            raise Refusal(429, "busy", f"{MAX_WAITING} jobs are waiting already; try again.")
        self._waiting += 1
        try:
            async with self._room:
                kind, value = await self._exchange(pickle.dumps((work, args, options)))
        finally:
            self._waiting -= 1
        if kind == "refused":
            raise Refusal(*value)
        if kind == "failed":
            raise RuntimeError(value)
        result: Result = value
        return result

    def close(self) -> None:
        for process in list(self._all):
            self._end(process)

    async def _exchange(self, job: bytes) -> tuple[str, Any]:
        process = self._idle.pop() if self._idle else None
        if process is None or process.poll() is not None:
            process = await asyncio.to_thread(start_child, __name__, background=True)
            self._all.add(process)
        try:
            answer = await asyncio.wait_for(asyncio.to_thread(_ask, process, job), self._timeout_s)
        except BaseException as error:
            self._end(process)
            if isinstance(error, TimeoutError):
                message = f"The job took longer than the limit of {self._timeout_s:,.0f} s."
                raise Refusal(422, "too_slow", message) from None
            raise
        self._idle.append(process)
        return answer

    def _end(self, process: subprocess.Popen[bytes]) -> None:
        self._all.discard(process)
        process.kill()
        process.wait()


def _ask(process: subprocess.Popen[bytes], job: bytes) -> tuple[str, Any]:
    assert process.stdin
    assert process.stdout
    process.stdin.write(job)
    process.stdin.flush()
    answer: tuple[str, Any] = pickle.load(process.stdout)
    return answer


def _answer(work: Callable[..., object], args: Any, options: Any) -> tuple[str, object]:
    try:
        return "done", work(*args, **options)
    except Refusal as refusal:
        return "refused", (refusal.status, refusal.code, str(refusal))
    except BAD_INPUT as error:
        return "refused", (422, "invalid", str(error))
    except Exception:
        return "failed", traceback.format_exc()


def _main() -> None:
    jobs, answers = pipes_to_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(5)
    with suppress(EOFError, BrokenPipeError):
        while True:
            pickle.dump(_answer(*pickle.load(jobs)), answers)
            answers.flush()


if __name__ == "__main__":
    _main()
