"""The web application: the routes, the console's files and the offline docs."""

import asyncio
import mimetypes
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from importlib import resources
from importlib.metadata import version
from typing import Any

from fastapi import APIRouter, FastAPI, Security
from fastapi.responses import FileResponse
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles

from api.server.bench import Bench
from api.server.errors import ErrorBody, answer_errors
from api.server.gate import API, Gate
from api.server.routes import analyses, events, exports, plans, review, runs, station
from api.server.tokens import Tokens

_CONSOLE = resources.files("api") / "console"
_ERRORS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": ErrorBody, "description": "Refused, with the reason."}
}
# Swagger UI styles its elements in place.
_DOCS_POLICY = "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'"


def make_app(bench: Bench, tokens: Tokens | None) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(32))
        yield

    app = FastAPI(
        title="Beachmark",
        summary="Operate a bending-torsion fatigue rig. These calls move a hydraulic actuator.",
        version=version("beachmark"),
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.bench, app.state.tokens = bench, tokens
    bearer = [] if tokens is None else [Security(HTTPBearer(auto_error=False))]
    api = APIRouter(prefix=API, responses=_ERRORS, dependencies=bearer)
    for module in (station, plans, runs, events, review, exports, analyses):
        api.include_router(module.router)
    app.include_router(api)

    @app.get("/", include_in_schema=False)
    async def console() -> FileResponse:
        return FileResponse(str(_CONSOLE / "index.html"))

    @app.get("/docs", include_in_schema=False)
    async def docs() -> FileResponse:
        headers = {"Content-Security-Policy": _DOCS_POLICY}
        return FileResponse(str(_CONSOLE / "docs.html"), headers=headers)

    # Windows takes these from its registry, where other programs leave wrong ones.
    for kind, suffix in (("text/javascript", ".js"), ("text/css", ".css"), ("text/html", ".html")):
        mimetypes.add_type(kind, suffix)
    app.mount("/console", StaticFiles(directory=str(_CONSOLE)))
    app.mount("/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    answer_errors(app, bench.store.root)
    app.add_middleware(Gate, settings=bench.settings, tokens=tokens)
    return app
