"""`predict`: lives for a plan or a table of specimens, against the measured ones."""

import math
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import numpy as np

from api.document import Document, with_reason
from api.plans import load_plan
from api.prediction import lives_document, predict_plan
from lifecalc import METHODS, DataError, Material, initiation_lives, ratio_statistics
from lifecalc.files.table import Column, Row, read_table
from lifecalc.initiation import MODELS
from lifecalc.material import DEFAULT_MATERIAL, material_with_notes

_POSITIVE: tuple[Callable[[float], bool], str] = (lambda value: 0 < value < 1e15, "above 0")
_FACTOR: tuple[Callable[[float], bool], str] = (lambda value: 0.05 <= value <= 50, "0.05 to 50")
_COLUMNS: dict[Column, tuple[Callable[[float], bool], str]] = {
    Column("diameter_mm"): _POSITIVE,
    Column("theta_deg"): (lambda value: 0 <= value <= 90, "0 to 90"),
    Column("bending_to_torsion"): _POSITIVE,
    Column("amplitude_mpa"): (lambda value: 0 < value <= 20_000, "above 0, up to 20,000 MPa"),
    Column("mean_mpa"): (lambda value: abs(value) <= 20_000, "within ±20,000 MPa"),
    Column("k_surface", required=False): _FACTOR,
    Column("k_line", required=False): _FACTOR,
    Column("aspect_ratio", required=False): (lambda value: 0 < value <= 2, "above 0, up to 2"),
    Column("n_initiation", "count", required=False): _POSITIVE,
}


def predict(source: str | Path, material: str | Path | None = None) -> Document:
    """A file that ends in .toml is a plan; any other is a table."""
    path = Path(source)
    card, card_notes = material_with_notes(material or DEFAULT_MATERIAL)
    if path.suffix.lower() == ".toml":
        loaded = load_plan(path)
        card = card if material else loaded.material
        prediction = predict_plan(loaded.plan, card)
        notes = [*loaded.notes, *prediction.pop("prediction_notes")]
        unmeasured = with_reason("n_initiation", None, "a plan has no measured life")
        specimens = [{"specimen": loaded.plan.specimen.id, **unmeasured, **prediction}]
    else:
        table = read_table(path, (Column("specimen", "text"), *_COLUMNS))
        for row in table.rows:
            _check_row(path, row)
        specimens = _predict_rows(table.rows, card)
        notes = [
            *table.notes,
            *([] if material else [f"No material was named, so {card.name} is taken."]),
            "The notch is taken as 1.5 mm in radius and 3 mm deep; "
            "it enters only through the table's stress factors.",
        ]
    notes += card_notes
    summary = {
        method: {model: _statistics(specimens, method, model) for model in MODELS}
        for method in METHODS
    }
    return {"material": card.name, "specimens": specimens, "summary": summary, "notes": notes}


def _check_row(path: Path, row: Row) -> None:
    for column, (allowed, rule) in _COLUMNS.items():
        if column.name in row.numbers and not allowed(value := row.numbers[column.name]):
            raise DataError(f"{path}: row {row.line}, {column.name}: must be {rule}, not {value:g}")
    if row.numbers.get("k_line", 0) > row.numbers.get("k_surface", math.inf):
        raise DataError(f"{path}: row {row.line}: k_line is above k_surface; are they swapped?")


def _predict_rows(rows: tuple[Row, ...], material: Material) -> list[Document]:
    def column(name: str) -> list[float]:
        return [row.numbers.get(name, np.nan) for row in rows]

    loads = column("amplitude_mpa"), column("mean_mpa")
    lives = {
        name: initiation_lives(material, *loads, column(method.factor), method.rule)
        for name, method in METHODS.items()
    }
    return [
        {
            "specimen": row.texts["specimen"],
            **with_reason("n_initiation", row.numbers.get("n_initiation"), "not in the table"),
            **lives_document(
                {
                    name: {model: float(life[index]) for model, life in lives[name].items()}
                    for name, method in METHODS.items()
                    if method.factor in row.numbers
                }
            ),
        }
        for index, row in enumerate(rows)
    ]


def _statistics(specimens: list[Document], method: str, model: str) -> Document:
    pairs = [
        (specimen["n_initiation"], specimen["predictions"][method][model])
        for specimen in specimens
        if specimen["n_initiation"] and specimen["predictions"]
        if specimen["predictions"][method][model]
    ]
    if not pairs:
        reason = "no specimen has both a measured and a predicted life"
        return {"count": 0, "within_factor_2": 0, "conservative": 0, "reason": reason}
    found = ratio_statistics(*zip(*pairs, strict=True))
    spread = with_reason("standard_deviation", found.standard_deviation, "only one specimen")
    return asdict(found) | spread
