"""Reports, and the tables and figures in them."""

from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import APIRouter, Query, Response

from api.server.exporting import report_bytes
from api.server.routes.parts import Name, Run, TheBench

router = APIRouter(tags=["Reports"])

MAX_CAMPAIGN = 500
# A report is shown, but can run nothing and reach nothing.
INERT = {
    "Content-Security-Policy": "sandbox; default-src 'none'; img-src data:; font-src data:; "
    "style-src 'unsafe-inline'; frame-ancestors 'self'",
    "X-Frame-Options": "SAMEORIGIN",
}
_MEDIA = {
    "html": "text/html",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def giving(*forms: str) -> dict[str, Any]:
    """A route's options, for one that answers with a file."""
    content: dict[str, object] = {_MEDIA[form]: {} for form in forms}
    return {"response_class": Response, "responses": {200: {"content": content}}}


def as_file(data: bytes, stem: str, form: str) -> Response:
    way = "inline" if form == "html" else "attachment"
    named = {"Content-Disposition": f"{way}; filename*=UTF-8''{quote(stem, safe='')}.{form}"}
    return Response(data, 200, INERT | named, _MEDIA[form])


@router.get("/runs/{run}/report", **giving("html", "pdf", "xlsx"))
async def report(
    bench: TheBench, run: Run, format: Literal["html", "pdf", "xlsx"] = "html"
) -> Response:
    """Made anew from the journal, so it shows a running test so far, and every correction."""
    data = await bench.slow.do(report_bytes, [run.folder.path], format)
    return as_file(data, run.folder.path.name, format)


@router.get("/runs/{run}/export", **giving("zip"))
async def export(bench: TheBench, run: Run) -> Response:
    """The report with every table as CSV and JSON, and every figure as SVG."""
    data = await bench.slow.do(report_bytes, [run.folder.path], "zip")
    return as_file(data, run.folder.path.name, "zip")


@router.get("/campaign", **giving(*_MEDIA))
async def campaign(
    bench: TheBench,
    run: Annotated[list[Name], Query(min_length=2, max_length=MAX_CAMPAIGN)],
    format: Literal["html", "pdf", "xlsx", "zip"] = "html",
    include_marked: bool = False,
    include_simulated: bool = False,
) -> Response:
    """One report over several runs. Marked specimens, and simulated runs among real ones, count
    in its statistics only if asked for.
    """
    folders = [bench.store.run(name) for name in run]
    data = await bench.slow.do(report_bytes, folders, format, include_marked, include_simulated)
    return as_file(data, "campaign", format)
