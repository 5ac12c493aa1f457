"""Commands that predict, before any test."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import api
from api.cli.output import AsJson, plain_errors, show


def _option(metavar: str, words: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=words)


Card = Annotated[str | None, _option("M", "A built-in material, or a material file.")]
Radius = Annotated[float | None, _option("R", "The notch's or hole's radius in mm; else 1.5.")]
Depth = Annotated[float | None, _option("P", "The notch's depth in mm; else 3.")]
Shape = Annotated[str | None, _option("NAME", "lateral (the default), groove, hole or plain.")]
Ultimate = Annotated[float | None, _option("MPA", "The tensile strength.")]
Form = Annotated[str | None, _option("html|pdf|xlsx", "The report's format.", "--format")]
Saved = Annotated[
    Path | None, _option("FILE|DIR", "A .toml file, or a folder for it and a report.")
]
ModelFactors = Annotated[
    bool, typer.Option("--model-factors", help="Use the notch model even where factors are given.")
]


@contextmanager
def _working() -> Iterator[None]:
    """A new geometry takes some seconds."""
    from rich.console import Console

    console = Console(stderr=True)
    with plain_errors():
        if console.is_terminal:
            with console.status("Working; a new geometry needs a finite-element solution."):
                yield
        else:
            yield


def predict(
    source: Annotated[
        Path, typer.Argument(metavar="TABLE|PLAN", help="A table of specimens, or a plan (.toml).")
    ],
    material: Card = None,
    radius: Radius = None,
    depth: Depth = None,
    shape: Shape = None,
    stress_table: Annotated[
        Path | None, _option("FILE", "Stress against depth, from your own FE program.")
    ] = None,
    nominal: Annotated[float | None, _option("MPA", "The stress table's nominal stress.")] = None,
    model_factors: ModelFactors = False,
    calibration: Annotated[Path | None, _option("FILE", "From `calibrate-life`.")] = None,
    as_json: AsJson = False,
) -> None:
    """Predict initiation lives, and compare them with the measured ones."""
    from api.cli.tables import show_predictions

    with _working():
        document = api.predict(
            source,
            material,
            radius=radius,
            depth=depth,
            shape=shape,
            stress_table=stress_table,
            nominal=nominal,
            model_factors=model_factors,
            calibration=calibration,
        )
    show(document, as_json, show_predictions)


def notch(
    diameter: Annotated[float, _option("D", "The bar's diameter in mm.")],
    theta: Annotated[float, _option("T", "From the bending plane to the notch, 0 to 90°.")],
    bending_to_torsion: Annotated[
        float, _option("X", "Moment over torque: 0 for pure torsion, inf for pure bending.")
    ],
    radius: Radius = None,
    depth: Depth = None,
    shape: Shape = None,
    material: Card = None,
    load_ratio: Annotated[float, _option("R", "For the critical distance.")] = 0,
    out: Annotated[Path | None, _option("DIR", "For a picture, a VTU file and a report.")] = None,
    form: Form = None,
    as_json: AsJson = False,
) -> None:
    """Find the stress factors, and the crack's site and angle, by finite elements."""
    from api.cli.prediction_tables import show_notch
    from api.forecast import notch as work

    with _working():
        document = work.notch(
            diameter,
            theta,
            bending_to_torsion,
            radius=radius,
            depth=depth,
            shape=shape,
            material=material,
            load_ratio=load_ratio,
            out=out,
            form=form,
        )
    show(document, as_json, show_notch)


def kf(
    kt: Annotated[float, _option("K", "The elastic stress concentration factor.")],
    radius: Annotated[float, _option("R", "The notch's radius in mm.")],
    material: Card = None,
    ultimate: Ultimate = None,
    peterson_length: Annotated[float | None, _option("MM", "Else estimated, for steel.")] = None,
    neuber_length: Annotated[float | None, _option("MM", "Else estimated, for steel.")] = None,
    as_json: AsJson = False,
) -> None:
    """Turn Kt into the fatigue notch factor Kf, by Peterson and by Neuber."""
    from api.cli.prediction_tables import show_kf
    from api.forecast import notch as work

    with plain_errors():
        document = work.kf(
            kt,
            radius,
            material=material,
            ultimate=ultimate,
            peterson_length=peterson_length,
            neuber_length=neuber_length,
        )
    show(document, as_json, show_kf)


def material(
    table: Annotated[Path | None, typer.Argument(help="Strain-controlled tests to fit.")] = None,
    ultimate: Ultimate = None,
    family: Annotated[
        str | None, _option("NAME", "For an estimate: steel (the default), aluminium or titanium.")
    ] = None,
    name: Annotated[str | None, _option("TEXT", "The card's name.")] = None,
    modulus: Annotated[float | None, _option("MPA", "Else the mean of the table's.")] = None,
    poisson: Annotated[float | None, _option("NU", "Poisson's ratio.")] = None,
    yield_strength: Annotated[
        float | None, _option("MPA", "The yield strength.", "--yield")
    ] = None,
    critical_distance: Annotated[float | None, _option("MM", "For Ni and TCD.")] = None,
    least_plastic_strain: Annotated[
        float, _option("X", "A test with less counts only for the elastic line.")
    ] = 0.0005,
    out: Saved = None,
    form: Form = None,
    as_json: AsJson = False,
) -> None:
    """Fit a material card to strain-controlled tests, or estimate one from tensile strength."""
    from api.cli.prediction_tables import show_material
    from api.forecast import material_cards

    with plain_errors():
        document = material_cards.material(
            table,
            ultimate=ultimate,
            family=family,
            name=name,
            modulus=modulus,
            poisson=poisson,
            yield_strength=yield_strength,
            critical_distance=critical_distance,
            least_plastic_strain=least_plastic_strain,
            out=out,
            form=form,
        )
    show(document, as_json, show_material)


def calibrate_life(
    sources: Annotated[
        list[Path], typer.Argument(metavar="TABLE|DIR...", help="Tables of tests, or run folders.")
    ],
    kind: Annotated[
        str, _option("line|distance", "Life against local stress, or the critical distance.")
    ] = "line",
    method: Annotated[
        str, _option("NAME", "For a distance: tcd, tcd_esed, tcd_neuber.")
    ] = "tcd_neuber",
    model: Annotated[str, _option("cm|swt", "For a distance.")] = "cm",
    material: Card = None,
    radius: Radius = None,
    depth: Depth = None,
    shape: Shape = None,
    model_factors: ModelFactors = False,
    include_marked: Annotated[
        bool, typer.Option("--include-marked", help="Take in runs with beach marks.")
    ] = False,
    include_simulated: Annotated[
        bool, typer.Option("--include-simulated", help="Take in runs on the virtual rig.")
    ] = False,
    out: Saved = None,
    form: Form = None,
    as_json: AsJson = False,
) -> None:
    """Calibrate the prediction on finished tests, and score it by leaving one out."""
    from api.cli.prediction_tables import show_calibration
    from api.forecast import life_calibration

    with _working():
        document = life_calibration.calibrate_life(
            sources,
            kind=kind,
            method=method,
            model=model,
            material=material,
            radius=radius,
            depth=depth,
            shape=shape,
            model_factors=model_factors,
            include_marked=include_marked,
            include_simulated=include_simulated,
            out=out,
            form=form,
        )
    show(document, as_json, show_calibration)


COMMANDS: tuple[Callable[..., None], ...] = (predict, notch, calibrate_life, material, kf)
