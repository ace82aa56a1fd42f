"""The project's one error and one warning."""

import sys
from types import FrameType


class InputError(ValueError):
    """Input that cannot be used. The message names the file, line or field."""


class ValidityWarning(UserWarning):
    """A result was computed, but outside the range where its data or its theory hold."""


def caller_level() -> int:
    """Return the ``stacklevel`` at which a warning points to the user's line, not to ours."""
    level = 1
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("atomic", "cloudmodel"):
        level, frame = level + 1, frame.f_back
    return level
