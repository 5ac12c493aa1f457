"""For a lab with no usable camera: the test holds, and a person types the length."""

import re
from collections.abc import Callable
from concurrent.futures import Future

from rig import CrackReading, Entry, Plan, RigError
from rig.control.background import in_background

_ANSWER = re.compile(r"(\d+[.,]?\d*|[.,]\d+) *(?:mm)?[ ,]*(edge)?", re.IGNORECASE)


class TypedInspector:
    optics = None

    def __init__(self, plan: Plan, ask: Callable[[str], str | None]) -> None:
        self.timeout_s = plan.limits.pause_s
        self._longest_mm = 4 * plan.specimen.diameter_mm
        self._ask = ask
        self._asked: Future[str | None] | None = None
        self._complaint = ""

    def recall(self, entry: Entry) -> None:
        """Each typed length stands on its own."""

    follow = recall

    def inspect(self, cycles: int) -> CrackReading:
        if cycles == 0:
            return CrackReading(0, 0.0)
        # After a pause the earlier question still stands, and will get the next line typed.
        if self._asked is None or self._asked.done():
            question = (
                f"{self._complaint}At {cycles:,} cycles, the crack's length in mm "
                "(0 for none; add 'edge' if a tip is at the notch edge): "
            )
            self._asked = in_background(lambda: self._ask(question), lambda: None)
        answer = self._asked.result()
        if answer is None:
            raise RigError("no_reading", "Nobody can type a length: the input is closed.")
        found = _ANSWER.fullmatch(answer.strip())
        length_mm = float(found[1].replace(",", ".")) if found else None
        if found is None or length_mm is None or length_mm > self._longest_mm:
            reason = f"{answer.strip()[:40]!r} is not a length of 0 to {self._longest_mm:g} mm"
            self._complaint = f"{reason}. "
            return CrackReading(cycles, None, reason=reason)
        self._complaint = ""
        return CrackReading(cycles, length_mm, edge_gap_mm=0.0 if found[2] and length_mm else None)
