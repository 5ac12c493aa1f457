"""Material cards: the built-in ones and the user's own files."""

import difflib
from pathlib import Path
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from lifecalc.errors import DataError
from lifecalc.files.settings import read_settings

# The bounds are wide for any metal, and catch GPa or Pa typed for MPa and a lost minus sign.
Strength = Annotated[float, Field(ge=5, le=20_000)]


class Material(BaseModel):
    """Static and strain-life constants. The threshold is that at R = 0.

    `estimate` says how a card that does not rest on fatigue tests was made.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    name: str = Field(min_length=1, max_length=200)
    e_mpa: float = Field(ge=1_000, le=1_500_000)
    poisson: float = Field(gt=0, lt=0.5)
    yield_mpa: Strength
    ultimate_mpa: Strength
    sigma_f_mpa: Strength
    b: float = Field(ge=-1, le=-0.001)
    epsilon_f: float = Field(gt=0, le=100)
    c: float = Field(ge=-3, le=-0.01)
    k_prime_mpa: Strength
    n_prime: float = Field(ge=0.001, lt=1)
    fatigue_limit_mpa: Strength | None = None
    threshold_mpa_sqrt_m: float | None = Field(default=None, gt=0, le=50)
    threshold_r_exponent: float = Field(default=0, ge=0, le=2)
    critical_distance_mm: float | None = Field(default=None, gt=0, le=20)
    estimate: str | None = Field(default=None, min_length=1, max_length=500)

    @model_validator(mode="after")
    def _strengths_in_order(self) -> Self:
        if self.yield_mpa > self.ultimate_mpa:
            raise ValueError("yield_mpa is above ultimate_mpa")
        if (self.fatigue_limit_mpa or 0) >= self.ultimate_mpa:
            raise ValueError("fatigue_limit_mpa must be below ultimate_mpa")
        return self


DEFAULT_MATERIAL = "34CrNiMo6"

_BUILT_IN = (
    # Branco et al. (2012), as used by Vieira (2017).
    Material(
        name="34CrNiMo6",
        e_mpa=209_800,
        poisson=0.296,
        yield_mpa=967,
        ultimate_mpa=1035,
        sigma_f_mpa=1183.7,
        b=-0.0545,
        epsilon_f=0.4697,
        c=-0.6059,
        k_prime_mpa=1361.6,
        n_prime=0.1041,
        fatigue_limit_mpa=536,
        threshold_mpa_sqrt_m=7.12,
        threshold_r_exponent=0.87,
    ),
)


def load_material(
    name_or_path: str | Path = DEFAULT_MATERIAL, folder: Path | None = None
) -> Material:
    """A built-in card by name, or a material file. A relative path starts from `folder`."""
    return material_with_notes(name_or_path, folder)[0]


def material_with_notes(
    name_or_path: str | Path, folder: Path | None = None
) -> tuple[Material, tuple[str, ...]]:
    """The card, and what had to be assumed to read its file."""
    wanted = str(name_or_path)
    cards = {card.name.casefold(): card for card in _BUILT_IN}
    if card := cards.get(wanted.replace(" ", "").casefold()):
        return card, ()
    path = (folder or Path()) / wanted
    if path.suffix.casefold() == ".toml" or _is_file(path):
        settings = read_settings(path, Material)
        return settings.values, settings.notes
    nearest = difflib.get_close_matches(wanted.casefold(), cards, n=1, cutoff=0)[0]
    raise DataError(
        f"{wanted!r} is neither a built-in material nor a file; "
        f"the nearest built-in one is {cards[nearest].name}"
    )


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # A name too long for the file system.
        return False
