"""`material`: a card fitted to strain-controlled tests, or estimated from tensile strength."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from api.document import Document
from api.forecast.saving import save
from lifecalc import DataError, Material
from lifecalc.arrays import Floats
from lifecalc.files.table import Column, Table, read_table
from lifecalc.fitting import estimate_material, fit_strain_life
from lifecalc.fitting.cards import LEAST_PLASTIC_STRAIN, card_of, cyclic_yield_mpa

if TYPE_CHECKING:
    from api.reporting.parts import Report

_STRAIN = Column(
    "total_strain",
    spellings=("strain amplitude", "total strain amplitude", "strain", "ea", "εa"),
)
_COLUMNS = (
    _STRAIN,
    Column("stress_amplitude_mpa", spellings=("stress", "sa", "sigma a", "σa")),
    Column("reversals", required=False, spellings=("2nf", "2n", "reversals to failure")),
    Column("life", "count", False, ("cycles", "nf", "n", "cycles to failure")),
    Column("modulus_mpa", required=False, spellings=("e", "elastic modulus", "young s modulus")),
)


def material(
    table: str | Path | None = None,
    *,
    ultimate: float | None = None,
    family: str | None = None,
    name: str | None = None,
    modulus: float | None = None,
    poisson: float | None = None,
    yield_strength: float | None = None,
    critical_distance: float | None = None,
    least_plastic_strain: float = LEAST_PLASTIC_STRAIN,
    out: str | Path | None = None,
    form: str | None = None,
) -> Document:
    """Fitted to a `table`, or else estimated from `ultimate`. Stresses are in MPa."""
    options = {
        "name": name,
        "e_mpa": modulus,
        "poisson": poisson,
        "yield_mpa": yield_strength,
        "critical_distance_mm": critical_distance,
    }
    known: Document = {key: value for key, value in options.items() if value is not None}
    if table is not None:
        if family:
            raise DataError("--family is for an estimate, and a table is fitted")
        known |= {} if ultimate is None else {"ultimate_mpa": ultimate}
        card, document = _fitted(Path(table), known, least_plastic_strain)
    elif ultimate is None:
        raise DataError("give a table of strain-controlled tests to fit, or --ultimate to estimate")
    else:
        card = estimate_material(
            ultimate, (family or "steel").lower().replace("num", "nium"), **known
        )
        taken = [key for key in ("e_mpa", "poisson", "yield_mpa") if key not in known]
        notes = [f"This card is an estimate {card.estimate}. Its lives can be far off."]
        notes += [f"Typical values are taken for {', '.join(taken)}."] * bool(taken)
        document = {"tests": [], "notes": notes}
    if critical_distance is None:
        document["notes"].append("Ni and the TCD methods need --critical-distance as well.")
    values = card.model_dump(exclude_defaults=True)
    document = {"estimated": card.estimate is not None, "card": values, **document}
    if out is not None:
        document |= save(card, "material", lambda: _report(card, document), out, form)
    return document


def _fitted(path: Path, known: Document, least_plastic_strain: float) -> tuple[Material, Document]:
    table = read_table(path, _COLUMNS)
    strain, stress, reversals = _tests(path, table).T
    moduli = [row.numbers["modulus_mpa"] for row in table.rows if "modulus_mpa" in row.numbers]
    if not moduli and "e_mpa" not in known:
        raise DataError(f"{path}: there is no column modulus_mpa, so give --modulus")
    e_mpa = known.get("e_mpa", float(np.mean(moduli or 0)))
    if not 1000 <= e_mpa <= 1_500_000:
        raise DataError(f"{path}: a modulus of {e_mpa:g} MPa is no metal's; is it in GPa?")
    try:
        fit = fit_strain_life(strain, stress, reversals, e_mpa, least_plastic_strain)
    except DataError as error:
        raise DataError(f"{path}: {error}") from None
    constants = {key: value for key, value in asdict(fit).items() if key in Material.model_fields}
    cyclic_mpa = cyclic_yield_mpa(fit.k_prime_mpa, fit.n_prime)
    ultimate_mpa = known.get(
        "ultimate_mpa", max(stress.max(), cyclic_mpa, known.get("yield_mpa", 0))
    )
    stand_ins = {
        "poisson": (0.3, "Poisson's ratio is taken as 0.3."),
        "yield_mpa": (
            min(cyclic_mpa, ultimate_mpa),
            "The cyclic yield stress stands in for yield.",
        ),
        "ultimate_mpa": (
            ultimate_mpa,
            "The highest stress known stands in for the tensile strength, so `check` will refuse "
            "higher loads: give --ultimate.",
        ),
    }
    values = {key: float(value) for key, (value, _) in stand_ins.items()}
    card = card_of({"name": path.stem[:200], "e_mpa": e_mpa} | values | constants | known)
    notes = [*table.notes, *(note for key, (_, note) in stand_ins.items() if key not in known)]
    if left := int(np.sum(~fit.plastic)):
        notes.append(
            f"Tests with a plastic strain under {least_plastic_strain:g} ({left} of {len(strain)}) "
            "count only for σf′ and b."
        )
    keys = "strain_amplitude", "stress_amplitude_mpa", "reversals", "plastic_strain", "plastic_fit"
    columns = (
        each.tolist() for each in (strain, stress, reversals, fit.plastic_strain, fit.plastic)
    )
    tests = [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]
    return card, {"transition_reversals": fit.transition_reversals, "tests": tests, "notes": notes}


def _tests(path: Path, table: Table) -> Floats:
    """Strain, stress and reversals."""
    tests = []
    for row in table.rows:
        numbers, place = row.numbers, f"{path}: row {row.line}"
        if "reversals" not in numbers and "life" not in numbers:
            raise DataError(f"{place}: no life; it needs a value under reversals or cycles")
        for name in (name for name, value in numbers.items() if not value > 0):
            raise DataError(f"{place}, {table.headings[name].text}: must be above 0")
        if (strain := numbers[_STRAIN.name]) >= 0.1:
            raise DataError(
                f"{place}: a strain amplitude of {strain:g} is no fatigue test's; "
                "if it is in % or microstrain, say so in the header"
            )
        reversals = numbers.get("reversals") or 2 * numbers["life"]
        tests.append((strain, numbers["stress_amplitude_mpa"], reversals))
    return np.array(tests)


def _report(card: Material, document: Document) -> "Report":
    from api.forecast.fit_reports import material_report  # Loads matplotlib.

    return material_report(card, document)
