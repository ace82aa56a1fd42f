"""A table as a file holds it: cells not yet converted, and the line that each row came from."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from atomic.errors import InputError, ValidityWarning
from lyafeedback.reading.options import how_to_give
from lyafeedback.reading.units import UnitSystem

MAX_BYTES = 2**30  # after unpacking
MAX_ROWS, MAX_COLUMNS, MAX_CELLS = 5_000_000, 2_000, 100_000_000

# These strings vary in width, so that one long cell does not widen a million others.
TEXT = np.dtypes.StringDType()


@dataclass(eq=False)
class RawColumn:
    """A heading ("" if there is none), a unit if one is stated apart from it, and the cells."""

    label: str
    cells: np.ndarray  # of TEXT, or as typed by a binary format (then perhaps masked)
    unit: str = ""
    datatype: str = ""  # what a header declares for cells that are still text
    vital: bool = True  # if it has nothing but odd cells, the table cannot be used
    array: str = ""  # the name of the array that it is cut from, if that is not its label
    system: UnitSystem | None = None  # where attributes give its units as factors
    unapplied: list[str] = field(default_factory=list)  # attributes with other factors

    @property
    def is_text(self) -> bool:
        return self.cells.dtype.kind == "T"

    def text(self) -> np.ndarray:
        """The cells as TEXT, with "" for the masked ones."""
        return self.cells if self.is_text else np.ma.filled(self.cells.astype(str), "").astype(TEXT)


@dataclass(eq=False)
class RawTable:
    """The columns of one table, with what the file says about it."""

    path: Path
    columns: list[RawColumn]
    lines: np.ndarray  # each row's number in the file
    line_word: str = "line"  # "row" in formats that have no lines
    source: str = ""
    remarks: list[str] = field(default_factory=list)  # titles and comments above the table
    frame: str = ""  # of the energies, where the format defines it
    projectile: str = ""  # "e" where the format is for electron impact
    ordered: bool = False  # the format fixes the order of the columns, whatever their names
    # The line that was taken for the header, in formats that do not mark it.
    header_line: int = 0
    semicolons: bool = False  # the delimiter of countries that write a decimal comma
    lenient: bool = False  # an odd cell is unknown, and no error
    unapplied: list[str] = field(default_factory=list)  # as for a column, but of the whole file
    # Arrays of numbers that are not columns, each with the reason if its shape is at fault.
    skipped: dict[str, str] = field(default_factory=dict)

    def leave_out(self, rows: np.ndarray, why: str) -> None:
        """Drop the rows in a mask, and say so."""
        if rows.all():
            raise InputError(f"{self.path}: every row is {why}")
        if rows.any():
            note(f"{self.path}: left out {self.name_rows(rows)}, {why}")
            self.keep(~rows)

    def keep(self, rows: np.ndarray | slice) -> None:
        self.lines = self.lines[rows]
        for column in self.columns:
            column.cells = column.cells[rows]

    def name_rows(self, rows: np.ndarray, most: int = 5) -> str:
        """Such as "lines 3, 7 and 9", for a mask or for indices of rows."""
        return listed(self.line_word, self.lines[rows], most)

    def title(self, column: RawColumn) -> str:
        """How a message names a column."""
        return f"column {shown(column.label) if column.label else self.columns.index(column) + 1}"

    def refuse(self, bad: np.ndarray, column: RawColumn, cause: str) -> None:
        """Raise for the first bad row, if any. "{}" in the cause stands for its cell."""
        if bad.any():
            raise InputError(self._fault(bad, column, cause))

    def discard(self, bad: np.ndarray, column: RawColumn, cause: str) -> np.ndarray:
        """Return the mask of odd cells, after saying that they are unknown; or refuse them."""
        if not self.lenient or (bad.all() and column.vital):
            self.refuse(bad, column, cause)
        elif bad.any():
            note(f"{self._fault(bad, column, cause)}; taken as unknown")
        return bad

    def _fault(self, bad: np.ndarray, column: RawColumn, cause: str) -> str:
        rows = np.flatnonzero(bad)
        cause = cause.replace("{}", shown(str(column.cells[rows[0]])))
        later = rows[self.lines[rows] != self.lines[rows[0]]]
        others = f" (also {self.name_rows(later)})" if later.size else ""
        return f"{self.path}, {self.name_rows(rows[:1])}, {self.title(column)}: {cause}{others}"


def note(message: str) -> None:
    warnings.warn(message, ValidityWarning, stacklevel=2)


def shown(text: str, length: int = 60) -> str:
    """Quote a piece of a file, cut short and with its control characters escaped."""
    text = text if len(text) <= length else text[: length - 3] + "..."
    return "'" + "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + "'"


def listed(word: str, numbers: Sequence[int] | np.ndarray, most: int = 5) -> str:
    """Name the first few of some lines, as "lines 1, 2, 3, 4, 5 and 3 more"."""
    rest = [f"{len(numbers) - most} more"] if len(numbers) > most else []
    *items, last = [*map(str, numbers[:most]), *rest]
    return f"{word}s {', '.join(items)} and {last}" if items else f"{word} {last}"


def describe(remarks: Iterable[str]) -> str:
    """A file's account of itself in one line: its "source:" remark, or else its first remarks."""
    lines = [" ".join(remark.split()) for remark in remarks if any(map(str.isalpha, remark))]
    stated = [line[7:].strip() for line in lines if line.lower().startswith("source:")]
    text = "; ".join(stated or lines[:20])
    is_record = text.startswith('{"')  # for programs, as in our own FITS files
    return "" if is_record else text if len(text) <= 400 else text[:397] + "..."


def check_size(path: Path, *, size: int = 0, rows: int = 0, columns: int = 0) -> None:
    for count, limit, what in (
        (size, MAX_BYTES, "bytes (unpacked)"),
        (rows, MAX_ROWS, "lines"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(f"{path} is too large: it has more than {limit:,} {what}. Split it")


def choose_table(path: Path, tables: Sequence[tuple[str, int]], sheet: str | int | None) -> int:
    """The index of the table that was asked for, or of the only one that can be meant.

    Each has a name and a count of known headings, which is negative if it holds no numbers.
    """
    if sheet is None:
        chosen = [index for index, (_, known) in enumerate(tables) if known > 1]
        chosen = chosen or [index for index, (_, known) in enumerate(tables) if known >= 0]
    else:
        chosen = [i for i, (name, _) in enumerate(tables) if name.lower() == str(sheet).lower()]
        chosen = chosen or [index for index in range(len(tables)) if str(index + 1) == str(sheet)]
    if len(chosen) == 1:
        return chosen[0]
    if not tables or (sheet is None and not chosen):
        raise InputError(f"{path} holds no table with rows of numbers")
    problem = f"holds {len(tables)} tables" if sheet is None else f"has no single table {sheet!r}"
    choices = ", ".join(f"{number} {name}".strip() for number, (name, _) in enumerate(tables, 1))
    raise InputError(f"{path} {problem}. To pick one, {how_to_give('sheet', 'N')}: {choices}")
