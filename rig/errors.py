"""What can go wrong, before a test and during it."""


class SetupError(ValueError):
    """A plan, address or folder that is refused before anything moves."""


class RigError(RuntimeError):
    """A fault that ends a test. `reason` is the stop reason that the record gets."""

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(message)
        self.reason = reason


class LinkError(RigError):
    """The rig does not answer, and retries did not help."""

    def __init__(self, message: str) -> None:
        super().__init__("link_lost", message)
