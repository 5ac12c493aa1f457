"""Analyses of uploaded files. The uploads are deleted, and the latest results are kept."""

import asyncio
import inspect
import json
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Form, Response
from fastapi import Path as InPath
from fastapi.responses import FileResponse
from pydantic import BaseModel
from starlette.datastructures import UploadFile

from api.document import Document
from api.server.analyses import ANALYSES, Analysis
from api.server.errors import BAD_INPUT, Refusal, invalid
from api.server.exporting import zipped
from api.server.routes.exports import INERT, as_file, giving
from api.server.routes.parts import TheBench
from api.server.uploads import saved

router = APIRouter(tags=["Analyses"])

KEPT = 50
Id = Annotated[str, InPath(pattern="^[0-9a-f]{32}$")]


def _analyse(name: str, given: Document, folder: Path) -> bytes:
    """At a desk, which also writes the JSON: that of a long record would stall the server."""
    out = folder / "out"
    out.mkdir(parents=True)

    def without_paths(words: str, spelt: Callable[[str], str] = str) -> str:
        for inner in (*(folder / "in").glob("*"), out):
            words = words.replace(spelt(str(inner / "x"))[:-1], "")
        return words.replace(spelt(str(folder / "in" / "x"))[:-1], "")

    try:
        text = json.dumps(ANALYSES[name].run(given, out), allow_nan=False)
    except BAD_INPUT as error:
        raise invalid(without_paths(str(error))) from None
    text = without_paths(text, lambda path: json.dumps(path)[1:-1])
    (out / "result.json").write_text(text, encoding="utf-8")
    files = sorted(path.relative_to(out).as_posix() for path in out.rglob("*") if path.is_file())
    return f'{{"id": "{folder.name}", "files": {json.dumps(files)}, "result": {text}}}'.encode()


async def _given(form: BaseModel, folder: Path) -> Document:
    given: Document = {}
    for name, value in form:
        if isinstance(value, UploadFile):
            (given[name],) = await saved([value], folder / name)
        elif value and isinstance(value, list) and isinstance(value[0], UploadFile):
            given[name] = await saved(value, folder / name)
        elif value is not None:
            given[name] = value
    return given


def _tidy(folder: Path, failed: bool) -> None:
    shutil.rmtree(folder if failed else folder / "in", ignore_errors=True)
    done = sorted(folder.parent.glob("*/out/result.json"), key=lambda path: path.stat().st_mtime)
    for old in done[:-KEPT]:
        shutil.rmtree(old.parents[1], ignore_errors=True)


def _add_route(name: str, kind: Analysis) -> None:
    async def analyse(bench: TheBench, form: Any) -> Response:
        folder, answer = bench.store.analyses / uuid.uuid4().hex, None
        try:
            given = await _given(form, folder / "in")
            answer = await bench.slow.do(_analyse, name, given, folder)
        finally:
            await asyncio.to_thread(_tidy, folder, answer is None)
        return Response(answer, media_type="application/json")

    analyse.__annotations__["form"] = Annotated[kind.form, Form(media_type="multipart/form-data")]
    description = inspect.cleandoc(kind.form.__doc__ or "")
    router.post(
        f"/analyses/{name}", name=f"analyse_{name}", summary=kind.title, description=description
    )(analyse)


for _name, _kind in ANALYSES.items():
    _add_route(_name, _kind)


@router.get("/analyses/{analysis}", **giving("zip"))
async def all_files(bench: TheBench, analysis: Id) -> Response:
    if not (out := bench.store.analyses / analysis / "out").is_dir():
        raise Refusal(404, "not_found", "There is no such analysis, or no longer.")
    return as_file(await bench.slow.do(zipped, out), "analysis", "zip")


@router.get("/analyses/{analysis}/{file:path}", response_class=FileResponse)
async def one_file(bench: TheBench, analysis: Id, file: str) -> FileResponse:
    """`file` is one of the names in the answer's `files`."""
    if len(file) > 300:
        raise invalid("file: the name is too long")
    path = bench.store.within(bench.store.analyses, analysis, "out", *file.split("/"))
    if not path.is_file():
        raise Refusal(404, "not_found", "The analysis has no such file, or no longer.")
    return FileResponse(path, headers=INERT)
