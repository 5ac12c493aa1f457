"""The kinds of value that plans and station settings are made of."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, Strict


class Section(BaseModel):
    """A table of settings: unchangeable, with no unknown key and no NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _whole(value: object) -> object:
    """TOML reads 2e6 as a float."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _one_line(text: str) -> str:
    if any(ord(character) < 32 or 127 <= ord(character) < 160 for character in text):
        raise ValueError(
            "holds a control character; write a Windows path in single quotes, or with /"
        )
    if not text.strip():
        raise ValueError("is empty")
    return text.strip()


# Strict, so that `true` or "700" never passes for a number.
Number = Annotated[float, Strict(), Field(ge=-1e9, le=1e9)]
Positive = Annotated[float, Strict(), Field(gt=0, le=1e9)]
Length = Annotated[float, Strict(), Field(ge=0.01, le=10_000)]
Whole = Annotated[int, Strict(), Field(ge=0, le=1_000_000_000), BeforeValidator(_whole)]
Cycles = Annotated[int, Strict(), Field(ge=1, le=1_000_000_000), BeforeValidator(_whole)]
Frequency = Annotated[float, Strict(), Field(ge=0.01, le=100)]
Flag = Annotated[bool, Strict()]
AnyCase = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
Line = Annotated[str, Field(max_length=1000), AfterValidator(_one_line)]
