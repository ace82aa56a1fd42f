"""Keep the built-in atomic data on disk, since computing them takes seconds.

A kept file is used only with the very code and data from which it came.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from atomic.h2.lines import H2Lines
from atomic.plumbing.resources import resource

_PACKAGE = Path(__file__).parent


def cached_tables(name: str) -> dict[str, Any]:
    """Return the fields of a built-in AtomicData, and compute them only if that is needed."""
    key = _key()
    paths = [folder / f"atomic_data.{name}.npz" for folder in _folders()]
    for path in paths:
        # A missing or damaged file can raise anything.
        with suppress(Exception), path.open("rb") as stream, np.load(stream) as arrays:
            if arrays["key"] == key:
                return _nested(arrays)

    from atomic.builtin import builtin_tables  # slow to import

    tables = builtin_tables(name)
    for path in paths:
        with suppress(OSError):
            _save(path, {"key": key, **_flat(tables)})
            break
    return tables


def _folders() -> Iterator[Path]:
    yield _PACKAGE / "__pycache__"
    with suppress(RuntimeError):  # there may be no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lyafeedback"


def _key() -> str:
    digest = hashlib.sha256(np.__version__.encode())
    for path in sorted([*_PACKAGE.rglob("*.py"), *resource("data").rglob("*.ecsv")]):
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
    del groups[""]["key"]
    lines = H2Lines(**groups["h2_lines"]) if groups["h2_lines"] else None
    return groups[""] | {"rates": groups["rates"], "h2_lines": lines}


def _save(path: Path, arrays: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_suffix(f".{os.getpid()}.npz")
    try:
        np.savez(scratch, **arrays)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
