"""One specimen's growth rates as rows, each with whether it counts and why not."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from api.document import Document, with_reason
from lifecalc import DataError
from lifecalc.arrays import Floats
from lifecalc.growth import Rates, fit_paris

OVERLOAD, OUT_OF_RANGE, NO_GROWTH = "after an overload", "outside the formula's range", "no growth"
LOAD_CHANGED, NO_DELTA_K = "the load changed", "no ΔK"


def rate_rows(
    rates: Rates,
    a_per_length: float | None,
    delta_k: Floats | None,
    flags: dict[str, np.ndarray],
    in_range_only: bool = False,
) -> list[Document]:
    """`flags` has a mask for each reason. All but the range keep a rate out of the fit."""
    flags = flags | {NO_GROWTH: rates.rate <= 0}
    if delta_k is not None:
        flags[NO_DELTA_K] = ~(delta_k > 0)
    unknown = np.full(rates.rate.size, np.nan)
    scale = a_per_length or np.nan
    columns = {
        "cycles": rates.cycles,
        "from_cycles": rates.from_cycles,
        "to_cycles": rates.to_cycles,
        "length_mm": rates.length_mm,
        "rate_mm_per_cycle": rates.rate,
        "a_mm": rates.length_mm * scale,
        "da_dn_mm_per_cycle": rates.rate * scale,
        "delta_k_mpa_sqrt_m": unknown if delta_k is None else delta_k,
        "merged_readings": rates.merged,
    }
    lists = [[v if math.isfinite(v) else None for v in each.tolist()] for each in columns.values()]
    rows = []
    for at, values in enumerate(zip(*lists, strict=True)):
        reasons = [reason for reason, mask in flags.items() if mask[at]]
        counts = not reasons or (reasons == [OUT_OF_RANGE] and not in_range_only)
        verdict = {"in_range": OUT_OF_RANGE not in reasons, "in_fit": counts}
        rows.append(
            dict(zip(columns, values, strict=True)) | verdict | {"flag": "; ".join(reasons)}
        )
    return rows


def paris_document(rows: Sequence[Document], without_delta_k: str | None = None) -> Document:
    if without_delta_k:
        return with_reason("paris", None, without_delta_k)
    used = [row for row in rows if row["in_fit"]]
    try:
        law = fit_paris(
            *([r[k] for r in used] for k in ("delta_k_mpa_sqrt_m", "da_dn_mm_per_cycle"))
        )
    except DataError as error:
        return with_reason("paris", None, str(error))
    return {"paris": asdict(law)}


def rate_warnings(rows: Sequence[Document]) -> list[str]:
    """What was merged, left out or doubted, in counts."""
    warnings = []
    if merged := sum(row["merged_readings"] > 0 for row in rows):
        warnings.append(
            f"Rates over merged steps, too small to resolve alone: {merged:,} of {len(rows):,}."
        )
    left_out = Counter(row["flag"].split("; ")[0] for row in rows if not row["in_fit"])
    warnings += [f"Rates left out of the fit ({why}): {n:,}." for why, n in left_out.items()]
    if doubted := sum(row["in_fit"] and not row["in_range"] for row in rows):
        warnings.append(f"Rates that are in the fit but {OUT_OF_RANGE}: {doubted:,}.")
    return warnings
