"""A table's rows as the tests of a campaign, and the tables of curves and angles beside it."""

import math
from pathlib import Path

from api.analysis.answers import ran_out, require_above_zero, says_yes
from api.analysis.crack_table import read_cracks
from api.analysis.life_table import OUTCOME, RUNOUT
from api.document import Document
from api.predicting import predict
from api.wording import LIVES
from lifecalc import DataError, life_at_length
from lifecalc.files import Column, Hints, Row, read_table
from lifecalc.files.numbers import readings
from lifecalc.notch import Bar, NoModelError, hot_spot, notch_model

MAX_TESTS = 5000
_LOADING = ("diameter_mm", "theta_deg", "bending_to_torsion")
_COLUMNS = (
    Column("specimen", "text"),
    Column("amplitude_mpa", spellings=("stress", "σa", "sa", "nominal")),
    *(Column(name, required=False) for name in (*_LOADING, "mean_mpa", "k_surface", "k_line")),
    # `predict` reads these.
    *(Column(name, required=False) for name in ("aspect_ratio", "radius_mm", "depth_mm")),
    Column("shape", "text", False),
    Column("n_0_5", "count", False, ("n0.5", "n05")),
    Column("n_initiation", "count", False, ("ni",)),
    Column("n_failure", "count", False, ("nr", "nf", "cycles", "n", "life", "to failure")),
    Column("angle_deg", required=False, spellings=("crack", "measured")),
    *(Column(name, "text", False) for name in ("marked", "simulated")),
    RUNOUT,
    OUTCOME,
)
_ANGLES = (
    *map(Column, _LOADING),
    Column("measured_deg", "text"),
    Column("published_prediction_deg", required=False),
)


def table_tests(path: Path, material: str | Path | None) -> tuple[list[Document], list[str]]:
    """The tests, and what was understood and assumed."""
    table = read_table(path, _COLUMNS)
    if len(table.rows) > MAX_TESTS:
        raise DataError(f"{path}: more than the limit of {MAX_TESTS:,} tests")
    tests = [_test(path, row) for row in table.rows]
    notes = [table.understood, *table.notes]
    if missing := [name for name in (*_LOADING, "mean_mpa") if name not in table.headings]:
        return tests, [*notes, f"{path.name} has no {', '.join(missing)}, so nothing is predicted."]
    found = predict(path, material)
    for test, predicted in zip(tests, found["specimens"], strict=True):
        test["material"] = found["material"]
        test["predictions"] = predicted["predictions"]
        test["factors"] = predicted["factors"]
        test["predicted_angle_deg"] = (predicted["predicted_crack"] or {}).get("angle_deg")
    return tests, notes + [note for note in found["notes"] if not note.startswith(path.name)]


def _test(path: Path, row: Row) -> Document:
    require_above_zero(path, row, "amplitude_mpa", "k_surface", *LIVES)
    lives = {name: row.numbers.get(name) for name in LIVES}
    given = {name: cycles for name, cycles in lives.items() if cycles}
    if max(given.values(), default=0) > given.get("n_failure", math.inf):
        raise DataError(f"{path}: row {row.line}: N0.5 or Ni is above Nr; are they swapped?")
    # The longest count of a run-out is where it was stopped; a shorter one was reached.
    stop = max(given.values(), default=0) if ran_out(path, row) else None
    runouts = {name: cycles for name, cycles in given.items() if cycles == stop}
    angle_deg, k_surface = row.numbers.get("angle_deg"), row.numbers.get("k_surface")
    return {
        "specimen": row.texts["specimen"],
        "source": f"{path.name}, row {row.line}",
        "state": "finished",
        **{name: says_yes(path, row, name) for name in ("simulated", "marked")},
        "material": None,
        "notch": None,
        **{name: row.numbers.get(name) for name in (*_LOADING, "amplitude_mpa", "mean_mpa")},
        "factors": k_surface and {"k_surface": k_surface, "source": "table"},
        **lives | dict.fromkeys(runouts),
        "runouts": runouts,
        "predictions": None,
        "angle_deg": angle_deg and abs(angle_deg),
        "predicted_angle_deg": None,
        "curve": [],
    }


def add_curves(tests: list[Document], path: Path) -> list[str]:
    """Give each test its 2b-N curve, and from it an N0.5 if it has none."""
    table = read_cracks(path, Hints())
    if table.symbol not in ("2b", "2a"):
        raise DataError(f"{path}: a campaign's curves are of surface length: head the column 2b")
    by_name = {test["specimen"].casefold(): test for test in tests if not test["curve"]}
    for crack in table.paths:
        if (test := by_name.get(crack.specimen.casefold())) is None:
            raise DataError(f"{path}: no test of the table is called {crack.specimen}")
        points = zip(crack.cycles.tolist(), crack.length_mm.tolist(), strict=True)
        test["curve"] = [{"cycles": n, "length_mm": length} for n, length in points if length]
        test["marked"] |= bool(crack.overloads)
        test["simulated"] |= table.simulated
        if test["n_0_5"] is None and "n_0_5" not in test["runouts"]:
            test["n_0_5"] = life_at_length(crack.cycles, crack.length_mm, 0.5).cycles
    return [table.understood, *table.notes]


def listed_angles(path: Path) -> list[Document]:
    """A row for each loading of the standard notch, with its measured angles parted by spaces."""
    angles = []
    for row in read_table(path, _ANGLES).rows:
        loading = {name: row.numbers[name] for name in _LOADING}
        try:
            model = notch_model(Bar(loading["diameter_mm"]), solve=False)
            predicted = hot_spot(
                model, loading["theta_deg"], loading["bending_to_torsion"]
            ).angle_deg
        except NoModelError:
            predicted = None
        published = row.numbers.get("published_prediction_deg")
        for word in row.texts["measured_deg"].split():
            if not (values := [value for value in readings(word).values() if abs(value) <= 90]):
                raise DataError(f"{path}: row {row.line}, measured_deg: {word!r} is not an angle")
            found = {"angle_deg": abs(values[0]), "predicted_angle_deg": predicted}
            angles.append(loading | found | {"published_angle_deg": published})
    return angles
