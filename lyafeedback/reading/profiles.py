"""Read a radial profile: values at radii, or a code's zones."""

from collections.abc import Collection
from dataclasses import replace
from typing import Unpack

import numpy as np
from astropy.table import Table

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats, Usual, Values
from cloudmodel.gas.profile import RADIAL_FIELDS, SINGLE_FIELDS
from lyafeedback.reading import cloudy
from lyafeedback.reading.clouds import echoed, field_values, open_fields
from lyafeedback.reading.columns import ASSUMED, Reading
from lyafeedback.reading.headings import Wanted
from lyafeedback.reading.hydrogen import TOTAL_FIELDS, find_total, split_total
from lyafeedback.reading.options import PathLike, ReadOptions, how_to_map, how_to_set_unit
from lyafeedback.reading.raw import note
from lyafeedback.reading.zones import zone_edges

_FIELDS = RADIAL_FIELDS | SINGLE_FIELDS
_RADIUS = _FIELDS["radius"]
_EDGES = ("radius_inner", "radius_outer")
_PLACES = ("radius", *_EDGES, "depth")
_LENGTHS = {name: replace(_RADIUS, name=name) for name in (*_EDGES, "depth")}
_LENGTHS["width"] = replace(_RADIUS, name="width", usual=Usual(0, *_RADIUS.usual[1:]))
_DECLARED = _FIELDS | _LENGTHS | TOTAL_FIELDS

# Only what a profile cannot do without has other names. Any other column is named if not used.
_STEMS = ("r", "radius", "radii", "edges", "r edges", "radius edges")
_ALIASES = {
    "radius": ["r", "r_centre", "r_center", "r_mid"],
    "radius_inner": [f"{r} {e}" for r in _STEMS for e in ("inner", "in", "min", "left", "lo")],
    "radius_outer": [f"{r} {e}" for r in _STEMS for e in ("outer", "out", "max", "right", "hi")],
    "width": ["dr", "delta_r", "thickness"],
    "temperature": ["T", "temp", "T_e", "T_gas"],
    "density_HI": ["n_HI"],
    "density_H": ["n_H", "hden", "number density"],
    "mass_density": ["rho"],
    "neutral_fraction": ["x_HI", "f_HI", "HI/H", "HI fraction", "NeutralFractionH"],
    "ionised_fraction": ["x_HII", "f_HII", "HII/H", "HII fraction", "ionized fraction"],
    "molecular_fraction": ["H2/H"],
}
_ALIASES["radius_inner"].append("inner radius")
_ALIASES["radius_outer"].append("outer radius")


def read_profile(
    path: PathLike,
    *,
    inner_radius: Values | None = None,
    neutral_fraction: Values | None = None,
    given: Collection[str] = (),
    **options: Unpack[ReadOptions],
) -> tuple[Table, dict[str, Floats]]:
    """Return all the input's columns, and the arguments of `Profile` that they give.

    The rows are points or zones, from the inside or from the outside. A zone is uniform, and
    becomes two radii. ``inner_radius`` (pc) is for a table of depths or of outer edges, and
    ``neutral_fraction`` for a total density. ``given`` is as in ``read_clouds``.

    >>> path = getfixture("tmp_path") / "zones.txt"
    >>> _ = path.write_text("r_inner r_outer n_H x_HI\\n2 3 100 1\\n1 2 10 0.5\\n")
    >>> fields = read_profile(path)[1]
    >>> fields["radius"].tolist(), fields["density_HI"].tolist()
    ([1.0, 2.0, 2.0, 3.0], [5.0, 5.0, 100.0, 100.0])
    """
    reading = open_fields(path, _DECLARED, options, _ALIASES)
    is_cloudy = cloudy.name_columns(reading, given)
    _find_columns(reading, given)
    values = field_values(reading, _DECLARED, _FIELDS)
    _note_doubts_of_radius(reading)
    fractions = {}
    if neutral_fraction is not None:
        if values.keys() & {"neutral_fraction", "ionised_fraction", "density_HI"}:
            raise InputError(f"{reading.path} gives the neutral share; leave out neutral_fraction")
        fractions["neutral_fraction"] = TOTAL_FIELDS["neutral_fraction"].floats(neutral_fraction)
    gas = split_total(reading, values | fractions, given)
    radius, rows = _radii(reading, values, inner_radius)
    if is_cloudy:  # it rounds the radii of a thin front to one value
        inside = np.append(False, radius[2:] == radius[:-2]).nonzero()
        radius, rows = np.delete(radius, inside), np.delete(rows, inside)
    fields = {name: gas[name][rows] for name in RADIAL_FIELDS if name in gas} | {"radius": radius}
    for name in (name for name in SINGLE_FIELDS if name in gas):
        cause = f"{{}} differs from the first row; {name} is one number for the whole profile"
        reading.table.refuse(gas[name] != gas[name][0], reading.found[name], cause)
        fields[name] = gas[name][0]
    optional = {k: f.default for k, f in _FIELDS.items() if k not in ("density_HI", "temperature")}
    defaults = {name: value for name, value in optional.items() if name not in {*fields, *given}}
    return echoed(reading, _DECLARED, values, defaults), fields


