"""Whoever runs a test, as the use cases see them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from api.document import Document
from rig import Entry, Requests


@dataclass(frozen=True)
class Operator:
    """`confirm` is shown the checked plan before a real rig moves, and by default says no.

    `recall` gets the journal's earlier entries, and `listen` each new one. Both run on the
    controller's thread, and must return at once. `requests` stops and pauses the test.
    """

    confirm: Callable[[Document], bool] = lambda checked: False
    listen: Callable[[Entry], None] = lambda entry: None
    recall: Callable[[Entry], None] = lambda entry: None
    requests: Requests = field(default_factory=Requests)
