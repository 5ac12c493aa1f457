"""The server's hold on the process that runs a test."""

import json
import threading
import time
from contextlib import suppress
from pathlib import Path

from api.document import Document
from api.run_folder import RunFolder
from api.server.children import start_child


class Turn:
    """One start or resume. `after` is the number of the journal's last entry before it."""

    def __init__(self, folder: Path, after: int, job: Document) -> None:
        self.folder = folder
        self._journal = RunFolder(folder).journal
        self.after = after
        self.gauges: Document | None = None
        self.heard_at = time.monotonic()
        self.refusal: str | None = None
        self.stopping = False
        self.stopped_early_by: str | None = None
        """Who stopped it before it had a journal to say so in."""
        self._process = start_child("api.server.worker")
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        self.send(json.dumps(job | {"folder": str(folder)}))

    @property
    def alive(self) -> bool:
        return self._listener.is_alive()

    @property
    def has_journal(self) -> bool:
        return self._journal.exists()

    def send(self, line: str) -> None:
        """Never waits: the pipe holds far more than is ever sent."""
        assert self._process.stdin
        with suppress(OSError, ValueError):
            self._process.stdin.write(line.encode() + b"\n")
            self._process.stdin.flush()

    def hang_up(self) -> None:
        """The test then stops and unloads."""
        assert self._process.stdin
        with suppress(OSError, RuntimeError):  # The second, if a signal comes in mid-write.
            self._process.stdin.close()

    def wait(self) -> None:
        self._listener.join()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process:
            for line in self._process.stdout:
                with suppress(ValueError):
                    message = json.loads(line)
                    self.refusal = message.get("refused", self.refusal)
                    self.gauges = message.get("gauges", self.gauges)
                    self.heard_at = time.monotonic()
