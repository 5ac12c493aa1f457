"""The person at the terminal, as an operator."""

import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from rich.console import Console

from api.cli.live import LiveDisplay
from api.cli.signals import stop_on_signals
from api.cli.tables import say, show_check
from api.document import Document
from api.operating import Operator
from rig import Requests
from rig.control.background import in_background


@contextmanager
def at_terminal(yes: bool) -> Iterator[tuple[Operator, list[int]]]:
    """Yields the operator, and the list of the signals that arrive."""
    console, requests = Console(stderr=True), Requests()

    def ask(question: str) -> str | None:
        with display.out_of_the_way():
            say(question, "bold", console)
            return _line()

    def confirm(question: Document) -> bool:
        if yes:
            return True
        if "checked" in question:
            show_check(question["checked"], console)
        prompt = f"\nThis moves {question['rig']}. {question['action']} Type yes to go on."
        answer = in_background(lambda: ask(prompt), requests.wake)
        while not answer.done() and not requests.stopping:
            requests.wait(1)
        return answer.done() and (answer.result() or "").strip().lower() in ("y", "yes")

    with stop_on_signals(requests) as signals, closing(LiveDisplay(console)) as display:
        yield Operator(confirm, display.listen, display.recall, ask, requests), signals


def _line() -> str | None:
    """Unbuffered, for a thread that waits in Python's own reader can hang the exit."""
    typed = b""
    try:
        while not typed.endswith(b"\n") and (more := os.read(sys.stdin.fileno(), 1)):
            typed += more
    except (OSError, AttributeError):
        return None
    return typed.decode("utf-8", errors="replace") if typed else None
