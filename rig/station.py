"""What belongs to a rig and not to a test."""

from typing import Annotated

from pydantic import Field, Strict

from rig.fields import Positive, Section

Seconds = Annotated[float, Strict(), Field(ge=0.01, le=3600)]


class LinkSettings(Section):
    timeout_s: Seconds | None = None
    retry_s: Seconds = 8


class Station(Section):
    max_force_n: Positive
    patience_s: Seconds = 60
    link: LinkSettings = LinkSettings()
