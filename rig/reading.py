"""All that the controller knows of the crack, and who tells it."""

import math
from dataclasses import dataclass, field
from typing import Any, Protocol


@dataclass(frozen=True)
class CrackReading:
    """The surface length 2b: 0 for no crack, None for no usable answer, with `reason` saying why.

    `edge_gap_mm` is the way from the nearer tip to the notch edge, negative past it. When a tip
    is not `in_view` the length is only a lower bound. A length that is not `confirmed` may be a
    hair's or a scratch's, and is never acted on. A `side_view` length cannot be compared
    with one on the surface. `details` goes into the journal unread.
    """

    cycles: int
    length_mm: float | None
    uncertainty_mm: float | None = None
    edge_gap_mm: float | None = None
    in_view: bool = True
    confirmed: bool = True
    side_view: bool = False
    reason: str = ""
    details: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.length_mm is not None and not 0 <= self.length_mm < math.inf:
            raise ValueError(f"{self.length_mm} is not a crack length")


class Inspector(Protocol):
    def inspect(self, cycles: int) -> CrackReading:
        """Look at the specimen, which is held at its peak force. Runs on a thread of its own."""
