"""The lives in a table's crack paths: measured, by the Paris law, and their scatter."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from api.analysis.crack_setup import Setup
from api.analysis.crack_specimens import Specimen
from api.analysis.crack_table import CrackPath
from api.document import Document, with_reason
from api.life_documents import measured_document, power_law_document
from lifecalc import DataError, Life, initiation_length_mm, life_at_length
from lifecalc.growth import Geometry, Paris, cycles_at_length, expected_cycles, growth_life

_NO_SHAPE = "give --aspect-ratio, or a published --theta and --bending-to-torsion"


def measured_lives(path: CrackPath, setup: Setup, symbol: str, a0_mm: float) -> Document:
    """N0.5, Ni and the power law, which is fitted to the table's own length."""
    shape = setup.shape
    targets: list[float | None]
    if setup.through:
        why, targets = "it is defined for a surface crack, not a through crack", [None, None]
    elif symbol == "a":
        why = f"a is not known to be the depth of a surface crack: {_NO_SHAPE}"
        targets = [shape and 0.25 * shape, a0_mm if shape or setup.geometry else None]
    else:
        why = f"the crack's depth is unknown: {_NO_SHAPE}"
        targets = [0.5, shape and initiation_length_mm(a0_mm, shape)]

    def lives(side: int) -> dict[str, Life]:
        lengths = np.maximum(path.length_mm + side * path.uncertainty_mm * (path.length_mm > 0), 0)
        return {
            name: life_at_length(path.cycles, lengths, target, path.uncertainty_mm)
            if target
            else Life(None, "unknown", note=why)
            for name, target in zip(("n_0_5", "n_initiation"), targets, strict=True)
        }

    return measured_document(lives(0), lives(1), lives(-1)) | power_law_document(
        path.cycles, path.length_mm
    )


def growth_lives(
    specimens: list[Specimen],
    documents: list[Document],
    pooled: Document,
    from_mm: float | None,
    to_mm: float | None,
) -> Document:
    """Unless told otherwise, over the lengths through which every specimen was seen to grow."""
    paths = [specimen.path for specimen in specimens]
    seen = [path.length_mm[path.length_mm > 0] for path in paths if path.length_mm.any()]
    start = from_mm or float(max((lengths[0] for lengths in seen), default=0))
    end = to_mm or float(min((lengths.max() for lengths in seen), default=0))
    law = Paris(**pooled["paris"]) if pooled["paris"] else None
    lives = [with_reason("life", None, pooled.get("paris_reason", ""))]
    for specimen, found in zip(specimens, documents, strict=True):
        found.update(_to_length(specimen.path, end))
        if law and specimen.geometry and specimen.a_per_length:
            crack = law, specimen.geometry, specimen.a_per_length
            lives.append(_life_by_law("life", *crack, start, end))
            found.update(lives[-1])
            if 0 < (last := float(specimen.path.length_mm[-1])) < end:
                found.update(_life_by_law("remaining_life", *crack, last, end))
    mixed = with_reason("life", None, "the specimens' loads or shapes differ; each has its own")
    alike = len({specimen.setup for specimen in specimens}) == 1
    scatter = _scatter(paths, documents, start, end)
    return (lives[-1] if alike or not law else mixed) | {"scatter": scatter}


def _to_length(path: CrackPath, target_mm: float) -> Document:
    """The count at a length; for a crack that is short of it, the count that its trend gives."""
    reached = cycles_at_length(path.cycles, path.length_mm, target_mm)
    found = with_reason("cycles_to_length", reached, f"no two readings lie around {target_mm:g} mm")
    if reached is None and path.length_mm[-1] < target_mm:
        trend = expected_cycles(path.cycles, path.length_mm, target_mm, path.uncertainty_mm)
        found |= with_reason("expected_cycles", trend, "too little growth was seen")
    return found


def _life_by_law(
    key: str, law: Paris, geometry: Geometry, a_per_length: float, from_mm: float, to_mm: float
) -> Document:
    try:
        life = growth_life(law, geometry, from_mm * a_per_length, to_mm * a_per_length)
    except DataError as error:
        return with_reason(key, None, str(error))
    return {key: {"from_mm": from_mm, "to_mm": to_mm, **asdict(life)}}


def _scatter(
    paths: Sequence[CrackPath], specimens: Sequence[Document], from_mm: float, to_mm: float
) -> Document:
    """Of the measured cycles between two lengths, and of the specimens' own Paris laws."""
    ends = [[cycles_at_length(p.cycles, p.length_mm, mm) for mm in (from_mm, to_mm)] for p in paths]
    lives = [end - start for start, end in ends if start is not None and end is not None]
    laws = [specimen["paris"] for specimen in specimens if specimen["paris"]]
    few = "fewer than two specimens have one"
    life = _spread(lives) if from_mm < to_mm else None
    return {
        "from_mm": from_mm,
        "to_mm": to_mm,
        **with_reason("cycles", life, "fewer than two specimens were seen to grow that far"),
        **with_reason("m", _spread([law["m"] for law in laws]), few),
        **with_reason("log10_c", _spread([np.log10(law["c"]) for law in laws]), few),
    }


def _spread(values: Sequence[float]) -> Document | None:
    if len(values) < 2:
        return None
    return {
        "count": len(values),
        "mean": float(np.mean(values)),
        "median": float(np.median(values)),
        "minimum": float(min(values)),
        "maximum": float(max(values)),
        "standard_deviation": float(np.std(values, ddof=1)),
    }
