"""Checks shared by the tables of atomic data."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.raw import note

__all__ = ["distinct_rows", "note_if_implausible", "require_two_rows"]


def distinct_rows(reading: Reading, keys: dict[str, Floats], values: Floats) -> NDArray[np.intp]:
    """Return the rows in ascending order of the keys, without repeats; refuse a contradiction."""
    order = np.lexsort(list(keys.values())[::-1])
    repeats = np.all([key[order][1:] == key[order][:-1] for key in keys.values()], axis=0)
    earlier, later = order[:-1][repeats], order[1:][repeats]
    table = reading.table
    if (clashes := np.flatnonzero(values[earlier] != values[later])).size:
        rows = np.array([earlier[clashes[0]], later[clashes[0]]])
        raise InputError(
            f"{table.path}, {table.name_rows(rows)}: two different values at the same "
            f"{' and '.join(keys)}. Remove or correct one of them"
        )
    if later.size:
        note(f"{table.path}: counted repeated rows once ({table.name_rows(np.sort(later))})")
    return order[np.concatenate([[True], ~repeats])]


def require_two_rows(reading: Reading, rows: NDArray[np.intp]) -> None:
    if len(rows) < 2:
        raise InputError(f"{reading.path} has only one distinct row; a curve needs at least two")


def note_if_implausible(
    reading: Reading, what: str, value: float, unit: str, usual: Sequence[float]
) -> None:
    """A wrong unit, or a logarithm not marked as one, shows in the order of magnitude."""
    if not usual[0] <= value <= usual[1]:
        note(
            f"{reading.path}: the {what} is {value:.3g} {unit}, which is implausible (expected "
            f"{usual[0]:g} to {usual[1]:g}). Check the unit, and whether it is a logarithm"
        )
