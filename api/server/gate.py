"""What every request passes before it is routed: its host, origin, token and size."""

import ipaddress
import re
import socket
from urllib.parse import unquote

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.operating import logged_in_user
from api.server.errors import Refusal, invalid
from api.server.settings import Settings, is_loopback
from api.server.tokens import MAX_PERSON, Person, Tokens

API = "/api/v1"
COOKIE = "beachmark_token"
MAX_BODY_BYTES = 2_000_000
MAX_UPLOAD_BYTES = 1_000_000_000

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+))(?::\d{1,5})?")
_UPLOADS = re.compile(rf"{API}/(analyses/[^/]+|runs/[^/]+/photos)")
_OPEN_TO_VIEWERS = (f"{API}/session", f"{API}/plans/check")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Gate:
    """It leaves the caller in `request.state.person`."""

    def __init__(self, app: ASGIApp, settings: Settings, tokens: Tokens | None) -> None:
        self._app = app
        self._tokens = tokens
        self._on_network = not is_loopback(settings.host)
        own = (settings.host, socket.gethostname(), f"{socket.gethostname()}.local")
        self._names = {name.lower() for name in (*settings.names, *own * self._on_network)}
        self._local_user = logged_in_user() or "operator"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope)
        limit = MAX_UPLOAD_BYTES if _UPLOADS.fullmatch(scope["path"]) else MAX_BODY_BYTES
        try:
            self._check_site(request)
            if scope["path"].startswith(API):
                request.state.person = self._person(request)
            if int(request.headers.get("content-length", 0)) > limit:
                raise Refusal(413, "too_large", _too_large(limit))
        except Refusal as refusal:
            return await refusal.response()(scope, receive, guarded)
        return await self._app(scope, _limited(receive, limit), guarded)

    def _check_site(self, request: Request) -> None:
        """A page elsewhere can aim its own name at this PC, but cannot forge these headers."""
        host = request.headers.get("host", "").lower()
        found = _HOST.fullmatch(host)
        name = (found[1] or found[2]) if found else ""
        if not (is_loopback(name) or name in self._names or (self._on_network and _is_ip(name))):
            raise Refusal(403, "wrong_host", "This server does not answer to that host name.")
        origin = request.headers.get("origin")
        foreign = origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}")
        fetched_from = request.headers.get("sec-fetch-site", "none")
        linked = fetched_from not in ("none", "same-origin")
        if foreign or (linked and request.scope["path"].startswith(API)):
            raise Refusal(403, "wrong_origin", "A page from another site cannot use this server.")

    def _person(self, request: Request) -> Person | None:
        """None only for a request that logs in."""
        path = request.scope["path"]
        if self._tokens is None:
            name = unquote(request.headers.get("beachmark-operator", "")).strip()
            if len(name) > MAX_PERSON or not name.isprintable():
                raise invalid(f"Beachmark-Operator: at most {MAX_PERSON} printable characters")
            return Person(name or self._local_user, "operator")
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        secret = secret.strip() if scheme.lower() == "bearer" else request.cookies.get(COOKIE, "")
        person = self._tokens.owner(secret)
        if person is None and path != f"{API}/session":
            raise Refusal(401, "no_token", "This server needs a token: see `beachmark token`.")
        only_looks = request.method in ("GET", "HEAD") or path in _OPEN_TO_VIEWERS
        if person and person.role != "operator" and not only_looks:
            raise Refusal(403, "view_only", f"{person.name}'s token is for viewing only.")
        return person


def _is_ip(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def _too_large(limit: int) -> str:
    return f"The request is larger than the limit of {limit // 1_000_000:,} MB."


def _limited(receive: Receive, limit: int) -> Receive:
    """For a body that does not declare its length."""
    size = 0

    async def counted() -> Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        if size > limit:
            # FastAPI lets no other kind of error out of reading a body.
            raise HTTPException(413, _too_large(limit))
        return message

    return counted
