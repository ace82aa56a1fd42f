"""The populations of the H₂ levels that absorb Lyα, and the destruction that they cause."""

from collections.abc import Mapping
from typing import Any

from astropy.table import Table


def tabulate(settings: Mapping[str, Any], used: Table) -> Table:
    """Return the table in use, which holds all that the figure draws."""
    return used.copy()
