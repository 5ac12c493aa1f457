"""A stand-in with the quirks observed in the public lewis emulator of the Instron stress rig.

It is written from those observations, and is not that emulator.
"""

import math
import re

REFUSED = "None of the device's commands matched."


class QuirkyInstron:
    terminator = "\r\n"

    def __init__(self, machine):
        self.machine = machine
        self.values = {"300": 2, "1": 2, "200": 0, "209": 0, "210": 0, "212": 0, "22": 7680}
        self.feedback = 0.0
        self._in_control = False
        self._then = self._kept_alive = self._ticked = machine.clock.now() - 10
        self._finished = math.inf

    def handle(self, message):
        self._advance(now := self.machine.clock.now())
        found = re.fullmatch(r"([CPQ])(\d+)((?:,\d+\.?\d*)*)\r", message)
        if not found or message.startswith(("Q904", "C200,2", "C200,3")):
            return REFUSED
        key = found[2] + found[3]
        if found[1] == "Q":
            fixed = {"307,2": "0,0", "308,2": 10, "134,2,0": self.feedback}
            return str(fixed.get(key, self.values.get(key, 0)))
        key, _, value = key.rpartition(",")
        if key == "904":
            self._kept_alive = now
        elif key == "909":
            self._in_control = value == "1" and now - self._kept_alive <= 3
        elif key in ("1", "23") and not self._in_control:
            return "Not in the correct control mode to execute that command!"
        else:
            self._write(key, float(value), now)
        return None

    def _write(self, key, value, now):
        if key == "200" and value == 1:
            self.values["200"], self._ticked = 1, now
        elif key == "200" and self.values["200"] in (1, 2):
            self.values |= {"200": 3 if value else 4, "212": 0}
            self._finished = now + 3 if value else math.inf
        elif key != "200":
            self.values[key] = int(value) if key in ("1", "209", "212", "300") else value
            self.values["210"] *= not (key == "212" and value == 2)

    def _advance(self, now):
        values, passed_s, self._then = self.values, now - self._then, now
        way = values.get("4,2", 0) - self.feedback
        if values["1"] and way:
            self.feedback += math.copysign(min(abs(way), 0.001 * passed_s), way)
            values["1"] *= abs(way) > 0.001 * passed_s
        while values["200"] == 1 and now - self._ticked >= 1:
            self._ticked += 1
            if values["212"] == 2:
                values["210"] += 1
                values["212"] = 4 if values["210"] == values["209"] else 2
            self.feedback = values["203,2"] * math.sin(math.pi * values["210"] * values["202,2"])
        if now >= self._finished:
            values["200"], self._finished = 0, math.inf
