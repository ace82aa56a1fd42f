"""A column of cells as arrays of numbers, with the decimal mark that the file itself shows."""

import re
from dataclasses import dataclass

import numpy as np

from lyafeedback.reading.cells import is_missing, parse_cell
from lyafeedback.reading.options import how_to_give
from lyafeedback.reading.raw import RawColumn, RawTable, shown
from lyafeedback.reading.units import is_unit

__all__ = ["Numbers", "plain_floats", "read_numbers"]

_SAMPLE = 2000  # cells that are asked for the decimal mark; the rest must then agree
_MARKED = re.compile(r"(?<![\d.,])\d*(?:[.,]\d+)+(?:[eEdD][-+]?\d)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


@dataclass
class Numbers:
    """Values, NaN where a cell is empty. The errors and limits are None if no cell has any."""

    value: np.ndarray
    up: np.ndarray | None = None
    down: np.ndarray | None = None
    limit: np.ndarray | None = None
    unit: str = ""  # if the cells carry one
    bare: np.ndarray | None = None  # then, the rows whose number has none


def plain_floats(cells: np.ndarray) -> np.ndarray | None:
    """Convert text cells at once, if each is empty or a number as Python writes it."""
    if (np.strings.find(cells, "_") >= 0).any():  # Python would read 1_0 as 10
        return None
    filled = cells != ""
    values = np.full(len(cells), np.nan)
    try:
        with np.errstate(over="ignore", under="ignore"):
            values[filled] = (cells if filled.all() else cells[filled]).astype(float)
    except ValueError:
        return None
    return values


def read_numbers(table: RawTable, column: RawColumn, decimal: str | None) -> Numbers:
    """Convert a column. Text that is no number is an error that names its line."""
    if column.cells.dtype.kind in "iuf":
        return Numbers(np.ma.filled(column.cells.astype(float), np.nan))
    cells = column.text()
    mark = decimal or _decimal_mark(table, column, cells)
    if mark == ".":
        values = plain_floats(cells)
    elif (np.strings.find(cells, ".") < 0).all():
        values = plain_floats(np.strings.replace(cells, ",", "."))
    else:
        values = None
    return _read_each(table, column, cells, mark) if values is None else Numbers(values)


def _read_each(table: RawTable, column: RawColumn, cells: np.ndarray, mark: str) -> Numbers:
    import pandas as pd

    codes, distinct = pd.factorize(cells.astype(object))
    figures = np.full((len(distinct), 3), np.nan)
    limits = np.full(len(distinct), "", dtype="U1")
    has_unit = np.zeros(len(distinct), dtype=bool)
    unit = ""
    for index, text in enumerate(distinct):
        cell = parse_cell(text, mark)
        if cell is None and text.lower().lstrip("+-") in ("inf", "infinity"):
            figures[index, 0] = float(text)
        elif cell is None and is_missing(text):
            continue
        elif cell is None or (cell.unit and not is_unit(cell.unit, exact=True)):
            cause = "{} is not a number"
            if cell is None and parse_cell(text, "." if mark == "," else ","):
                cause += f" with the decimal mark '{mark}'"
            elif codes[0] == index and not column.label:
                cause += ". If the line is a title, begin it with #"
            table.refuse(codes == index, column, cause)
        else:
            figures[index], limits[index], has_unit[index] = cell[:3], cell.limit, bool(cell.unit)
            unit = unit or cell.unit
            if cell.unit not in ("", unit):
                table.refuse(
                    codes == index, column, f"{{}} is not in {shown(unit)} as the cells above are"
                )
    value, up, down = figures[codes].T
    return Numbers(value, up, down, limits[codes], unit, ~has_unit[codes] & ~np.isnan(value))


def _decimal_mark(table: RawTable, column: RawColumn, cells: np.ndarray) -> str:
    """Tell 1,234 = 1.234 from 1,234 = 1234 by the other numbers, or refuse to."""
    votes = _votes(cells)
    has_comma = np.strings.find(cells, ",") >= 0
    if has_comma.any() and not votes:
        votes = _votes(cells[has_comma])
    unclear = "{} can be read in two ways. To name the decimal mark, " + how_to_give(
        "decimal", "MARK"
    )
    if votes:
        mark = max(sorted(set(votes), reverse=True), key=votes.count)
        # Among plain decimals, a lone 1,234 may as well be a slip of the finger.
        separator = "," if mark == "." else "."
        suspects = np.strings.find(cells, separator) >= 0
        sample = cells[suspects][:_SAMPLE].tolist()
        if sample and all(_EITHER_WAY.fullmatch(text) for text in sample):
            table.refuse(suspects, column, unclear)
        return mark
    has_point = np.strings.find(cells, ".") >= 0
    if not has_comma.any() and not has_point.any():
        return "."
    elsewhere = {vote for other in table.columns if other.is_text for vote in _votes(other.cells)}
    if has_comma.any():
        if elsewhere != {","} or has_point.any():
            table.refuse(has_comma & _numeric(cells), column, unclear)
        return ","
    if elsewhere == {","}:
        table.refuse(has_point & _numeric(cells), column, unclear)
    return "."


def _numeric(cells: np.ndarray) -> np.ndarray:
    return np.array([parse_cell(text) is not None for text in cells.tolist()])


def _votes(cells: np.ndarray) -> list[str]:
    """The decimal marks shown by those numbers that can be read in one way only."""
    votes = []
    for text in cells[:: max(1, len(cells) // _SAMPLE)].tolist():
        match = _MARKED.search(text[:40])
        if not match or _EITHER_WAY.fullmatch(match[0]) or text[0].isalpha():
            continue
        marks = re.findall("[.,]", match[0])
        if len(marks) > 1 and len(set(marks)) == 1:  # 1,234,567, unless it is a date or a list
            if re.fullmatch(r"\d{1,3}(?:[.,]\d{3})+", match[0]):
                votes.append("." if marks[0] == "," else ",")
        else:
            votes.append(marks[-1])
    return votes
