"""The options of the use cases that hold no path, checked once. Their names are the flags'."""

import re
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from lifecalc import DataError
from lifecalc.files import Hints


def _listed(value: object) -> object:
    """One value is a list of one, and `2,3` is a list of two."""
    values = value if isinstance(value, list | tuple) else [] if value is None else [value]
    return [part for v in values for part in (v.split(",") if isinstance(v, str) else [v])]


def _one_or_more(value: object) -> object:
    return [] if value is None else [value] if isinstance(value, str | int) else value


def _share(value: object) -> object:
    found = isinstance(value, str) and re.fullmatch(r"\s*(\d+\.?\d*)\s*%\s*", value)
    return float(found[1]) / 100 if found else value


def _word(value: object) -> object:
    return re.sub(r"[\s_]+", "-", value.strip().lower()) if isinstance(value, str) else value


Positive = Annotated[float, Field(ge=1e-9, le=1e15)]
NotNegative = Annotated[float, Field(ge=0, le=1e15)]
Factor = Annotated[float, Field(ge=-1e15, le=1e15)]
Word = Annotated[str, BeforeValidator(_word)]
Positives = Annotated[tuple[Positive, ...], BeforeValidator(_listed)]


class FileOptions(BaseModel):
    """For a table that does not explain itself."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    @classmethod
    def checked(cls, given: dict[str, Any]) -> Self:
        """None stands for an option that was not given."""
        try:
            return cls(**{key: value for key, value in given.items() if value is not None})
        except ValidationError as failure:
            error = failure.errors()[0]
            flag = re.sub(r"_(mpa|hz|n|percent|per_mm)$", "", str(error["loc"][0])).replace(
                "_", "-"
            )
            rule = error["msg"].replace("Input should", "must").replace("0.000000001", "1e-9")
            raise DataError(f"--{flag}: {rule}, not {str(error['input'])[:60]!r}") from None

    @property
    def hints(self) -> Hints:
        return Hints(self.sheet, self.decimal, self.encoding)


class RainflowOptions(FileOptions):
    column: str | int | None = None
    repeat: bool = False
    gate: NotNegative = 0
    bins: Annotated[int, Field(ge=1, le=256)] = 32


class DutyOptions(FileOptions):
    """How files become cycles of stress on a curve. `share`, `hours` and `km` go by the file."""

    curve: str | None = None
    survival_percent: Annotated[float, Field(ge=50, le=99.9999)] | None = None
    column: Annotated[tuple[str | int, ...], BeforeValidator(_one_or_more)] = ()
    unit: str | None = None
    scale: Factor | None = None
    rosette: Word | None = None
    modulus_mpa: Annotated[float, Field(ge=1000, le=1_500_000)] | None = None
    poisson: Annotated[float, Field(ge=0, le=0.5)] | None = None
    kt: Annotated[float, Field(ge=1, le=100)] = 1
    mean_stress: Word = "none"
    ultimate_mpa: Positive | None = None
    yield_mpa: Positive | None = None
    repeat: bool = False
    gate_mpa: NotNegative = 0
    share: Annotated[
        tuple[Annotated[NotNegative, BeforeValidator(_share)], ...], BeforeValidator(_listed)
    ] = ()
    hours: Positives = ()
    km: Positives = ()
    rate_hz: Positive | None = None


class DamageOptions(DutyOptions):
    rule: Word = "miner"
    then_amplitude_mpa: Positive | None = None


class ProgrammeOptions(DutyOptions):
    service: str | Positive = "1"
    frequency_hz: Annotated[float, Field(ge=0.01, le=100)] | None = None
    levels: Annotated[int, Field(ge=1, le=64)] = 8
    omit_percent: Annotated[float, Field(ge=0, le=50)] = 1
    max_force_n: Positive | None = None


class MultiaxialOptions(FileOptions):
    criterion: Word = "findley"
    k: Annotated[float, Field(ge=0, le=100)] | None = None
    hull: Word = "rectangle"
    sign: Word = "largest"
    bending_limit_mpa: Positive | None = None
    torsion_limit_mpa: Positive | None = None
    curve: str | None = None
    shear_curve: str | None = None
    cycles: Annotated[float, Field(ge=1, le=1e15)] | None = None
    unit: str | None = None
    scale: Factor = 1
    ratio: Factor | None = None
    steps: Annotated[tuple[Annotated[int, Field(ge=1)], ...], BeforeValidator(_listed)] = ()
    array: str | None = None
    support: str | None = None
    gradient_per_mm: NotNegative | None = None
    length_unit: str = "mm"
