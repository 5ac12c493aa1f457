"""Whoever runs a test, as the use cases see them."""

import getpass
from collections.abc import Callable
from dataclasses import dataclass, field

from api.document import Document
from rig import Entry, Requests, RigConnection, SetupError
from rig.drivers.driver import Status


def logged_in_user() -> str | None:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return None


@dataclass(frozen=True)
class Operator:
    """`confirm` is asked before a real rig moves, and by default says no. It is shown `rig`,
    `action` and, before a test, the `checked` plan.

    `recall` gets the journal's earlier entries, and `listen` each new one. Both run on the
    controller's thread, and must return at once. `ask` returns a typed line, or None if nobody
    can type. `requests` stops and pauses the test. `watch` gets each of the rig's readings, on the
    controller's thread too. `name` goes into the record.
    """

    confirm: Callable[[Document], bool] = lambda question: False
    listen: Callable[[Entry], None] = lambda entry: None
    recall: Callable[[Entry], None] = lambda entry: None
    ask: Callable[[str], str | None] = lambda question: None
    requests: Requests = field(default_factory=Requests)
    watch: Callable[[Status], None] = lambda status: None
    name: str | None = field(default_factory=logged_in_user)

    def require_consent(self, rig: RigConnection, **question: object) -> None:
        if not rig.identity.virtual and not self.confirm({"rig": rig.identity.name, **question}):
            raise SetupError("not confirmed, so nothing has moved; --yes confirms in advance")
