"""Compilation with a disk cache that cannot go stale, and that is never needed."""

import inspect
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba
from numba.core.caching import FunctionCache, NullCache

from atomic.plumbing.fingerprint import code_digest

_digest = cache(code_digest)


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Return ``numba.njit`` with these options, cached on disk where that is possible.

    numba renews its cache only when the function's own file changes, so it would keep an old
    constant or formula from another module. It names the cache after the function, and so the
    name gets a hash of all the project's code that the file imports.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        function.__qualname__ += "_" + _digest(inspect.getfile(function))[:12]
        dispatcher = numba.njit(**options)(function)
        # What cache=True does, with caches of our own.
        try:
            dispatcher._cache = _MendingCache(function)
        except RuntimeError:  # no folder can be written
            dispatcher._cache = _NoCache()
        return dispatcher

    return decorate


class _MendingCache(FunctionCache):
    """Takes a damaged file for a missing one, and carries on if the disk is full."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            found = super().load_overload(sig, target_context)
        except Exception:  # unpickling can raise anything
            found = None
            with suppress(OSError):
                self.flush()
        if found is None:
            _announce("Later runs will reuse the result.")
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


class _NoCache(NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        _announce("To keep the result, set NUMBA_CACHE_DIR to a folder that can be written.")


@cache
def _announce(advice: str) -> None:
    # Unless logging is configured, this goes to standard error as it is.
    logging.getLogger("lyafeedback").warning("Compiling, which takes some seconds. %s", advice)
