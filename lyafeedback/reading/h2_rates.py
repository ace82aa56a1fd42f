"""Read the A-values and collision rates of H₂, and the populations that were fitted from them."""

import re
from itertools import dropwhile
from pathlib import Path
from typing import Unpack

import numpy as np
from astropy.table import Table

from atomic.errors import InputError
from atomic.h2.departure import COEFFICIENTS
from atomic.plumbing.quantities import TEMPERATURE, Field, Usual
from lyafeedback.reading.cells import looks_numeric
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.curves import as_table, distinct_rows, find_curve, quantum_numbers
from lyafeedback.reading.decoding import decode_lines, read_bytes
from lyafeedback.reading.headings import Wanted
from lyafeedback.reading.options import PathLike, ReadOptions
from lyafeedback.reading.raw import RawColumn, RawTable
from lyafeedback.reading.rows_to_columns import Header, collect
from lyafeedback.reading.splitting import Row

_ENDS = {"upper": ("u", "_up", "_initial"), "lower": ("l", "_low", "_final")}
_TRANSITION = [Wanted(f"{n}_{e}", "", tuple(n + x for x in _ENDS[e])) for e in _ENDS for n in "vJ"]
_LEVELS = [column.key for column in _TRANSITION]
_A = Wanted("A", "1/s", ("A_ul", "Einstein A", "A value"))
_TEMPERATURE = Wanted("temperature", "K", ("T", "temp"))
_RATE = Wanted("rate", "cm3/s", ("k", "q", "rate coefficient"))
# No collision of a neutral atom with H₂ is faster; a larger rate has a wrong unit or column.
_FASTEST = 1e-7  # cm³/s
_CLOUDY_MARK = re.compile(r"\s*\d+\s+\d+\s+\d+\s*//")


def read_h2_decays(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``v_upper``, ``J_upper``, ``v_lower``, ``J_lower`` and ``A`` (1/s), or Cloudy's table.

    Rows of one transition are kept, since its quadrupole and magnetic dipole decays add up.
    """
    rows, source = _text_rows(Path(path), options), None
    if rows and _CLOUDY_MARK.match(rows[0].text):
        header = Header(["upper state", *_LEVELS[:2], "lower state", *_LEVELS[2:], "A [1/s]"])
        source = collect(Path(path), header, (r for r in rows if not _CLOUDY_MARK.match(r.text)))
        for state in source.columns[0:4:3]:
            source.refuse(state.cells != "0", state, "not a decay within the ground state X")
    reading = Reading(source or path, [*_TRANSITION, _A], options)
    find_curve(reading, *_LEVELS, "A")
    A = reading.values(Field("A", "1/s", maximum=1, usual=Usual(1e-11, 1e-3)))
    decays = quantum_numbers(reading, _LEVELS) | {"A": A}
    return as_table(reading, decays)[np.sort(distinct_rows(reading, decays, A))]


def read_h2_collisions(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read downward rates: the four quantum numbers, ``temperature`` (K) and ``rate`` (cm³/s).

    The file has these six columns, or the layout of Cloudy and of Lique 2015: a line of
    temperatures, then for each transition its quantum numbers and a rate for each of them.
    """
    source = _wide_rates(Path(path), _text_rows(Path(path), options))
    reading = Reading(source or path, [*_TRANSITION, _TEMPERATURE, _RATE], options)
    find_curve(reading, *_LEVELS, "temperature", "rate")
    keys = quantum_numbers(reading, _LEVELS) | {"temperature": reading.values(TEMPERATURE)}
    rate = reading.values(Field("rate", "cm3/s", maximum=_FASTEST, usual=Usual(1e-15, _FASTEST)))
    return as_table(reading, keys | {"rate": rate})[distinct_rows(reading, keys, rate)]


def read_h2_populations(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read the result of the target ``h2_populations``."""
    fields = [Field(name, unit, exclusive_minimum=True) for name, unit in COEFFICIENTS.items()]
    wanted = [Wanted("v", ""), Wanted("J", ""), *(Wanted(f.name, f.unit) for f in fields)]
    reading = Reading(path, [*wanted, _TEMPERATURE], options)
    reading.find(*reading.wanted)
    for key in (key for key in reading.wanted if key not in reading.found):
        raise InputError(f"{path} has no column {key}; `lyafeedback run h2_populations` writes it")
    keys = quantum_numbers(reading, ["v", "J"]) | {"temperature": reading.values(TEMPERATURE)}
    fitted = {field.name: reading.values(field) for field in fields}
    return Table(keys | fitted, meta=reading.finish())[distinct_rows(reading, keys, fitted["thin"])]


def _text_rows(path: Path, options: ReadOptions) -> list[Row]:
    """The lines that are no comments. A binary table has none."""
    if (data := read_bytes(path)).startswith((b"PK\x03\x04", b"SIMPLE  =", b"\x89HDF", b"PAR1")):
        return []
    lines = enumerate(decode_lines(path, data, options.get("encoding")), 1)
    rows = (Row(n, text.partition("#")[0].replace(",", " ").split(), text) for n, text in lines)
    return [row for row in rows if row.cells]


def _wide_rates(path: Path, rows: list[Row]) -> RawTable | None:
    """A row for each transition and temperature, if a line of temperatures heads the rates."""
    numeric = (row for row in rows if row.cells[1:] and all(map(looks_numeric, row.cells)))
    head, first = next(numeric, None), next(numeric, None)
    # A row of rates with a value missing is short too, but its quantum numbers include a 0.
    if not (head and first and len(first.cells) > len(head.cells)) or "0" in head.cells:
        return None
    # Skip any lines of words below the temperatures. A line that begins with a digit is data.
    body = dropwhile(lambda row: not row.cells[0][0].isdigit(), rows[rows.index(head) + 1 :])
    # Cloudy's table for helium has one row twice.
    distinct = {tuple(row.cells): row for row in body}.values()
    table, count = collect(path, Header(_LEVELS + head.cells), distinct), len(head.cells)
    rates = np.stack([column.cells for column in table.columns[4:]], axis=1).ravel()
    temperatures = np.tile(np.array(head.cells, dtype=rates.dtype), len(table.lines))
    table.columns = table.columns[:4]
    table.keep(np.arange(len(table.lines)).repeat(count))
    table.columns += [RawColumn("T", temperatures, "K", "float"), RawColumn("k", rates, "cm3/s")]
    return table
