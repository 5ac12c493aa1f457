"""A real link with a gremlin on it."""

from collections import deque

LINK_FAULTS = (
    "lost_command",
    "lost_reply",
    "late_reply",
    "partial_reply",
    "empty_reply",
    "garbled_reply",
    "garbled_command",
    "disconnect",
)


class NoisyLink:
    """`world.before_message()` names the fault for each message, and may itself raise."""

    def __init__(self, link, world):
        self._link = link
        self._world = world
        self._late = deque()
        self._dropped = False

    def write(self, message):
        world = self._world
        world.on_message(sent=False)
        if world.unplugged or world.take("disconnect"):
            raise ConnectionError("unplugged")
        if world.take("lost_command"):
            self._dropped = "?" in message or message.startswith("Q")
            return
        self._link.write(self._garbled(message) if world.take("garbled_command") else message)
        world.on_message(sent=True)

    def read(self):
        world = self._world
        if self._late:
            return self._late.popleft()
        if self._dropped:
            self._dropped = False
            return self._timeout()
        reply = self._link.read()
        if world.take("late_reply"):
            self._late.append(reply)
            return self._timeout()
        if world.take("lost_reply"):
            return self._timeout()
        if world.take("partial_reply"):
            return reply[: world.chance.randrange(len(reply))]
        if world.take("empty_reply"):
            return ""
        return self._garbled(reply) if world.take("garbled_reply") else reply

    def close(self):
        self._link.close()

    def _timeout(self):
        self._world.let_pass(1)
        raise TimeoutError("no whole reply in time")

    def _garbled(self, text):
        """Mostly one digit for another, which is the hardest kind to notice."""
        chance = self._world.chance
        digits = [at for at, character in enumerate(text) if character.isdigit()]
        at = chance.choice(digits if digits and chance.random() < 0.7 else range(len(text)))
        return text[:at] + chance.choice("0123456789~".replace(text[at], "")) + text[at + 1 :]
