"""The error that lifecalc raises for bad input."""


class DataError(ValueError):
    """A file or value that cannot be used. The message names the place and the cause."""
