"""`damage`: how long a part lasts under one or more load histories."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from api.document import Document, with_reason
from api.loads.duty import NO_HOURS, NO_KM, Duty, Files, read_duty
from api.loads.options import DamageOptions
from api.reporting.writing import report_path
from lifecalc import DataError
from lifecalc.loads import Damaged, Spectrum, manson
from lifecalc.loads.records import Progress

_NO_DAMAGE = "no cycle does damage on this curve"
_CLASSES = 20


def damage(
    files: Files,
    *,
    curve_file: str | Path | None = None,
    material: str | Path | None = None,
    out: str | Path | None = None,
    form: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Document:
    """One repeat's damage, and the life, with `DamageOptions`. Several files are a duty mix."""
    chosen = DamageOptions.checked(options)
    if chosen.rule not in ("miner", "manson"):
        raise DataError(f"--rule: {chosen.rule!r} is neither miner nor manson")
    if chosen.rule == "manson" and chosen.share:
        raise DataError("--rule manson needs the loads in order, and shares give none")
    if out is not None:
        report_path(out, form, "damage")
    duty = read_duty(files, chosen, curve_file, material, progress, chosen.rule == "manson")
    state = _damaged(duty)
    document = {
        "rule": chosen.rule,
        **_life(state.damage, duty.per_repeat("hours"), duty.per_repeat("km")),
        "total_cycles": float(duty.spectrum.counts.sum()),
        "largest_amplitude_mpa": duty.spectrum.largest_mpa,
        **_what_is_left(state, chosen.then_amplitude_mpa),
        "parts": [_part(duty, at) for at in range(len(duty.histories))],
        "spectrum": _classes(duty.spectrum),
        **duty.document(),
    }
    harmless = float(duty.spectrum.counts[duty.spectrum.damages == 0].sum())
    if state.curve.endurance_amplitude_mpa and chosen.rule == "miner" and harmless and state.damage:
        document["notes"].append(
            f"{harmless:,.10g} cycles under the endurance limit count as harmless. Damage lowers "
            "that limit: to count them, give the curve a slope_after_knee, or use --rule manson."
        )
    if out is not None:
        from api.loads.load_reports import damage_report

        document |= damage_report(document, duty.spectrum, out, form)
    return document


def _damaged(duty: Duty) -> Damaged:
    ordered = [part for history in duty.histories for part in history.ordered or ()]
    if not ordered:
        return Damaged.by_miner(duty.spectrum.curve, duty.spectrum.damage)
    amplitudes, counts = map(np.concatenate, zip(*ordered, strict=True))
    return manson(duty.spectrum.curve, amplitude_mpa=amplitudes, count=counts)


def _life(damage: float, hours: float | None, km: float | None) -> Document:
    document: Document = {"damage": damage}
    for unit, length, unknown in ("repeats", 1, ""), ("hours", hours, NO_HOURS), ("km", km, NO_KM):
        life = length / damage if length and damage > 1e-200 else None
        document |= with_reason(f"{unit}_to_failure", life, _NO_DAMAGE if length else unknown)
    return document


def _what_is_left(state: Damaged, then_mpa: float | None) -> Document:
    """After one repeat. The limits are amplitudes."""
    none = "the curve has no endurance limit"
    document = with_reason("endurance_limit_mpa", state.curve.endurance_amplitude_mpa, none)
    document |= with_reason("damaged_endurance_limit_mpa", state.endurance_amplitude_mpa, none)
    if then_mpa:
        left = state.cycles_left(amplitude_mpa=then_mpa)
        document["then_amplitude_mpa"] = then_mpa
        reason = "that amplitude is under the damaged endurance limit"
        document |= with_reason("cycles_left", left if left < math.inf else None, reason)
    return document


def _part(duty: Duty, at: int) -> Document:
    """A file's own Miner sum and life, as if it were the whole duty."""
    history, total = duty.histories[at], duty.spectrum.damage
    hours, km = (lengths[at] if (lengths := duty.lengths[u]) else None for u in ("hours", "km"))
    return {
        "file": str(history.path),
        "times_per_repeat": duty.weights[at],
        **_life(history.spectrum.damage, hours, km),
        "damage_percent": 100 * duty.weights[at] * history.spectrum.damage / total if total else 0,
        **({"rosette": history.rosette} if history.rosette else {}),
    }


def _classes(spectrum: Spectrum) -> list[Document]:
    """Equal classes of equivalent amplitude, each with its cycles and its Miner sum."""
    edges = np.linspace(0, spectrum.largest_mpa or 1, _CLASSES + 1)
    amplitudes = np.minimum(spectrum.amplitudes_mpa, edges[-1])
    counts, damages = (
        np.histogram(amplitudes, edges, weights=each)[0].tolist()
        for each in (spectrum.counts, spectrum.damages)
    )
    return [
        {"amplitude_from_mpa": low, "amplitude_to_mpa": high, "cycles": cycles, "damage": harm}
        for low, high, cycles, harm in zip(
            edges.tolist(), edges[1:].tolist(), counts, damages, strict=False
        )
        if cycles
    ]
