"""`check`: what a plan would do, with no hardware touched."""

import math
from collections import Counter
from dataclasses import asdict
from pathlib import Path

from api.cameras import check_camera
from api.document import Document, with_reason
from api.plans import LoadedPlan, load_plan
from api.prediction import initiation_criterion, predict_plan, prepared
from api.stations import StationFile
from rig import Plan
from rig.dialects import CAPABILITIES, missing_protection
from rig.load import Load
from rig.plan import Programme
from rig.station import Station


def check(
    plan: str | Path,
    *,
    rig: str | None = None,
    camera: str | None = None,
    driver: str | None = None,
    station: str | Path | None = None,
) -> Document:
    """Raises for a plan that `run` would refuse."""
    loaded = load_plan(Path(plan)).connected_to(rig=rig, camera=camera, driver=driver)
    loaded.checked(math.inf)
    stations = StationFile(station, loaded.plan.connection)
    settings = stations.for_dry_run()
    document = describe(loaded, settings)
    if settings is None:
        document["warnings"].append(
            f"There is no station file at {stations.path}, so no maximum force was checked. "
            "A real rig will not run without one."
        )
    return document


def describe(loaded: LoadedPlan, station: Station | None, solve: bool = True) -> Document:
    """Unless `solve`, the prediction takes only a shipped or cached model, and starts no solver."""
    most_n = station.max_force_n if station else math.inf
    checked, camera_warnings = loaded.checked(most_n), check_camera(loaded)
    loaded = prepared(loaded, solve)
    plan = loaded.plan
    if plan.inspection.from_prediction:
        checked = loaded.checked(most_n)
    criterion = initiation_criterion(plan, loaded.material)
    warnings = [*loaded.notes, *checked.warnings, *camera_warnings]
    warnings += missing_protection(plan.connection.driver, checked.force_limit_n)
    if criterion["length_mm"] is None:
        warnings.append(f"Ni will be missing: {criterion['length_mm_reason']}.")
    elif plan.marks and plan.marks[0].length_mm < criterion["length_mm"]:
        warnings.append(
            f"The first mark, at {plan.marks[0].length_mm:g} mm, comes before Ni at "
            f"{criterion['length_mm']:.2f} mm and will change it. See beachmarks.from_mm."
        )
    if plan.inspection.from_prediction and plan.inspection.expected_cycles is None:
        warnings.append("There is no predicted life, so the pictures come at the usual interval.")
    return {
        "specimen": plan.specimen.id,
        "material": loaded.material.name,
        "bending_to_torsion": plan.fixture.bending_to_torsion,
        "blocks": block_documents(plan),
        "repeats": [group.model_dump() for group in plan.repeats],
        "beachmarks": [
            {
                "length_mm": mark.length_mm,
                "raise_percent": mark.raise_percent,
                "cycles": mark.cycles,
                **_load_document(plan, overload),
            }
            for mark, overload in checked.overloads
        ],
        "force_limit_n": checked.force_limit_n,
        "capabilities": asdict(CAPABILITIES[plan.connection.driver]),
        "cycling_s": checked.cycling_s,
        "duration_s": checked.duration_s,
        "initiation": criterion,
        **with_reason(
            "expected_cycles", plan.inspection.expected_cycles, "none spaces the pictures"
        ),
        "first_interval_cycles": Programme(plan).uncracked_interval(0),
        **predict_plan(plan, loaded.material),
        "warnings": warnings,
    }


def block_documents(plan: Plan) -> list[Document]:
    times = Counter(plan.order)
    return [
        {"cycles": block.cycles, "times": times[at], **_load_document(plan, load)}
        for at, (block, load) in enumerate(zip(plan.blocks, plan.loads, strict=True))
    ]


def _load_document(plan: Plan, load: Load) -> Document:
    fixture, diameter_mm = plan.fixture, plan.specimen.diameter_mm
    document: Document = {"frequency_hz": load.frequency_hz}
    for name in ("amplitude", "mean", "peak", "valley"):
        force_n = getattr(load, f"{name}_n")
        document |= {
            f"{name}_n": force_n,
            f"{name}_mpa": fixture.bending_mpa(force_n, diameter_mm),
            f"shear_{name}_mpa": fixture.shear_mpa(force_n, diameter_mm),
            f"moment_{name}_n_mm": fixture.moment_n_mm(force_n),
            f"torque_{name}_n_mm": fixture.torque_n_mm(force_n),
        }
    return document | with_reason("load_ratio", load.ratio, "the peak is zero")
