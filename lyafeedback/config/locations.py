"""Where the config's `file` and `url` entries point."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from atomic.errors import InputError
from atomic.plumbing.resources import resource

DOWNLOADS = "downloads"
# Keys that say where a file is, not how to read it.
_LOCATION_KEYS = ("file", "url", "sha256", "source")


def file_entries(settings: Any) -> Iterator[Mapping[str, Any]]:
    """Yield every entry in the settings that names a file or an address."""
    if isinstance(settings, Mapping):
        if any(isinstance(settings.get(key), str) for key in ("file", "url")):
            yield settings
        else:
            for value in settings.values():
                yield from file_entries(value)


def local_file(entry: Mapping[str, Any]) -> Path | None:
    """Return the entry's own file, or None if it has to be downloaded."""
    if "file" in entry:
        path = Path(entry["file"]).expanduser()
        if path.is_file():
            return path
        if path.parts[:1] == ("data",) and resource(entry["file"]).is_file():
            return resource(entry["file"])
        if "url" not in entry:
            raise InputError(f"the config names the file {path.absolute()}, which does not exist")
    return None


def download_path(entry: Mapping[str, Any]) -> str:
    """Return the path at which an entry's download is stored."""
    return (
        f"{DOWNLOADS}/{entry['sha256']}/{PurePosixPath(urlsplit(entry['url']).path).name or 'file'}"
    )


def located(entry: Mapping[str, Any]) -> Path:
    """Return the file that an entry stands for, once any download has finished."""
    return local_file(entry) or Path(download_path(entry))


def reading_options(entry: Mapping[str, Any], *own_keys: str) -> dict[str, Any]:
    """Return the entry's options for the table reader."""
    return {key: value for key, value in entry.items() if key not in (*_LOCATION_KEYS, *own_keys)}


def read_entry(reader: Callable[..., Any], entry: Mapping[str, Any]) -> Any:
    """Read an entry's table. A ``source`` in the entry replaces what the file says of itself."""
    table = reader(located(entry), **reading_options(entry))
    table.meta["source"] = entry.get("source") or table.meta.get("source") or located(entry).name
    return table
