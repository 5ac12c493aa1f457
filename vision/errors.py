"""What vision raises."""


class FrameError(ValueError):
    """Pictures or settings that cannot be used at all. The message names the file and the cause."""


class CameraError(OSError):
    """A camera gave no picture."""


class UnusableFrameError(ValueError):
    """One picture that cannot be trusted. It becomes a reading with a reason and no length."""
