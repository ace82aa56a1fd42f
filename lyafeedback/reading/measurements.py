"""One measured quantity of a catalogue, with its errors and limits however they are written."""

import re
from typing import NamedTuple

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from lyafeedback.reading.cells import is_missing
from lyafeedback.reading.columns import Measured, Reading
from lyafeedback.reading.error_columns import FLAGS
from lyafeedback.reading.latex import plain
from lyafeedback.reading.options import how_to_map, how_to_set_log
from lyafeedback.reading.raw import note

_YES, _NO = ("1", "1.0", "true", "t", "yes", "y"), ("0", "0.0", "false", "f", "no", "n")
_SIGNS = {"<": "<", "<=": "<", "upper": "<", ">": ">", ">=": ">", "lower": ">", "=": ""}
_PLACEHOLDERS = (-9.99, -99, -99.9, -99.99, -999, -999.9, -9999, -99999)
_LARGEST_DEX = 10
# Values beyond this, or below its inverse, are left by fits that failed: 1e99 and 1e-99.
_LARGEST = 1e30


class Measurement(NamedTuple):
    """Linear values and errors, NaN where absent, and "<", ">" or "" for each."""

    value: Floats
    err_up: Floats
    err_down: Floats
    limit: np.ndarray


def read_measurement(reading: Reading, key: str, default_unit: str | None) -> Measurement:
    """Read a quantity, in the unit that the reader wants."""
    main = reading.measure(key, default_unit)
    table, column = reading.table, main.column
    value = main.to(reading.wanted[key].unit)
    void = np.isin(main.numbers.value, _PLACEHOLDERS)
    void |= (np.abs(value) < 1 / _LARGEST) & (main.log or key != "age" or value != 0)
    if void.any():
        where = f"{table.path}, {table.name_rows(void)}"
        note(f"{where}: {key} is 0 or a placeholder; taken as unknown")
    void |= table.discard((value < 0) & ~void, column, f"{{}} is negative; {key} must be above 0")
    too_large = "{} is too large" + " to be a logarithm" * main.log
    void |= table.discard(value > _LARGEST, column, too_large)
    return with_errors(reading, key, main, np.where(void, np.nan, value))


def with_errors(reading: Reading, key: str, main: Measured, value: Floats) -> Measurement:
    """Return a quantity's linear values with their errors and limits."""
    limit = _limits(reading, key, main)
    value = np.where(limit == "?", np.nan, value)
    up, down = (_error(reading, key, main, value, side) for side in ("up", "down"))
    sides = [reading.measured.get(f"{key}_err_{side}") for side in ("down", "up")]
    if sides[0] and sides[1] and (known := ~np.isnan(main.numbers.value + up + down)).any():
        low, middle, high = (each.numbers.value[known] for each in (sides[0], main, sides[1]))
        if known.sum() > 1 and ((middle / 2 < low) & (low <= middle) & (middle <= high)).all():
            note(
                f"{reading.at(sides[1].column)} is read as an error, but lies above the value. "
                f"If it and its twin are the ends of the bar, name them {key}_max and {key}_min"
            )
    return Measurement(value, up, down, np.where(np.isnan(value), "", limit))


