"""One measured quantity of a catalogue, with its errors and limits however they are written."""

from typing import NamedTuple

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from lyafeedback.reading.cells import is_missing
from lyafeedback.reading.columns import Measured, Reading
from lyafeedback.reading.headings import Wanted
from lyafeedback.reading.latex import plain
from lyafeedback.reading.options import how_to_map
from lyafeedback.reading.raw import note

__all__ = ["Measurement", "companions", "find_companions", "read_measurement"]

# The columns that may go with a quantity, and their usual names, "{}" being the quantity's.
_ERRORS = ("{}_err", "{}_error", "err_{}", "error_{}")
_COMPANIONS = {
    "err_up": [f"{e}_{side}" for e in _ERRORS for side in ("up", "upper", "hi", "high", "plus")],
    "err_down": [
        f"{e}_{side}" for e in _ERRORS for side in ("down", "lower", "lo", "low", "minus")
    ],
    "err": [*_ERRORS, "{}_unc", "{}_uncertainty", "e_{}", "d_{}"],
    "max": ["{}_max"],
    "min": ["{}_min"],
    "limit": ["{}_limit", "{}_lim", "l_{}"],
    "is_upper_limit": ["{}_is_upper_limit", "{}_upper_limit", "{}_uplim"],
    "is_lower_limit": ["{}_is_lower_limit", "{}_lower_limit", "{}_lolim"],
}
_FLAGS = ("limit", "is_upper_limit", "is_lower_limit")
_YES, _NO = ("1", "1.0", "true", "t", "yes", "y"), ("0", "0.0", "false", "f", "no", "n")
_PLACEHOLDERS = (-9.99, -99, -99.9, -99.99, -999, -999.9, -9999, -99999)
_LARGEST_DEX = 10


class Measurement(NamedTuple):
    """Linear values and errors, NaN where absent, and "<", ">" or "" for each."""

    value: Floats
    err_up: Floats
    err_down: Floats
    limit: np.ndarray


def companions(quantity: Wanted) -> list[Wanted]:
    return [
        Wanted(f"{quantity.key}_{role}", None if role in _FLAGS else quantity.unit)
        for role in _COMPANIONS
    ]


def find_companions(reading: Reading, key: str) -> None:
    """Look for the errors and limits of a quantity under the name that the file has for it."""
    if key not in reading.found:
        for role in _COMPANIONS:
            if f"{key}_{role}" in reading.found:
                reading.require(key)
        return
    label, name = reading.found[key].label, reading.heading(key).name
    stems = {name, f"log {name}", f"log10 {name}"} if reading.heading(key).log else {name}
    if key not in reading.mapped or not label:
        stems.add(key)
    # CDS has e_X for the lower or the only error, and E_X for the upper.
    by_label = {column.label: column for column in reading.unused}
    sides = {f"{key}_err_up": f"E_{label}", f"{key}_err_down": f"e_{label}"}
    if all(cds in by_label and side not in reading.mapped for side, cds in sides.items()):
        reading.found |= {side: by_label[cds] for side, cds in sides.items()}
    mapped_errors = any(
        f"{key}_{role}" in reading.mapped for role in _COMPANIONS if role not in _FLAGS
    )
    for role, patterns in _COMPANIONS.items():
        if role in _FLAGS or not mapped_errors or _pair(role, key) in reading.mapped:
            names = [pattern.format(stem) for pattern in patterns for stem in stems if stem]
            reading.find(f"{key}_{role}", names=names)


def _pair(role: str, key: str) -> str:
    pairs = {"err_up": "err_down", "err_down": "err_up", "min": "max", "max": "min"}
    return f"{key}_{pairs.get(role)}"


def read_measurement(reading: Reading, key: str, default_unit: str | None) -> Measurement:
    """Read a quantity, in the unit that the reader wants."""
    main = reading.measure(key, default_unit)
    table, column, numbers = reading.table, main.column, main.numbers
    value = main.to(reading.wanted[key].unit)
    void = np.isin(numbers.value, _PLACEHOLDERS) | ((value == 0) & (main.log or key != "age"))
    if void.any():
        note(
            f"{table.path}, {table.name_rows(void)}: {key} is 0 or a placeholder; taken as unknown"
        )
    value = np.where(void, np.nan, value)
    table.refuse(value < 0, column, f"{{}} is negative; {key} must be above 0")
    too_large = "{} is too large" + (" to be a logarithm" if main.log else "")
    table.refuse(np.isinf(value), column, too_large)
    up, down = (_error(reading, key, main, value, side) for side in ("up", "down"))
    limit = np.where(np.isnan(value), "", _limits(reading, key, main))
    return Measurement(value, up, down, limit)


