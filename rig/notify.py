"""Who is told of a first crack, a trip and the end."""

import re
from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, Strict

from rig.fields import AnyCase, Line, Section


def _web_address(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or " " in url:
        raise ValueError("must be an http:// or https:// address")
    return url


def _mail_address(address: str) -> str:
    if not re.fullmatch(r"[^\s@<>,;]+@[^\s@<>,;]+", address):
        raise ValueError(f"{address!r} is not a mail address")
    return address


MailAddress = Annotated[Line, AfterValidator(_mail_address)]


class Mail(Section):
    """The password stays out of the plan: `password_env` names the variable that holds it."""

    server: Line
    port: Annotated[int, Strict(), Field(ge=1, le=65_535)] = 587
    security: Annotated[Literal["starttls", "tls", "none"], AnyCase] = "starttls"
    sender: MailAddress
    to: Annotated[tuple[MailAddress, ...], Field(min_length=1, max_length=50)]
    user: Line | None = None
    password_env: Line = "BEACHMARK_MAIL_PASSWORD"


class Notify(Section):
    webhook: Annotated[Line, AfterValidator(_web_address)] | None = None
    mail: Mail | None = None
