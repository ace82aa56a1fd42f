"""Read a table of clouds, or any table whose columns are declared fields."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields as dataclass_fields
from difflib import get_close_matches
from typing import Unpack

from astropy.table import Column, Table

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from cloudmodel.gas.cloud import FIELDS, defaults_taken
from cloudmodel.gas.from_mass import MASS_FIELDS
from cloudmodel.gas.star_forming import STAR_FORMING_FIELDS
from lyafeedback.reading.column_search import Source
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.extra_columns import as_given
from lyafeedback.reading.headings import Wanted, read_heading, simplified
from lyafeedback.reading.hydrogen import TOTAL_FIELDS, find_total, split_total
from lyafeedback.reading.metallicity import find_metallicity, read_metallicity
from lyafeedback.reading.options import PathLike, ReadOptions, how_to_map

# Names ignore letter case, but a time t is not T, and a column N_HI is not a density n_HI.
_NEVER = r"t|N[_( ]?HI?\)?"
_OTHER_KINDS = {"K": ("deg_C", "eV"), "cm-3": ("g/cm3",)}


def read_clouds(
    path: PathLike,
    *,
    by_mass: bool = False,
    given: Collection[str] = (),
    **options: Unpack[ReadOptions],
) -> tuple[Table, dict[str, Floats]]:
    """Return all the input's columns, and the values of each field of `Cloud` that it has.

    Bare numbers are in the fields' units. In the table, a column that is named after its field is
    in that unit too; every other column is as the file has it. With ``by_mass``, a table that has
    no ``column_HI`` may give ``mass`` (M☉), ``radius`` (pc) and ``metallicity`` (Z/Z☉), and the
    other arguments of `Cloud.from_mass`. Fields that are ``given`` apart from the file do not
    count as taking their defaults.

    >>> path = getfixture("tmp_path") / "clouds.csv"
    >>> _ = path.write_text("id,log column_HI,velocity [m/s]\\n007,22,5000\\n")
    >>> table, fields = read_clouds(path)
    >>> table.colnames, str(table["id"][0]), fields["velocity"].tolist()
    (['id', 'column_HI', 'velocity'], '007', [5.0])
    """
    declared = FIELDS | TOTAL_FIELDS | (MASS_FIELDS if by_mass else {})
    reading = open_fields(path, declared, options)
    reading.find(*FIELDS)
    expected = FIELDS
    if by_mass and "column_HI" not in reading.found:
        expected = FIELDS | MASS_FIELDS
        reading.find(*(name for name in MASS_FIELDS if name != "metallicity"))
        find_metallicity(reading)
    if "mass" not in {*reading.found, *given}:
        find_total(reading, given)
    if not reading.found:
        raise InputError(
            f"{reading.path} has none of the columns {', '.join(expected)}. {reading.listing()}. "
            f"To name one, {how_to_map('column_HI')}"
        )
    values = field_values(reading, declared, expected)
    fields = split_total(reading, values, given)
    table = echoed(reading, declared, values, defaults_taken({*fields, *given}))
    for name in (name for name in fields if name not in (*values, *table.colnames)):
        table[name] = Column(fields[name], unit=FIELDS[name].unit)
    return table, fields


def read_star_forming_clouds(
    path: PathLike, *, given: Collection[str] = (), **options: Unpack[ReadOptions]
) -> tuple[Table, dict[str, Floats]]:
    """``read_clouds`` for the fields of a `StarFormingCloud`."""
    from cloudmodel.stars.star_forming_cloud import StarFormingCloud  # it is slow to import

    reading = open_fields(path, STAR_FORMING_FIELDS, options)
    reading.find(*(name for name in STAR_FORMING_FIELDS if name != "metallicity"))
    find_metallicity(reading)
    if not reading.found:
        reading.require("mass", "radius")
    fields = field_values(reading, STAR_FORMING_FIELDS, STAR_FORMING_FIELDS)
    absent = (entry for entry in dataclass_fields(StarFormingCloud) if entry.name not in given)
    defaults = {entry.name: entry.default for entry in absent if isinstance(entry.default, float)}
    return echoed(reading, STAR_FORMING_FIELDS, fields, defaults), fields


def open_fields(
    path: Source,
    declared: Mapping[str, Field],
    options: ReadOptions,
    aliases: Mapping[str, Sequence[str]] = {},
) -> Reading:
    wanted = [
        Wanted(
            key,
            field.unit,
            tuple(aliases.get(key, ())),
            _OTHER_KINDS.get(field.unit, ()),
            never=_NEVER,
        )
        for key, field in declared.items()
    ]
    return Reading(path, wanted, options)


def field_values(
    reading: Reading, declared: Mapping[str, Field], expected: Collection[str]
) -> dict[str, Floats]:
    """Return the values of the fields that were found. Refuse a misspelt `expected` one."""
    reading.check_nothing_ignored()
    fields = {}
    if "metallicity" in reading.found:
        if (metallicity := read_metallicity(reading, default="Zsun")) is None:
            raise InputError(f"{reading.path}: the scale of the metallicity must be stated")
        fields["metallicity"] = metallicity.value
    _refuse_misspelt(reading, expected)
    names = (name for name in reading.found if name not in fields)
    return fields | {name: reading.values(declared[name], assume=True) for name in names}


def echoed(
    reading: Reading,
    declared: Mapping[str, Field],
    fields: Mapping[str, Floats],
    defaults: Mapping[str, float | None],
) -> Table:
    """Finish the reading, and return the file's whole table for the output."""
    field_of, columns = {column: key for key, column in reading.found.items()}, dict[str, Column]()
    for position, column in enumerate(reading.table.columns, 1):
        key = field_of.get(column)
        if key and (
            not column.label or reading.wanted[key].name_in(column.label) == simplified(key)
        ):
            name, cells = key, Column(fields[key], unit=declared[key].unit or None)
        else:
            name, cells = column.label or f"col{position}", as_given(reading.table, column)
            name += "_unused" * (name in fields)  # another column was chosen for this field
        while name in columns:
            name += f"_{position}"
        columns[name] = cells
    return Table(columns, copy=False, meta=reading.finish(defaults))


def _refuse_misspelt(reading: Reading, expected: Collection[str]) -> None:
    absent = {simplified(k): k for k in expected if k not in {*reading.found, *reading.mapped}}
    for column in reading.unused:
        heading = read_heading(column.label, ()).name
        is_companion = any(re.match(rf"{key}[\W_]", heading, re.I) for key in reading.found)
        if is_companion or any(wanted.rank(column.label) for wanted in reading.wanted.values()):
            continue  # such as temperature_err, or a density_H that is not needed
        name = simplified(heading)
        swapped = [simple for simple in absent if sorted(name) == sorted(simple)]
        # The cutoff allows one wrong letter in five.
        if close := swapped or get_close_matches(name, absent, cutoff=0.8):
            key = absent[close[0]]
            raise InputError(
                f"{reading.at(column)} looks like a misspelt {key}. If it is, rename it, or "
                f"{how_to_map(key, column.label)}. If not, {how_to_map(key, 'none')}"
            )
