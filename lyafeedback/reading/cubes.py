"""Read a cube of cells. Its arrays get names and units by the rules for a table's columns."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Field
from cloudmodel.gas.cube import CELL_FIELDS, VECTORS, WHOLE_FIELDS, Cube, checked_field
from lyafeedback.reading.attributes import as_text, take_attributes
from lyafeedback.reading.binary import reading_as
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.clouds import open_fields
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.cube_files import StoredArrays, open_arrays
from lyafeedback.reading.headings import simplified
from lyafeedback.reading.hydrogen import TOTAL_FIELDS, split_total
from lyafeedback.reading.numbers import Numbers
from lyafeedback.reading.options import PathLike, ReadOptions, how_to_map
from lyafeedback.reading.raw import RawColumn, RawTable

_FIELDS = CELL_FIELDS | WHOLE_FIELDS
_COMPONENTS = {f"velocity_{x}": replace(_FIELDS["velocity"], name=f"velocity_{x}") for x in "xyz"}
_TOTALS = ("density_H", "mass_density", "neutral_fraction")
_DECLARED = _FIELDS | _COMPONENTS | {name: TOTAL_FIELDS[name] for name in _TOTALS}
_ALIASES = {
    **{f"velocity_{x}": [f"v_{x}", f"vel_{x}", f"{x}_velocity"] for x in "xyz"},
    "size": ["box_size"],
    "temperature": ["T", "temp"],
    "density_HI": ["n_HI"],
    "density_H": ["n_H"],
    "mass_density": ["rho"],
    "neutral_fraction": ["x_HI"],
}
_REQUIRED = ("density_HI", "temperature", "size")


def read_cube(
    path: PathLike,
    given: Mapping[str, Any] = {},
    axes: str | None = None,
    **options: Unpack[ReadOptions],
) -> tuple[Cube, dict[str, str]]:
    """Return the cube in an HDF5, FITS or npz file, and a record of how it was read.

    `given` has the fields that the file lacks. `axes` is "xyz" or "zyx", the order of the arrays'
    axes. By default it is "xyz", but a FITS image with world coordinates has x along NAXIS1.
    """
    for option in (name for name in ("sheet", "decimal", "encoding") if options.get(name)):
        raise InputError(f"the option {option} does not apply to a cube")
    with open_arrays(path := Path(path)) as stored:
        reading = open_fields(_as_table(path, stored, options), _DECLARED, options, _ALIASES)
        reading.find(*_FIELDS, *_COMPONENTS)
        if "density_HI" not in {*reading.found, *given}:
            reading.find(*_TOTALS)
        reading.check_nothing_ignored()
        values = {name: _values(reading, stored, _DECLARED[name]) for name in reading.found}
    if values.keys() & _TOTALS and (mixed := {*values, *given} & {"density_HII", "density_H2"}):
        raise InputError(f"{path} has a total density; with {min(mixed)}, it needs density_HI")
    axes = axes or ("zyx" if stored.x_is_last else "xyz")
    try:
        fields = _in_our_order(values, axes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    fields = split_total(reading, fields, given)
    for name in fields.keys() & given.keys():
        raise InputError(f"{name} is given twice: as an option, and in {path}")
    for name in (name for name in _REQUIRED if name not in {*fields, *given}):
        arrays = ", ".join(stored.arrays) or "none"
        raise InputError(
            f"{path} has no {name}, which is required. Its arrays are {arrays}. If one of them is "
            f"{name}, {how_to_map(name)}" + f". Or give --{name}" * (name != "density_HI")
        )
    try:
        cube = Cube(**fields, **given)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    reading.measured[next(iter(reading.found))].remark += f", with the axes {', '.join(axes)}"
    optional = {name: f.default for name, f in _FIELDS.items() if name not in {*fields, *given}}
    return cube, reading.finish(optional)


def _as_table(path: Path, stored: StoredArrays, options: ReadOptions) -> RawTable:
    """A table with a column for each array, whose one cell only stands in for the array's values.

    An attribute or a header's keyword that is named after a field becomes an array too.
    """
    known = [*_DECLARED, *_ALIASES["size"], *map(str, (options.get("columns") or {}).values())]
    units: dict[str, str] = {}
    for _, attributes in stored.shared:
        for key, value in attributes.items():
            if simplified(key) in set(map(simplified, known)) - set(map(simplified, stored.arrays)):
                if np.asarray(value).dtype.kind in "SUO":
                    number, _, units[key] = as_text(np.asarray(value)[()]).partition(" ")
                    if not is_number(number):
                        continue  # such as a `source` that names the simulation
                    value = float(number)
                stored.arrays[key] = np.asarray(value)
    columns = [
        RawColumn(name, np.array([1 + 1e-9 * number]), units.get(name, ""))
        for number, (name, array) in enumerate(stored.arrays.items())
        if array.dtype.kind in "iufb"
    ]
    table = RawTable(path, columns, np.ones(1, int), line_word="cell")
    take_attributes(table, stored.own, stored.shared)
    return table


def _values(reading: Reading, stored: StoredArrays, field: Field) -> Any:
    """An array in its field's unit. One with a value in each cell is kept in single precision."""
    measured = reading.measure(field.name, field.unit)
    with reading_as(reading.path, "cube"):
        numbers = np.array(stored.arrays[measured.column.label][()], float)
    values = np.asarray(replace(measured, numbers=Numbers(numbers)).to_field(field))
    try:
        checked_field(field, values)
    except InputError as error:
        raise InputError(f"{reading.path}, {measured.column.label!r}: {error}") from None
    if values.size == 1:
        return values.reshape(())
    if field.name == "emissivity" and values.any():  # whose scale may be beyond single precision
        values = values / values.max()
    return values.astype(np.float32) if values.ndim > 2 and field.unit != "g/cm3" else values


def _in_our_order(values: Mapping[str, Any], axes: str) -> dict[str, Any]:
    """Put x first in each array, and the velocity's components last."""
    fields = dict(values)
    shapes = {name: v.shape for name, v in fields.items() if name not in VECTORS and v.ndim}
    for name, shape in shapes.items():
        if name in WHOLE_FIELDS:
            raise InputError(f"{name} must be one number, not of shape {shape}")
        if len(shape) != 3 or len(set(shape)) != 1:
            raise InputError(f"{name} must have a shape (N, N, N), not {shape}")
        if shape != shapes[first := next(iter(shapes))]:
            raise InputError(f"{name} has the shape {shape}, but {first} has {shapes[first]}")
    if fields.keys() & _COMPONENTS:
        if "velocity" in fields:
            raise InputError("there is a velocity, and its components too; keep one of them")
        for name in (name for name in _COMPONENTS if name not in fields):
            raise InputError(f"the velocity lacks its component {name}")
        components = np.broadcast_arrays(*(fields.pop(name) for name in _COMPONENTS))
        fields["velocity"] = np.stack(components, axis=-1)
    elif len(shape := np.shape(fields.get("velocity", 0))) == 4 and shape[0] == 3 != shape[-1]:
        fields["velocity"] = np.moveaxis(fields["velocity"], 0, -1)
    flipped = {name: v.swapaxes(0, 2) for name, v in fields.items() if v.ndim > 2}
    return fields | flipped if axes == "zyx" else fields
