"""Find the wanted columns of a table, and give an account of which became which."""

import logging
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from atomic.errors import InputError
from cloudmodel.gas.tables import defaults_and_unused, inputs_among
from lyafeedback.reading.cells import is_missing, is_number
from lyafeedback.reading.files import open_table
from lyafeedback.reading.headings import Vocabulary, Wanted, read_heading, simplified
from lyafeedback.reading.options import Choice, PathLike, ReadOptions, check_options, how_to_map
from lyafeedback.reading.raw import RawColumn, RawTable, note, shown
from lyafeedback.reading.units import split_log

Source = PathLike | RawTable  # text that is already cut into columns has a fixed layout


class Finder:
    """An open table, and which of its columns is which."""

    def __init__(
        self, path: Source, wanted: list[Wanted], options: ReadOptions, block: Choice = None
    ) -> None:
        self.wanted = {column.key: column for column in wanted}
        check_options(options, list(self.wanted), [w.key for w in wanted if w.unit is not None])
        self.decimal = options.get("decimal")
        self.mapped = dict(options.get("columns") or {})
        self.units = dict(options.get("units") or {})
        self.log10 = set(options.get("log10") or ())
        known = Vocabulary(wanted, self.mapped.values())
        is_fixed = isinstance(path, RawTable) and path.line_word == "line"
        for option in (o for o, value in options.items() if is_fixed and value and o != "encoding"):
            raise InputError(f"the option {option} does not apply to a file of this fixed layout")
        self.table = path if isinstance(path, RawTable) else open_table(path, known, options, block)
        self.path, columns = self.table.path, self.table.columns
        self.found: dict[str, RawColumn] = {}
        self.measured: dict[str, Any] = {}  # what was made of a column; its text is for the account
        self.quoted: list[Any] = []  # the remarks that a warning has quoted already
        for key, name in self.mapped.items():
            if name is not None and str(name).lower() != "none":
                column = self._by_name_or_position(key, name)
                if others := [other for other, taken in self.found.items() if taken is column]:
                    raise InputError(f"{self.at(column)} is given for both {others[0]} and {key}")
                self.found[key] = column
        units = (c.unit or read_heading(c.label, ()).unit for c in columns)
        is_clear = known.count(c.label for c in columns) or any(units)
        if self.found and self.table.header_line and not is_clear:
            # If columns are given by position, a first row of text may be data or a header.
            note(f"{self.path}: took line {self.table.header_line} for the header")

    @property
    def unused(self) -> list[RawColumn]:
        return [column for column in self.table.columns if column not in self.found.values()]

    def at(self, column: RawColumn) -> str:
        return f"{self.path}: {self.table.title(column)}"

    def _by_name_or_position(self, key: str, name: str | int) -> RawColumn:
        columns, kinds = self.table.columns, self.wanted[key].kinds
        if isinstance(name, str):
            for form in (str, lambda label: read_heading(label, kinds).name):
                for same in (str.strip, str.casefold, simplified):
                    matches = [c for c in columns if c.label and same(form(c.label)) == same(name)]
                    if matches:
                        return self._only(key, matches)
        if str(name).isdecimal() and 1 <= int(name) <= len(columns):
            return columns[int(name) - 1]
        raise InputError(f"{self.path} has no column {name!r} (given for {key}). {self.listing()}")

    def _only(self, key: str, matches: list[RawColumn]) -> RawColumn:
        if not all(np.array_equal(matches[0].text(), other.text()) for other in matches[1:]):
            both = (f"{self.table.columns.index(c) + 1} ({shown(c.label)})" for c in matches)
            raise InputError(
                f"{self.path}: columns {' and '.join(both)} could each be {key}. "
                f"To pick one by its position, {how_to_map(key, 'N')}"
            )
        return matches[0]

    def listing(self) -> str:
        labels, start = [column.label for column in self.table.columns], "Its columns are"
        if not any(labels):
            splits = (re.split(r"[\s,;|]+", remark) for remark in reversed(self.table.remarks))
            if not (words := next((w for w in splits if len(w) == len(labels)), None)):
                return f"It has {len(labels)} columns and no header, so give positions, from 1"
            labels, start = words, "Going by a comment, its columns are"
        names = [f"{n} {shown(label, 30)}" for n, label in enumerate(labels[:200], 1)]
        return f"{start} {', '.join(names)}" + (", ..." if len(labels) > 200 else "")

    def find(self, *keys: str, by: Callable[[str], object] | None = None) -> None:
        """Look for the columns that are not mapped, by their usual headings or `by` a test."""
        for key in (key for key in keys if key not in self.mapped and key not in self.found):
            wanted = self.wanted[key]
            ranks = {c: bool(by(c.label)) if by else wanted.rank(c.label) for c in self.unused}
            matches = [column for column, rank in ranks.items() if rank]
            matches = [c for c in matches if not self.is_other_kind(key, c)] or matches
            if matches:
                best = max(map(ranks.__getitem__, matches))
                self.found[key] = self._only(key, [c for c in matches if ranks[c] == best])
            for name, why in () if matches else self.table.skipped.items():
                if why and (by(name) if by else wanted.rank(name)):
                    fix = f"To go without it, {how_to_map(key, 'none')}"
                    raise InputError(f"{self.path}: {shown(name)} {why}. {fix}")

    def is_other_kind(self, key: str, column: RawColumn) -> bool:
        """Whether a column states a unit that rules it out."""
        wanted = self.wanted[key]
        unit = split_log(column.unit)[0] or read_heading(column.label, wanted.kinds).unit
        return wanted.unit is not None and wanted.is_other_kind(unit)

    def require(self, *keys: str) -> None:
        for key in (key for key in keys if key not in self.found):
            raise InputError(f"{self.path}: cannot tell which column is {key}. {self._help(key)}")

    def _help(self, key: str) -> str:
        return f"{self.listing()}. To name it, {how_to_map(key)}"

    def check_nothing_ignored(self) -> None:
        """Refuse a unit or a logarithm given for a column that is not there."""
        for key in sorted({*self.units, *self.log10} - set(self.found)):
            fix = "Leave that option out" if key in self.mapped else self._help(key)
            raise InputError(f"{self.path}: {key} has a unit or log10, but no such column. {fix}")

    def _note_unused(self, defaults: Mapping[str, float | None]) -> None:
        """A field or an error that took its default may be in a column under another name."""
        table, lacking = self.table, {name.partition("_err")[0] for name in defaults}
        used = [read_heading(c.label, ()).name for key, c in self.found.items() if key in lacking]
        inputs = table.columns[: len(inputs_among(column.label for column in table.columns))]
        unused = [c.label or table.title(c) for c in inputs if c in self.unused and _is_numeric(c)]
        unused = [shown(name, 40)[1:-1] for name in (*unused, *table.skipped)]
        defaults = {k: v for k, v in defaults.items() if k not in {*self.found, *self.mapped}}
        if defaults and unused:
            note(
                f"{self.path}: {defaults_and_unused(defaults, unused, used)}. To use a column, "
                + how_to_map("FIELD")
            )

    def finish(self, defaults: Mapping[str, float | None] = {}) -> dict[str, str]:
        """Name what was not used, log which column became which, and return the table's meta.

        `defaults` has the value that each optional column takes if it is absent, or else None.
        """
        self._note_unused(defaults)
        parts = []
        for key in (key for key in self.wanted if key in self.found):
            column, wanted = self.found[key], self.wanted[key]
            title = self.table.title(column).removeprefix("column " if column.label else "")
            parts.append(f"{key} from {title}{self.measured.get(key, '')}")
            for other in self.unused if key in self.measured and key not in self.mapped else ():
                if wanted.may_mean(other.label) and not self.is_other_kind(key, other):
                    doubt = f"is taken for {key}, but {shown(other.label)} could be meant"
                    note(f"{self.at(column)} {doubt}. To choose, {how_to_map(key)}")
        account = f"{self.path.name}: {'; '.join(parts)}"
        logging.getLogger(__package__).info(account)
        return {"source": self.table.source or self.path.name, "reading": account}


def _is_numeric(column: RawColumn) -> bool:
    """Whether a column holds numbers, or the signs of limits."""
    if not column.is_text:
        return not np.isnan(np.ma.filled(column.cells.astype(float), np.nan)).all()
    cells = [
        cell for cell in column.cells[column.cells != ""][:30].tolist() if not is_missing(cell)
    ]
    is_name = column.datatype == "string" or re.fullmatch("(?i)id|name", column.label)
    numbers = sum(cell in "<>" or (not is_name and is_number(cell)) for cell in cells)
    return 2 * numbers > len(cells)