def _error(reading: Reading, key: str, main: Measured, value: Floats, side: str) -> Floats:
    """One side of the error bar: from the cell itself, a column of errors, or one of bounds."""
    unit, sign = reading.wanted[key].unit, 1 if side == "up" else -1

    def linear(error: Floats, of: Measured) -> Floats:
        if not of.log:
            return of.unit.to(unit, error)
        reading.table.refuse(error > _LARGEST_DEX, of.column, "{} is too large an error in dex")
        return value * np.abs(10.0 ** (sign * error) - 1)

    estimates = []
    if (in_cells := getattr(main.numbers, side)) is not None:
        estimates.append(linear(in_cells, main))
    for role in (f"err_{side}", "err"):
        if (name := f"{key}_{role}") in reading.found:
            errors = _companion(reading, name, main)
            size = errors.numbers.value
            size = np.where(np.isin(size, _PLACEHOLDERS) | np.isinf(size), np.nan, size)
            if role != "err_down":  # a lower error is often written with its sign
                reading.table.refuse(size < 0, errors.column, "{} is a negative error")
            estimates.append(linear(np.abs(size), errors))
    if (name := f"{key}_{'max' if side == 'up' else 'min'}") in reading.found:
        estimates.append(_from_bound(reading, name, main, sign * value, sign))
    error = np.full(len(value), np.nan)
    for estimate in estimates:
        error = np.where(np.isnan(error), estimate, error)
    return np.where(np.isnan(value), np.nan, error)


def _companion(reading: Reading, name: str, main: Measured) -> Measured:
    """A column that states no unit is on the scale of its quantity, linear or logarithmic."""
    measured = reading.measure(name, main.unit)
    states_unit = reading.heading(name).unit or measured.numbers.unit or name in reading.units
    measured.log = measured.log or (main.log and not states_unit)
    if main.log and not measured.log and "_err" in name:
        # Units are often repeated over a logarithm's errors, which are still in dex.
        sizes = np.abs(measured.numbers.value)
        if (
            name not in reading.units
            and not (sizes > _LARGEST_DEX).any()
            and measured.unit == main.unit
        ):
            raise InputError(
                f"{reading.path}: cannot tell whether {reading.table.title(measured.column)} is in "
                f"dex or linear. Give log10: [{name}] in the config or --log10 {name} for dex; "
                f"for linear errors, {reading.wanted[name].how_to_set_unit}"
            )
    return measured


def _from_bound(reading: Reading, name: str, main: Measured, signed: Floats, sign: int) -> Floats:
    bounds = _companion(reading, name, main)
    bound = bounds.to(reading.wanted[name].unit)
    bound = np.where(np.isfinite(bound) & np.isfinite(bounds.numbers.value), bound, np.nan)
    if sign < 0 and (other := name.removesuffix("min") + "max") in reading.found:
        bound[_companion(reading, other, main).linear() == 0] = np.nan  # "0 to 0" is no range
    error = sign * bound - signed
    wrong = (error < -1e-9 * np.abs(signed)) | (bound < 0)
    if wrong.any():
        note(
            f"{reading.path}, {reading.table.name_rows(wrong)}: {name} is on the wrong side of "
            "the value; that error is taken as unknown"
        )
    return np.where(wrong, np.nan, np.maximum(error, 0))


def _limits(reading: Reading, key: str, main: Measured) -> np.ndarray:
    table = reading.table
    limits = main.numbers.limit
    limits = np.full(len(table.lines), "") if limits is None else limits
    for role in _FLAGS:
        if (column := reading.found.get(f"{key}_{role}")) is None:
            continue
        meanings = {"<": "<", "<=": "<", "upper": "<", ">": ">", ">=": ">", "lower": ">", "=": ""}
        meanings |= dict.fromkeys(_NO, "")
        cause = f"{{}} is not <, > or empty. For 0 and 1, {how_to_map(f'{key}_is_upper_limit')}"
        if role != "limit":
            sign = "<" if role == "is_upper_limit" else ">"
            meanings = dict.fromkeys(_NO, "") | dict.fromkeys((*_YES, sign), sign)
            cause = "{} is not 0, 1, true or false"
        texts, codes = np.unique(column.text(), return_inverse=True)
        signs = [
            "" if is_missing(t) else meanings.get(plain(t).lower(), "?") for t in texts.tolist()
        ]
        flagged = np.array(signs)[codes]
        table.refuse(flagged == "?", column, cause)
        both = (flagged != "") & (limits != "") & (flagged != limits)
        table.refuse(both, column, f"{key} is marked as an upper and as a lower limit")
        limits = np.where(flagged != "", flagged, limits)
    return limits