def _find_columns(reading: Reading, given: Collection[str]) -> None:
    found = reading.found
    reading.find(*(key for key in (*_FIELDS, *_EDGES, "width") if key not in given))
    for key in given:  # only a column of the field's very name contradicts it
        reading.find(key, by=Wanted(key, _FIELDS[key].unit).rank)
    find_total(reading, given)
    for edge, other in (_EDGES, _EDGES[::-1]) if "radius" in reading.mapped.keys() & found else ():
        if reading.wanted[edge].rank(found["radius"].label) and edge not in found:
            if other in found or "width" in found:
                found[edge] = found.pop("radius")
            else:
                fix = how_to_map(edge, found["radius"].label)
                note(f"{reading.at(found['radius'])} is read as points. If it bounds zones, {fix}")
    if found.keys().isdisjoint(_PLACES):
        reading.find("depth")
    if found.keys().isdisjoint(_PLACES):
        reading.require("radius")
    _share_unit(reading)


def _share_unit(reading: Reading) -> None:
    """A unit that is given or stated for one radius serves the lengths that have none."""
    keys = [key for key in (*_PLACES, "width") if key in reading.found]
    stated = (reading.heading(key).unit for key in keys if key != "width")
    unit = next(filter(None, [*map(reading.units.get, _PLACES), *stated]), None)
    if "radius" not in keys:
        if "radius" in reading.units:
            reading.units.setdefault(keys[0], reading.units.pop("radius"))
        if "radius" in reading.log10:
            reading.log10 = (reading.log10 | set(keys)) - {"radius", "width"}
    for key in (key for key in keys if unit and not reading.heading(key).unit):
        reading.units.setdefault(key, str(unit))


def _note_doubts_of_radius(reading: Reading) -> None:
    if (column := reading.found.get("radius")) is None:
        return
    if reading.wanted["depth"].rank(column.label):
        fix = "To add the inner radius, leave out the option for the column radius"
        note(f"{reading.at(column)} is taken as the distance from the centre. {fix}")
    # Under a code's own name, bare numbers are as likely to be in cm, kpc or solar radii.
    is_alias = "radius" not in reading.mapped and reading.wanted["radius"].rank(column.label) == 1
    if is_alias and reading.measured["radius"].remark == ASSUMED:
        fix = how_to_set_unit("radius", "UNIT")
        note(f"{reading.at(column)} states no unit, and is read in pc. To name one, {fix}")


def _radii(
    reading: Reading, values: dict[str, Floats], inner_radius: Values | None
) -> tuple[Floats, np.ndarray]:
    """Return a profile's ascending radii, and the row of the table that each takes its gas from."""
    key = next(key for key in _PLACES if key in values)
    order = slice(None, None, -1 if values[key][-1] < values[key][0] else 1)
    lengths = {name: values[name][order] for name in (*_PLACES, "width") if name in values}
    cause = "{} is out of order; radius must ascend throughout, or descend throughout"
    cause += ". Cloudy saves every iteration, unless it is told `last`" * (key == "depth")
    turns = np.diff(values[key], prepend=values[key][0]) * order.step < 0
    reading.table.refuse(turns, reading.found[key], cause)
    rows = np.arange(len(turns))[order]
    start = None if inner_radius is None else float(_RADIUS.floats(inner_radius))
    if key == "depth":
        origin = ""
        if start is None:
            start, origin = cloudy.inner_radius_beside(reading.path, values[key])
        reading.measured[key].remark += f", beyond an inner radius of {start:.5g} pc{origin}"
        lengths["radius"] = start + lengths.pop(key)
    elif start is not None:
        if list(lengths) != ["radius_outer"] or start >= lengths[key][0]:
            raise InputError(
                "inner_radius is for depths, or for outer edges alone that lie beyond it"
            )
        lengths["radius_inner"] = np.append(start, lengths[key][:-1])
    if list(lengths) == ["radius"]:
        return lengths["radius"], rows
    edges = zone_edges(reading, lengths, order)
    has_gas = np.diff(edges) != 0
    return np.stack([edges[:-1], edges[1:]], 1)[has_gas].ravel(), rows[has_gas].repeat(2)
