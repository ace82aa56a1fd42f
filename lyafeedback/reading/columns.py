"""Settle the units of a table's columns, and convert their cells."""

import re
from dataclasses import dataclass
from typing import Any

import astropy.units as u
import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import LOGARITHM, Field, Floats
from lyafeedback.reading.column_search import Finder
from lyafeedback.reading.headings import Heading, Wanted, read_heading
from lyafeedback.reading.numbers import Numbers, read_numbers
from lyafeedback.reading.options import how_to_map, how_to_set_log, how_to_set_unit
from lyafeedback.reading.raw import RawColumn, note, shown
from lyafeedback.reading.remarks import contradiction, sign_of_angle
from lyafeedback.reading.units import EQUIVALENCIES, is_same, parse_unit, split_log

ASSUMED, GIVEN = " (assumed)", " (given)"


@dataclass
class Measured:
    """A column's numbers as the file has them, with their unit."""

    column: RawColumn
    numbers: Numbers
    unit: u.UnitBase
    log: bool
    remark: str = ""  # for the account

    def linear(self) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            return 10.0**self.numbers.value if self.log else self.numbers.value

    def to(self, unit: Any) -> Floats:
        with np.errstate(all="ignore"):  # what is not finite is refused with its line
            return self.unit.to(unit, self.linear(), EQUIVALENCIES)

    def to_field(self, field: Field) -> Floats:
        """The values in a field's unit. A mass density is that of the field's species alone."""
        for unit, size in field.usual.units:
            if self.unit.is_equivalent(unit) and not self.unit.is_equivalent(field.unit):
                return self.to(unit) * size
        return self.to(field.unit)

    def __str__(self) -> str:
        scale = f"{'log ' * self.log}{self.unit}".strip()
        has_errors = self.numbers.up is not None and not np.isnan(self.numbers.up).all()
        has_limits = self.numbers.limit is not None and (self.numbers.limit != "").any()
        within = " and ".join(["errors"] * has_errors + ["limits"] * bool(has_limits))
        return (scale and f" in {scale}") + self.remark + (within and f", {within} in its cells")