def _error(reading: Reading, key: str, main: Measured, value: Floats, side: str) -> Floats:
    """One side of the error bar: from the cell itself, a column of errors, or one of bounds."""
    table, unit, sign = reading.table, reading.wanted[key].unit, 1 if side == "up" else -1

    def linear(size: Floats, of: Measured) -> Floats:
        if not of.log:
            return of.unit.to(unit, size)
        odd = table.discard(size > _LARGEST_DEX, of.column, "{} is too large an error in dex")
        # Change the column itself, so that the bar's other side does not repeat the warning.
        size[odd] = np.nan
        return value * np.abs(10.0 ** (sign * size) - 1)

    estimates = []
    if (in_cells := getattr(main.numbers, side)) is not None:
        estimates.append(linear(in_cells, main))
    for role in (f"err_{side}", "err"):
        if errors := _companion(reading, f"{key}_{role}", main):
            size = errors.numbers.value
            size[np.isin(size, _PLACEHOLDERS) | np.isinf(size)] = np.nan
            if role == "err_down":  # it is often written with its sign
                size = np.abs(size)
            size[table.discard(size < 0, errors.column, "{} is a negative error")] = np.nan
            estimates.append(linear(size, errors))
    name = f"{key}_{'max' if side == 'up' else 'min'}"
    if bounds := _companion(reading, name, main):
        bound = np.where(np.isfinite(bounds.numbers.value), bounds.to(unit), np.nan)
        if sign < 0 and (other := _companion(reading, f"{key}_max", main)):
            bound[other.linear() == 0] = np.nan  # "0 to 0" is no range
        error = np.where(np.isinf(bound), np.nan, sign * (bound - value))
        if (wrong := (error < -1e-9 * value) | (bound < 0)).any():
            where = f"{table.path}, {table.name_rows(wrong)}"
            note(f"{where}: {name} is on the wrong side of the value; taken as unknown")
        estimates.append(np.where(wrong, np.nan, np.maximum(error, 0)))
    known = [~np.isnan(estimate + value) for estimate in estimates]
    return np.select(known, estimates, np.nan) if estimates else value * np.nan


def _companion(reading: Reading, name: str, main: Measured) -> Measured | None:
    """A column that states no unit is on the scale of its quantity, linear or logarithmic."""
    if name in reading.measured or name not in reading.found:
        return reading.measured.get(name)
    measured = reading.measure(name, main.unit)
    measured.remark = ""
    states_unit = reading.heading(name).unit or measured.numbers.unit or name in reading.units
    is_named_log = re.search(r"(?<![a-zA-Z])(log|lg|LOG)", measured.column.label)
    measured.log = bool(measured.log or is_named_log or (main.log and not states_unit))
    # Units are often repeated over a logarithm's errors, which are still in dex.
    in_doubt = main.log and not measured.log and "_err" in name and name not in reading.units
    is_small = not (np.abs(measured.numbers.value) > _LARGEST_DEX).any()
    if in_doubt and is_small and measured.unit == main.unit:
        raise InputError(
            f"{reading.at(measured.column)} may be in dex or linear. For dex, "
            f"{how_to_set_log(name)}. {reading.wanted[name].how_to_set_unit}"
        )
    return measured


def _limits(reading: Reading, key: str, main: Measured) -> np.ndarray:
    """Each row's "<", ">" or "", and "?" where that cannot be made out."""
    table = reading.table
    limits = np.full(len(table.lines), "") if main.numbers.limit is None else main.numbers.limit
    for role, sign in zip(FLAGS, ("", "<", ">"), strict=True):
        if (column := reading.found.get(f"{key}_{role}")) is None:
            continue
        meanings = dict.fromkeys(_NO, "") | (dict.fromkeys((*_YES, sign), sign) if sign else _SIGNS)
        texts, codes = np.unique(column.text(), return_inverse=True)
        words = ["0" if is_missing(text) else plain(text).lower() for text in texts.tolist()]
        cause = "{} is not 0, 1, true or false" if sign else "{} is not <, > or empty"
        if not sign:
            fix = f"{cause}. If it marks upper limits, {how_to_map(f'{key}_is_upper_limit')}"
            table.refuse(np.isin(words, _YES)[codes], column, fix)
        flagged = np.array([meanings.get(word, "?") for word in words])[codes]
        odd = table.discard(flagged == "?", column, f"{cause}, so that {key} is in doubt")
        both = (flagged != "") & (limits != "") & (flagged != limits) & ~odd
        table.discard(both, column, f"{key} is marked as an upper and as a lower limit")
        limits = np.select([both, flagged != ""], ["?", flagged], limits)
    return limits
