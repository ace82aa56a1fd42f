"""The environment variables that a run's jobs inherit."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile

from atomic.plumbing.resources import resource


@contextmanager
def variables_set(values: Mapping[str, str]) -> Iterator[None]:
    """Set these variables, and put back what was there before."""
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            os.environ.pop(name, None)
        os.environ.update(before)


def import_variables() -> dict[str, str]:
    """Return those that make the jobs import the same code as this process."""
    # Snakemake starts `python -m snakemake` for some jobs, which would import a user's atomic.py.
    variables = {"PYTHONSAFEPATH": "1"}
    if (resource("") / "lyafeedback").is_dir():  # a checkout's jobs run its code, installed or not
        paths = [str(resource("")), os.environ.get("PYTHONPATH")]
        variables["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return variables


def cache_variables(folder: Path) -> dict[str, str]:
    """Return those that put the caches in the folder, if the home is read-only as in containers."""
    usual = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser()
    try:
        usual.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=usual).close()
    except OSError:
        ours = folder.absolute() / ".snakemake/cache"
        plots = os.environ.get("MPLCONFIGDIR", str(ours / "matplotlib"))
        return {"XDG_CACHE_HOME": str(ours), "MPLCONFIGDIR": plots}
    return {}
