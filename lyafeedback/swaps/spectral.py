"""Read a user's table against wavelength off at Lyα."""

from collections.abc import Callable, Mapping
from typing import Any

from astropy.table import Table

from atomic.errors import InputError
from atomic.spectral import at_lyman_alpha
from lyafeedback.config.locations import located, read_entry


def entry_at_lyman_alpha(
    reader: Callable[..., Table], entry: Mapping[str, Any], column: str
) -> tuple[float, str]:
    """Return a column's value at Lyα, and the file's source."""
    table = read_entry(reader, entry)
    try:
        return at_lyman_alpha(table, column), table.meta["source"]
    except InputError as error:
        raise InputError(f"{located(entry)}: {error}") from None
