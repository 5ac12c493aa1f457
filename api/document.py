"""The JSON documents that the use cases return."""

from typing import Any

Document = dict[str, Any]


def with_reason(key: str, value: object, reason: str) -> Document:
    """A value, or null with `KEY_reason` beside it."""
    return {key: value} if value is not None else {key: None, f"{key}_reason": reason}
