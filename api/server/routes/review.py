"""A run's results and frames, and what people add to them: notes, corrections and fronts."""

import tempfile
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Response, UploadFile
from fastapi import Path as InPath
from fastapi.responses import FileResponse
from pydantic import Field, StringConstraints

from api.correcting import Action, journal_correction
from api.document import Document
from api.fracture import MAX_FRONTS, fronts_from
from api.server import reviewing
from api.server.errors import Refusal
from api.server.routes.parts import (
    Body,
    Key,
    Name,
    NameInPath,
    Pixel,
    Points,
    Run,
    Sender,
    TheBench,
)
from api.server.uploads import saved

router = APIRouter(tags=["Review"])

Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
Reading = Annotated[int, InPath(ge=0, le=10**9, description="Its place in the curve, from 0.")]
_PREDICTION = ("predict", "factors", "n_initiation", "initiation")


class Note(Body):
    text: Words


class Correction(Body):
    reading: int = Field(ge=0, le=10**9, description="Its place in the curve, from 0.")
    action: Action
    why: Words
    tips_px: tuple[tuple[Pixel, Pixel], tuple[Pixel, Pixel]] | None = None
    length_mm: float | None = None


class Fronts(Body):
    photo: Name
    mm_per_px: float = Field(gt=0, le=10)
    surface_px: Points = Field(min_length=2, max_length=100)
    fronts_px: list[Annotated[Points, Field(min_length=3, max_length=100)]] = Field(
        min_length=1, max_length=MAX_FRONTS
    )


@router.get("/runs/{run}/results")
async def results(bench: TheBench, run: Run) -> Document:
    """What `beachmark run --json` prints, so far."""
    return await bench.results(run)


@router.get("/runs/{run}/curve")
async def curve(bench: TheBench, run: Run) -> Document:
    found = await bench.results(run)
    return {key: found[key] for key in ("curve", "beachmarks", "lives")}


@router.get("/runs/{run}/predictions")
async def predictions(bench: TheBench, run: Run) -> Document:
    found = await bench.results(run)
    return {key: value for key, value in found.items() if key.startswith(_PREDICTION)}


@router.get("/runs/{run}/frames/{reading}")
async def frame(bench: TheBench, run: Run, reading: Reading) -> Document:
    """The frame's size and scale, and the crack's path in its pixels."""
    return await bench.quick.do(
        reviewing.frame_details, run.folder.path, await run.version(), reading
    )


@router.get(
    "/runs/{run}/frames/{reading}/picture",
    response_class=Response,
    responses={200: {"content": {"image/jpeg": {}, "image/png": {}}}},
)
async def frame_picture(
    bench: TheBench,
    run: Run,
    reading: Reading,
    overlay: bool = True,
    format: Literal["jpeg", "png"] = "jpeg",
) -> Response:
    picture = await bench.quick.do(
        reviewing.frame_picture, run.folder.path, await run.version(), reading, overlay, format
    )
    return Response(picture, media_type=f"image/{format}")


@router.post("/runs/{run}/notes", status_code=201)
async def add_note(bench: TheBench, run: Run, by: Sender, body: Note, key: Key = None) -> Document:
    async with run.writing:
        if key not in (await run.standing(fresh=True)).keys:
            await bench.journal(run.folder.path, "note", by=by, text=body.text, key=key)
            bench.renew_report(run.folder.path)
    return {"by": by, "text": body.text}


@router.get("/runs/{run}/notes")
async def list_notes(bench: TheBench, run: Run) -> Document:
    return {"notes": await bench.quick.do(reviewing.notes_of, run.folder.path)}


@router.post("/runs/{run}/corrections", status_code=201)
async def correct_reading(bench: TheBench, run: Run, by: Sender, body: Correction) -> Document:
    """`move` takes `tips_px`, in the frame's pixels, or `length_mm`. Returns the curve's point."""
    point = await bench.quick.do(journal_correction, run.folder.path, by=by, **body.model_dump())
    bench.renew_report(run.folder.path)
    await run.standing(fresh=True)
    return point


@router.post("/runs/{run}/photos", status_code=201)
async def add_fracture_photo(bench: TheBench, run: Run, file: UploadFile) -> Document:
    with tempfile.TemporaryDirectory(prefix=".", dir=bench.store.analyses) as scratch:
        (upload,) = await saved([file], Path(scratch))
        return await bench.quick.do(reviewing.keep_photo, upload, run.folder.path)


@router.get(
    "/runs/{run}/photos/{photo}",
    response_class=FileResponse,
    responses={200: {"content": {"image/png": {}}}},
)
async def fracture_photo(bench: TheBench, run: Run, photo: NameInPath) -> FileResponse:
    return FileResponse(_photo(bench, run, photo), media_type="image/png")


@router.post("/runs/{run}/fronts", status_code=201)
async def fit_fronts(bench: TheBench, run: Run, by: Sender, body: Fronts) -> Document:
    """Fit the beach marks on a photograph. The smallest one's a/b then decides Ni."""
    if not (status := await bench.status(run)).ended:
        raise Refusal(409, "wrong_state", "The test has not ended.", status.allowed)
    clicked = {str(number): points for number, points in enumerate(body.fronts_px, start=1)}
    photo, folder = _photo(bench, run, body.photo), run.folder.path
    clicked["surface"] = body.surface_px
    found = await bench.slow.do(
        fronts_from, photo, clicked, body.mm_per_px, "points", folder, None, by
    )
    await run.standing(fresh=True)
    return found


def _photo(bench: TheBench, run: Run, name: str) -> Path:
    if not (path := bench.store.within(run.folder.path, "fracture", name)).is_file():
        raise Refusal(404, "not_found", f"The run has no photograph named {name}.")
    return path
