"""Read a radial profile."""

from typing import Unpack

import numpy as np
from astropy.table import Table

from atomic.plumbing.quantities import Floats
from cloudmodel.gas.profile import RADIAL_FIELDS, SINGLE_FIELDS
from lyafeedback.reading.clouds import open_fields, read_fields
from lyafeedback.reading.options import PathLike, ReadOptions


def read_profile(path: PathLike, **options: Unpack[ReadOptions]) -> tuple[Table, dict[str, Floats]]:
    """Return all the input's columns, and the arguments of `Profile` that it has.

    Only ``radius`` must be there. A field that is one number repeats it in each row.
    """
    declared = RADIAL_FIELDS | SINGLE_FIELDS
    reading = open_fields(path, declared, options)
    reading.find(*declared)
    reading.require("radius")
    table, fields = read_fields(reading, declared)
    refuse, column = reading.table.refuse, reading.found["radius"]
    steps = np.diff(fields["radius"], prepend=-1)
    refuse(steps < 0, column, "{} is less than the radius before it; radius must ascend")
    thrice = (steps == 0) & (np.roll(steps, 1) == 0)
    refuse(thrice, column, "{} stands a third time; a step takes two rows")
    for name in (name for name in SINGLE_FIELDS if name in fields):
        cause = f"{{}} differs from the first row; {name} is one number for the whole profile"
        refuse(fields[name] != fields[name][0], reading.found[name], cause)
        fields[name] = fields[name][0]
    return table, fields
