"""Read the A-values and collision rates of H₂, and the populations that were fitted from them."""

import logging
import re
from itertools import dropwhile
from pathlib import Path
from typing import Unpack

import numpy as np
from astropy.table import Table

from atomic.errors import InputError
from atomic.h2.departure import COEFFICIENTS
from atomic.plumbing.quantities import TEMPERATURE, Field, Floats
from lyafeedback.reading.columns import PathLike, Reading
from lyafeedback.reading.curves import distinct_rows, find_curve
from lyafeedback.reading.decoding import decode_lines, read_bytes
from lyafeedback.reading.headings import Wanted
from lyafeedback.reading.options import ReadOptions
from lyafeedback.reading.raw import shown

_TRANSITION = [
    Wanted(f"{number}_{end}", "", tuple(f"{number}{ending}" for ending in endings))
    for end, endings in (("upper", ("u", "_up", "_initial")), ("lower", ("l", "_low", "_final")))
    for number in "vJ"
]
_LEVELS = tuple(column.key for column in _TRANSITION)
_A = Wanted("A", "1/s", ("A_ul", "Einstein A", "A value"))
_TEMPERATURE = Wanted("temperature", "K", ("T", "temp"))
_RATE = Wanted("rate", "cm3/s", ("k", "q", "rate coefficient"))
_QUANTUM_NUMBER = Field("v or J", maximum=1000)
# No collision of a neutral atom with H₂ is faster; a larger rate has a wrong unit or column.
_FASTEST = 1e-7  # cm³/s
_CLOUDY_MARK = re.compile(r"\s*\d+\s+\d+\s+\d+\s*//")

Row = tuple[int, list[float] | None, str]  # a line's number, its numbers if it is all such, and it


