"""What a job depends on, by content, for a rule's `params`.

Snakemake re-runs a job when its params change, but not when an imported module is edited or a
file is replaced by an older one.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from atomic.errors import InputError
from atomic.plumbing.fingerprint import code_digest, file_digest, reached_modules
from atomic.plumbing.resources import resource
from lyafeedback.config.locations import download_path, file_entries, local_file

_file_digest = cache(file_digest)


def recipe(
    script: str,
    settings: Mapping[str, Any] | None = None,
    *,
    data: Iterable[Path] = (),
    code: Iterable[Path] = (),
) -> str:
    """Return a job's settings, and the hashes of its code and of its files, as ``packed`` text.

    ``script`` is a name in workflow/scripts, and its imports are followed. ``code`` are files
    that it loads by name. ``data`` are files that it reads but that the settings do not name.
    """
    digests = [_source_digest(path) for path in (resource(f"workflow/scripts/{script}"), *code)]
    return packed(
        settings=dict(settings or {}),
        files={_label(path): _file_digest(path) for path in data} | check_files(settings),
        code=hashlib.sha256("".join(digests).encode()).hexdigest(),
    )


def packed(**content: Any) -> str:
    """Return JSON that is harmless in HTML, since Snakemake's own report does not escape params."""
    return re.sub("[<>&]", lambda match: f"\\u{ord(match[0]):04x}", json.dumps(content))


@cache
def _source_digest(path: Path) -> str:
    """Hash a file and, if it is Python, all our code that it reaches and the data named there."""
    if path.suffix != ".py":
        return _file_digest(path)
    named = sorted({file for module in reached_modules(path) for file in _named_data(module)})
    return code_digest(path) + "".join(map(_file_digest, named))


@cache
def _named_data(module: Path) -> list[Path]:
    names = re.findall(r'resource\("(data/[^"]+)"\)', module.read_text(encoding="utf-8"))
    return [path for path in map(resource, names) if path.is_file()]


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
