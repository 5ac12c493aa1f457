"""`calibrate-life`: a prediction fitted to the lab's own finished tests."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from api.document import Document
from api.forecast.basis import stress_profile
from api.forecast.own_files import PreparedPlan
from api.forecast.saving import save
from api.forecast.specimen_table import NotchOptions, read_specimens
from api.record import Record
from api.results import results
from api.run_folder import RunFolder
from lifecalc import DataError, Material, ratio_statistics
from lifecalc.arrays import Floats
from lifecalc.fitting import Calibration, Fit, fit_critical_distance, fit_life_line
from lifecalc.material import DEFAULT_MATERIAL, material_with_notes

if TYPE_CHECKING:
    from api.reporting.parts import Report


@dataclass(frozen=True)
class _Test:
    name: str
    load_mpa: tuple[float, float]
    life: float | None
    factors: Document | None
    profile: tuple[Floats, Floats] | None
    material: Material
    objection: str = ""
    simulated: bool = False


def calibrate_life(
    sources: str | Path | Sequence[str | Path],
    *,
    kind: str = "line",
    method: str = "tcd_neuber",
    model: str = "cm",
    material: str | Path | None = None,
    radius: float | None = None,
    depth: float | None = None,
    shape: str | None = None,
    model_factors: bool = False,
    include_marked: bool = False,
    include_simulated: bool = False,
    out: str | Path | None = None,
    form: str | None = None,
) -> Document:
    """From tables as for `predict`, and run folders. `kind` is `line` or `distance`.

    `method` and `model` are those whose distance is fitted.
    """
    if (kind := kind.lower()) not in ("line", "distance"):
        raise DataError(f"the kind must be line or distance, not {kind!r}")
    given = [sources] if isinstance(sources, str | Path) else sources
    paths = list({Path(each).resolve(): Path(each) for each in given}.values())
    card, card_notes = material_with_notes(material or DEFAULT_MATERIAL)
    options = NotchOptions(radius, depth, shape, model_only=model_factors)
    tests, notes = [], list(card_notes)
    for path in paths:
        if path.is_dir():
            tests.append(
                _from_run(path, card if material else None, include_marked, include_simulated)
            )
            continue
        rows, more = read_specimens(path, card, options, solve_all=kind == "distance")
        notes += more + ([] if material else [f"No material was named, so {card.name} is taken."])
        tests += [
            _Test(
                r.name,
                r.load_mpa,
                r.n_initiation,
                r.basis["factors"],
                stress_profile(r.given, r.site),
                card,
            )
            for r in rows
        ]
    objections = [(test, _objection(test, kind)) for test in tests]
    used = [test for test, objection in objections if not objection]
    left_out = [{"specimen": test.name, "reason": why} for test, why in objections if why]
    notes += [f"{each['specimen']} is left out: {each['reason']}." for each in left_out]
    notes += ["Marked tests are taken in, as asked."] * include_marked
    notes += ["Simulated tests are taken in, as asked."] * any(test.simulated for test in used)
    try:
        fit, stress = _fitted(used, kind, method.lower(), model.lower())
    except DataError as error:
        example = "".join(f"; {e['specimen']} is left out: {e['reason']}" for e in left_out[:1])
        raise DataError(
            f"{paths[0] if len(paths) == 1 else 'the tests'}: {error}{example}"
        ) from None
    calibration = _described(fit.calibration, used, stress)
    if len({source == "model" for source in calibration.factor_sources}) > 1:
        notes.append("The tests' stress factors come from different models, which adds scatter.")
    document = {
        "calibration": calibration.model_dump(exclude_defaults=True),
        **_scored(used, stress, fit),
        "simulated": any(test.simulated for test in used),
        "not_used": left_out,
        "notes": list(dict.fromkeys(notes)),
    }
    if out is not None:
        document |= save(
            calibration, "calibration", lambda: _report(calibration, document), out, form
        )
    return document


def _from_run(path: Path, card: Material | None, marked: bool, simulated: bool) -> _Test:
    record = Record.read(RunFolder(path))
    result, plan = results(record), record.loaded.plan
    basis = PreparedPlan.of(plan).basis or {}
    load, profile = plan.loads[0], basis["profile"]
    mean_n = abs(load.mean_n) if basis["reversible"] else load.mean_n
    objections = {
        "it is simulated (see --include-simulated)": record.simulated and not simulated,
        "it has beach marks (see --include-marked)": result["beachmarks"] and not marked,
        "it has more than one load": len({(each.amplitude_n, each.mean_n) for each in plan.loads})
        > 1,
    }
    return _Test(
        plan.specimen.id,
        (plan.mpa_per_n * load.amplitude_n, plan.mpa_per_n * mean_n),
        result["n_initiation"],
        basis["factors"],
        profile and (np.array(profile["depth_mm"]), np.array(profile["von_mises"])),
        card or record.loaded.material,
        next(filter(objections.get, objections), ""),
        record.simulated,
    )


def _objection(test: _Test, kind: str) -> str:
    objections = {
        test.objection: test.objection,
        "it has no measured Ni": not test.life,
        "it has no k_surface": not (test.factors or {}).get("k_surface"),
        "it has no stress profile": kind == "distance" and test.profile is None,
    }
    return next(filter(objections.get, objections), "")


def _fitted(tests: list[_Test], kind: str, method: str, model: str) -> tuple[Fit, Floats]:
    """With each test's local amplitude."""
    if not tests:
        raise DataError("no test can be used")
    if len(names := sorted({test.material.name for test in tests})) > 1:
        raise DataError(f"they are of different materials: {', '.join(names)}")
    stress = np.array([(test.factors or {})["k_surface"] * test.load_mpa[0] for test in tests])
    lives = [test.life or 0 for test in tests]
    if kind == "line":
        return fit_life_line(stress, lives), stress
    profiles, loads = [t.profile for t in tests if t.profile], [t.load_mpa for t in tests]
    return fit_critical_distance(tests[0].material, profiles, loads, lives, method, model), stress


def _described(fitted: Calibration, tests: list[_Test], stress: Floats) -> Calibration:
    means = np.array([mean / amplitude for amplitude, mean in (test.load_mpa for test in tests)])
    about = {
        "material": tests[0].material.name,
        "factor_sources": sorted({(test.factors or {})["source"] for test in tests}),
        "local_amplitudes_mpa": [round(float(each), 1) for each in (stress.min(), stress.max())],
        "mean_over_amplitude": [round(float(each), 3) for each in (means.min(), means.max())],
    }
    return fitted.model_copy(update=about)


def _scored(tests: list[_Test], stress: Floats, fit: Fit) -> Document:
    """Each test against a fit that has not seen it."""
    rows: list[Document] = [
        {
            "specimen": test.name,
            "local_amplitude_mpa": round(amplitude, 1),
            "n_initiation": test.life,
            **dict(zip(("cycles", "low", "high"), lives, strict=True)),
        }
        for test, amplitude, lives in zip(
            tests, stress.tolist(), fit.left_out.tolist(), strict=True
        )
    ]
    found = ratio_statistics([row["n_initiation"] for row in rows], fit.left_out[:, 0])
    inside = sum(row["low"] <= row["n_initiation"] <= row["high"] for row in rows)
    return {"specimens": rows, "leave_one_out": asdict(found) | {"within_interval": inside}}


def _report(calibration: Calibration, document: Document) -> "Report":
    from api.forecast.fit_reports import calibration_report  # Loads matplotlib.

    return calibration_report(calibration, document)
