"""Show warnings as single lines."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from atomic.errors import ValidityWarning


@contextmanager
def plain_warnings(show: Callable[[str], Any]) -> Iterator[None]:
    """Pass the text of each different warning to ``show``, without Python's file and line."""
    seen: set[str] = set()

    def once(message: Any, *_: Any, **__: Any) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            show(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", ValidityWarning)
        warnings.showwarning = once  # type: ignore[assignment]
        yield
