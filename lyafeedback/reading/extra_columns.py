"""Carry a file's other columns into the output as they are."""

import re

import astropy.units as u
import numpy as np
from astropy.table import Column, MaskedColumn

from lyafeedback.reading.numbers import plain_floats
from lyafeedback.reading.raw import MAX_BYTES, RawColumn, RawTable


def as_given(table: RawTable, column: RawColumn) -> Column:
    values = _typed(column) if column.is_text else column.cells
    values = fixed_width(table, column) if values is None else values
    unit = u.Unit(column.unit.strip("[]"), parse_strict="silent") if column.unit else None
    return (MaskedColumn if np.ma.is_masked(values) else Column)(values, unit=unit)


def fixed_width(table: RawTable, column: RawColumn) -> np.ndarray:
    """A column's text as astropy keeps it, every cell as wide as the widest."""
    text = column.text()
    # In CSV an apostrophe keeps a spreadsheet from running a name as a formula.
    guarded = np.any([np.strings.startswith(text, "'" + sign) for sign in "=+-@"], axis=0)
    if guarded.any():
        text = np.where(guarded, np.strings.replace(text, "'", "", 1), text)
    lengths = np.strings.str_len(text)
    if int(lengths.max()) * len(text) > MAX_BYTES // 4:
        table.refuse(lengths == lengths.max(), column, "{} is too long for so large a table")
    return text.astype(f"U{max(1, lengths.max())}")


def _typed(column: RawColumn) -> np.ndarray | None:
    """Numbers, if the text holds only numbers that lose nothing by it: "007" stays text."""
    cells, empty = column.cells, column.cells == ""
    if column.datatype == "bool":
        return np.ma.array(cells == "True", mask=empty)
    values = None if column.datatype == "string" or empty.all() else plain_floats(cells)
    if values is None:
        return None
    digits = np.strings.lstrip(cells[~empty], "-")
    whole, lengths = np.strings.isdigit(digits), np.strings.str_len(digits)
    if (whole & ((lengths > 18) | ((lengths > 1) & np.strings.startswith(digits, "0")))).any():
        return None
    if whole.all() and not column.datatype.startswith("float"):
        return np.ma.array(np.where(empty, "0", cells).astype(np.int64), mask=empty)
    is_label = re.search(r"(?<![a-z])(id|name|label|model|run)(?![a-z])", column.label.lower())
    return None if is_label and not column.datatype else np.ma.array(values, mask=empty)
