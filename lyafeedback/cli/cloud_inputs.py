"""The clouds that the flags and the table of `lyafeedback cloud` describe."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from atomic.errors import InputError, ValidityWarning
from atomic.plumbing.quantities import Field, Floats
from cloudmodel.gas.cloud import FIELDS, Cloud, stated_fields
from cloudmodel.gas.from_mass import MASS_FIELDS
from lyafeedback.cli.options import READING_OPTIONS, flag, given
from lyafeedback.cli.sweeps import MOST_CLOUDS, flag_values
from lyafeedback.cli.transfer import require_fields

if TYPE_CHECKING:
    from astropy.table import Table

_INPUTS = MASS_FIELDS | FIELDS


@dataclass(frozen=True, eq=False)
class Inputs:
    """The clouds, a row each, and the columns that show what they are."""

    cloud: Any  # a Cloud, or a StarFormingCloud
    path: Path | None
    table: "Table | None"  # the file's columns
    columns: dict[str, Floats]  # those of the flags, and those that follow from a mass
    swept: dict[str, int]  # how many values each flag has, if several
    by_mass: bool


def read_inputs(path: Path | None, flags: dict[str, Any]) -> Inputs:
    """Return a cloud for each row of the file and each combination of the flags' values."""
    table, fields, columns, swept = combined(_INPUTS, flags, path, *_read(path, flags))
    cloud = _cloud(fields, path)
    derived = {name: v for name, v in stated_fields(cloud).items() if name not in fields}
    columns |= {name: np.broadcast_to(value, cloud.shape) for name, value in derived.items()}
    return Inputs(cloud, path, table, columns, swept, "mass" in fields)


def combined(
    declared: dict[str, Field],
    flags: dict[str, Any],
    path: Path | None,
    table: "Table | None",
    fields: dict[str, Floats],
) -> tuple["Table | None", dict[str, Floats], dict[str, Floats], dict[str, int]]:
    """Repeat a file's table and fields for each combination of the flags' values.

    Return those two, with the flags' fields added; the flags' own columns; and ``Inputs.swept``.
    """
    values = {name: flag_values(declared[name], t) for name, t in given(flags, declared).items()}
    if twice := [name for name in values if name in fields]:
        name = twice[0]
        raise InputError(f"{name} is given twice: by {flag(name)}, and as a column of {path}")
    swept = {name: len(each) for name, each in values.items() if len(each) > 1}
    shape = (1 if table is None else len(table), *swept.values())
    if swept and math.prod(shape) > MOST_CLOUDS:
        raise InputError(f"that makes {math.prod(shape)} clouds, and {MOST_CLOUDS} is the most")
    row, *steps = (index.ravel() for index in np.indices(shape))
    step = dict(zip(swept, steps, strict=True))
    columns = {name: each[step.get(name, np.zeros_like(row))] for name, each in values.items()}
    fields = {name: column[row] for name, column in fields.items()} | columns
    return table[row] if table is not None and swept else table, fields, columns, swept


def make_room(table: "Table", names: Iterable[str]) -> None:
    """Rename the input's columns that have one of these names."""
    taken = [name for name in names if name in table.colnames]
    for name in taken:
        renamed = f"{name}_input"
        while renamed in table.colnames:
            renamed += "_input"
        table.rename_column(name, renamed)
    if taken:
        warnings.warn(
            f"the input's {', '.join(taken)} played no part, and got the ending _input",
            ValidityWarning,
            stacklevel=2,
        )


def reading_flags(path: Path | None, flags: dict[str, Any]) -> dict[str, Any]:
    """Return the flags that say how to read the file, and refuse them if there is none."""
    if (reading := given(flags, READING_OPTIONS)) and path is None:
        raise InputError("the flags that say how to read a file need a TABLE")
    return reading


def _read(path: Path | None, flags: dict[str, Any]) -> tuple["Table | None", dict[str, Floats]]:
    reading = reading_flags(path, flags)
    if path is None:
        return None, {}
    from lyafeedback.reading.clouds import read_clouds

    return read_clouds(
        path, by_mass=flags["column_HI"] is None, given=given(flags, _INPUTS), **reading
    )


def _cloud(fields: dict[str, Any], path: Path | None) -> Cloud:
    in_table = f", or a column of that name in {path or 'a TABLE'}"
    if "mass" in fields:
        if "column_HI" in fields:
            raise InputError("column_HI follows from mass and radius, so give one or the other")
        if "radius" not in fields:
            raise InputError(f"a mass needs a radius: give --radius{in_table}")
        return Cloud.from_mass(**fields)
    if "column_HI" not in fields:
        raise InputError(
            f"column_HI is required: give --column-HI{in_table}; or else a mass, a radius and a "
            "metallicity"
        )
    require_fields(fields, in_table)
    fields = dict(fields)
    if "metallicity" in fields:
        if "dust_to_gas" in fields:
            raise InputError("metallicity stands for dust_to_gas, so give only one of them")
        fields["dust_to_gas"] = fields.pop("metallicity")
    if unused := [name for name in fields if name not in FIELDS]:
        raise InputError(f"{unused[0]} goes with a mass, and plays no part beside column_HI")
    return Cloud(**fields)
