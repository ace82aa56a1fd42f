"""Read a table of clouds, or any table whose columns are declared fields."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Unpack

from astropy.table import Column, Table

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.gas.from_mass import MASS_FIELDS
from cloudmodel.gas.star_forming import STAR_FORMING_FIELDS
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.extra_columns import as_given
from lyafeedback.reading.headings import Wanted, read_heading, simplified
from lyafeedback.reading.metallicity import find_metallicity, read_metallicity
from lyafeedback.reading.options import PathLike, ReadOptions, how_to_map, how_to_set_log
from lyafeedback.reading.raw import note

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
    "velocity": "v vel vr vmax vexp vout speed",
    "mach": "ms machnumber",
    "driving": "b bs",
    "redshift": "z",
    "emissivity": "j jlya emission",
    "metallicity": "z",
}
_SMALLEST_USUAL_COLUMN = 1e3  # cm⁻²: anything less is a logarithm, or scaled


def read_clouds(
    path: PathLike, *, by_mass: bool = False, **options: Unpack[ReadOptions]
) -> tuple[Table, dict[str, Floats]]:
    """Return all the input's columns, and the values of each field of `Cloud` that it has.

    Bare numbers are in the fields' units. In the table, a column that is named after its field is
    in that unit too; every other column is as the file has it. With ``by_mass``, a table that has
    no ``column_HI`` may give ``mass`` (M☉), ``radius`` (pc) and ``metallicity`` (Z/Z☉), and the
    other arguments of `Cloud.from_mass`.

    >>> path = getfixture("tmp_path") / "clouds.csv"
    >>> _ = path.write_text("id,log column_HI,velocity [m/s]\\n007,22,5000\\n")
    >>> table, fields = read_clouds(path)
    >>> table.colnames, str(table["id"][0]), fields["velocity"].tolist()
    (['id', 'column_HI', 'velocity'], '007', [5.0])
    """
    declared = FIELDS | (MASS_FIELDS if by_mass else {})
    reading = open_fields(path, declared, options)
    reading.find(*FIELDS)
    if by_mass and "column_HI" not in reading.found:
        reading.find(*(name for name in MASS_FIELDS if name != "metallicity"))
        find_metallicity(reading)
    else:
        declared = FIELDS | {key: field for key, field in declared.items() if key in reading.found}
    if not reading.found:
        raise InputError(
            f"{reading.path} has none of the columns {', '.join(declared)}. {reading.listing()}. "
            f"To name one, {how_to_map('column_HI')}"
        )
    return read_fields(reading, declared)


def read_star_forming_clouds(
    path: PathLike, **options: Unpack[ReadOptions]
) -> tuple[Table, dict[str, Floats]]:
    """``read_clouds`` for the fields of a `StarFormingCloud`."""
    reading = open_fields(path, STAR_FORMING_FIELDS, options)
    reading.find(*(name for name in STAR_FORMING_FIELDS if name != "metallicity"))
    find_metallicity(reading)
    if not reading.found:
        reading.require("mass", "radius")
    return read_fields(reading, STAR_FORMING_FIELDS)


def open_fields(path: PathLike, declared: Mapping[str, Field], options: ReadOptions) -> Reading:
    others = {"K": ("deg_C", "eV")}
    wanted = [Wanted(key, f.unit, (), others.get(f.unit, ())) for key, f in declared.items()]
    return Reading(path, wanted, options)


def read_fields(reading: Reading, declared: Mapping[str, Field]) -> tuple[Table, dict[str, Floats]]:
    """Return the whole table, and the values of the fields that were found."""
    reading.check_nothing_ignored()
    fields = {}
    if "metallicity" in reading.found:
        if (metallicity := read_metallicity(reading, default="Zsun")) is None:
            raise InputError(f"{reading.path}: the scale of the metallicity must be stated")
        fields["metallicity"] = metallicity.value
    _check_look_alikes(reading, declared)
    for name in (name for name in reading.found if name not in fields):
        field = declared[name]
        values = fields[name] = reading.values(field, assume=True)
        small = (values > 0) & (values < _SMALLEST_USUAL_COLUMN)
        if field.unit == "cm-2" and small.any():
            may_be_log = values.max() < 100 and not reading.measured[name].log
            fix = f". If it is a logarithm, {how_to_set_log(name)}" if may_be_log else ""
            where = f"{reading.path}, {reading.table.name_rows(small)}"
            note(f"{where}: {name} is implausibly small{fix}")
    field_of, columns = {column: key for key, column in reading.found.items()}, dict[str, Column]()
    for position, column in enumerate(reading.table.columns, 1):
        key = field_of.get(column)
        if key and (not column.label or reading.wanted[key].rank(column.label)):
            name, echoed = key, Column(fields[key], unit=declared[key].unit or None)
        else:
            name, echoed = column.label or f"col{position}", as_given(reading.table, column)
            name += "_unused" * (name in fields)  # displaced by a column that was mapped to it
        while name in columns:
            name += f"_{position}"
        columns[name] = echoed
    return Table(columns, copy=False, meta=reading.finish()), fields


def _check_look_alikes(reading: Reading, declared: Mapping[str, Field]) -> None:
    """A field that is absent takes its default, so a column meant for it must not be missed."""
    absent = {simplified(k): k for k in declared if k not in {*reading.found, *reading.mapped}}
    for column in reading.unused:
        heading = read_heading(column.label, ()).name
        name = simplified(heading)
        if any(re.match(rf"{key}[\W_]", heading, re.IGNORECASE) for key in reading.found):
            continue  # such as temperature_err
        swapped = [simple for simple in absent if sorted(name) == sorted(simple)]
        if close := swapped or get_close_matches(name, absent, cutoff=0.8):  # one letter in five
            key = absent[close[0]]
            raise InputError(
                f"{reading.at(column)} looks like a misspelt {key}. If it is, rename it, or "
                f"{how_to_map(key, column.label)}. If not, {how_to_map(key, 'none')}"
            )
        if meant := [key for key in absent.values() if _may_mean(column.label, declared[key])]:
            note(
                f"{reading.at(column)} is only carried along. If it is {' or '.join(meant)}, "
                f"{how_to_map(meant[0] if len(meant) == 1 else 'FIELD', column.label)}"
            )


def _may_mean(label: str, field: Field) -> bool:
    name = simplified(read_heading(label, (field.unit,)).name)
    within = rf"(?<![a-z]){field.name.replace('_', '[-_ ]?')}(?![a-z])"
    return name in _OTHER_NAMES.get(field.name, "").split() or bool(re.search(within, label, re.I))
