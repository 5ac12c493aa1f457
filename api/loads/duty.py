"""One or more load files as one pass of service: what `damage` and `programme` both start from."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from api.document import Document, with_reason
from api.loads.curves import chosen_curve, curve_document
from api.loads.histories import History, HistoryReader
from api.loads.options import DutyOptions
from lifecalc import DataError
from lifecalc.loads import MeanStress, Spectrum
from lifecalc.loads.damage import check_shares
from lifecalc.loads.records import Progress
from lifecalc.material import material_with_notes

MAX_FILES = 1000
NO_HOURS = "no duration is known; give --hours or --rate"
NO_KM = "no distance is known; give --km"

Files = str | Path | Sequence[str | Path]


@dataclass(frozen=True)
class Duty:
    """One repeat is as long as all the files together. Each comes in it `weights` times."""

    options: DutyOptions
    histories: list[History]
    weights: list[float]
    lengths: dict[str, list[float] | None]
    spectrum: Spectrum
    notes: list[str]

    def per_repeat(self, unit: str) -> float | None:
        """Its `hours` or `km`."""
        lengths = self.lengths[unit]
        return float(np.dot(self.weights, lengths)) if lengths else None

    def document(self) -> Document:
        return {
            "files": [str(history.path) for history in self.histories],
            "curve": curve_document(self.spectrum.curve),
            "mean_stress": self.spectrum.mean_stress.rule,
            "kt": self.options.kt,
            **with_reason("hours_per_repeat", self.per_repeat("hours"), NO_HOURS),
            **with_reason("km_per_repeat", self.per_repeat("km"), NO_KM),
            "notes": list(dict.fromkeys(self.notes)),
            "warnings": self._warnings(),
        }

    def _warnings(self) -> list[str]:
        spectrum, curve = self.spectrum, self.spectrum.curve
        warnings = [warning for history in self.histories for warning in history.warnings]
        if (life := float(curve.life(amplitude_mpa=spectrum.largest_mpa))) < curve.least_cycles:
            warnings.append(
                f"The largest cycle has a life of {life:.3g} cycles, and the curve holds only from "
                f"{curve.least_cycles:,.0f}. Are the units right?"
            )
        strengths = {"ultimate": self.options.ultimate_mpa, "yield": self.options.yield_mpa}
        passed = [(name, mpa) for name, mpa in strengths.items() if mpa and spectrum.peak_mpa > mpa]
        warnings += [
            f"The stress reaches {spectrum.peak_mpa:,.0f} MPa, past the {name} strength of "
            f"{mpa:,.0f} MPa, and the calculation is elastic."
            for name, mpa in passed[:1]
        ]
        corrected = spectrum.mean_stress.rule != "none"
        if curve.welded and corrected:
            warnings.append("A weld's curve already allows for a high mean stress.")
        if not (curve.welded or corrected) and spectrum.mean_mpa > 0.1 * spectrum.largest_mpa:
            warnings.append(
                f"The mean stress of about {spectrum.mean_mpa:,.0f} MPa is ignored, which is on "
                "the unsafe side; see --mean-stress."
            )
        return warnings


def as_paths(files: Files) -> list[Path]:
    paths = [Path(files)] if isinstance(files, str | Path) else [Path(file) for file in files]
    if not 1 <= len(paths) <= MAX_FILES:
        raise DataError(f"give 1 to {MAX_FILES:,} files, and not {len(paths):,}")
    return paths


def read_duty(
    files: Files,
    options: DutyOptions,
    curve_file: str | Path | None,
    material: str | Path | None,
    progress: Progress | None,
    in_order: bool = False,
) -> Duty:
    paths = as_paths(files)
    if options.share:
        check_shares(options.share, len(paths))
    for flag, given in ("hours", options.hours), ("km", options.km):
        if len(given) not in (0, len(paths)):
            raise DataError(f"--{flag}: give one for each file, so {len(paths)}, not {len(given)}")
    if options.scale == 0:
        raise DataError("--scale: cannot be zero")
    card, notes = material_with_notes(material) if material else (None, ())
    curve = chosen_curve(options.curve, curve_file, card, options.hints, options.survival_percent)
    if curve is None:
        raise DataError("--curve: an S-N curve is needed, such as FAT40")
    known = {"ultimate_mpa": curve.ultimate_mpa}
    if card:
        known = card.model_dump(include={"poisson", "ultimate_mpa", "yield_mpa"})
        known["modulus_mpa"] = card.e_mpa
    options = options.model_copy(update=known | options.model_dump(exclude_none=True))
    rule = MeanStress(options.mean_stress, options.ultimate_mpa, options.yield_mpa)
    histories = list(map(HistoryReader(options, curve, rule, in_order, progress).read, paths))

    hours = [history.duration_s / 3600 for history in histories if history.duration_s]
    lengths = {
        "km": list(options.km) or None,
        "hours": list(options.hours) or (hours if len(hours) == len(paths) else None),
    }
    weights, mixing = _weights(options.share, lengths, len(paths))
    spectrum = Spectrum(curve, rule)
    for history, weight in zip(histories, weights, strict=True):
        spectrum.merge(history.spectrum, weight)
    said = [*notes, *curve.notes, *(note for each in histories for note in each.notes), *mixing]
    return Duty(options, histories, weights, lengths, spectrum, said)


def _weights(
    shares: Sequence[float], lengths: dict[str, list[float] | None], files: int
) -> tuple[list[float], list[str]]:
    if not shares:
        return [1.0] * files, ["One repeat runs the files one after another."] * (files > 1)
    unit, sizes = next(((u, s) for u, s in lengths.items() if s), ("repeats", [1.0] * files))
    whole = 1 if unit == "repeats" else sum(sizes)
    weights = [share * whole / size for share, size in zip(shares, sizes, strict=True)]
    return weights, [f"The shares are shares of the {unit}."]
