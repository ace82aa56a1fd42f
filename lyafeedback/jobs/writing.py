"""Write a table in the format that its file's ending names."""

import io
import json
import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TextIO

import astropy.units as u
import numpy as np
from astropy.table import Column, Table

from atomic.errors import InputError, ValidityWarning
from lyafeedback.jobs.files import atomic_path

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\n")
_NOT_XML = "[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]"
_LONGEST_FITS_NAME = 68
_LONGEST_CELL = 32_767  # in a spreadsheet


def write_table(table: Table, path: str | Path) -> None:
    """Write the table, atomically."""
    writer = _WRITERS[table_ending(path)]
    with atomic_path(path) as scratch:
        try:
            writer(table, scratch)
        except UnicodeEncodeError as error:
            text = error.object[error.start : error.end]
            raise InputError(f"cannot write {path}: {text!a} is not valid text") from None


def table_ending(path: str | Path) -> str:
    """Return the path's ending, if it names a format that we write."""
    ending = Path(path).suffix.lower()
    if ending not in _WRITERS:
        raise InputError(f"cannot write {path}: the ending must be one of {' '.join(_WRITERS)}")
    return ending


def write_csv(table: Table, stream: TextIO, separator: str = ",") -> None:
    """Write the bare names and values. Missing values are empty."""
    table.to_pandas(index=False).to_csv(stream, sep=separator, index=False, lineterminator="\n")


def _ecsv(table: Table, path: Path) -> None:
    text = io.StringIO(newline="")
    table.write(text, format="ascii.ecsv")
    header_end = re.search(r"^[^#]", text.getvalue(), re.MULTILINE)
    split = header_end.start() if header_end else 0
    # astropy leaves a first cell such as #1 unquoted, and would read its row as a comment.
    rows = re.sub(r"^(#\S*)", r'"\1"', text.getvalue()[split:], flags=re.MULTILINE)
    path.write_text(text.getvalue()[:split] + rows, encoding="utf-8", newline="")


def _delimited(table: Table, path: Path) -> None:
    why = "that a spreadsheet would run as a formula was given a leading apostrophe"
    table = _with_text(table, _guarded, why)
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_csv(table, stream, "," if path.suffix.lower() == ".csv" else "\t")


def _with_text(table: Table, change: Callable[[str], str], why: str) -> Table:
    """Return the table with its names and text changed, and warn if that alters any."""
    result, altered = Table(meta=table.meta), []
    for old, column in table.columns.items():
        name = change(old)
        while name in result.colnames or (name != old and name in table.colnames):
            name += "_"
        if column.dtype.kind in "UO":
            cells = [str(cell) for cell in np.ma.filled(column, "").tolist()]
            changed = list(map(change, cells))
            if changed != cells:
                column = Column(changed, unit=column.unit, description=column.description)
        if name != old or column is not table[old]:
            altered.append(repr(old))
        result.add_column(column.copy(copy_data=False), name=name, copy=False)
    if altered:
        message = f"column {', '.join(altered)}: text {why}; .ecsv keeps it as it is"
        warnings.warn(message, ValidityWarning, stacklevel=2)
    return result


def _guarded(text: str) -> str:
    """A spreadsheet runs a CSV cell such as =1+1, unless an apostrophe precedes it."""
    # A cell with a newline gets quoted, whereas a bare carriage return would begin a new row.
    text = text.replace("\r", "\n")
    if len(text) < 2 or not text.lstrip(" ").startswith(_FORMULA_STARTS):
        return text
    try:
        float(text)
    except ValueError:
        return f"'{text}"
    return text


def _escaped(unfit: str, text: str) -> str:
    r"""Write the characters that match as Python does: Σ becomes \u03a3."""
    return re.sub(unfit, lambda match: ascii(match[0])[1:-1], text)


def _fit_for(kind: str, table: Table, unfit: str, has_unit: Callable[[Any], bool]) -> Table:
    """Escape the text that a format cannot hold, and move a unit that it lacks into the name."""
    table = Table(table, copy=False)
    for column in list(table.itercols()):
        column.description = column.description and _escaped(unfit, column.description)
        if column.unit and (re.search(unfit, str(column.unit)) or not has_unit(column.unit)):
            name = f"{column.name} [{column.unit}]"
            column.unit, column.name = None, name + "_" * (name in table.colnames)
    why = f"that {kind} cannot hold was written with backslash escapes"
    return _with_text(table, partial(_escaped, unfit), why)


def _xlsx(table: Table, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    most_rows = 2**20 - 1
    if len(table) > most_rows:
        raise InputError(f"a spreadsheet holds {most_rows} rows at most; write .ecsv or .fits")
    table = _fit_for("xlsx", table, _NOT_XML, lambda _: False)
    for column in table.itercols():
        if column.dtype.kind == "U" and np.any(np.strings.str_len(column.data) > _LONGEST_CELL):
            raise InputError(f"column {column.name} has text too long for xlsx; write .ecsv")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("table")

    def cell(value: Any) -> Any:
        if isinstance(value, float) and not np.isfinite(value):
            value = str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"  # or else =1+1 becomes a formula
        return text

    sheet.append([cell(name) for name in table.colnames])
    for row in zip(*(column.tolist() for column in table.itercols()), strict=True):
        sheet.append([cell(value) for value in row])
    book.properties.description = _record(table)
    book.save(path)


def _is_fits_unit(unit: Any) -> bool:
    try:
        return u.Unit(unit.to_string("fits"), format="fits") == unit
    except (ValueError, TypeError):
        return False


def _fits(table: Table, path: Path) -> None:
    record, table = _record(table), _fit_for("FITS", table, "[^ -~]", _is_fits_unit)
    table.meta = {"comments": [record]}
    for column in table.itercols():
        if len(column.name.replace("'", "''")) > _LONGEST_FITS_NAME:
            raise InputError(f"the name {column.name!r} is too long for FITS; write .ecsv")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "It is strongly recommended that column names")
        table.write(path, format="fits")


def _votable(table: Table, path: Path) -> None:
    from astropy.io.votable import from_table

    record, table = _record(table), _fit_for("a VOTable", table, _NOT_XML, lambda _: True)
    table.meta = {"description": record}
    with warnings.catch_warnings():
        # astropy warns of names and units that are legal in a VOTable but cannot serve as IDs.
        warnings.simplefilter("ignore")
        from_table(table).to_xml(str(path))


def _record(table: Table) -> str:
    return json.dumps(dict(table.meta), default=str)


_WRITERS = {
    ".ecsv": _ecsv,
    ".csv": _delimited,
    ".tsv": _delimited,
    ".txt": _delimited,
    ".dat": _delimited,
    ".fits": _fits,
    ".vot": _votable,
    ".xml": _votable,
    ".xlsx": _xlsx,
}
