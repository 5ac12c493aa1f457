"""The analyses that REST offers: what each takes, and the use case that it calls."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from fastapi import UploadFile
from pydantic import Field

import api
from api.cli import analyse, predictions, service_loads
from api.cli.growth import growth
from api.cli.output import numbers
from api.document import Document
from api.server.forms import Form, form_of
from api.server.plan_files import require_self_contained


@dataclass(frozen=True)
class Analysis:
    """`run` gets the fields that were given, each file as its path, and a folder to write to."""

    title: str
    form: type[Form]
    run: Callable[[Document, Path], Document]


class MeasureForm(Form):
    """Measure the crack in pictures, a TIFF stack or a video."""

    frames: list[UploadFile] = Field(title="Frames")
    mm_per_px: Annotated[float, Field(title="Scale, mm a pixel", gt=0, le=1000)]
    cycles: UploadFile | None = Field(
        None, title="Table of file and cycles", description="Else the names give the cycles."
    )
    roi: str | None = Field(None, title="Region", description="X0,Y0,X1,Y1 in pixels.")
    root: str | None = Field(None, title="Root", description="X,Y, for a crack with one tip.")
    first_frame: Literal["auto", "clean", "cracked"] = Field("auto", title="First frame")


def _measure(given: Document, out: Path) -> Document:
    frames, roi = given.pop("frames"), numbers("roi", given.pop("roi", None), "X0,Y0,X1,Y1")
    return api.measure(
        frames[0] if len(frames) == 1 else frames[0].parent,
        roi=roi and tuple(round(value) for value in roi),
        root=numbers("root", given.pop("root", None), "X,Y"),
        out=out,
        **given,
    )


def _campaign(given: Document, out: Path) -> Document:
    return api.report(*given.pop("folder", ()), out=out, **given)


def _call(name: str, given: Document, out: Path) -> Document:
    for key in ("source", "files", "plan"):
        for path in given[key] if isinstance(given.get(key), list) else [given.get(key)]:
            if path and (key == "plan" or path.suffix.lower() == ".toml"):
                require_self_contained(path)
    document: Document = getattr(api, name)(**given, **({} if name == "predict" else {"out": out}))
    return document


def _like(title: str, command: Callable[..., None]) -> Analysis:
    return Analysis(title, form_of(command), partial(_call, command.__name__))


ANALYSES = {
    "measure": Analysis("Frames", MeasureForm, _measure),
    "growth": _like("Crack growth", growth),
    "sn": _like("S-N", analyse.sn),
    "campaign": Analysis("Campaign", form_of(analyse.report), _campaign),
    "predict": _like("Predict", predictions.predict),
    "notch": _like("Notch", predictions.notch),
    "rainflow": _like("Rainflow", service_loads.rainflow),
    "damage": _like("Damage", service_loads.damage),
    "programme": _like("Programme", service_loads.programme),
    "multiaxial": _like("Multiaxial", service_loads.multiaxial),
}
