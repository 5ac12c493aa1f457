"""Questions and answers over a link that may lose, delay or garble them, or break."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from rig.errors import LinkError
from rig.links.transport import Link

Answer = TypeVar("Answer")

_MAX_STALE_LINES = 200
_MIN_ATTEMPTS = 3


class Conversation:
    """Keeps each reply matched to its question.

    After any failure nothing more is sent until the rig has answered `probe`, whose reply looks
    like no other. Whatever arrives before that reply is stale, and is thrown away.
    """

    def __init__(
        self, connect: Callable[[], Link], probe: str, probe_reply: str, retry_s: float
    ) -> None:
        self._connect = connect
        self._probe = probe
        self._probe_reply = re.compile(probe_reply)
        self._retry_s = retry_s
        self._link: Link | None = None
        self._in_step = False
        self._identity = ""
        self.mishaps = 0

    def identity(self) -> str:
        """The rig's reply to the probe."""
        self._persist(lambda link: None)
        return self._identity

    def ask(self, message: str, parse: Callable[[str], Answer]) -> Answer:
        """Send a message that is safe to repeat, until `parse` raises no `ValueError`."""
        return self._persist(lambda link: parse(self._exchange(link, message)))

    def ask_twice(self, message: str, parse: Callable[[str], Answer]) -> Answer:
        """For a dialect with no checksum: a value counts once two replies agree on it."""
        answers: list[Answer] = []
        while len(answers) < 8:
            if (answer := self.ask(message, parse)) in answers:
                return answer
            answers.append(answer)
        raise LinkError(f"The rig's replies to {message} never agree.")

    def tell(self, *messages: str, replies: bool = False) -> None:
        """Send once, and never again. The caller must ask the rig what came of it."""
        link = self._persist(lambda link: link)
        try:
            for message in messages:
                link.write(message)
            if replies:
                self._reply(link)
        except OSError as error:
            self._stumble(error)

    def close(self) -> None:
        link, self._link, self._in_step = self._link, None, False
        if link:
            with suppress(OSError):
                link.close()

    def _persist(self, action: Callable[[Link], Answer]) -> Answer:
        deadline = time.monotonic() + self._retry_s
        attempts = 0
        while True:
            try:
                self._link = self._link or self._connect()
                if not self._in_step:
                    self._get_in_step(self._link)
                return action(self._link)
            except (OSError, ValueError) as error:
                attempts += 1
                self._stumble(error)
                if attempts >= _MIN_ATTEMPTS and time.monotonic() >= deadline:
                    raise LinkError(f"The link to the rig failed: {error}.") from None
                if attempts > 1:
                    # A socket whose other end has gone only ever times out.
                    self.close()
                    time.sleep(min(0.05 * attempts, self._retry_s / 20))

    def _stumble(self, error: Exception) -> None:
        self.mishaps += 1
        self._in_step = False
        if isinstance(error, OSError) and not isinstance(error, TimeoutError):
            self.close()

    def _get_in_step(self, link: Link) -> None:
        reply = self._probed(link)
        expected = self._identity or self._probed(link)
        if reply != expected:
            raise ValueError(f"it answers as {reply!r}, not as {expected!r}")
        self._identity, self._in_step = reply, True

    def _probed(self, link: Link) -> str:
        link.write(self._probe)
        for _ in range(_MAX_STALE_LINES):
            if self._probe_reply.fullmatch(line := link.read()):
                return line
        raise ValueError(f"no sensible reply to {self._probe}")

    def _exchange(self, link: Link, message: str) -> str:
        link.write(message)
        return self._reply(link)

    def _reply(self, link: Link) -> str:
        for _ in range(_MAX_STALE_LINES):
            if (line := link.read()) != self._identity:
                return line
        raise TimeoutError("the rig only repeats its name")
