"""Take the columns from a table in memory, and name those that were not used."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import takewhile
from typing import Any

import numpy as np

from atomic.errors import InputError, ValidityWarning, caller_level
from atomic.plumbing.other_units import WithUnit

_MOST_DEFAULTS, _MOST_UNUSED = 3, 8  # so that the line stays short for a wide catalogue
_ALIKE = 0.7


def named_columns(table: Any) -> dict[str, Any]:
    """Return a table's columns by name, each with its unit if the table states one."""
    if hasattr(type(table), "header"):  # an extension of a FITS file
        table = table.data
    kind, units = type(table), dict[str, Any]()
    if hasattr(kind, "data_vars"):  # xarray, whose coordinates are columns too
        columns = {name: table[name] for name in (*table.data_vars, *table.coords)}
    elif hasattr(kind, "colnames"):  # astropy. The cells of a Row have lost their units
        columns = {name: table[name] for name in table.colnames}
        units = {name: getattr(table.columns[name], "unit", None) for name in columns}
    elif hasattr(kind, "iloc"):  # pandas, whose index may be a column too
        levels = [name for name in table.index.names if name is not None and table.ndim == 2]
        columns = {name: table.index.get_level_values(name) for name in levels} | dict(table)
    elif hasattr(records := getattr(table, "array", table), "formats"):  # FITS, or one row of it
        columns = {name: table[name] for name in records.names}
        units = dict(zip(records.names, records.columns.units, strict=True))
    elif hasattr(table, "keys"):
        columns = {name: table[name] for name in table}
    elif names := getattr(getattr(table, "dtype", None), "names", None):
        columns = {name: table[name] for name in names}
    else:
        raise InputError(f"from_table needs a table with named columns, not a {kind.__name__}")
    if isinstance(listed := getattr(table, "attrs", {}).get("units"), Mapping):
        units |= listed
    for name, values in columns.items():
        if units.get(name) and not hasattr(values, "unit") and values is not np.ma.masked:
            columns[name] = WithUnit(values, str(units[name]))
    return {str(name): values for name, values in columns.items()}


def warn_of_unused(defaults: Mapping[str, float | None], unused: Mapping[str, Any]) -> None:
    """Warn if some fields took their defaults while columns of numbers were left over."""
    numeric = [name for name in inputs_among(unused) if _is_numeric(unused[name])]
    if defaults and numeric:
        message = f"{defaults_and_unused(defaults, numeric)}. A column plays no part until it has "
        warnings.warn(message + "a field's name", ValidityWarning, stacklevel=caller_level())


def inputs_among(names: Iterable[str]) -> list[str]:
    """Return the names of a table's columns, without any results that we wrote after them."""
    return list(takewhile("force_multiplier".__ne__, names))


def defaults_and_unused(
    defaults: Mapping[str, float | None], unused: Sequence[str], used: Sequence[str] = ()
) -> str:
    """Name the fields that took a default (None if they are just absent), and the unused columns.

    Names that resemble one another come first, and so do columns that resemble one in `used`.

    >>> defaults_and_unused({"mach": 0, "velocity": 0, "emissivity": None}, ["v_rad"])
    'velocity = 0; not used: v_rad (also left out: mach, emissivity)'
    """
    likeness = {name: max(_likeness(name, column) for column in unused) for name in defaults}
    first = sorted(defaults, key=likeness.__getitem__, reverse=True)
    first = ([name for name in first if likeness[name] >= _ALIKE] or [*defaults])[:_MOST_DEFAULTS]
    stated = (f"no {n}" if defaults[n] is None else f"{n} = {defaults[n]:g}" for n in first)
    columns = sorted(unused, key=lambda c: -max(_likeness(n, c) for n in (*defaults, *used)))
    more = f" and {len(columns) - _MOST_UNUSED} more" if len(columns) > _MOST_UNUSED else ""
    rest = ", ".join(name for name in defaults if name not in first)
    text = f"{', '.join(stated)}; not used: {', '.join(columns[:_MOST_UNUSED])}{more}"
    return text + (rest and f" (also left out: {rest})")


def _likeness(name: str, column: str) -> float:
    """A score that is high where the column abbreviates the name, or contains it."""
    name, column = name.lower(), column.lower()[:40]
    abbreviates = name.startswith(tuple(re.findall(r"[a-z]+", column)[:1]))
    contains = len(name) > 1 and name in column
    return SequenceMatcher(None, name, column).ratio() + _ALIKE * (abbreviates + 2 * contains)


def _is_numeric(values: Any) -> bool:
    dtype = getattr(values, "dtype", None)
    return getattr(np.asarray(values).dtype if dtype is None else dtype, "kind", "f") in "iuf"
