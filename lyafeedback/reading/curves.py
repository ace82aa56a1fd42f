"""Steps shared by the tables of atomic data."""

from collections.abc import Sequence

import numpy as np
from astropy.table import Table

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.options import how_to_map
from lyafeedback.reading.raw import note, shown


def find_curve(reading: Reading, *keys: str, by_order: bool = True) -> None:
    """Find columns by name; in a table of just these columns, also by their order."""
    reading.find(*keys)
    table, found, unused = reading.table, reading.found, reading.unused
    missing = [key for key in keys if key not in found and key not in reading.mapped]
    by_order = by_order or not any(column.label for column in table.columns)
    if missing and by_order and (len(table.columns) == len(keys) or table.ordered):
        placed = dict(zip(keys, table.columns, strict=False))
        if len(missing) == 1 == len(unused) and found.keys() <= reading.mapped.keys():
            found[missing[0]] = unused[0]
        elif found.items() <= placed.items() and set(missing) <= placed.keys():
            found |= placed
            # A heading without a unit may name another quantity, or be a damaged row of data.
            unsure = [key for key in missing if found[key].label and not reading.heading(key).unit]
            if unsure and not table.ordered:
                taken = " and ".join(f"{shown(found[key].label)} for {key}" for key in unsure)
                fix = how_to_map(unsure[0])
                note(f"{table.path}: took the heading {taken}. To confirm it, {fix}")
    reading.require(*keys)
    reading.check_nothing_ignored()
    # Of several series side by side, the shorter ones end in empty cells.
    rows = len(table.lines)
    while rows > 1 and all(str(found[key].cells[rows - 1]) in ("", "--", "nan") for key in keys):
        rows -= 1
    table.keep(slice(rows if reading.unused else None))


def distinct_rows(
    reading: Reading, keys: dict[str, np.ndarray], values: Floats, *, curve: bool = False
) -> np.ndarray:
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
    if curve and repeats.all():
        raise InputError(f"{reading.path} has only one distinct row; a curve needs at least two")
    return order[np.concatenate([[True], ~repeats])]


def quantum_numbers(reading: Reading, keys: list[str]) -> dict[str, np.ndarray]:
    numbers = {key: reading.values(Field(key, maximum=1000)) for key in keys}
    for key, values in numbers.items():
        reading.table.refuse(values % 1 != 0, reading.found[key], "{} is not a whole number")
    return {key: values.astype(int) for key, values in numbers.items()}


def as_table(
    reading: Reading, columns: dict[str, np.ndarray], optional: Sequence[str] = ()
) -> Table:
    units = {key: unit for key in columns if (unit := reading.wanted[key].unit)}
    return Table(columns, units=units, meta=reading.finish(dict.fromkeys(optional)))
