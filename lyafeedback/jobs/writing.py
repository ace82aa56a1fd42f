"""Write a table in the format that its file's ending names."""

import io
import json
import re
import warnings
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from astropy.table import Table

from atomic.errors import InputError, ValidityWarning
from lyafeedback.jobs.files import atomic_path

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_table(table: Table, path: str | Path) -> None:
    """Write the table, atomically."""
    writer = _WRITERS[table_ending(path)]
    with atomic_path(path) as scratch:
        writer(table, scratch)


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
    table = table.copy(copy_data=False)
    for name in table.colnames:
        if table[name].dtype.kind in "UO":
            table[name] = _as_spreadsheet_text(table[name])
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_csv(table, stream, "," if path.suffix.lower() == ".csv" else "\t")


def _as_spreadsheet_text(column: Any) -> list[str]:
    """A spreadsheet runs a CSV cell such as =1+1, unless an apostrophe precedes it."""
    cells = [str(cell) for cell in np.ma.filled(column, "")]
    guarded = [f"'{cell}" if _looks_like_formula(cell) else cell for cell in cells]
    if guarded != cells:
        warnings.warn(
            f"column {column.name}: text that a spreadsheet would run as a formula was given a "
            "leading apostrophe; .ecsv and .xlsx keep it as it is",
            ValidityWarning,
            stacklevel=2,
        )
    return guarded


def _looks_like_formula(cell: str) -> bool:
    if len(cell) < 2 or not cell.startswith(_FORMULA_STARTS):
        return False
    try:
        float(cell)
    except ValueError:
        return True
    return False


def _xlsx(table: Table, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    most_rows = 2**20 - 1
    if len(table) > most_rows:
        raise InputError(f"a spreadsheet holds {most_rows} rows at most; write .ecsv or .fits")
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

    sheet.append([cell(f"{c.name} [{c.unit}]" if c.unit else c.name) for c in table.itercols()])
    for row in zip(*(column.tolist() for column in table.itercols()), strict=True):
        sheet.append([cell(value) for value in row])
    book.properties.description = _record(table)
    book.save(path)


def _fits(table: Table, path: Path) -> None:
    record, table = _record(table), table.copy(copy_data=False)
    table.meta = {"comments": [record]}
    try:
        table.write(path, format="fits")
    except UnicodeEncodeError:
        raise InputError(
            "FITS holds only ASCII text, and this table has more; write .ecsv"
        ) from None


def _votable(table: Table, path: Path) -> None:
    from astropy.io.votable import from_table

    record, table = _record(table), table.copy(copy_data=False)
    table.meta = {"description": record}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about names and units that are legal but not IDs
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
