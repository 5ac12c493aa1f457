"""The growth rates of one of our own runs, with its loads, overloads and uncertainties."""

import numpy as np

from api.analysis.crack_growth import (
    LOAD_CHANGED,
    OUT_OF_RANGE,
    OVERLOAD,
    paris_document,
    rate_rows,
    rate_warnings,
)
from api.analysis.notch_profile import ESTIMATE, geometry_per_newton
from api.document import Document
from api.record import Record
from lifecalc import DataError
from lifecalc.growth import growth_rates


def run_growth(record: Record, result: Document) -> Document:
    """By the secant method. Once a tip is past the notch edge, the crack is out of ΔK's range."""
    points = [point for point in result["curve"] if point["status"] == "crack"]
    cycles, lengths, spreads = (
        [point[key] for point in points] for key in ("cycles", "length_mm", "uncertainty_mm")
    )
    rates = growth_rates(cycles, lengths, "secant", spreads)
    base = [burst for burst in record.bursts if burst.mark_mm is None and burst.done]
    starts = np.array([0, *(burst.at_cycles for burst in base)])
    forces = np.array([0, *(2 * burst.load.amplitude_n for burst in base)])
    changes = np.cumsum(np.r_[True, ~np.isclose(forces[1:], forces[:-1])])
    first = np.searchsorted(starts, rates.from_cycles, "right") - 1
    last = np.searchsorted(starts, rates.to_cycles, "left") - 1
    flags = {
        OVERLOAD: rates.after([mark["cycles"] for mark in result["beachmarks"]]),
        LOAD_CHANGED: changes[first] != changes[last],
    }
    shape, delta_k, reason = result["initiation"]["aspect_ratio"], None, None
    try:
        geometry = geometry_per_newton(record.loaded, shape)
        a_mm = rates.length_mm * shape / 2
        delta_k = forces[last] * geometry.delta_k(a_mm)
        past_edge = rates.to_cycles > (result["n_failure"] or np.inf)
        flags[OUT_OF_RANGE] = past_edge | ~geometry.in_range(a_mm)
    except DataError as error:
        reason = str(error)
    rows = rate_rows(rates, shape and shape / 2, delta_k, flags)
    return {
        "geometry": "notch",
        "method": "secant",
        **paris_document(rows, reason),
        "rates": rows,
        "notes": rate_warnings(rows) + [ESTIMATE] * (bool(rows) and not reason),
    }
