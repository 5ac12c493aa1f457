"""Run folders as the tests of a campaign."""

from collections.abc import Iterator
from pathlib import Path

from api.document import Document
from api.record import Record
from api.reporting.checksums import journal_checksum
from api.results import results
from api.run_folder import RunFolder
from api.wording import LIVES
from rig import SetupError

MAX_RUNS = 5000


def run_folders(path: Path) -> Iterator[RunFolder]:
    """The folder itself if it is a run's, or else the runs directly within it."""
    if RunFolder(path).journal.exists():
        yield RunFolder(path)
        return
    try:
        inside = [RunFolder(each) for each in sorted(path.iterdir()) if each.is_dir()]
    except OSError as error:
        raise SetupError(f"{path}: cannot be read: {error.strerror}") from None
    if not (runs := [folder for folder in inside if folder.journal.exists()]):
        raise SetupError(f"{path}: not a run folder, for it has no journal.sqlite, and holds none")
    yield from runs


def run_test(folder: RunFolder) -> Document:
    record = Record.read(folder)
    result, plan = results(record), record.loaded.plan
    loads = {(b.load.amplitude_n, b.load.mean_n) for b in record.bursts if b.mark_mm is None}
    amplitude_n, mean_n = next(iter(loads)) if len(loads) == 1 else (None, None)
    notch = plan.specimen.notch
    crack, expected = result["crack"], result["predicted_crack"]
    return {
        "specimen": result["specimen"],
        "source": str(folder.path),
        "state": result["state"],
        "simulated": result["simulated"],
        "marked": bool(result["beachmarks"]),
        "material": record.loaded.material.name,
        "notch": f"{notch.shape}, radius {notch.radius_mm:g} mm, depth {notch.depth_mm:g} mm",
        "diameter_mm": plan.specimen.diameter_mm,
        "theta_deg": plan.specimen.theta_deg,
        "bending_to_torsion": plan.fixture.bending_to_torsion,
        "amplitude_mpa": None if amplitude_n is None else amplitude_n * plan.mpa_per_n,
        "mean_mpa": None if mean_n is None else mean_n * plan.mpa_per_n,
        "factors": result["factors"],
        **{name: result[name] for name in LIVES},
        "runouts": {
            name: life["low"]
            for name, life in result["lives"].items()
            if life["basis"] == "run_out" and life["low"]
        },
        "predictions": result["predictions"],
        "angle_deg": crack and abs(crack["angle_deg"]),
        "predicted_angle_deg": expected and expected["angle_deg"],
        "curve": [
            {key: point[key] for key in ("cycles", "length_mm")}
            for point in result["curve"]
            if point["status"] == "crack"
        ],
        "journal_sha256": journal_checksum(record)["journal_sha256"],
    }