class Reading(Finder):
    """An open table, whose columns can be read as numbers in our units."""

    def heading(self, key: str) -> Heading:
        """What the file states about a column, in its heading or apart from it."""
        column, kinds = self.found[key], self.wanted[key].kinds
        name, unit, log = read_heading(column.label, kinds)
        apart, log_apart = split_log(column.unit)
        if unit and apart and not is_same(parse_unit(unit, kinds), parse_unit(apart, kinds)):
            raise InputError(f"{self.at(column)} is also said to be in {shown(apart)}")
        return Heading(name, apart or unit, log or log_apart)

    def measure(self, key: str, default: Any = None) -> Measured:
        """Read a column. `default` is the unit of bare numbers, if they have one."""
        column, wanted, heading = self.found[key], self.wanted[key], self.heading(key)
        if re.match(r"ln(?![a-z])", heading.name):
            raise InputError(f"{self.at(column)} holds natural logarithms; only log10 is read")
        numbers = read_numbers(self.table, column, self.decimal, wanted.kinds)
        unit, remark = self._unit(key, heading, numbers, default)
        log = heading.log or split_log(str(self.units.get(key, "")))[1] or key in self.log10
        self.measured[key] = Measured(column, numbers, unit, log, remark)
        self._quote_contradiction(key)
        return self.measured[key]

    def _unit(self, key: str, heading: Heading, numbers: Numbers, default: Any) -> tuple[Any, str]:
        """Return the unit, and a remark if the file does not state it."""
        column, wanted, remarks = self.found[key], self.wanted[key], self.table.remarks[:1000]
        where, stated = self.at(column), heading.unit or numbers.unit
        given = split_log(str(self.units[key]))[0] if key in self.units else None
        if key == "emissivity":  # only its shape counts
            return u.one, " on any scale"
        if wanted.unit == "pc" and (sign := sign_of_angle(heading.name, stated, given, remarks)):
            fix = f"{key} needs {wanted.examples}: convert it, or use another column"
            raise InputError(f"{where} is an angle ({shown(sign)}), but {fix}")
        unit = None if given is None else parse_unit(given, wanted.kinds)
        if given is not None and unit is None:
            what = wanted.option or f"the unit of {key}"
            raise InputError(f"{what} must be {wanted.examples}, not {given!r}")
        for text in filter(None, (heading.unit, numbers.unit)):
            unit = _agreed(f"{where} is in {shown(text)}", wanted, text, unit, given)
        if unit is None and column.system:
            if (unit := column.system.unit_like(str(wanted.unit))) is None:
                raise InputError(
                    f"{where} is in the units of {column.system.origin}, which lack one for {key}. "
                    + wanted.how_to_set_unit
                )
            return unit, f" (by {column.system.origin})" if wanted.unit else ""
        assumed = None if default is None else u.Unit(default)
        if (unit := unit or assumed) is None:
            raise InputError(f"{where} ({key}) states no unit. {wanted.how_to_set_unit}")
        if numbers.unit and not (heading.unit or given or is_same(unit, assumed)):
            bare = self.table.discard(numbers.bare, column, "{} has no unit, though other cells do")
            numbers.value[bare] = np.nan
        return unit, "" if stated or not wanted.unit else ASSUMED if given is None else GIVEN

    def _quote_contradiction(self, key: str) -> None:
        """Quote a unit or a factor that the file mentions, and that was not applied."""
        measured, wanted, table = self.measured[key], self.wanted[key], self.table
        column, is_open = measured.column, measured.remark not in ("", GIVEN)
        if key == "emissivity" or re.search("_(err|min$|max$)", key):  # errors follow their value
            return
        names = {c: read_heading(c.label, wanted.kinds).name for c in table.columns}
        name = names.pop(column)
        others = {*names.values(), *(k.partition("_")[0] for k in self.found if k != key)}
        found = contradiction(
            table.remarks[:1000], wanted, name, others - {key.partition("_")[0]}, measured.unit,
            log=measured.log, assumed=is_open,
        )  # fmt: skip
        if found and found[1] is not None and self.heading(key).unit:
            # A unit in the heading outweighs one in a comment, but not a further factor.
            found = None
        if factors := column.unapplied + table.unapplied * (is_open and wanted.unit != "K"):
            found = ", ".join(factors), None
        if found is None or (found[1] is None and key in self.units) or found in self.quoted:
            return
        self.quoted.append(found)
        quote, other = found
        unit = "UNIT" if other is None else str(other)
        fix = how_to_set_log(key) if unit == "log" else how_to_set_unit(key, unit)
        how = f"in {measured.unit}" if str(measured.unit) else "as it stands"
        note(f"{self.path} says {shown(quote, 200)}, but {key} is read {how}. To apply it, {fix}")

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

    def values(self, field: Field, *, assume: bool = False) -> Floats:
        """Read a complete column in a field's unit, which with `assume` is that of bare numbers."""
        measured = self.complete(field.name, field.unit if assume or not field.unit else None)
        return self.within(field, measured, measured.to_field(field))

    def within(self, field: Field, measured: Measured, values: Floats) -> Floats:
        """Return the values. Refuse the first beyond the field's bounds, and name unusual ones."""
        if (bad := ~field.allows(values)).any():
            negative = values[bad][0] < 0 <= field.minimum
            cause = "{} is negative; " if negative else "{} is out of range; "
            cause += f"{field.name} must be {field.requirement}"
            hint = self._likely_unit(field, values)
            self.table.refuse(bad, measured.column, cause + (hint and f". {hint}"))
        self.note_if_implausible(field, values)
        return values

    def note_if_implausible(self, field: Field, values: Floats, what: str = "") -> None:
        """Name values outside the plausible range: a column, or `what` one number says of it."""
        usual, sizes = field.usual, np.abs(values)
        if usual.holds(sizes.max()):
            # The column as a whole is plausible, but single rows may still hold logarithms.
            odd = usual.often_logarithmic & usual.may_be_logarithm(values)
            hint = ""
        else:
            odd = sizes > usual.highest if sizes.max() > usual.highest else sizes > 0
            hint = self._likely_unit(field, values)
            hint = hint or f"Check its unit. If it is a logarithm, {how_to_set_log(field.name)}"
        if odd.any():
            where = f"{self.path}" if what else f"{self.path}, {self.table.name_rows(odd)}"
            field.warn(
                f"{where}: {what or field.name} is {f'{values[odd][0]:.3g} {field.unit}'.strip()}, "
                f"which is implausible (expected {usual.lowest:g} to {usual.highest:g})"
                + (hint and f". {hint}")
            )

    def _likely_unit(self, field: Field, values: Floats) -> str:
        unit = field.usual.likely_unit(values.min(), values.max())
        if unit == LOGARITHM:
            return f"These look like logarithms. If so, {how_to_set_log(field.name)}"
        return unit and f"These look like {unit}. If so, {how_to_set_unit(field.name, unit)}"


def _agreed(start: str, wanted: Wanted, text: str, unit: Any, given: str | None) -> Any:
    """Return the unit that the file's text names, unless it differs from one that we have."""
    meant, factor = parse_unit(text, wanted.kinds), parse_unit(text, [""])
    if meant is None and factor and factor.scale != 1:
        if unit is None or not is_same(u.Unit(unit.scale), factor):
            fix = how_to_set_unit(wanted.key, f"{factor.scale:g} {wanted.unit}")
            raise InputError(f"{start}, a mere factor. If it multiplies {wanted.unit}, {fix}")
    elif meant is None and wanted.is_other_kind(text):
        fix = f"If another column is meant, {how_to_map(wanted.key)}"
        raise InputError(f"{start}, but {wanted.key} needs {wanted.examples}. {fix}")
    elif meant is None and unit is None:
        raise InputError(f"{start}, which is unknown or ambiguous. {wanted.how_to_set_unit}")
    elif meant and unit and not is_same(meant, unit):
        raise InputError(f"{start}, but the unit given is {given or str(unit)!r}")
    return unit or meant
