"""What each analysis takes, and the use case that it calls. The console's forms come from here."""

from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

from fastapi import UploadFile
from pydantic import BaseModel, ConfigDict, Field

import api
from api.cli.output import numbers
from api.document import Document


def positive(title: str, description: str | None = None) -> Any:
    return Field(None, title=title, description=description, gt=0, le=1e12)


def text(title: str, description: str | None = None) -> Any:
    return Field(None, title=title, description=description, max_length=200)


class Analysis(BaseModel):
    """`run` gets the fields that were given, each file as its path. It runs at a desk."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)
    title: ClassVar[str]

    @staticmethod
    def run(given: Document, out: Path) -> Document:
        raise NotImplementedError


class Measure(Analysis):
    """Crack lengths from pictures, a TIFF stack or a video."""

    title = "Frames"
    frames: list[UploadFile] = Field(title="Frames")
    mm_per_px: Annotated[float, Field(title="Scale, mm a pixel", gt=0, le=1000)]
    cycles: UploadFile | None = Field(
        None, title="Table of file and cycles", description="Else the names give the cycles."
    )
    roi: str | None = text("Region", "X0,Y0,X1,Y1 in pixels.")
    root: str | None = text("Root of a one-tipped crack", "X,Y in pixels.")
    first_frame: Literal["auto", "clean", "cracked"] = Field("auto", title="First frame")

    @staticmethod
    def run(given: Document, out: Path) -> Document:
        frames, roi = given.pop("frames"), numbers("roi", given.pop("roi", None), "X0,Y0,X1,Y1")
        return api.measure(
            frames[0] if len(frames) == 1 else frames[0].parent,
            roi=roi and tuple(round(value) for value in roi),
            root=numbers("root", given.pop("root", None), "X,Y"),
            out=out,
            **given,
        )


ANALYSES: dict[str, type[Analysis]] = {"measure": Measure}
