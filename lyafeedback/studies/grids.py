"""Lay arrays out as tables with one row per point."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from astropy.table import Table


def stacked(parts: Iterable[Mapping[str, Any]], units: Mapping[str, str] | None = None) -> Table:
    """Broadcast and flatten the columns of each part, and put the parts below one another."""
    parts = list(parts)
    flat = [[a.ravel() for a in np.broadcast_arrays(*map(np.asarray, p.values()))] for p in parts]
    columns = [np.concatenate(pieces) for pieces in zip(*flat, strict=True)]
    return Table(columns, names=list(parts[0]), units=dict(units or {}))
