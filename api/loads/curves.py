"""The S-N curve that a user asks for, and its description."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from api.analysis.life_table import read_lives
from api.document import Document, with_reason
from lifecalc import DataError, Material
from lifecalc.files import Hints, unit_factor
from lifecalc.files.headings import plain
from lifecalc.files.sheets import naming
from lifecalc.loads import SnCurve, fitted_curve, named_curve
from lifecalc.loads.curve_names import read_curve
from lifecalc.loads.curves import Measure
from lifecalc.sn import fit_sn

_MEASURES: dict[Measure, str] = {
    "amplitude": r"amp|(^|_)(s|σ|sigma)_?a(_|$)",
    "range": r"range|gama|δ|delta",
}


def chosen_curve(
    name: str | None,
    file: str | Path | None,
    material: Material | None = None,
    hints: Hints | None = None,
    survival_percent: float | None = None,
) -> SnCurve | None:
    """`file` holds a curve's settings (.toml), or tests to fit one to."""
    if name is not None and file is not None:
        raise DataError("--curve: give a name or a file, and not both")
    if file is not None and Path(file).suffix.lower() != ".toml":
        return _fitted(Path(file), hints or Hints(), survival_percent or 50)
    if survival_percent is not None:
        raise DataError("--survival: it is for a curve that is fitted to a table of tests")
    if file is not None:
        return read_curve(Path(file))
    return None if name is None else named_curve(name, material)


def _fitted(path: Path, hints: Hints, survival_percent: float) -> SnCurve:
    """The table is one that `sn` takes. Its header must tell a range from an amplitude."""
    table = read_lives(path, Hints(decimal=hints.decimal, encoding=hints.encoding), None)
    with naming(path):
        header = plain(table.header)
        takes = [measure for measure, words in _MEASURES.items() if re.search(words, header)]
        to_mpa = unit_factor(table.unit or "none", "MPa")
        if len(takes) != 1 or not to_mpa:
            raise DataError(
                f"{table.header} must say what it is: head it "
                "stress_amplitude_mpa or stress_range_mpa"
            )
        if table.tests[0]["cycles"] is None:
            raise DataError("pass-or-fail tests have no lives to fit a curve to")
        stress, cycles, failed = (
            np.array([test[key] for test in table.tests]) for key in ("stress", "cycles", "failed")
        )
        line = fit_sn(to_mpa * stress, cycles, failed == 0)
    curve = fitted_curve(line, takes[0], survival_percent)
    notes = [table.understood, *table.warnings, *["The S-N tests are simulated."] * table.simulated]
    least = float(cycles[failed > 0].min())
    return replace(curve, least_cycles=least / 2, notes=(*notes, *curve.notes))


def curve_document(curve: SnCurve) -> Document:
    """`stress_mpa` and `knee_mpa` are ranges or amplitudes, as `takes` says."""
    knee = curve.knee_amplitude_mpa
    return {
        "name": curve.name,
        "takes": curve.takes,
        "stress_mpa": curve.stress_mpa,
        "cycles": curve.cycles,
        "slope": curve.slope,
        **with_reason("knee_cycles", curve.knee_cycles, "the line goes on"),
        **with_reason("knee_mpa", knee and knee * curve.per_amplitude, "the line goes on"),
        **with_reason("slope_after_knee", curve.slope_after_knee, "there is no second slope"),
    }
