"""The units that HDF5, Parquet and npz files state in attributes, by the common conventions."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from lyafeedback.reading.headings import simplified
from lyafeedback.reading.raw import RawColumn, RawTable
from lyafeedback.reading.units import SYSTEMS, UnitSystem, is_unit

Attributes = Mapping[str, Any]

# The patterns are for simplified names. These give a dataset's factor to cgs (AREPO, EAGLE and
# SWIFT, whose factor to physical units comes first) or to SI (openPMD).
_FACTORS = (
    ("conversionfactortophysicalcgs.*", SYSTEMS["cgs"]),
    ("tocgs|cgsconversionfactor|conversionfactortocgs.*", SYSTEMS["cgs"]),
    ("unitsi", SYSTEMS["si"]),
)
# A code's base units, as Gadget, AREPO, SWIFT and CMacIonize write them.
_BASE = re.compile("unit(length|mass|time|temperature|velocity|current)in(cgs|cm|g$|s$)")
_ABOUT_UNITS = re.compile("unit|conversion|cgs|^hubble|^h$|(scale|expansion)factor|comovingintegr")
_ABOUT_FACTORS = re.compile("factor|scal(e|ing)|offset|comoving")  # of a single dataset
# These only restate a dataset's dimensions.
_DIMENSIONS = re.compile("(length|mass|velocity)scaling|unitdimension|expressionfor.*|timeoffset")
_COSMOLOGICAL = re.compile("[ah]scal(ing|eexponent)|aexpscaleexponent|comoving.*")
_PROSE = re.compile("comm|descr|note|caption|readme|info|doc|longname|title|history")


def as_text(item: object) -> str:
    item = item.decode("utf-8", "replace") if isinstance(item, bytes) else item
    return "" if item is None else str(item).strip()


def take_attributes(
    table: RawTable, own: Mapping[str, Attributes], shared: Sequence[tuple[str, Attributes]]
) -> None:
    """Give the columns their units, and keep what else is said of units for a warning to quote.

    `own` has each column's attributes, and `shared` those of the groups around it, nearest first.
    """
    system = next(filter(None, (_base_units(*group) for group in shared)), None)
    names = [simplified(column.array or column.label) for column in table.columns]
    listed: dict[str, str] = {}
    for _, attributes in shared:
        for key, value in attributes.items():
            name, value = simplified(str(key)), _unpacked(value)
            if units := _listed_units(name, value, names):
                listed = units | listed
            elif name in ("unit", "units", "unitsystem") and str(value).lower() in SYSTEMS:
                system = system or SYSTEMS[value.lower()]
            elif not (system and _BASE.match(name)):
                _keep(table, table, str(key), value)
    for name, column in zip(names, table.columns, strict=True):
        column.unit, column.system = column.unit or listed.get(name, ""), system
        said = own.get(column.array or column.label, {})
        _take_own(table, column, {key: _unpacked(value) for key, value in said.items()})


def _take_own(table: RawTable, column: RawColumn, attributes: dict[str, Any]) -> None:
    keys = {simplified(key): key for key in attributes}
    for name in keys.keys() & {"unit", "units", "fieldunits"}:
        column.unit = as_text(attributes.pop(keys.pop(name)))
    applied = ""
    for pattern, system in _FACTORS:
        for name in [name for name in keys if re.fullmatch(pattern, name)]:
            factor = attributes.pop(key := keys.pop(name))
            if isinstance(factor, float) and factor and not applied:  # AREPO's 0 means no unit
                column.system, applied = system._replace(origin=key, factor=factor), name
    if column.unit.lower() in SYSTEMS:
        column.unit, column.system = "", column.system if applied else SYSTEMS[column.unit.lower()]
    elif column.system and not is_unit(column.unit) and (applied or "code" in column.unit):
        column.unit = ""  # such as "code_length", which the factors define
    for name, key in keys.items():
        if not (
            _DIMENSIONS.fullmatch(name) or ("physical" in applied and _COSMOLOGICAL.match(name))
        ):
            _keep(table, column, key, attributes[key])


def _keep(table: RawTable, owner: RawTable | RawColumn, key: str, value: Any) -> None:
    """Keep an attribute that was not applied, if it may speak of units."""
    name, start = simplified(key), f"{owner.label}: " if isinstance(owner, RawColumn) else ""
    is_about_units = _ABOUT_UNITS.search(name) or (start and _ABOUT_FACTORS.search(name))
    if isinstance(value, float):
        is_neutral = value == 0 or (value == 1 and not _COSMOLOGICAL.fullmatch(name))
        if is_about_units and not is_neutral:
            owner.unapplied.append(f"{key} = {value:g}")
    elif start or is_about_units or _PROSE.match(name):
        lines = list(map(as_text, value if isinstance(value, list) else [value]))
        if not "".join(lines).startswith('{"'):  # a record for programs, as in our own files
            table.remarks += [f"{start}{key.replace('_', ' ')}: {line}" for line in lines[:200]]


def _unpacked(value: Any) -> Any:
    """An attribute as a float, a text, a list or a dict."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item() if value.size == 1 else value.ravel()[:2000].tolist()
    if isinstance(value, bytes | str):
        value = as_text(value)
        with suppress(ValueError):  # Parquet has only text, also for numbers and tables
            value = json.loads(value)
    return float(value) if isinstance(value, int) else value


def _listed_units(name: str, value: Any, columns: Sequence[str]) -> dict[str, str]:
    """The units that one attribute of a table gives: to each column, or to the one it names."""
    if name in ("unit", "units", "columnunits", "fieldunits"):
        value = value.split(",") if isinstance(value, str) else value
        if isinstance(value, list) and len(value) == len(columns):
            value = dict(zip(columns, value, strict=True))
        named = value if isinstance(value, Mapping) else {}
    else:
        named = {re.sub("^units?|units?$", "", name): value} if "unit" in name else {}
    units = {simplified(str(k)): as_text(v) for k, v in named.items() if isinstance(v, str | bytes)}
    return {key: unit for key, unit in units.items() if key in columns}


def _base_units(origin: str, attributes: Attributes) -> UnitSystem | None:
    found = ((_BASE.match(simplified(str(k))), _unpacked(v)) for k, v in attributes.items())
    sizes = {match[1]: size for match, size in found if match and isinstance(size, float) and size}
    if not sizes:
        return None
    length, mass = sizes.get("length", math.nan), sizes.get("mass", math.nan)
    time = sizes.get("time", length / sizes.get("velocity", math.nan))
    return UnitSystem(origin, (length, mass, time, sizes.get("temperature", 1.0)))
