"""One file of a duty, from its samples or blocks to its spectrum on a curve."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from api.document import Document
from api.loads.options import DutyOptions
from lifecalc import DataError
from lifecalc.arrays import Floats
from lifecalc.files import Channel, unit_factor
from lifecalc.files.sheets import naming
from lifecalc.loads import (
    Cycles,
    MeanStress,
    RainflowCounter,
    SnCurve,
    Spectrum,
    principal_stresses,
    rainflow_stream,
    rosette_stress,
)
from lifecalc.loads.records import LoadRecord, Progress, read_blocks
from lifecalc.loads.rosette import normal_stress

MAX_ORDERED = 5_000_000
_DIRECTIONS_DEG = np.arange(0, 180, 10)
_STRAIN_WORDS = ("strain", "gauge", "gage", "eps", "ε", "dms", "dehnung", "deforma", "extens")


@dataclass
class History:
    """`ordered` holds the equivalent amplitudes and counts in their order, if those are wanted."""

    path: Path
    spectrum: Spectrum
    ordered: list[tuple[Floats, Floats]] | None
    duration_s: float | None = None
    rosette: Document | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, amplitude_mpa: Floats, mean_mpa: Floats, count: Floats) -> None:
        equivalent = self.spectrum.add(amplitude_mpa=amplitude_mpa, mean_mpa=mean_mpa, count=count)
        if self.ordered is not None:
            self.ordered.append((equivalent, count))
            if sum(len(counts) for _, counts in self.ordered) > MAX_ORDERED:
                raise DataError(f"Manson's rule takes {MAX_ORDERED:,} cycles at most; set a gate")

    def add_cycles(self, parts: Iterable[Cycles]) -> None:
        for cycles in parts:
            self.add(cycles.amplitude, cycles.mean, cycles.count)


@dataclass(frozen=True)
class HistoryReader:
    options: DutyOptions
    curve: SnCurve
    mean_stress: MeanStress
    in_order: bool = False
    progress: Progress | None = None

    def read(self, path: Path) -> History:
        options = self.options
        history = History(path, self._spectrum(), [] if self.in_order else None)
        with naming(path):
            samples = options.column or options.rosette
            if blocks := None if samples else read_blocks(path, options.hints, options.unit):
                factor = options.kt * (1 if options.scale is None else options.scale)
                amplitude = abs(factor) * blocks.amplitude_mpa
                kept = 2 * amplitude >= options.gate_mpa
                history.add(amplitude[kept], factor * blocks.mean_mpa[kept], blocks.cycles[kept])
                history.notes += blocks.notes
                return history
            record = LoadRecord(path, options.column, options.hints, 3 if options.rosette else 1)
            history.notes += record.notes
            factors = np.array([self._factor(each, history.notes) for each in record.channels])
            if options.rosette:
                stress = self._along_worst_direction(record, factors, history)
            else:
                stress = (chunk[:, 0] * factors[0] for chunk in record.chunks(self.progress))
            history.add_cycles(
                rainflow_stream(stress, repeat=options.repeat, gate=options.gate_mpa)
            )
        history.duration_s = (
            record.samples / options.rate_hz if options.rate_hz else record.duration_s
        )
        history.warnings += record.warnings
        history.notes.append(
            "The record is a block that repeats, so every cycle closes."
            if options.repeat
            else "What stays open counts as half cycles; for a block that repeats, give --repeat."
        )
        return history

    def _spectrum(self) -> Spectrum:
        return Spectrum(self.curve, self.mean_stress)

    def _factor(self, channel: Channel, notes: list[str]) -> float:
        """To local stress in MPa or, for a rosette, to local microstrain."""
        options = self.options
        name, unit = channel.name or f"column {channel.number}", options.unit or channel.unit
        scaled = options.kt * (1 if options.scale is None else options.scale)
        if to_microstrain := unit and unit_factor(unit, "microstrain"):
            if not options.modulus_mpa:
                raise DataError(f"{name} is a strain: give --modulus in MPa, or --material")
            notes.append(f"{name} is a strain in {unit}, with E = {options.modulus_mpa:,.0f} MPa.")
            return scaled * to_microstrain * (1 if options.rosette else options.modulus_mpa * 1e-6)
        if options.rosette:
            raise DataError(f"{name}: a rosette gives strains; say which, as --unit microstrain")
        if to_mpa := unit and unit_factor(unit, "MPa"):
            notes += [f"{name} was turned from {unit} into MPa."] * (to_mpa != 1)
            return scaled * to_mpa
        if options.unit:
            raise DataError(f"--unit: {unit!r} is neither a stress nor a strain")
        if options.scale is not None:
            notes.append(f"Each unit of {name} is {options.scale:g} MPa.")
        elif unit not in (None, "units") or any(word in name.lower() for word in _STRAIN_WORDS):
            raise DataError(
                f"{name} is not in a unit of stress or strain; give its --unit, "
                "or the MPa for each of its units as --scale"
            )
        else:
            notes.append(f"{name} has no unit, and is taken as MPa.")
        return scaled

    def _along_worst_direction(
        self, record: LoadRecord, factors: Floats, history: History
    ) -> Iterator[Floats]:
        """The normal stress along the greatest principal stress, or at any 10° from it."""
        options = self.options
        if options.poisson is None:
            raise DataError("a rosette needs --poisson, or --material")
        elastic = (options.modulus_mpa or 0, options.poisson, options.rosette or "")

        def stresses() -> Iterator[Floats]:
            return (rosette_stress(c * factors, *elastic) for c in record.chunks(self.progress))

        most, least, peak_deg = -np.inf, np.inf, 0.0
        for stress in stresses():
            greater, lesser, angles = principal_stresses(stress)
            sizes = np.maximum(greater, -lesser)
            if sizes.max() > max(most, -least):
                peak_deg = float(angles[sizes.argmax()])
            most, least = max(most, float(greater.max())), min(least, float(lesser.min()))
        trials = [
            (
                float(angle),
                RainflowCounter(repeat=options.repeat, gate=options.gate_mpa),
                History(record.path, self._spectrum(), None),
            )
            for angle in (peak_deg + _DIRECTIONS_DEG + 90) % 180 - 90
        ]
        for stress in stresses():
            for angle, counter, trial in trials:
                trial.add_cycles([counter.feed(normal_stress(stress, angle))])
        for _, counter, trial in trials:
            trial.add_cycles(counter.finish())
        worst = max(trials, key=lambda t: (t[2].spectrum.damage, t[2].spectrum.largest_mpa))[0]
        history.rosette = {"sigma_1_mpa": most, "sigma_2_mpa": least, "direction_deg": worst}
        return (normal_stress(stress, worst) for stress in stresses())
