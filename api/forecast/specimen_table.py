"""A table of specimens, each with its stress factors."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from api.document import Document
from api.forecast.basis import Given, Site, factors_document
from api.forecast.own_files import Profile
from lifecalc import DataError, Material
from lifecalc.files.table import Column, Row, read_table
from lifecalc.notch import Bar, NoModelError, NotchModel, notch_model

MAX_GEOMETRIES = 50
_Rule = tuple[Callable[[float], bool], str]
_POSITIVE: _Rule = (lambda value: 0 < value < 1e15, "above 0")
_SIZE: _Rule = (lambda value: 0 <= value < 1e15, "0 or more")
_FACTOR: _Rule = (lambda value: 0.05 <= value <= 50, "0.05 to 50")
_COLUMNS: dict[Column, _Rule] = {
    Column("diameter_mm"): _POSITIVE,
    Column("theta_deg"): (lambda value: 0 <= value <= 90, "0 to 90"),
    Column("bending_to_torsion"): (lambda value: value == 0 or value >= 1e-6, "0 or more"),
    Column("amplitude_mpa"): (lambda value: 0 < value <= 20_000, "above 0, up to 20,000 MPa"),
    Column("mean_mpa"): (lambda value: abs(value) <= 20_000, "within ±20,000 MPa"),
    Column("radius_mm", required=False, spellings=("notch radius",)): _SIZE,
    Column("depth_mm", required=False, spellings=("notch depth",)): _SIZE,
    Column("k_surface", required=False): _FACTOR,
    Column("k_line", required=False): _FACTOR,
    Column("aspect_ratio", required=False): (lambda value: 0 < value <= 2, "above 0, up to 2"),
    Column("n_initiation", "count", required=False): _POSITIVE,
}


@dataclass(frozen=True)
class NotchOptions:
    """The notch of rows that give none. With `model_only`, no row's factors count."""

    radius_mm: float | None = None
    depth_mm: float | None = None
    shape: str | None = None
    profile: Profile | None = None
    model_only: bool = False

    def bar(self, diameter_mm: float, row: Row | None = None) -> Bar:
        own: Document = row.numbers | row.texts if row else {}
        names = "radius_mm", "depth_mm", "shape"
        known: dict[str, Any] = {name: own.get(name, getattr(self, name)) for name in names}
        known["shape"] = known["shape"] and known["shape"].strip().lower()
        return Bar(diameter_mm, **{name: each for name, each in known.items() if each is not None})


@dataclass(frozen=True)
class Specimen:
    """`missing` says why there is no `site`, and `basis` has the `factors`."""

    name: str
    amplitude_mpa: float
    mean_mpa: float
    n_initiation: float | None
    given: Given
    site: Site | None
    missing: str
    basis: Document

    @property
    def mirrored(self) -> bool:
        """Whether its mean is negative, and pulls a mirror image of the model's site."""
        from_model = (self.basis["factors"] or {}).get("source") == "model"
        return bool(self.mean_mpa < 0 and from_model and self.site and self.site.reversible)

    @property
    def load_mpa(self) -> tuple[float, float]:
        return self.amplitude_mpa, -self.mean_mpa if self.mirrored else self.mean_mpa


def read_specimens(
    path: Path, material: Material, options: NotchOptions, solve_all: bool = False
) -> tuple[list[Specimen], list[str]]:
    """With notes on the reading. Unless `solve_all`, only a row without factors is solved."""
    table = read_table(
        path, (Column("specimen", "text"), Column("shape", "text", False), *_COLUMNS)
    )
    plans = []
    for row in table.rows:
        _check_row(path, row)
        own: dict[str, float] = {
            k: row.numbers[k] for k in ("k_surface", "k_line") if k in row.numbers
        }
        given = Given("table", {} if options.model_only else own, options.profile)
        needed = not given.profile and (solve_all or len(given.factors) < 2)
        try:
            bar: Bar | str = options.bar(row.numbers["diameter_mm"], row)
        except DataError as error:
            if needed and not given.factors:
                raise DataError(f"{path}: row {row.line}: {error}") from None
            bar = str(error)
        loading = bar, row.numbers["theta_deg"], row.numbers["bending_to_torsion"]
        plans.append((row, given, loading, needed))
    if options.profile and len({loading for _, _, loading, _ in plans}) > 1:
        raise DataError(f"{path}: its rows differ in bar or loading, and a stress table fits one")
    solved = {loading[0] for _, _, loading, needed in plans if needed}
    if len(solved) > MAX_GEOMETRIES:
        raise DataError(f"{path}: more than the limit of {MAX_GEOMETRIES} geometries to model")

    @cache
    def model_of(bar: Bar | str) -> NotchModel | str:
        try:
            wanted = bar in solved
            return bar if isinstance(bar, str) else notch_model(bar, material.poisson, solve=wanted)
        except NoModelError as error:
            return str(error)

    @cache
    def site_of(bar: Bar | str, theta_deg: float, ratio: float) -> tuple[Site | None, str]:
        model = model_of(bar)
        return (None, model) if isinstance(model, str) else (Site.of(model, theta_deg, ratio), "")

    specimens = [_specimen(row, given, *site_of(*at), material) for row, given, at, _ in plans]
    return specimens, [*table.notes, *_assumed(table.rows, options)]


def _specimen(
    row: Row, given: Given, site: Site | None, missing: str, material: Material
) -> Specimen:
    amplitude, mean = row.numbers["amplitude_mpa"], row.numbers["mean_mpa"]
    pulling = abs(mean) if site and site.reversible else mean
    ratio = (pulling - amplitude) / (pulling + amplitude) if pulling > 0 else 0
    basis = factors_document(given, site, missing, material, ratio)
    life = row.numbers.get("n_initiation")
    return Specimen(row.texts["specimen"], amplitude, mean, life, given, site, missing, basis)


def _assumed(rows: tuple[Row, ...], options: NotchOptions) -> list[str]:
    notes = []
    for name, words in (("radius_mm", "in radius"), ("depth_mm", "deep")):
        if getattr(options, name) is None and any(name not in row.numbers for row in rows):
            notes.append(f"{getattr(Bar, name):g} mm {words}")
    notes = [f"Where it is not given, the notch is taken as {' and '.join(notes)}."] * bool(notes)
    if any(row.numbers["bending_to_torsion"] == 0 for row in rows):
        notes.append("In pure torsion the table's stresses are taken as nominal shear stresses.")
    return notes


def _check_row(path: Path, row: Row) -> None:
    for column, (allowed, rule) in _COLUMNS.items():
        if column.name in row.numbers and not allowed(value := row.numbers[column.name]):
            raise DataError(f"{path}: row {row.line}, {column.name}: must be {rule}, not {value:g}")
    if row.numbers.get("k_line", 0) > row.numbers.get("k_surface", math.inf):
        raise DataError(f"{path}: row {row.line}: k_line is above k_surface; are they swapped?")
