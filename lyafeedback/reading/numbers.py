"""A column of cells as arrays of numbers, with the decimal mark that the file itself shows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lyafeedback.reading.cells import (
    CLEARLY_ENDF,
    ENDF_NUMBER,
    SIGNED_POWER,
    UNSIGNED_POWER,
    is_missing,
    parse_cell,
)
from lyafeedback.reading.latex import plain
from lyafeedback.reading.options import how_to_give
from lyafeedback.reading.raw import RawColumn, RawTable, note, shown
from lyafeedback.reading.units import ANGLE, parse_unit

# This many cells decide the decimal mark. The others must then agree with it.
_SAMPLE = 2000
_WITH_POWER = re.compile(rf"[-+\d.]+{SIGNED_POWER.pattern}")
_MARKED = re.compile(r"(?<![\d.,])\d*(?:[.,]\d+)+(?:[eEdD][-+]?\d)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {".": "1,000.5", ",": "1.000,5"}


@dataclass
class Numbers:
    """Values, NaN where a cell is empty. The errors and limits are None if no cell has any."""

    value: np.ndarray
    up: np.ndarray | None = None
    down: np.ndarray | None = None
    limit: np.ndarray | None = None
    unit: str = ""  # if the cells carry one
    # In that case, a mask of the rows whose number lacks the unit.
    bare: Any = None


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


def read_numbers(
    table: RawTable, column: RawColumn, decimal: str | None, kinds: Sequence[str]
) -> Numbers:
    """Convert a column, whose cells may carry a unit of these `kinds`."""
    if column.cells.dtype.kind in "iuf":
        return Numbers(np.ma.filled(column.cells.astype(float), np.nan))
    cells = column.text()
    mark = decimal or ("." if column.datatype else _decimal_mark(table, column, cells))
    values = plain_floats(cells) if mark == "." else None
    if values is None and (mark == "." or (np.strings.find(cells, ".") < 0).all()):
        with_e = np.strings.replace(np.strings.replace(cells, "D", "e"), "d", "e")  # Fortran's
        values = plain_floats(np.strings.replace(with_e, mark, "."))
    return _read_each(table, column, cells, mark, kinds) if values is None else Numbers(values)


def _read_each(
    table: RawTable, column: RawColumn, cells: np.ndarray, mark: str, kinds: Sequence[str]
) -> Numbers:
    import pandas as pd  # slow to import

    codes, distinct = pd.factorize(cells.astype(object))
    figures = np.full((len(distinct), 3), np.nan)
    limits = np.full(len(distinct), "", dtype="U1")
    has_unit, odd, foreign = np.zeros((3, len(distinct)), dtype=bool)
    unit = ""
    top = [plain(t) for other in table.columns if other.is_text for t in other.cells[:300].tolist()]
    has_powers = not table.lenient and any(map(_WITH_POWER.fullmatch, top))
    is_endf = not table.lenient and any(map(CLEARLY_ENDF.fullmatch, top))
    for index, text in enumerate(distinct):
        spelt = UNSIGNED_POWER.sub(r"e\1", plain(text)) if has_powers else text
        cell = parse_cell(ENDF_NUMBER.sub(r"\1e\2", spelt) if is_endf else spelt, mark)
        if cell is None and text.lower().lstrip("+-") in ("inf", "infinity"):
            figures[index, 0] = float(text)
        # "100k" is not 100 kelvin.
        elif cell is None or cell.unit == "k" or (cell.unit and not parse_unit(cell.unit, kinds)):
            odd[index] = not is_missing(text)
        elif cell.unit and cell.unit != (unit := unit or cell.unit):
            foreign[index] = True
        else:
            figures[index], limits[index], has_unit[index] = cell[:3], cell.limit, bool(cell.unit)
    if odd.any():
        first, cause = distinct[odd.argmax()], "{} is not a number"
        if first.startswith("=") and table.line_word == "row":  # the workbook was never computed
            table.refuse(odd[codes], column, cause)
        if not parse_cell(first, mark) and parse_cell(first, "." if mark == "," else ","):
            cause += f" with the decimal mark '{mark}'"
        elif ANGLE.fullmatch(plain(first).strip("0123456789. ")):
            cause += " but an angle"
        elif odd[codes[0]] and not column.label:
            cause += ". If the line is a title, begin it with #"
        table.discard(odd[codes], column, cause)
    table.discard(foreign[codes], column, f"{{}} is not in {shown(unit)} as the cells above are")
    value, up, down = figures[codes].T
    return Numbers(value, up, down, limits[codes], unit, ~has_unit[codes] & ~np.isnan(value))


def _decimal_mark(table: RawTable, column: RawColumn, cells: np.ndarray) -> str:
    """Tell 1,234 = 1.234 from 1,234 = 1234 by the other numbers, or refuse to."""
    votes = _votes(cells) or _votes(cells[np.strings.find(cells, ",") >= 0])
    mark = "," if votes.count(",") + votes.count(_GROUPED[","]) > len(votes) / 2 else "."
    # Once other cells show the decimal mark, only cells with the other mark are doubtful: they may
    # be typing errors.
    doubtful = {sign: _either_way(cells, sign) for sign in ",." if not (votes and sign == mark)}
    doubtful = {sign: rows for sign, rows in doubtful.items() if rows.any()}
    if not doubtful or _GROUPED[mark] in votes:
        return mark
    shown_marks = {vote for other in table.columns if other.is_text for vote in _votes(other.cells)}
    for sign, grouped in _GROUPED.items():
        if grouped in shown_marks and shown_marks <= {sign, grouped}:
            return sign
    if not votes and list(doubtful) == [","] and shown_marks == {","}:
        return ","
    is_point = "." in shown_marks or not (shown_marks or table.semicolons)
    if not votes and list(doubtful) == ["."] and is_point:
        # Whole numbers beside "2.000" suggest that its point parts thousands.
        is_whole = np.strings.isdigit(cells) & (cells != "0")
        if not shown_marks and is_whole.any():
            first = shown(str(cells[doubtful["."]][0]))
            note(
                f"{table.path}, {table.title(column)}: the point in {first} is read as a decimal "
                f"mark. If it parts thousands, {how_to_give('decimal', ',')}"
            )
        return "."
    cause = f"{{}} can be read in two ways. To name the mark, {how_to_give('decimal', 'MARK')}"
    table.refuse(next(iter(doubtful.values())), column, cause)
    return mark


def _either_way(cells: np.ndarray, sign: str) -> np.ndarray:
    """The cells where the sign may be a decimal mark as well as a separator of thousands."""
    rows = np.strings.find(cells, sign) >= 0
    matches = (_MARKED.search(text[:40]) for text in cells[rows].tolist())
    rows[rows] = [bool(m and sign in m[0] and _EITHER_WAY.fullmatch(m[0])) for m in matches]
    return rows


def _votes(cells: np.ndarray) -> list[str]:
    """How those numbers are written that can be read in one way only: a mark, or `_GROUPED`."""
    votes = []
    for text in cells[:: max(1, len(cells) // _SAMPLE)].tolist():
        match = _MARKED.search(text[:40])
        if not match or _EITHER_WAY.fullmatch(match[0]) or text[0].isalpha():
            continue
        marks = re.findall("[.,]", match[0])
        if len(marks) == 1:
            votes.append(marks[0])
        else:  # 1,234,567 or 1,234.5, unless it is a date or a list
            votes += [style for mark, style in _GROUPED.items() if parse_cell(match[0], mark)]
    return votes
