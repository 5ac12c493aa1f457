"""What belongs to a rig and not to a test."""

from typing import Annotated, Literal, Self

from pydantic import Field, Strict, model_validator

from rig.fields import AnyCase, Flag, Number, Positive, Section
from rig.notify import Notify
from rig.plan import Connection

Seconds = Annotated[float, Strict(), Field(ge=0.01, le=3600)]


class LinkSettings(Section):
    timeout_s: Seconds | None = None
    retry_s: Seconds = 8


class InstronSettings(Section):
    write_gap_s: Annotated[float, Strict(), Field(ge=0, le=60)] = 1
    amplitude: Annotated[Literal["half", "full"], AnyCase] = "half"
    inverted: Flag = False
    check_feedback: Flag = True


class GeneratorSettings(Section):
    """Negative where a positive voltage unloads the lever."""

    newtons_per_volt: Number

    @model_validator(mode="after")
    def _not_zero(self) -> Self:
        if abs(self.newtons_per_volt) < 1e-3:
            raise ValueError("newtons_per_volt cannot be zero")
        return self


class Station(Section):
    """`connection` is what `beachmark serve` drives. `notify` serves plans that name nobody."""

    max_force_n: Positive
    patience_s: Seconds = 60
    link: LinkSettings = LinkSettings()
    instron: InstronSettings = InstronSettings()
    generator: GeneratorSettings | None = None
    connection: Connection | None = None
    notify: Notify = Notify()
