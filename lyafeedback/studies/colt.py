"""The paper's authors' Monte Carlo results from the code COLT, which we may draw but not ship."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from atomic.plumbing.resources import resource
from lyafeedback.config.locations import DOWNLOADS

INDEX = resource("data/colt_files.ecsv")
DOWNLOAD_FOLDER = Path(DOWNLOADS) / "colt"


def colt_files(settings: Mapping[str, Any] | None) -> dict[tuple[str, float], Path]:
    """Return the file for each (set-up, source size) that the config's ``colt`` provides."""
    if not settings or not (settings.get("download") or "folder" in settings):
        return {}
    folder = Path(settings.get("folder", DOWNLOAD_FOLDER)).expanduser()
    files = {}
    for row in Table.read(INDEX):
        paths = [folder / row["file"], folder / row["url"].rsplit("/", 1)[1]]
        if found := [p for p in paths if p.is_file() or "folder" not in settings]:
            files[str(row["setup"]), float(row["source_size"])] = found[0]
    if not files:
        raise InputError(f"config key colt.folder: {folder.absolute()} holds none of COLT's files")
    return files


def colt_address(name: str) -> tuple[str, str]:
    """Return a file's address, and the checksum of its numbers."""
    (row,) = (row for row in Table.read(INDEX) if row["file"] == name)
    return str(row["url"]), str(row["numbers_sha256"])


def read_curve(path: Path) -> Floats:
    """Return the two columns of one file."""
    try:
        x, y = np.loadtxt(path, ndmin=2).T
    except ValueError as error:
        raise InputError(f"{path} must hold two columns of numbers: {error}") from None
    return np.array([x, y])


def numbers_digest(path: Path) -> str:
    """Hash a file's numbers to eight digits: copies of these files differ in their comments."""
    text = " ".join(f"{value:.8g}" for value in read_curve(path).T.ravel())
    return hashlib.sha256(text.encode()).hexdigest()
