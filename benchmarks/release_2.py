"""The code of release 2, from the repository's history, as a yardstick for speed."""

import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

COMMIT = "74bc1bf"


@contextmanager
def checked_out():
    """Yield a temporary folder that holds release 2."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)
