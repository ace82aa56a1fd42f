"""Show warnings as single lines, and the readers' accounts of which column became which."""

import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from atomic.errors import ValidityWarning

_READERS = logging.getLogger("lyafeedback.reading")


class _Accounts(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.heard: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        self.heard[record.getMessage()] = None


def accounts() -> list[str]:
    """Return what the readers have said of their files within ``plain_warnings``."""
    handlers = (each for each in _READERS.handlers if isinstance(each, _Accounts))
    return [text for handler in handlers for text in handler.heard]


def _to_standard_error(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def plain_warnings(
    show: Callable[[str], Any], say: Callable[[str], Any] = _to_standard_error
) -> Iterator[None]:
    """Pass the text of each different warning to ``show``, and each reader's account to ``say``.

    The accounts come last, beside the results, so that an error stays the only message.
    """
    seen: set[str] = set()

    def once(message: Any, *_: Any, **__: Any) -> None:
        # A reader and then a constructor may both find the same field implausible.
        subject = getattr(message, "field", "") or str(message)
        if subject not in seen:
            seen.add(subject)
            show(str(message))

    handler, level, propagate = _Accounts(), _READERS.level, _READERS.propagate
    _READERS.addHandler(handler)
    _READERS.setLevel(logging.INFO)
    _READERS.propagate = False  # or a handler of the root logger would print it again
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ValidityWarning)
            warnings.showwarning = once  # type: ignore[assignment]
            yield
        for account in handler.heard:
            say(f"Read {account}")
    finally:
        _READERS.removeHandler(handler)
        _READERS.setLevel(level)
        _READERS.propagate = propagate
