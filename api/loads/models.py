"""A criterion over a finite-element result, or over the notch model of a plan's specimen."""

import contextlib
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from api.document import Document, with_reason
from api.loads.assessing import Assessor
from api.loads.options import MultiaxialOptions
from api.plans import load_plan
from lifecalc import DataError
from lifecalc.arrays import Floats
from lifecalc.files import unit_factor
from lifecalc.files.sheets import naming
from lifecalc.loads.records import Progress
from lifecalc.multiaxial import (
    StressField,
    evaluate_field,
    read_field,
    relative_gradient,
    support_factor,
    von_mises,
)
from rig import SetupError
from rig.load import Load

_LISTED = 10


@dataclass(frozen=True)
class Model:
    """A plan also brings its material's fatigue limit, and the `load` that the stresses are for."""

    field: StressField
    bending_limit_mpa: float | None = None
    load: Load | None = None


def read_results(paths: list[Path], options: MultiaxialOptions) -> Model:
    """Several files are the steps of one cycle."""
    field = read_field(paths[0], options.array)
    for path in paths[1:]:
        with naming(path):
            field = field.followed_by(read_field(path, options.array))
    to_mpa, to_mm = (
        unit_factor(options.unit or "MPa", "MPa"),
        unit_factor(options.length_unit, "mm"),
    )
    if to_mpa is None or to_mm is None:
        raise DataError("--unit must be a unit of stress, and --length-unit one of length")
    with naming(paths[0]):
        stress = field.stress_mpa[:, _chosen(options.steps, field.stress_mpa.shape[1], "step")]
        field = replace(
            field,
            stress_mpa=stress * (to_mpa * options.scale),
            points_mm=None if field.points_mm is None else field.points_mm * to_mm,
        )
        units = (
            f"Stresses are taken as {options.unit or 'MPa'}, and lengths as {options.length_unit}."
        )
        cycle = f"Its {stress.shape[1]} steps are taken as one cycle; see --steps."
        if stress.shape[1] == 1 or options.ratio is not None:
            ratio = -1 if options.ratio is None else options.ratio
            field = field.cycled(ratio)
            cycle = f"The result is taken as the peak of a cycle with R = {ratio:g}; see --ratio."
    return Model(replace(field, notes=(*field.notes, units, cycle)))


def read_specimen(path: Path, options: MultiaxialOptions) -> Model:
    """Under the block of the largest amplitude, or the one that `steps` names."""
    from lifecalc.notch import Bar, notch_model, surface_mesh

    loaded = load_plan(path)
    plan, specimen = loaded.plan, loaded.plan.specimen
    with naming(path):
        if options.ratio is not None or options.unit:
            raise DataError("a plan gives its own load, so --ratio and --unit do not apply")
        blocks = _chosen(options.steps, len(plan.blocks), "block")
        at = max(blocks, key=lambda at: (plan.loads[at].amplitude_n, plan.loads[at].mean_n))
        bar = Bar(specimen.diameter_mm, specimen.notch.radius_mm, specimen.notch.depth_mm)
        model = notch_model(bar, loaded.material.poisson)
    mesh = surface_mesh(model, specimen.theta_deg, plan.fixture.bending_to_torsion)
    block = plan.loads[at]
    load = Load(options.scale * block.amplitude_n, options.scale * block.mean_n, block.frequency_hz)
    nominal_mpa = plan.mpa_per_n * np.array([[load.peak_n], [load.valley_n]])
    field = StressField(
        mesh.stress[:, None, [0, 1, 2, 3, 5, 4]] * nominal_mpa,
        {"point": np.arange(len(mesh.stress))},
        mesh.points_mm,
        (("triangle", mesh.triangles),),
        gradient_per_mm=mesh.gradient_per_mm,
        notes=(*loaded.notes, f"The elastic stress on the surface of {bar}, under block {at + 1}."),
    )
    return Model(field, loaded.material.fatigue_limit_mpa, load)


def assess_model(
    model: Model, assessor: Assessor, progress: Progress | None
) -> tuple[Document, dict[str, Floats]]:
    """The worst point's document, and the arrays of every point."""
    field, options = model.field, assessor.options
    criterion = assessor.criterion(model.bending_limit_mpa)
    arrays: dict[str, Floats] = {}
    support = np.ones(len(field.stress_mpa))
    if options.support or options.gradient_per_mm is not None:
        if options.gradient_per_mm is not None:
            field = replace(field, gradient_per_mm=options.gradient_per_mm * support)
        gradient = relative_gradient(field)
        support = support_factor(gradient, options.support or "steel")
        arrays = {"gradient_per_mm": gradient, "support_factor": support}
    values = evaluate_field(field.stress_mpa, criterion, progress) / support
    arrays = {"value_mpa": values, **arrays}
    if criterion.limit_mpa:
        arrays["error_index_percent"] = criterion.error_index(values)
    arrays["von_mises_mpa"] = von_mises(field.stress_mpa).max(axis=1)
    order, places = np.argsort(-values, kind="stable")[:_LISTED], field.places_mm
    worst = [
        {key: labels[at].item() for key, labels in field.labels.items()}
        | dict(
            zip(
                ("x_mm", "y_mm", "z_mm"),
                [] if places is None else places[at].tolist(),
                strict=False,
            )
        )
        | {key: float(each[at]) for key, each in arrays.items()}
        for at in order
    ]
    document = assessor.explained(criterion, field.stress_mpa[order[0]] / support[order[0]])
    factor, reason = document["safety_factor"], document.get("safety_factor_reason", "")
    document |= {"kind": "field", "points": len(values), "worst_point": worst[0], "worst": worst}
    document |= with_reason("fatigue_limit_load_factor", factor, reason)
    if model.load and factor:
        document["fatigue_limit_amplitude_n"] = factor * abs(model.load.amplitude_n)
        document["fatigue_limit_mean_n"] = factor * model.load.mean_n
    if model.bending_limit_mpa and not (options.bending_limit_mpa or assessor.curve):
        limit = f"{model.bending_limit_mpa:g} MPa"
        document["notes"].append(f"The bending limit is the material's, {limit}.")
    document["notes"] = [*field.notes, *document["notes"]]
    return document, arrays


def write_model(field: StressField, arrays: dict[str, Floats], path: Path) -> Document:
    if field.points_mm is None:
        return with_reason("vtu", None, "the file has no coordinates; add COORD to the report")
    from lifecalc.multiaxial.vtu import write_vtu

    numbers = {key: labels for key, labels in field.labels.items() if labels.dtype.kind == "i"}
    draft = path.with_name(f"{path.name}.new")
    try:
        write_vtu(field, {**arrays, **numbers}, draft)
        draft.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise SetupError(f"{path}: cannot be written: {error.strerror}") from None
    return {"vtu": str(path)}


def _chosen(numbers: tuple[int, ...], count: int, what: str) -> list[int]:
    if max(numbers, default=0) > count:
        raise DataError(f"--steps: there is no {what} {max(numbers)}; it has {count}")
    return [number - 1 for number in numbers] or list(range(count))
