"""Settle the units of a table's columns, and convert their cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import astropy.units as u
import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from lyafeedback.reading.column_search import Finder
from lyafeedback.reading.headings import Heading, Wanted, read_heading
from lyafeedback.reading.numbers import Numbers, read_numbers
from lyafeedback.reading.options import how_to_map, how_to_set_unit
from lyafeedback.reading.raw import RawColumn, note, shown
from lyafeedback.reading.units import ANGLE, ANGLE_WORDS, EQUIVALENCIES, parse_unit, split_log

Range = tuple[float, float]
_ANGLE_IN_NAME = rf"(?i)(?<![a-z])(?:{ANGLE_WORDS})(?![a-z])|arcsec|_as$|^\w+ ?['\"]+$"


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
        if unit and apart and not _is_same(parse_unit(unit, kinds), parse_unit(apart, kinds)):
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
        return self.measured[key]

    def _unit(self, key: str, heading: Heading, numbers: Numbers, default: Any) -> tuple[Any, str]:
        """Return the unit, and a remark if the file does not state it."""
        column, wanted, remarks = self.found[key], self.wanted[key], self.table.remarks[:1000]
        where, stated = self.at(column), heading.unit or numbers.unit
        given = split_log(str(self.units[key]))[0] if key in self.units else None
        if key == "emissivity":  # only its shape counts
            return u.one, " on any scale"
        if wanted.unit == "pc" and (sign := _sign_of_angle(heading.name, stated, given, remarks)):
            fix = f"{key} needs {wanted.examples}: convert it, or use another column"
            raise InputError(f"{where} is an angle ({shown(sign)}), but {fix}")
        unit = None if given is None else parse_unit(given, wanted.kinds)
        if given is not None and unit is None:
            what = wanted.option or f"the unit of {key}"
            raise InputError(f"{what} must be {wanted.examples}, not {given!r}")
        for text in filter(None, (heading.unit, numbers.unit)):
            unit = _agreed(f"{where} is in {shown(text)}", wanted, text, unit, given)
        assumed = None if default is None else u.Unit(default)
        if (unit := unit or assumed) is None:
            raise InputError(f"{where} ({key}) states no unit. {wanted.how_to_set_unit}")
        if numbers.unit and not (heading.unit or given or _is_same(unit, assumed)):
            bare = self.table.discard(numbers.bare, column, "{} has no unit, though other cells do")
            numbers.value[bare] = np.nan
        if stated or not wanted.unit:
            return unit, ""
        # Prose is no statement of a unit, but it may show that the one in use is wrong.
        for remark, other in _units_in(remarks, wanted, heading.name):
            if not _is_same(other, unit):
                fix = f"If it is right, {how_to_set_unit(key, str(other))}"
                note(f"{self.path} says {shown(remark)}, but {key} is read in {unit}. {fix}")
        return unit, " (assumed)" if given is None else " (given)"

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
        return self.within(field, measured, measured.to(field.unit))

    def within(self, field: Field, measured: Measured, values: Floats) -> Floats:
        """Return the values, or refuse the first that is out of the field's bounds."""
        bad = ~field.allows(values)
        negative = bad.any() and values[bad][0] < 0 <= field.minimum
        cause = "{} is negative; " if negative else "{} is out of range; "
        self.table.refuse(bad, measured.column, f"{cause}{field.name} must be {field.requirement}")
        return values

    def note_if_implausible(self, what: str, value: float, unit: str, usual: Range) -> None:
        """A wrong unit, or a logarithm not marked as one, shows in the order of magnitude."""
        if not usual[0] <= value <= usual[1]:
            note(
                f"{self.path}: the {what} is {value:.3g} {unit}, which is implausible (expected "
                f"{usual[0]:g} to {usual[1]:g}). Check the unit, and whether it is a logarithm"
            )


def _agreed(start: str, wanted: Wanted, text: str, unit: Any, given: str | None) -> Any:
    """Return the unit that the file's text names, unless it differs from one that we have."""
    meant, factor = parse_unit(text, wanted.kinds), parse_unit(text, [""])
    if meant is None and factor and factor.scale != 1:
        if unit is None or not _is_same(u.Unit(unit.scale), factor):
            fix = how_to_set_unit(wanted.key, f"{factor.scale:g} {wanted.unit}")
            raise InputError(f"{start}, a mere factor. If it multiplies {wanted.unit}, {fix}")
    elif meant is None and wanted.is_other_kind(text):
        fix = f"If another column is meant, {how_to_map(wanted.key)}"
        raise InputError(f"{start}, but {wanted.key} needs {wanted.examples}. {fix}")
    elif meant is None and unit is None:
        raise InputError(f"{start}, which is unknown or ambiguous. {wanted.how_to_set_unit}")
    elif meant and unit and not _is_same(meant, unit):
        raise InputError(f"{start}, but the unit given is {given or str(unit)!r}")
    return unit or meant


def _is_same(first: u.UnitBase | None, second: u.UnitBase | None) -> bool:
    if first is None or second is None or not first.is_equivalent(second):
        return first is second
    return abs(first.to(second) - 1) < 1e-5


def _sign_of_angle(name: str, stated: str, given: str | None, remarks: list[str]) -> str:
    """What says that sizes are angles. "A radius of 2 arcsec" is about something else."""
    signs = [text for text in (stated, given or "") if ANGLE.fullmatch(text)]
    signs += [name] if not stated and re.search(_ANGLE_IN_NAME, name) else []
    subject = rf"(?<![a-z])(?:radi(?:us|i)|sizes?|{re.escape(name or 'radius')})(?![a-z])"
    angle = rf"(?:(?<![\d.])(?<!\d )\b(?:{ANGLE_WORDS})\b|[(\[]['\"″′]+[)\]])"
    clause = rf".*{subject}(?:[^,;]|, in )*"
    pattern = re.compile(rf"(?!{clause}\b(?:k?pc|parsecs?)\b){clause}{angle}", re.IGNORECASE)
    signs += [text for text in remarks if not (stated or given) and pattern.match(text[:500])]
    return signs[0] if signs else ""


def _units_in(remarks: list[str], wanted: Wanted, name: str) -> Iterator[tuple[str, Any]]:
    """The remarks that give a column a unit, as "energies in keV" does, with that unit."""
    names = ("[-_ ]?".join(re.findall(r"[^\W_]+", n)) for n in (*wanted.names, name) if n)
    link = r"(?:s|ies|i)?\s*(?:(?:is |are )?in (?:units of )?|(?:units?)?\s?[:=]\s?|[\[(])"
    stems = "|".join(re.sub("(y|us)$", r"(?:\1)?", name) for name in names if name)
    pattern = re.compile(rf"(?i)\b(?:{stems}){link}([^,;\])]{{1,30}})")
    for match in (match for remark in remarks for match in pattern.finditer(remark[:500])):
        pieces = match[1].rstrip(". ").split()
        if pieces and not re.fullmatch(r"[\d.]+", pieces[0]):  # "T = 100 K" is a value
            units = (parse_unit(" ".join(pieces[:count]), wanted.kinds) for count in (3, 2, 1))
            yield from [(match.string, unit) for unit in units if unit][:1]
