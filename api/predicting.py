"""`predict`: lives for a plan or a table of specimens, against the measured ones."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from api.document import Document, with_reason
from api.forecast.basis import cautions, crack_document, stress_profile
from api.forecast.calibrated import calibrated_basis, calibrated_document
from api.forecast.own_files import PreparedPlan, read_profile
from api.forecast.specimen_table import NotchOptions, Specimen, read_specimens
from api.plans import load_plan
from api.prediction import MIRRORED, PUSHED, lives_document, material_notes, predict_plan
from lifecalc import METHODS, DataError, Material, initiation_lives, ratio_statistics
from lifecalc.files.settings import read_settings
from lifecalc.fitting import Calibration
from lifecalc.initiation import MODELS
from lifecalc.material import DEFAULT_MATERIAL, material_with_notes
from lifecalc.sequence import Steps


def predict(
    source: str | Path,
    material: str | Path | None = None,
    *,
    radius: float | None = None,
    depth: float | None = None,
    shape: str | None = None,
    stress_table: str | Path | None = None,
    nominal: float | None = None,
    model_factors: bool = False,
    calibration: str | Path | None = None,
) -> Document:
    """A file that ends in .toml is a plan; any other is a table.

    `radius`, `depth` (mm) and `shape` are the notch of a table's rows that give none. The
    `stress_table` was made for a `nominal` stress in MPa. With `model_factors`, the notch model
    replaces the factors that the source gives.
    """
    path = Path(source)
    card, card_notes = material_with_notes(material or DEFAULT_MATERIAL)
    if (stress_table is None) != (nominal is None):
        raise DataError("--stress-table goes with --nominal, the stress that it was made for")
    if stress_table and model_factors:
        raise DataError("give --stress-table or --model-factors, and not both")
    profile, notes = read_profile(Path(stress_table), nominal or 0) if stress_table else (None, ())
    fitted = read_settings(Path(calibration), Calibration).values if calibration else None
    options = NotchOptions(radius, depth, shape, profile, model_factors)
    if path.suffix.lower() == ".toml":
        card, specimens, more = _predict_plan(path, card if material else None, options, fitted)
    else:
        by_distance = fitted is not None and fitted.kind == "distance"
        rows, more = read_specimens(path, card, options, solve_all=by_distance)
        specimens = _predict_rows(rows, card, fitted)
        more += [] if material else [f"No material was named, so {card.name} is taken."]
        more += _row_notes(rows) + material_notes(card)
    summary = {
        method: {model: _statistics(specimens, method, model) for model in MODELS}
        for method in METHODS
    }
    return {
        "material": card.name,
        "specimens": specimens,
        "summary": summary,
        "notes": [*notes, *more, *card_notes],
    }


def _predict_plan(
    path: Path, card: Material | None, options: NotchOptions, fitted: Calibration | None
) -> tuple[Material, list[Document], list[str]]:
    if (options.radius_mm, options.depth_mm, options.shape) != (None, None, None):
        raise DataError(f"{path}: a plan has its own notch; change it there")
    loaded = load_plan(path)
    plan, card = PreparedPlan.of(loaded.plan), card or loaded.material
    if options.model_only or options.profile:
        bare = plan.specimen.model_copy(
            update=dict.fromkeys(("k_surface", "k_line", "stress_table"))
        )
        plan = PreparedPlan.of(plan, specimen=bare, profile=options.profile)
    prediction = predict_plan(PreparedPlan.of(plan, calibration=fitted or plan.calibration), card)
    notes = [*loaded.notes, *prediction.pop("prediction_notes")]
    unmeasured = with_reason("n_initiation", None, "a plan has no measured life")
    return card, [{"specimen": plan.specimen.id, **unmeasured, **prediction}], notes


def _predict_rows(
    rows: list[Specimen], material: Material, fitted: Calibration | None
) -> list[Document]:
    factors = [row.basis["factors"] or {} for row in rows]
    amplitudes, means = np.array([row.load_mpa for row in rows]).T
    lives = {
        name: initiation_lives(
            material,
            amplitudes,
            means,
            [k.get(method.factor) or np.nan for k in factors],
            method.rule,
        )
        for name, method in METHODS.items()
    }
    return [
        {
            "specimen": row.name,
            **with_reason("n_initiation", row.n_initiation, "not in the table"),
            **lives_document(
                {
                    name: {model: float(life[index]) for model, life in lives[name].items()}
                    for name, method in METHODS.items()
                    if factors[index].get(method.factor)
                },
                row.basis,
            ),
            **row.basis,
            **crack_document(row.site, row.missing, with_path=False),
            **(_calibrated(row, material, fitted) if fitted else {}),
        }
        for index, row in enumerate(rows)
    ]


def _calibrated(row: Specimen, material: Material, fitted: Calibration) -> Document:
    if not row.basis["factors"]:
        return with_reason("calibrated", None, row.basis["factors_reason"])
    basis = calibrated_basis(fitted, stress_profile(row.given, row.site))
    return calibrated_document(
        basis, row.basis["factors"], material, Steps.of([(*row.load_mpa, 1)])
    )


def _row_notes(rows: list[Specimen]) -> list[str]:
    notes = []
    for row in rows:
        if factors := row.basis["factors"]:
            notes.append(factors["note"])
            notes += cautions(row.site) if "model" in factors["source"] else []
            notes += [MIRRORED if row.mirrored else PUSHED] * (row.mean_mpa < 0)
    return list(dict.fromkeys(notes))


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
