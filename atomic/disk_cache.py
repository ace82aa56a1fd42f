"""Keep the built-in atomic data on disk, since computing them takes seconds.

A cached file is used only if it is intact, and was made from the same code and data files.
"""

import hashlib
import io
import os
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from atomic.h2.lines import H2Lines
from atomic.plumbing.cache_files import read_cached, write_cached
from atomic.plumbing.fingerprint import edited_since_import
from atomic.plumbing.resources import resource

_PACKAGE = Path(__file__).parent


def cached_tables(name: str) -> dict[str, Any]:
    """Return the fields of a built-in AtomicData, and compute them only if that is needed."""
    sources = sorted([*_PACKAGE.rglob("*.py"), *resource("data").rglob("*.ecsv")])
    key = f"{name} {_digest(sources)}"
    paths = [folder / f"atomic_data.{name}.cache" for folder in _folders()]
    for path in paths:
        if (content := read_cached(path, key)) is not None:
            return _nested(np.load(io.BytesIO(content)))

    from atomic.builtin import builtin_tables  # slow to import

    tables = builtin_tables(name)
    if not edited_since_import(sources):
        archive = io.BytesIO()
        np.savez(archive, **_flat(tables))
        for path in paths:
            with suppress(OSError):
                write_cached(path, key, archive.getvalue())
                break
    return tables


def _folders() -> Iterator[Path]:
    yield _PACKAGE / "__pycache__"
    with suppress(RuntimeError):  # the user may have no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lyafeedback"


def _digest(sources: list[Path]) -> str:
    digest = hashlib.sha256(np.__version__.encode())
    for path in sources:
        digest.update(path.read_bytes())
    # These two supply the dust tables and the solvers. An upgrade gives their files a new date.
    for package in filter(None, map(find_spec, ("dust_extinction", "scipy"))):
        digest.update(f"{package.origin} {Path(str(package.origin)).stat().st_mtime_ns}".encode())
    return digest.hexdigest()


def _flat(tables: dict[str, Any]) -> dict[str, Any]:
    flat = dict(tables)
    rates, lines = flat.pop("rates"), flat.pop("h2_lines")
    for group, parts in ("rates", rates), ("h2_lines", vars(lines) if lines else {}):
        flat |= {f"{group}.{name}": values for name, values in parts.items()}
    return flat


def _nested(arrays: Any) -> dict[str, Any]:
    groups: dict[str, dict[str, Any]] = {"": {}, "rates": {}, "h2_lines": {}}
    for key, values in arrays.items():
        group, _, name = key.rpartition(".")
        groups[group][name] = values if values.ndim else values.item()
    lines = H2Lines(**groups["h2_lines"]) if groups["h2_lines"] else None
    return groups[""] | {"rates": groups["rates"], "h2_lines": lines}
