"""Fetch a file over HTTP."""

from collections.abc import Callable
from pathlib import Path

import pooch

from atomic.errors import InputError
from atomic.plumbing.fingerprint import file_digest
from lyafeedback.jobs.files import atomic_path


def download(
    url: str, path: str | Path, checksum: str, digest: Callable[[Path], str] = file_digest
) -> None:
    """Save the address's content, unless its digest differs from the checksum."""
    with atomic_path(path) as scratch:
        try:
            pooch.HTTPDownloader(timeout=60)(url, str(scratch), None)
        except OSError as error:
            raise InputError(
                f"cannot download {url} ({type(error).__name__}); fetch it by hand, and name the "
                "copy in the config"
            ) from None
        if (found := digest(scratch)) != checksum:
            raise InputError(f"{url} has the SHA-256 {found}, not the expected {checksum}")
