"""Compile functions with numba, and cache the machine code on disk where that is possible.

numba's own cache falls short in three ways. It notices an edit only in the function's own file, and
so would keep an old constant from another module. It runs damaged machine code unchecked. And it
numbers its files in one shared index, so that two nodes of a cluster which compile at the same time
can be handed each other's code. Here each compiled version has a file of its own, with a checksum.
"""

import hashlib
import inspect
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import FunctionCache, NullCache
from numba.core.serialize import dumps
from numba.core.sigutils import normalize_signature

from atomic.errors import InputError
from atomic.plumbing.cache_files import read_cached, write_cached
from atomic.plumbing.fingerprint import code_digest, edited_since_import, reached_modules

_SETTINGS: Any = numba.config
# These settings of numba change the machine code, and so are part of a cached file's key.
_CODE_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE")

# The kernels cannot run as plain Python: some are written in LLVM's own instructions, and others
# rely on integers that wrap around.
if _SETTINGS.DISABLE_JIT:
    raise InputError("this calculation needs numba's compiler: unset NUMBA_DISABLE_JIT")

_digest = cache(code_digest)


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Return ``numba.njit`` with these options, cached on disk where that is possible."""

    def decorate(function: Callable[..., Any]) -> Any:
        source = Path(inspect.getfile(function))
        # numba names both the cache and the symbols in the machine code after the function, so
        # the name gets a hash of all the project's code that the function's file imports.
        function.__qualname__ += "_" + _digest(source)[:12]
        dispatcher = numba.njit(**options)(function)
        dispatcher._cache = _cache_for(function, source)  # where cache=True puts numba's own
        return dispatcher

    return decorate


def _cache_for(function: Callable[..., Any], source: Path) -> Any:
    if edited_since_import(reached_modules(source)):
        return _NoCache("The code was edited after Python started, so the result is not kept.")
    try:
        return _CheckedCache(function)
    except RuntimeError:  # numba found no folder that can be written
        return _NoCache("To keep the result, set NUMBA_CACHE_DIR to a folder that can be written.")


class _KernelFiles:
    """One function's files. This stands in for numba's ``IndexDataCacheFile``.

    numba's key holds the types of the arguments, the processor with its instruction sets, and a
    hash of the function's bytecode.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load(self, key: Any) -> Any:
        path = self._path(key)
        if (content := read_cached(path, path.name)) is None:
            return None
        stored_key, kernel = pickle.loads(content)
        return kernel if stored_key == key else None  # two different types can share a name

    def save(self, key: Any, kernel: Any) -> None:
        path = self._path(key)
        write_cached(path, path.name, dumps((key, kernel)))

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}.*.kernel"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        signature, *processor_and_bytecode = key
        described = [
            [str(argument) for argument in normalize_signature(signature)[0]],
            processor_and_bytecode,
            [package.__version__ for package in (numba, llvmlite, np)],
            [getattr(_SETTINGS, name, None) for name in _CODE_SETTINGS],
        ]
        digest = hashlib.sha256(repr(described).encode()).hexdigest()
        return self._folder / f"{self._name}.{digest[:24]}.kernel"


class _CheckedCache(FunctionCache):
    """A cache that treats an unusable file as a missing one, and carries on if the disk is full."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        folder = Path(self.cache_path)
        if folder.parent == Path(_SETTINGS.CACHE_DIR):
            # Within NUMBA_CACHE_DIR, numba names a folder after the source file's path. Our files
            # are named after the code itself, so all installations can share them.
            folder = folder.parent / "lyafeedback" / function.__module__
        self._cache_file: Any = _KernelFiles(folder, self._impl.filename_base)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):  # unpickling can raise anything
            if (found := super().load_overload(sig, target_context)) is not None:
                return found
        _announce("Later runs will reuse the result.")
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


class _NoCache(NullCache):
    def __init__(self, advice: str) -> None:
        self._advice = advice

    def load_overload(self, sig: Any, target_context: Any) -> None:
        _announce(self._advice)


@cache
def _announce(advice: str) -> None:
    # Unless the user has configured logging, this prints the bare message to standard error.
    logging.getLogger("lyafeedback").warning("Compiling, which takes some seconds. %s", advice)
