"""Content hashes of files, and of a module together with the project's code that it imports.

Snakemake and numba each decide whether a result is out of date, but neither follows imports.
"""

import ast
import hashlib
import time
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from atomic import plumbing

_ROOT = Path(__file__).resolve().parents[2]
_PACKAGES = ("atomic", "cloudmodel", "lyafeedback")


def file_digest(path: str | Path) -> str:
    """Return a file's SHA-256."""
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def code_digest(path: str | Path) -> str:
    """Return one SHA-256 over a Python file and every project module that it reaches."""
    digests = sorted(file_digest(module) for module in reached_modules(Path(path)))
    return hashlib.sha256("".join(digests).encode()).hexdigest()


def reached_modules(path: Path) -> set[Path]:
    """Return a Python file and the project modules that it imports, directly or not."""
    reached: set[Path] = set()
    waiting = [path.resolve()]
    while waiting:
        module = waiting.pop()
        if module not in reached:
            reached.add(module)
            waiting.extend(_imported_files(module))
    return reached


def edited_since_import(paths: Iterable[Path]) -> bool:
    """Say whether any of these files has changed since this process imported the project.

    That happens with an upgrade under a running notebook. The code in memory is then older than
    the files, and nothing that it computes may be cached under their hash.
    """
    try:
        dates = [path.stat().st_mtime for path in paths]
    except OSError:  # a file has been removed
        return True
    # A date in the future comes from another machine's clock, and is no sign of an edit.
    return any(plumbing.IMPORTED_AT < date <= time.time() for date in dates)


@cache
def _imported_files(path: Path) -> list[Path]:
    files = []
    for stem in _import_stems(path):
        candidates = (stem.with_suffix(".py"), stem / "__init__.py")
        files += [candidate for candidate in candidates if candidate.is_file()]
    return files


def _import_stems(path: Path) -> Iterator[Path]:
    for node in _statements(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            base, names = _ROOT, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else _ROOT
            module = node.module or ""
            names = [module, *(f"{module}.{alias.name}" for alias in node.names)]
        else:
            continue
        for name in names:
            if base != _ROOT or name.split(".")[0] in _PACKAGES:
                yield base.joinpath(*name.split("."))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the statements that may run. Unlike ``ast.walk`` it skips expressions, for speed."""
    typing_only = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
    for block in ("body", "orelse", "handlers", "finalbody", "cases")[typing_only:]:
        for child in getattr(node, block, ()):
            yield child
            yield from _statements(child)
