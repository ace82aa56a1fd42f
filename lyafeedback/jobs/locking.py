"""Keep two runs out of one folder, with a lock that dies with its run."""

import fcntl
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from atomic.errors import InputError


@cache
def lock_until_exit(path: Path) -> None:
    """Hold a lock on the file for as long as this process lives."""
    descriptor = os.open(path, os.O_CREAT | os.O_RDWR)
    with suppress(OSError):  # some cluster file systems have no locks
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another run is at work in {Path.cwd()}") from None
