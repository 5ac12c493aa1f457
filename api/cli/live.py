"""The running test on the terminal.

The controller only notes each entry here. Drawing has a thread of its own, because a Windows
console blocks whoever writes to it while text is selected.
"""

import queue
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from api.cli.tables import say
from api.wording import count, duration
from rig import Entry, Plan
from rig.plan import Programme
from rig.progress import Progress

_PLAIN_LINE_EVERY = 10


class LiveDisplay:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._progress = Progress()
        self._programme: Programme | None = None
        self._elapsed_s = 0.0
        self._title = ""
        self._readings = 0
        self._news: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._live = Live(
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._drawing = threading.Lock()
        self._questions = 0
        self._thread = threading.Thread(target=self._draw, daemon=True)

    def recall(self, entry: Entry) -> None:
        self._progress.apply(entry)
        self._elapsed_s = entry.elapsed_s
        if entry.kind == "started":
            self._programme = Programme(Plan.model_validate(entry.data["plan"]))
        elif entry.kind == "connected" and self._programme:
            simulated = " (simulated)" * entry.data["virtual"]
            self._title = self._programme.plan.specimen.id + simulated

    def listen(self, entry: Entry) -> None:
        seen_mm = self._length_mm()
        self.recall(entry)
        if self._thread.ident is None:
            self._thread.start()
        if line := self._headline(entry, seen_mm):
            self._news.put(f"{count(self._progress.cycles):>11} cycles  {line}")
        if entry.kind == "ended":
            self._news.put(None)

    @contextmanager
    def out_of_the_way(self) -> Iterator[None]:
        """While someone types an answer."""
        with self._drawing:
            self._questions += 1
            self._live.stop()
        try:
            yield
        finally:
            self._questions -= 1

    def close(self) -> None:
        self._news.put(None)
        if self._thread.is_alive():
            self._thread.join(timeout=5)

    def _length_mm(self) -> float:
        return (self._progress.readings[-1].length_mm or 0) if self._progress.readings else 0

    def _headline(self, entry: Entry, seen_mm: float) -> str:
        data, length_mm = entry.data, self._length_mm()
        if entry.kind == "connected":
            return f"{self._title} on {data['name']}. Ctrl-C stops and unloads."
        if entry.kind == "burst" and data["mark_mm"]:
            peak_n = data["load"]["mean_n"] + data["load"]["amplitude_n"]
            return f"Beach mark at {length_mm:.2f} mm: {data['cycles']} cycles to {peak_n:,.0f} N."
        if entry.kind == "warning":
            return f"Warning: {data['message']}"
        if entry.kind == "paused":
            return f"{data['message']} To go on: beachmark control DIR continue"
        if entry.kind == "reading":
            self._readings += 1
            if length_mm and not seen_mm:
                return f"A new line, {length_mm:.2f} mm long."
            if not self._console.is_terminal and self._readings % _PLAIN_LINE_EVERY == 0:
                return f"The crack is {length_mm:.2f} mm long." if length_mm else "No crack."
        return ""

    def _draw(self) -> None:
        try:
            while True:
                with suppress(queue.Empty):
                    if (line := self._news.get(timeout=0.1)) is None:
                        return
                    say(line, console=self._console)
                with self._drawing:
                    if not self._questions:
                        self._live.start()
                        self._live.update(self._panel(), refresh=True)
        except OSError:
            pass  # A closed terminal must not matter to the test.
        finally:
            with suppress(OSError):
                self._live.stop()

    def _panel(self) -> RenderableType:
        grid = Table.grid(padding=(0, 2))
        if self._programme is None:
            return grid
        cycles, last = self._progress.cycles_so_far, self._programme.last_cycle
        length_mm, stop_mm = self._length_mm(), self._programme.plan.stop.length_mm
        crack = f"{length_mm:.2f} mm" if length_mm else "none seen"
        state = f"{self._progress.state}, after {duration(self._elapsed_s)} on the rig"
        grid.add_row("State", Text(state, "bold"))
        grid.add_row("Cycles", ProgressBar(last, cycles, 40), f"{cycles:,} of at most {last:,}")
        if stop_mm:
            grid.add_row(
                "Crack", ProgressBar(stop_mm, length_mm, 40), f"{crack}; stop at {stop_mm:g} mm"
            )
        else:
            grid.add_row("Crack", crack)
        return grid
