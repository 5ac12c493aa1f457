"""An S-N curve from its name, from a line of settings, or from a file of them."""

import json
import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from lifecalc.errors import DataError
from lifecalc.files.settings import parse_settings, read_settings
from lifecalc.loads.curves import SnCurve, basquin_curve, bs7608_curve, iiw_curve
from lifecalc.loads.marin import estimated_curve, marin_factors
from lifecalc.material import Material

Positive = Annotated[float, Field(ge=1e-3, le=1e15)]
Slope = Annotated[float, Field(ge=0.5, le=200)]

_LINE = {"amplitude_mpa", "range_mpa", "cycles", "slope", "b", "knee_cycles"}
_MARIN = {"surface", "diameter_mm", "loading", "temperature_c", "reliability_percent", "other"}
_ESTIMATE = {"ultimate_mpa", "endurance_mpa", "f", *_MARIN}


class CurveSettings(BaseModel):
    """A line through one point, or an estimate from the ultimate strength."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    amplitude_mpa: Positive | None = None
    range_mpa: Positive | None = None
    cycles: Positive | None = None
    slope: Slope | None = None
    b: Annotated[float, Field(ge=-2, le=-0.005)] | None = None
    knee_cycles: Positive | None = None
    slope_after_knee: Slope | None = None
    ultimate_mpa: Positive | None = None
    endurance_mpa: Positive | None = None
    f: Annotated[float, Field(gt=0, le=1)] | None = None
    surface: str | None = None
    diameter_mm: float | None = None
    loading: str | None = None
    temperature_c: float | None = None
    reliability_percent: float | None = None
    other: float | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given = self.model_fields_set
        if given & _LINE and given & _ESTIMATE:
            raise ValueError(
                f"{min(given & _LINE)} is for a line, and {min(given & _ESTIMATE)} for an estimate"
            )
        if "ultimate_mpa" in given:
            return self
        if len(given & {"amplitude_mpa", "range_mpa"}) != 1:
            raise ValueError("give one of amplitude_mpa, range_mpa and ultimate_mpa")
        if len(given & {"slope", "b"}) != 1 or (self.slope and not self.cycles):
            raise ValueError("give slope with the cycles at that stress, or else Basquin's b")
        return self

    def curve(self) -> SnCurve:
        if self.ultimate_mpa:
            told = self.model_dump(include=_MARIN, exclude_none=True)
            told = {key: v.lower() if isinstance(v, str) else v for key, v in told.items()}
            factors = marin_factors(self.ultimate_mpa, **told) if told else None
            estimate = estimated_curve(
                self.ultimate_mpa, endurance_mpa=self.endurance_mpa, f=self.f, factors=factors
            )
            return replace(estimate, slope_after_knee=self.slope_after_knee)
        stress_mpa, cycles = self.amplitude_mpa or self.range_mpa or 0, self.cycles or 1
        return SnCurve(
            name=f"{stress_mpa:g} MPa at N = {cycles:,.10g}",
            takes="range" if self.range_mpa else "amplitude",
            stress_mpa=stress_mpa,
            cycles=cycles,
            slope=self.slope or -1 / (self.b or -1),
            knee_cycles=self.knee_cycles,
            slope_after_knee=self.slope_after_knee,
        )


def named_curve(text: str, material: Material | None = None) -> SnCurve:
    """`FAT40`, `BS7608-F2`, `BS7608-F2-mean`, `material`, or settings such as
    `range_mpa=90,cycles=2e6,slope=3`. It reads no file.
    """
    name = re.sub(r"[\s_:-]|class", "", text[:200].lower())
    if found := re.fullmatch(r"(?:iiw)?fat(\d{1,4}(?:\.\d+)?)", name):
        return iiw_curve(float(found[1]))
    if found := re.fullmatch(r"bs7608(\w\d?)(mean|design)?", name):
        return bs7608_curve(found[1], deviations=0 if found[2] == "mean" else 2)
    if name == "material":
        if material is None:
            raise DataError("curve: name the material whose curve is meant")
        return _material_curve(material)
    if "=" not in text:
        raise DataError(
            f"curve: {text[:80]!r} is not known. Give an IIW class (FAT40), a BS 7608 class "
            "(BS7608-F2), a line (amplitude_mpa=3207,b=-0.201 or range_mpa=90,cycles=2e6,slope=3), "
            "an estimate (ultimate_mpa=560,surface=machined), material, or a file"
        )
    lines = []
    for setting in filter(str.strip, re.split(r"[,;]", text[:2000])):
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise DataError(f"curve: {setting!r} is not key=value; write numbers as 1234.5")
        lines.append(f"{json.dumps(key)} = {_toml(value)}")
    return parse_settings("\n".join(lines), CurveSettings, "curve").curve()


def read_curve(path: Path) -> SnCurve:
    """A TOML file of `CurveSettings`."""
    settings = read_settings(path, CurveSettings)
    try:
        return settings.values.curve()
    except DataError as error:
        raise DataError(f"{path}: {error}") from None


def _toml(value: str) -> str:
    try:
        return repr(float(value))
    except ValueError:
        return json.dumps(value)


def _material_curve(material: Material) -> SnCurve:
    """The elastic line σf′·(2N)^b, which ends at the fatigue limit if the card has one."""
    line = basquin_curve(amplitude_mpa=material.sigma_f_mpa * 2**material.b, b=material.b)
    knee = float(line.life(amplitude_mpa=material.fatigue_limit_mpa or 0))
    return replace(
        line,
        name=f"{material.name}, polished",
        knee_cycles=knee if knee < math.inf else None,
        least_cycles=1e4,
        ultimate_mpa=material.ultimate_mpa,
    )
