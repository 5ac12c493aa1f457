"""Commands for measured loads and multiaxial stress."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
