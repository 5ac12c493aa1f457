"""Measured lives and the power law as documents, for a run and for a table alike."""

from collections.abc import Mapping
from dataclasses import asdict

from numpy.typing import ArrayLike

from api.document import Document, with_reason
from lifecalc import Life, fit_power_law

SLOPE_AT_MM = 1.5


def measured_document(
    lives: Mapping[str, Life], longer: Mapping[str, Life], shorter: Mapping[str, Life]
) -> Document:
    """The lives as read, and with every reading at the long and at the short end of its 95 %."""
    document: Document = {}
    details = {}
    for name, life in lives.items():
        document |= with_reason(name, life.cycles and round(life.cycles), life.note)
        ends = (moved[name].cycles for moved in (longer, shorter))
        shifts = [abs(end - life.cycles) for end in ends if end and life.cycles]
        reason = "there is no life, or the readings' uncertainty does not move it"
        spread = with_reason("uncertainty_cycles", max(shifts, default=0) or None, reason)
        details[name] = asdict(life) | spread
    return document | {"lives": details}


def power_law_document(cycles: ArrayLike, length_mm: ArrayLike) -> Document:
    law = fit_power_law(cycles, length_mm)
    if law is None:
        return with_reason("power_law", None, "fewer than three readings show a growing crack")
    slope = {
        "slope_at_1_5_mm_mm_per_cycle": law.slope_mm_per_cycle(SLOPE_AT_MM),
        "slope_extrapolated": not law.shortest_mm <= SLOPE_AT_MM <= law.longest_mm,
    }
    return {"power_law": asdict(law) | slope}
