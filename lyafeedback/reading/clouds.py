"""Read a table of clouds."""

import re
from difflib import SequenceMatcher
from typing import Unpack

import astropy.units as u
import numpy as np
from astropy.table import Column, MaskedColumn, Table

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.cloud import FIELDS
from lyafeedback.reading.columns import PathLike, Reading
from lyafeedback.reading.headings import Wanted, read_heading, simplified
from lyafeedback.reading.numbers import plain_floats
from lyafeedback.reading.options import ReadOptions, how_to_map
from lyafeedback.reading.raw import RawColumn, fixed_width, note

__all__ = ["read_clouds"]

_WANTED = [
    Wanted(name, field.unit, other_kinds=("deg_C", "eV") if name == "temperature" else ())
    for name, field in FIELDS.items()
]
# Other names for the fields, simplified. They are not read as the field: N_HI and n_HI differ in
# case alone, as do Z and z, and T or v may be anything.
_OTHER_NAMES = {
    "column_HI": "nhi nh column columndensity hicolumn hicolumndensity",
    "temperature": "t temp tgas gastemperature",
    "column_H2": "nh2 h2column",
    "column_HII": "nhii hiicolumn",
    "density_HI": "nhi nh n density hidensity numberdensity",
    "density_HeI": "nhei nhe",
    "density_H2": "nh2 h2density",
    "density_HII": "nhii ne np electrondensity",
    "dust_to_gas": "dust dtg d2g dgr metallicity dustgasratio",
    "source_size": "taus sourceradius",
    "velocity": "v vel vmax vexp vout speed",
    "mach": "ms machnumber",
    "driving": "b bs",
    "redshift": "z",
}
_LIKENESS = 0.8  # one wrong, missing or swapped letter in five
_SMALLEST_USUAL_COLUMN = 1e3  # cm⁻²: anything less is a logarithm, or scaled


def read_clouds(path: PathLike, **options: Unpack[ReadOptions]) -> tuple[Table, dict[str, Floats]]:
    """Return all the input's columns, and the values of each field of `Cloud` that it has.

    Bare numbers are in the fields' units. In the table, a column that is named after its field is
    in that unit too; every other column is as the file has it.

    >>> path = getfixture("tmp_path") / "clouds.csv"
    >>> _ = path.write_text("id,log column_HI,velocity [m/s]\\n007,22,5000\\n")
    >>> table, fields = read_clouds(path)
    >>> table.colnames, str(table["id"][0]), fields["velocity"].tolist()
    (['id', 'column_HI', 'velocity'], '007', [5.0])
    """
    reading = Reading(path, _WANTED, options)
    reading.find(*FIELDS)
    if not reading.found:
        raise InputError(
            f"{reading.path} has none of the columns {', '.join(FIELDS)}. {reading.listing()}. "
            f"To name one, {how_to_map('column_HI')}"
        )
    reading.check_nothing_ignored()
    _check_look_alikes(reading)
    fields = {}
    for name in reading.found:
        field = FIELDS[name]
        measured = reading.complete(name, field.unit)
        values = measured.to(field.unit, u.temperature() + u.temperature_energy())
        fields[name] = reading.within(field, measured, values)
        small = (values > 0) & (values < _SMALLEST_USUAL_COLUMN)
        if name.startswith("column") and small.any():
            note(
                f"{reading.path}, {reading.table.name_rows(small)}: {name} is implausibly small. "
                f"If it is a logarithm, give log10: [{name}] in the config or --log10 {name}"
            )
    return _echo(reading, fields), fields


def _check_look_alikes(reading: Reading) -> None:
    """A field that is absent takes its default, so a column meant for it must not be missed."""
    absent = [name for name in FIELDS if name not in reading.found and name not in reading.mapped]
    for column in reading.unused:
        heading = read_heading(column.label, ()).name
        name = simplified(heading)
        if any(re.match(rf"{key}[\W_]", heading, re.IGNORECASE) for key in reading.found):
            continue  # such as temperature_err
        likeness = {key: SequenceMatcher(None, name, simplified(key)).ratio() for key in absent}
        closest = max(absent, key=likeness.__getitem__, default="")
        swapped = [key for key in absent if sorted(name) == sorted(simplified(key))]
        title = f"{reading.path}: {reading.table.title(column)}"
        if swapped or (closest and likeness[closest] >= _LIKENESS):
            closest = swapped[0] if swapped else closest
            raise InputError(
                f"{title} looks like a misspelt {closest}. If it is, rename it, or "
                f"{how_to_map(closest, column.label)}. If not, {how_to_map(closest, 'none')}"
            )
        if meant := [key for key in absent if _may_mean(column.label, key)]:
            note(
                f"{title} is only carried along. If it is {' or '.join(meant)}, "
                f"{how_to_map(meant[0] if len(meant) == 1 else 'FIELD', column.label)}"
            )


def _may_mean(label: str, key: str) -> bool:
    name = simplified(read_heading(label, (FIELDS[key].unit,)).name)
    within = re.search(rf"(?<![a-z]){key.replace('_', '[-_ ]?')}(?![a-z])", label, re.IGNORECASE)
    return name in _OTHER_NAMES[key].split() or bool(within)


def _echo(reading: Reading, fields: dict[str, Floats]) -> Table:
    field_of = {column: name for name, column in reading.found.items()}
    columns: dict[str, Column] = {}
    for position, column in enumerate(reading.table.columns, 1):
        key = field_of.get(column)
        if key and (not column.label or reading.wanted[key].rank(column.label)):
            name, echoed = key, Column(fields[key], unit=FIELDS[key].unit or None)
        else:
            name, echoed = column.label or f"col{position}", _as_given(reading, column)
            if name in fields:  # displaced by a column that was mapped to this field
                name += "_unused"
        while name in columns:
            name += f"_{position}"
        columns[name] = echoed
    return Table(columns, copy=False, meta={"source": reading.source})


def _as_given(reading: Reading, column: RawColumn) -> Column:
    values = _typed(column) if column.is_text else column.cells
    if values is None:
        values = fixed_width(reading.table, column)
    unit = u.Unit(column.unit.strip("[]"), parse_strict="silent") if column.unit else None
    kind = MaskedColumn if np.ma.is_masked(values) else Column
    return kind(values, unit=unit)


def _typed(column: RawColumn) -> np.ndarray | None:
    """Numbers, if the text holds only numbers that lose nothing by it: "007" stays text."""
    cells, empty = column.cells, column.cells == ""
    if column.datatype == "bool":
        return np.ma.array(cells == "True", mask=empty)
    values = None if column.datatype == "string" or empty.all() else plain_floats(cells)
    if values is None:
        return None
    digits = np.strings.lstrip(cells[~empty], "-")
    whole = np.strings.isdigit(digits)
    lengths = np.strings.str_len(digits)
    if (whole & ((lengths > 18) | ((lengths > 1) & np.strings.startswith(digits, "0")))).any():
        return None
    if whole.all() and not column.datatype.startswith("float"):
        integers = np.zeros(len(cells), dtype=np.int64)
        integers[~empty] = cells[~empty].astype(np.int64)
        return np.ma.array(integers, mask=empty)
    is_label = re.search(r"(?<![a-z])(id|name|label|model|run)(?![a-z])", column.label.lower())
    return None if is_label and not column.datatype else np.ma.array(values, mask=empty)
