"""A campaign: many tests from run folders and tables, and which of them count together."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from api.analysis import campaign_statistics as statistics
from api.analysis.campaign_runs import MAX_RUNS, run_folders, run_test
from api.analysis.campaign_table import add_curves, listed_angles, table_tests
from api.document import Document
from rig import SetupError

_PUBLISHED = (
    "The published tests are Vieira's (MSc thesis, University of Coimbra, 2017), "
    "and the angles at θ = 0° Branco's (2013)."
)
_ANGLE_KEYS = ("specimen", "loading", "diameter_mm", "angle_deg", "predicted_angle_deg")


def published_folder() -> Path:
    """A wheel carries the published tests inside `api`; a checkout has them as fixtures."""
    package = Path(__file__).parents[1]
    inside = package / "notched_bars"
    return inside if inside.is_dir() else package.parent / "fixtures" / "notched_bars"


def campaign(
    sources: Sequence[Path],
    published: bool = False,
    include_marked: bool = False,
    include_simulated: bool = False,
    material: str | Path | None = None,
    curves: str | Path | None = None,
    angles: str | Path | None = None,
) -> Document:
    angle_files = [Path(angles)] if angles else []
    if published:
        sources = [published_folder() / "tests.csv", *sources]
        angle_files.append(published_folder() / "angles.csv")
    tests, notes = _gathered(sources, material)
    notes += add_curves(tests, Path(curves)) if curves else []
    mixed = len({test["simulated"] for test in tests}) > 1
    for test in tests:
        reasons = {
            "simulated": test["simulated"] and mixed and not include_simulated,
            "marked": test["marked"] and not include_marked,
        }
        left_out = " and ".join(reason for reason, holds in reasons.items() if holds)
        test.update(_derived(test), counts=not left_out, left_out=left_out or None)
    counted = [test for test in tests if test["counts"]]
    measured = [{k: t[k] for k in _ANGLE_KEYS} for t in counted if t["angle_deg"] is not None]
    for path in angle_files:
        measured += [row | {"loading": statistics.loading_of(row)} for row in listed_angles(path)]
    return {
        "campaign": True,
        "simulated": any(t["simulated"] for t in tests) and (include_simulated or not mixed),
        "specimens": tests,
        "sn": statistics.sn_fits(counted),
        "n_0_5_over_n_failure": statistics.life_ratios(counted),
        "summary": statistics.prediction_summary(counted),
        "angles": {"measured": measured, **statistics.angle_errors(measured)},
        "notes": [_PUBLISHED] * published + list(dict.fromkeys(notes)),
        "warnings": list(_warnings(tests, mixed)),
    }


def _gathered(
    sources: Sequence[Path], material: str | Path | None
) -> tuple[list[Document], list[str]]:
    """A source that is named twice counts once."""
    tests, notes = [], []
    paths = {source.resolve(): source for source in sources}.values()
    folders = {run.path: run for path in paths if path.is_dir() for run in run_folders(path)}
    if len(folders) > MAX_RUNS:
        raise SetupError(f"more than the limit of {MAX_RUNS:,} runs")
    for path in paths:
        if not path.exists():
            raise SetupError(f"{path}: not a run folder or a table, for there is no such thing")
        if not path.is_dir():
            rows, said = table_tests(path, material)
            tests += rows
            notes += said
    return tests + [run_test(folder) for folder in folders.values()], notes


def _derived(test: Document) -> Document:
    k_surface, amplitude = (test["factors"] or {}).get("k_surface"), test["amplitude_mpa"]
    return {
        "loading": statistics.loading_of(test),
        "factors_from": test["factors"] and test["factors"]["source"].replace("_", " "),
        "local_amplitude_mpa": k_surface and amplitude and k_surface * amplitude,
        "n_0_5_over_n_failure": test["n_0_5"]
        and test["n_failure"]
        and test["n_0_5"] / test["n_failure"],
    }


def _named(tests: Sequence[Document]) -> str:
    more = f" and {len(tests) - 8} more" * (len(tests) > 8)
    return ", ".join(test["specimen"] for test in tests[:8]) + more


def _warnings(tests: list[Document], mixed: bool) -> Iterator[str]:
    counted = [test for test in tests if test["counts"]]
    copies = Counter(test.get("journal_sha256") for test in counted)
    groups = {
        "Simulated, and so in no figure or statistic (--include-simulated counts them)": [
            test for test in tests if "simulated" in (test["left_out"] or "")
        ],
        "Simulated, and counted among the real tests, as asked": [
            test for test in counted if test["simulated"] and mixed
        ],
        "Marked by overloads, and so left out of the statistics (--include-marked counts them)": [
            test for test in tests if "marked" in (test["left_out"] or "")
        ],
        "Marked by overloads, and counted all the same, as asked": [
            test for test in counted if test["marked"]
        ],
        "Not finished, so a life not yet reached is a run-out": [
            test for test in counted if test["state"] != "finished"
        ],
        "Not run at one amplitude, and so in no S-N diagram": [
            test for test in counted if not test["amplitude_mpa"]
        ],
        "Copies of one run, each of which is counted": [
            test for test in counted if copies[test.get("journal_sha256", "")] > 1
        ],
    }
    yield from (f"{words}: {_named(group)}." for words, group in groups.items() if group)
    sources = "sources of stress factors"
    for key, plural in (("material", "materials"), ("notch", "notches"), ("factors_from", sources)):
        if len(kinds := {test[key] for test in counted if test[key]}) > 1:
            yield f"Several {plural} are counted together: {'; '.join(sorted(kinds))}."
