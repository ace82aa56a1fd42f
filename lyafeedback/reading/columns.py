"""Find the wanted columns of a table, settle their units, and convert their cells."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from lyafeedback.reading.files import open_table
from lyafeedback.reading.headings import Heading, Vocabulary, Wanted, read_heading, simplified
from lyafeedback.reading.numbers import Numbers, read_numbers
from lyafeedback.reading.options import ReadOptions, check_options, how_to_map
from lyafeedback.reading.raw import RawColumn, note, shown
from lyafeedback.reading.units import parse_unit, split_log

__all__ = ["Measured", "PathLike", "Reading"]

PathLike = str | os.PathLike[str]


@dataclass
class Measured:
    """A column's numbers as the file has them, with their unit."""

    column: RawColumn
    numbers: Numbers
    unit: u.UnitBase
    log: bool

    def linear(self) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            return 10.0**self.numbers.value if self.log else self.numbers.value

    def to(self, unit: Any, equivalencies: Any = ()) -> Floats:
        with np.errstate(all="ignore"):  # what is not finite is refused with its line
            return self.unit.to(unit, self.linear(), list(equivalencies))


class Reading:
    """An open table, and which of its columns is which."""

    def __init__(
        self,
        path: PathLike,
        wanted: Sequence[Wanted],
        options: ReadOptions,
        block: int | str | None = None,
    ) -> None:
        check_options(options)
        self.wanted = {column.key: column for column in wanted}
        self.decimal = options.get("decimal")
        self.mapped = dict(options.get("columns") or {})
        self.units = dict(options.get("units") or {})
        self.log10 = set(options.get("log10") or ())
        numeric = [key for key, column in self.wanted.items() if column.unit is not None]
        for option, keys, allowed in (
            ("columns", self.mapped, list(self.wanted)),
            ("units", self.units, numeric),
            ("log10", self.log10, numeric),
        ):
            if unknown := [key for key in keys if key not in allowed]:
                raise InputError(f"{option}: {unknown[0]!r} is not one of {', '.join(allowed)}")
        known = Vocabulary(wanted, self.mapped.values())
        self.table = open_table(Path(path), known, options, block)
        self.path = self.table.path
        self.found: dict[str, RawColumn] = {}
        for key, name in self.mapped.items():
            if name is not None and str(name).lower() != "none":
                self._assign(key, self._by_name_or_position(key, name))
        labels = [column.label for column in self.table.columns]
        stated = any(read_heading(c.label, ()).unit or c.unit for c in self.table.columns)
        if self.found and self.table.header_line and not (known.count(labels) or stated):
            # With positions alone, nothing tells a header from a first row that is all text.
            note(f"{self.path}: took line {self.table.header_line} for the header")

    @property
    def source(self) -> str:
        return self.table.source or self.path.name

    @property
    def unused(self) -> list[RawColumn]:
        return [column for column in self.table.columns if column not in self.found.values()]

    def _assign(self, key: str, column: RawColumn) -> None:
        for other, taken in self.found.items():
            if taken is column:
                title = self.table.title(column)
                raise InputError(f"{self.path}: {title} is given for both {other} and {key}")
        self.found[key] = column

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
        if len(matches) > 1:
            both = (f"{self.table.columns.index(c) + 1} ({shown(c.label)})" for c in matches[:2])
            raise InputError(
                f"{self.path}: columns {' and '.join(both)} could each be {key}. "
                f"To pick one by its position, {how_to_map(key, 'N')}"
            )
        return matches[0]

    def listing(self) -> str:
        columns = self.table.columns
        if not any(column.label for column in columns):
            return f"It has {len(columns)} columns and no header, so give positions, from 1"
        names = [f"{n} {shown(column.label, 30)}" for n, column in enumerate(columns[:40], 1)]
        return "Its columns are " + ", ".join(names) + (", ..." if len(columns) > 40 else "")

    def find(self, *keys: str, names: Sequence[str] | None = None) -> None:
        """Look for columns by their usual headings, or by `names`. Mapped ones stay as they are."""
        for key in keys:
            if key in self.mapped or key in self.found:
                continue
            wanted = self.wanted[key]
            if names is None:
                ranks = {column: wanted.rank(column.label) for column in self.unused}
            else:
                simple = set(map(simplified, names))
                ranks = {c: int(wanted.name_in(c.label) in simple) for c in self.unused}
            if best := max(ranks.values(), default=0):
                self.found[key] = self._only(key, [c for c in ranks if ranks[c] == best])

    def find_or_count(self, *keys: str) -> None:
        """Find columns by name; in a table of just these columns, also by their order."""
        self.find(*keys)
        missing = [key for key in keys if key not in self.found and key not in self.mapped]
        columns = self.table.columns
        if missing and (len(columns) == len(keys) or self.table.ordered):
            placed = dict(zip(keys, columns, strict=False))
            if len(missing) == 1 == len(self.unused) and self.found.keys() <= self.mapped.keys():
                self.found[missing[0]] = self.unused[0]
            elif all(placed.get(key) in self.unused for key in missing) and all(
                placed.get(key) is column for key, column in self.found.items()
            ):
                self.found |= placed
                self._note_unknown_headings(missing)
        self.require(*keys)

    def _note_unknown_headings(self, keys: Sequence[str]) -> None:
        # Unless its unit bears the choice out, the heading might be anything, or a ruined row.
        unsure = [key for key in keys if self.found[key].label and not self.heading(key).unit]
        if unsure and not self.table.ordered:
            taken = " and ".join(f"{shown(self.found[key].label)} for {key}" for key in unsure)
            note(f"{self.path}: took the heading {taken}. To confirm it, {how_to_map(unsure[0])}")

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self.found:
                raise InputError(
                    f"{self.path}: cannot tell which column is {key}. {self.listing()}. "
                    f"To name it, {how_to_map(key)}"
                )

    def check_nothing_ignored(self) -> None:
        """Refuse a unit or a logarithm given for a column that is not there."""
        for option, keys in (("a unit", self.units), ("log10", self.log10)):
            if absent := sorted(set(keys) - set(self.found)):
                raise InputError(
                    f"{self.path}: {option} is given for {absent[0]}, but there is no such column. "
                    f"{self.listing()}. To name it, {how_to_map(absent[0])}"
                )

    def heading(self, key: str) -> Heading:
        """What the file states about a column, in its heading or apart from it."""
        column, kinds = self.found[key], self.wanted[key].kinds
        name, unit, log = read_heading(column.label, kinds)
        apart, log_apart = split_log(column.unit)
        if unit and apart and not _same(parse_unit(unit, kinds), parse_unit(apart, kinds)):
            raise InputError(
                f"{self.path}: {self.table.title(column)} is also said to be in {shown(apart)}"
            )
        return Heading(name, apart or unit, log or log_apart)

    def measure(self, key: str, default: Any = None) -> Measured:
        """Read a column. `default` is the unit of bare numbers, if they have one."""
        column, wanted, heading = self.found[key], self.wanted[key], self.heading(key)
        if re.match(r"ln(?![a-z])", heading.name):
            raise InputError(
                f"{self.path}: {self.table.title(column)} holds natural logarithms; "
                "only plain values and log10 are read"
            )
        numbers = read_numbers(self.table, column, self.decimal, wanted.kinds)
        given_text, given_log = split_log(str(self.units.get(key, "")))
        given = parse_unit(given_text, wanted.kinds) if key in self.units else None
        if key in self.units and given is None:
            raise InputError(
                f"{wanted.option or f'the unit of {key}'} must be {wanted.examples}, "
                f"not {self.units[key]!r}"
            )
        where = f"{self.path}: {self.table.title(column)}"
        unit = given
        for text in filter(None, (heading.unit, numbers.unit)):
            stated = parse_unit(text, wanted.kinds)
            if stated is None and wanted.is_other_kind(text):
                raise InputError(
                    f"{where} is in {shown(text)}, but {key} needs {wanted.examples}. "
                    f"If another column is meant, {how_to_map(key)}"
                )
            if stated is None and given is None:
                raise InputError(
                    f"{where} is in {shown(text)}, which is unknown or ambiguous. "
                    f"To say what it means, {wanted.how_to_set_unit}"
                )
            if stated is not None and unit is not None and not _same(stated, unit):
                other = f"the unit given is {given_text!r}" if given else f"also in {heading.unit}"
                raise InputError(f"{where} is in {shown(text)}, but {other}")
            unit = unit or stated
        is_settled = heading.unit or given or (default is not None and _same(unit, u.Unit(default)))
        if numbers.unit and numbers.bare is not None and not is_settled:
            self.table.refuse(numbers.bare, column, "{} has no unit, though other cells do")
        if unit is None and default is None:
            raise InputError(
                f"{where} ({key}) states no unit. To supply it, {wanted.how_to_set_unit}"
            )
        if not (heading.unit or numbers.unit):
            self._note_units_in_remarks(wanted, u.Unit(default) if unit is None else unit)
        log = heading.log or given_log or key in self.log10
        return Measured(column, numbers, u.Unit(default) if unit is None else unit, log)

    def _note_units_in_remarks(self, wanted: Wanted, unit: u.UnitBase) -> None:
        """Prose is no statement of a unit, but it may show that the one in use is wrong."""
        for remark in self.table.remarks[-100:]:
            for text in wanted.units_in(remark):
                if not _same(parse_unit(text, wanted.kinds), unit):
                    note(
                        f"{self.path} says {shown(remark)}, but {wanted.key} is read in {unit}. "
                        f"To change that, {wanted.how_to_set_unit}"
                    )
                    return

    def complete(self, key: str, default: Any = None) -> Measured:
        """Read a column that must have a plain value in every row."""
        measured = self.measure(key, default)
        numbers, column = measured.numbers, measured.column
        self.table.refuse(np.isnan(numbers.value), column, f"{key} has no value")
        if numbers.limit is not None:
            self.table.refuse(numbers.limit != "", column, f"{{}} is a limit; {key} needs a value")
        if measured.log:
            overflows = np.isinf(measured.linear())
            self.table.refuse(overflows, column, "{} is too large to be a logarithm")
        return measured

    def within(self, field: Field, measured: Measured, values: Floats) -> Floats:
        """Return the values, or refuse the first that is out of the field's bounds."""
        bad = ~field.allows(values)
        negative = bad.any() and values[bad][0] < 0 <= field.minimum
        cause = "{} is negative; " if negative else "{} is out of range; "
        self.table.refuse(bad, measured.column, f"{cause}{field.name} must be {field.requirement}")
        return values


def _same(first: u.UnitBase | None, second: u.UnitBase | None) -> bool:
    if first is None or second is None or not first.is_equivalent(second):
        return first is second
    return abs(first.to(second) - 1) < 1e-5
