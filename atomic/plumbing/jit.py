"""Compilation with a disk cache that cannot go stale."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numba

from atomic.plumbing.fingerprint import code_digest

_digest = cache(code_digest)


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Return ``numba.njit`` with these options, cached on disk.

    numba renews its cache only when the function's own file changes, so it would keep an old
    constant or formula from another module. It names the cache after the function, and so the
    name gets a hash of all the project's code that the file imports.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        function.__qualname__ += "_" + _digest(inspect.getfile(function))[:12]
        return numba.njit(cache=True, **options)(function)

    return decorate