def read_h2_decays(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``v_upper``, ``J_upper``, ``v_lower``, ``J_lower`` and ``A`` (1/s).

    Cloudy's ``transprob_X.dat`` is read as it is. Rows of one transition are kept, since its
    quadrupole and magnetic dipole decays add up.
    """
    rows = _text_rows(path, options)
    if rows and _CLOUDY_MARK.match(rows[0][2]):
        lines, values = _block(path, [r for r in rows if not _CLOUDY_MARK.match(r[2])], 7, options)
        _refuse(path, lines, values[:, [0, 3]] != 0, "not a decay within the ground state X")
        _refuse(path, lines, values[:, 6:] > 1, "A is over 1/s, far too fast for H2")
        levels = _checked_levels(path, lines, values[:, [1, 2, 4, 5]])
        return _table(
            _account(path, f"{len(lines)} A-values (1/s) in Cloudy's layout"),
            levels,
            A=values[:, 6],
        )
    reading = Reading(path, [*_TRANSITION, _A], options)
    find_curve(reading, *_LEVELS, "A")
    levels, A = _level_columns(reading), _values(reading, Field("A", "1/s"))
    reading.note_if_implausible("largest A", A.max(), "1/s", (1e-11, 1e-3))
    kept = distinct_rows(reading, dict(zip(_LEVELS, levels.T, strict=True)) | {"A": A}, A)
    return _table(reading.finish(), levels[kept], A=A[kept])


def read_h2_collisions(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read downward rates: the four quantum numbers, ``temperature`` (K) and ``rate`` (cm³/s).

    The file has these six columns, or the layout of Cloudy and of Lique 2015: a line of
    temperatures, then for each transition its quantum numbers and a rate for each of them.

    >>> path = getfixture("tmp_path") / "rates.dat"
    >>> _ = path.write_text("100 1000\\n0 2 0 0 6e-14 2e-12\\n")
    >>> read_h2_collisions(path)["temperature"].tolist()
    [100.0, 1000.0]
    """
    rows = _text_rows(path, options)
    numeric = [at for at, (_, numbers, _) in enumerate(rows) if numbers and len(numbers) > 1]
    if len(numeric) > 1 and _heads_rates(*(rows[at][1] or [] for at in numeric[:2])):
        heading, *below = rows[numeric[0] :]
        # Words may follow the temperatures, but a damaged row of rates is no such heading.
        body = dropwhile(lambda row: not row[2].lstrip()[0].isdigit(), below)
        return _wide_rates(path, heading, list(body), options)
    reading = Reading(path, [*_TRANSITION, _TEMPERATURE, _RATE], options)
    find_curve(reading, *_LEVELS, "temperature", "rate")
    levels, temperature = _level_columns(reading), _values(reading, TEMPERATURE)
    rate = _values(reading, Field("rate", "cm3/s", maximum=_FASTEST))
    reading.note_if_implausible("largest rate", rate.max(), "cm3/s", (1e-15, _FASTEST))
    keys = dict(zip(_LEVELS, levels.T, strict=True)) | {"temperature": temperature}
    kept = distinct_rows(reading, keys, rate)
    return _table(reading.finish(), levels[kept], temperature=temperature[kept], rate=rate[kept])


def read_h2_populations(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read the result of the target ``h2_populations``."""
    wanted = [Wanted("v", ""), Wanted("J", ""), _TEMPERATURE]
    wanted += [Wanted(name, unit) for name, unit in COEFFICIENTS.items()]
    reading = Reading(path, wanted, options)
    reading.find(*reading.wanted)
    if missing := [key for key in reading.wanted if key not in reading.found]:
        raise InputError(
            f"{path} has no column {missing[0]}; `lyafeedback run h2_populations` writes this table"
        )
    levels = _level_columns(reading, ("v", "J"))
    keys = {"v": levels[:, 0], "J": levels[:, 1], "temperature": _values(reading, TEMPERATURE)}
    fitted = {
        name: _values(reading, Field(name, unit, exclusive_minimum=True))
        for name, unit in COEFFICIENTS.items()
    }
    kept = distinct_rows(reading, keys, fitted["thin"])
    return Table(keys | fitted, meta=reading.finish())[kept]


def _heads_rates(first: list[float], second: list[float]) -> bool:
    """Whether the first row of numbers is one of temperatures, and not a row with a gap."""
    return len(second) == len(first) + len(_LEVELS) or (
        len(second) > len(first) and min(first) >= 1
    )


def _wide_rates(path: PathLike, heading: Row, rows: list[Row], options: ReadOptions) -> Table:
    temperature = np.array(heading[1])
    if not (TEMPERATURE.allows(temperature).all() and np.all(np.diff(temperature) > 0)):
        raise InputError(f"{path}, line {heading[0]}: the temperatures must be above 0 and ascend")
    lines, values = _block(path, rows, len(_LEVELS) + len(temperature), options)
    levels, rates = _checked_levels(path, lines, values[:, :4]), values[:, 4:]
    _refuse(path, lines, rates > _FASTEST, f"a rate is over {_FASTEST:g} cm3/s")
    _, first, which = np.unique(levels, axis=0, return_index=True, return_inverse=True)
    clashes = rates != rates[first[which.ravel()]]
    _refuse(path, lines, clashes, "this transition stands a second time, with other rates")
    levels, rates = levels[first], rates[first]
    span = f"{temperature[0]:g} to {temperature[-1]:g} K"
    return _table(
        _account(path, f"{len(levels)} transitions, upper level first, in cm3/s from {span}"),
        np.repeat(levels, len(temperature), axis=0),
        temperature=np.tile(temperature, len(levels)),
        rate=rates.ravel(),
    )


def _account(path: PathLike, text: str) -> dict[str, str]:
    logging.getLogger("lyafeedback.reading").info("%s: %s", path, text)
    return {"source": Path(path).name}


def _text_rows(path: PathLike, options: ReadOptions) -> list[Row]:
    """Return the lines that are no comments. A binary table has none."""
    data = read_bytes(Path(path))
    if data.startswith((b"PK\x03\x04", b"SIMPLE  =")):
        return []
    rows: list[Row] = []
    for number, line in enumerate(decode_lines(Path(path), data, options.get("encoding")), 1):
        if words := line.partition("#")[0].replace(",", " ").split():
            try:
                rows.append((number, [float(re.sub("[dD]", "e", word)) for word in words], line))
            except ValueError:
                rows.append((number, None, line))
    return rows


def _block(
    path: PathLike, rows: list[Row], width: int, options: ReadOptions
) -> tuple[list[int], Floats]:
    """Return the line numbers and the values of rows that must all have this many numbers."""
    if unused := [name for name, value in options.items() if value and name != "encoding"]:
        raise InputError(
            f"{path} has a fixed layout, to which the option {unused[0]} does not apply"
        )
    for number, numbers, line in rows:
        if numbers is None or len(numbers) != width:
            raise InputError(f"{path}, line {number}: expected {width} numbers, not {shown(line)}")
    if not rows:
        raise InputError(f"{path} has no rows of numbers")
    lines, values = [row[0] for row in rows], np.array([row[1] for row in rows])
    _refuse(path, lines, ~Field("").allows(values), "every number must be finite and at least 0")
    return lines, values


def _checked_levels(path: PathLike, lines: list[int], levels: Floats) -> np.ndarray:
    is_bad = (levels % 1 != 0) | ~_QUANTUM_NUMBER.allows(levels)
    _refuse(path, lines, is_bad, f"v and J must be whole numbers {_QUANTUM_NUMBER.requirement}")
    return levels.astype(int)


def _refuse(path: PathLike, lines: list[int], is_bad: np.ndarray, problem: str) -> None:
    if is_bad.any():
        raise InputError(f"{path}, line {lines[is_bad.any(axis=1).argmax()]}: {problem}")


def _values(reading: Reading, field: Field) -> Floats:
    measured = reading.complete(field.name, None if field.unit else "")
    return reading.within(field, measured, measured.to(field.unit))


def _level_columns(reading: Reading, keys: tuple[str, ...] = _LEVELS) -> np.ndarray:
    columns = [_values(reading, Field(key, maximum=_QUANTUM_NUMBER.maximum)) for key in keys]
    for key, values in zip(keys, columns, strict=True):
        reading.table.refuse(values % 1 != 0, reading.found[key], "{} is not a whole number")
    return np.transpose(columns).astype(int)


def _table(meta: dict[str, str], levels: np.ndarray, **columns: Floats) -> Table:
    units = {
        wanted.key: wanted.unit for wanted in (_A, _TEMPERATURE, _RATE) if wanted.key in columns
    }
    named = dict(zip(_LEVELS, levels.T, strict=True)) | columns
    return Table(named, units=units, meta=meta)
