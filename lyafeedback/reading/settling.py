"""Settle a column's unit from what the file states, what the user gives, and our default."""

import re
from collections.abc import Iterator
from typing import Any

import astropy.units as u

from atomic.errors import InputError
from lyafeedback.reading.headings import Heading, Wanted
from lyafeedback.reading.numbers import Numbers
from lyafeedback.reading.options import how_to_map, how_to_set_unit
from lyafeedback.reading.raw import RawColumn, RawTable, note, shown
from lyafeedback.reading.units import ANGLE, ANGLE_WORDS, parse_unit

_ANGLE_IN_NAME = rf"(?i)(?<![a-z])(?:{ANGLE_WORDS})(?![a-z])|arcsec|_as$|^\w+ ?['\"]+$"


def settle_unit(
    table: RawTable,
    column: RawColumn,
    wanted: Wanted,
    heading: Heading,
    numbers: Numbers,
    given: str | None,
    default: Any,
) -> tuple[u.UnitBase, str]:
    """Return the unit, and a remark if the file does not state it."""
    where, stated = f"{table.path}: {table.title(column)}", heading.unit or numbers.unit
    if wanted.key == "emissivity":  # only its shape counts
        return u.one, " on any scale"
    if wanted.unit == "pc":
        in_prose = [] if stated or given else _angles_in(table.remarks, heading.name)
        in_name = not stated and re.search(_ANGLE_IN_NAME, heading.name)
        if in_prose or in_name or ANGLE.fullmatch(stated) or ANGLE.fullmatch(given or ""):
            raise InputError(
                f"{where} is an angle{''.join(in_prose[:1])}, but {wanted.key} needs "
                f"{wanted.examples}. Convert it with the distance, or use another column"
            )
    unit = None if given is None else parse_unit(given, wanted.kinds)
    if given is not None and unit is None:
        what = wanted.option or f"the unit of {wanted.key}"
        raise InputError(f"{what} must be {wanted.examples}, not {given!r}")
    for text in filter(None, (heading.unit, numbers.unit)):
        meant, start = parse_unit(text, wanted.kinds), f"{where} is in {shown(text)}"
        if meant is None and (factor := parse_unit(text, [""])) and factor.scale != 1:
            if unit is None or not is_same(u.Unit(unit.scale), factor):
                fix = how_to_set_unit(wanted.key, f"{factor.scale:g} {wanted.unit}")
                raise InputError(f"{start}, a mere factor. If it multiplies {wanted.unit}, {fix}")
        elif meant is None and wanted.is_other_kind(text):
            fix = f"If another column is meant, {how_to_map(wanted.key)}"
            raise InputError(f"{start}, but {wanted.key} needs {wanted.examples}. {fix}")
        elif meant is None and unit is None:
            raise InputError(f"{start}, which is unknown or ambiguous. {wanted.how_to_set_unit}")
        elif meant is not None and not is_same(meant, unit := unit or meant):
            other = f"the unit given is {given!r}" if given else f"also in {heading.unit}"
            raise InputError(f"{start}, but {other}")
    if unit is None and default is None:
        raise InputError(f"{where} ({wanted.key}) states no unit. {wanted.how_to_set_unit}")
    unit = u.Unit(default) if unit is None else unit
    is_settled = heading.unit or given or (default is not None and is_same(unit, u.Unit(default)))
    if numbers.unit and numbers.bare is not None and not is_settled:
        bare = table.discard(numbers.bare, column, "{} has no unit, though other cells do")
        numbers.value[bare] = float("nan")
    if stated or not wanted.unit:
        return unit, ""
    # Prose is no statement of a unit, but it may show that the one in use is wrong.
    for remark in table.remarks[-100:]:
        if any(not is_same(other, unit) for other in _units_in(remark, wanted, heading.name)):
            note(f"{table.path} says {shown(remark)}, but {wanted.key} is read in {unit}. Check it")
    return unit, " (assumed)" if given is None else " (given)"


def is_same(first: u.UnitBase | None, second: u.UnitBase | None) -> bool:
    if first is None or second is None or not first.is_equivalent(second):
        return first is second
    return abs(first.to(second) - 1) < 1e-5


def _angles_in(remarks: list[str], name: str) -> list[str]:
    """The remarks that give sizes as angles. "A radius of 2 arcsec" is about something else."""
    subject = rf"(?<![a-z])(?:radi(?:us|i)|sizes?|{re.escape(name or 'radius')})(?![a-z])"
    angle = rf"(?:(?<![\d.])(?<!\d )\b(?:{ANGLE_WORDS})\b|[(\[]['\"″′]+[)\]])"
    clause = rf".*{subject}(?:[^,;]|, in )*"
    pattern = re.compile(rf"(?!{clause}\b(?:k?pc|parsecs?)\b){clause}{angle}", re.IGNORECASE)
    return [f" (the file says {shown(text)})" for text in remarks if pattern.match(text[:500])]


def _units_in(remark: str, wanted: Wanted, name: str) -> Iterator[u.UnitBase]:
    """The units that a sentence gives a column, as "energies in keV" does."""
    names = ("[-_ ]?".join(re.findall(r"[^\W_]+", n)) for n in (*wanted.names, name) if n)
    link = r"(?:s|ies|i)?\s*(?:(?:is |are )?in (?:units of )?|(?:units?)?\s?[:=]\s?|[\[(])"
    stems = "|".join(re.sub("(y|us)$", r"(?:\1)?", name) for name in names if name)
    for match in re.finditer(rf"(?i)\b(?:{stems}){link}([^,;\])]{{1,30}})", remark[:500]):
        pieces = match[1].rstrip(". ").split()
        if pieces and not re.fullmatch(r"[\d.]+", pieces[0]):  # "T = 100 K" is a value
            units = (parse_unit(" ".join(pieces[:count]), wanted.kinds) for count in (3, 2, 1))
            yield from [unit for unit in units if unit][:1]
