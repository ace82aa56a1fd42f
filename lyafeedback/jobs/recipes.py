"""What a job depends on, by content, for a rule's `params`.

Snakemake re-runs a job when its params change, but not when an imported module is edited or a
file is replaced by an older one.
"""

import hashlib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from atomic.errors import InputError
from atomic.plumbing.fingerprint import code_digest, file_digest
from atomic.plumbing.resources import resource
from lyafeedback.config.locations import download_path, file_entries, local_file

_code_digest = cache(code_digest)
_file_digest = cache(file_digest)


def recipe(
    script: str,
    settings: Mapping[str, Any] | None = None,
    *,
    data: Iterable[Path] = (),
    code: Iterable[Path] = (),
) -> dict[str, Any]:
    """Return a job's settings, and the hashes of its code and of its files.

    ``script`` is a name in workflow/scripts, and its imports are followed. ``code`` are files
    that it loads by name. ``data`` are files that it reads but that the settings do not name.
    """
    sources = [resource(f"workflow/scripts/{script}"), *code]
    digests = [(_code_digest if p.suffix == ".py" else _file_digest)(p) for p in sources]
    return {
        "settings": dict(settings or {}),
        "files": {_label(path): _file_digest(path) for path in data} | check_files(settings),
        "code": hashlib.sha256("".join(digests).encode()).hexdigest(),
    }


def check_files(settings: Any) -> dict[str, str]:
    """Return the hash of each local file in the settings. It must exist, and match any sha256."""
    digests = {}
    for entry in file_entries(settings):
        if path := local_file(entry):
            digests[entry["file"]] = digest = _file_digest(path)
            if digest != entry.get("sha256", digest):
                raise InputError(f"{path} has the SHA-256 {digest}, not {entry['sha256']}")
            if (legend := path.with_name("ReadMe")).is_file():  # it may give a VizieR file's units
                digests[f"ReadMe beside {entry['file']}"] = _file_digest(legend)
    return digests


def downloads(settings: Any) -> list[str]:
    """Return the downloads that the settings need, as a rule's input."""
    return [download_path(entry) for entry in file_entries(settings) if local_file(entry) is None]


def _label(path: Path) -> str:
    """Name a file in a way that does not depend on where the package is installed."""
    root = resource("data")
    if path.is_relative_to(root):
        return f"data/{path.relative_to(root).as_posix()}"
    return path.name if path.is_absolute() else path.as_posix()
