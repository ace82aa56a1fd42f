"""Take the unit off a value of astropy, unyt (yt), pint or xarray, without importing them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from atomic.errors import InputError


@dataclass(frozen=True)
class WithUnit:
    """Numbers whose unit is stated apart from them, as by the header of their table."""

    values: Any
    unit: str

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self.values, dtype)


def in_unit(value: Any, unit: str | None, name: str) -> Any:
    """Return the bare numbers in a unit, or in their own if that is None.

    A value that has no unit is returned as it is. One whose unit cannot be converted is refused.
    """
    if isinstance(value, list | tuple):
        if set(map(type, value)) <= {float, int}:
            return value
        if unit is None and any(map(_stated_unit, value)):
            raise InputError(f"{name} must be one array, not a list of quantities")
        return [in_unit(item, unit, name) for item in value]
    value = _unwrapped(value)
    if not (stated := _stated_unit(value)):
        return value
    if unit is None:
        return _linear(np.asarray(getattr(value, "magnitude", value)), stated, name)
    library = type(getattr(value, "units", None)).__module__.partition(".")[0]
    if library in ("unyt", "pint") and re.search("Zsun|metallicity", stated):
        # yt would convert it to a mass fraction, but our metallicities are in solar units.
        raise InputError(f"{name} is in {stated}: pass its bare numbers, .to_value('Zsun')")
    try:
        if library in ("unyt", "pint"):
            return _by_its_library(value, unit)
        return _by_astropy(value, stated, unit)
    except Exception as error:  # each library has its own kinds
        wanted = f"a unit like {unit}" if unit else "no unit"
        raise InputError(f"{name} needs {wanted}, not {stated}") from error


def _linear(numbers: np.ndarray, stated: str, name: str) -> np.ndarray:
    """Undo the logarithm, if the unit is one such as dex(erg / s)."""
    if re.match(r"(?i)\W*(dex|log|lg)(?![a-z])", stated):
        return 10.0 ** numbers.astype(float)
    if re.match(r"(?i)\W*(ln|mag|db|decibel)(?![a-z])", stated):
        raise InputError(f"{name} must be linear or in dex, not in {stated}")
    return numbers


def _unwrapped(value: Any) -> Any:
    """The quantity inside an xarray or a pandas column, if it holds one."""
    library = type(value).__module__.partition(".")[0]
    if library == "xarray" and _stated_unit(getattr(value, "data", None)):
        return value.data
    if library == "pandas":
        return getattr(getattr(value, "array", None), "quantity", value)
    return value


def _stated_unit(value: Any) -> str:
    attributes = getattr(value, "attrs", None) or {}
    attributes = {k.lower(): attributes[k] for k in attributes if str(k).lower().startswith("unit")}
    for key in ("unit", "units"):
        unit = attributes.get(key, getattr(value, key, None))
        if isinstance(unit, Mapping):  # a DataFrame hands the units of all columns to each
            unit = unit.get(getattr(value, "name", None))
        if unit is not None and str(unit) != "NoUnit()":  # pynbody's word for none
            text = unit.decode() if isinstance(unit, bytes) else str(unit)
            return text if isinstance(unit, str | bytes) else text or "a dimensionless quantity"
    return ""


def _by_its_library(value: Any, unit: str) -> Any:
    """Convert by way of cm, g, s and K, which all libraries spell alike.

    Only the value's own library knows a unit such as yt's code_length.
    """
    from astropy import units

    base = units.Unit(unit).decompose(bases={units.cm, units.g, units.s, units.K})
    text = "*".join(f"{b}**({p})" for b, p in zip(base.bases, base.powers, strict=True))
    numbers = np.asarray(getattr(value, "magnitude", value), dtype=float)  # float32 overflows in g
    converted = type(value)(numbers, value.units).to(text or "dimensionless")
    return np.asarray(getattr(converted, "magnitude", converted)) / base.scale


def _by_astropy(value: Any, stated: str, unit: str) -> Any:
    from astropy import units

    if isinstance(getattr(value, "unit", None), units.UnitBase | units.FunctionUnitBase):
        quantity = units.Quantity(value, subok=True)
    else:
        quantity = units.Quantity(np.asarray(value, dtype=float), stated, subok=True)
    return quantity.to_value(unit, units.temperature())
