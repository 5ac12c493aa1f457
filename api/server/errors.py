"""The one shape of every error."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.responses import Response

from lifecalc import DataError
from rig import SetupError
from vision import FrameError, UnusableFrameError

BAD_INPUT = (DataError, SetupError, FrameError, UnusableFrameError)


class Problem(BaseModel):
    code: str = Field(description="Stays the same from release to release.")
    message: str
    allowed: list[str] | None = Field(None, description="With `wrong_state`: what may be done now.")


class ErrorBody(BaseModel):
    error: Problem


class Refusal(Exception):  # noqa: N818
    def __init__(
        self, status: int, code: str, message: str, allowed: list[str] | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.allowed = status, code, allowed

    def response(self, headers: Mapping[str, str] | None = None) -> Response:
        message = str(self).encode(errors="replace").decode()
        body = ErrorBody(error=Problem(code=self.code, message=message, allowed=self.allowed))
        extra = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}
        headers = {**extra.get(self.status, {}), **(headers or {})}
        return Response(body.model_dump_json(), self.status, headers, "application/json")


def invalid(message: str) -> Refusal:
    return Refusal(422, "invalid", message)


def answer_errors(app: FastAPI, data: Path) -> None:
    def without_paths(error: Exception) -> str:
        return str(error).replace(str(data / "x")[:-1], "")

    async def answer(request: Request, error: Exception) -> Response:
        if isinstance(error, Refusal):
            return Refusal(error.status, error.code, without_paths(error), error.allowed).response()
        if isinstance(error, RequestValidationError):
            first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
            place = ".".join(map(str, first["loc"][1:] or first["loc"]))
            return invalid(f"{place}: {first['msg'].removeprefix('Value error, ')}").response()
        if isinstance(error, HTTPException):
            code = HTTPStatus(error.status_code).phrase.lower().replace(" ", "_")
            code = "too_large" if error.status_code == HTTPStatus(413) else code
            return Refusal(error.status_code, code, error.detail).response(error.headers)
        if isinstance(error, BAD_INPUT):
            return invalid(without_paths(error)).response()
        logging.getLogger("beachmark").error("%s %s failed", request.method, request.url.path)
        words = "Beachmark failed at this request. A running test is not affected."
        return Refusal(500, "server_error", words).response()

    for kind in (Refusal, RequestValidationError, HTTPException, *BAD_INPUT, Exception):
        app.add_exception_handler(kind, answer)
