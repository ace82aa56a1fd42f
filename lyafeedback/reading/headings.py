"""What a column's heading says: a name, perhaps a unit, perhaps that it holds logarithms."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from lyafeedback.reading.latex import plain
from lyafeedback.reading.options import how_to_give, how_to_set_unit
from lyafeedback.reading.units import ANGLE, is_unit, is_usual_unit, parse_unit, split_log, unwrap

_GREEK = str.maketrans({"σ": "sigma", "λ": "lambda", "κ": "kappa", "*": "star"})
_LAST_BRACKETS = re.compile(r"(.*?)\s*(\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\))")
_LOG = re.compile(r"(?:log|lg)(?:_?\{?10\}?)?[ _]*(?=\S)", re.IGNORECASE)
_BEFORE_UNIT = re.compile(r"\s+in\s+|\s*[/,]\s*|[_ ]+", re.IGNORECASE)


class Heading(NamedTuple):
    name: str
    unit: str = ""
    log: bool = False


@dataclass(frozen=True)
class Wanted:
    """A column that a reader looks for."""

    key: str
    unit: str | None = None  # what it is converted to; None for text, "" for a pure number
    aliases: tuple[str, ...] = ()
    other_kinds: tuple[str, ...] = ()  # units of other dimensions that the reader can convert
    option: str = ""  # an option of its own for the unit, such as "energy_unit"
    # Whether an alias is more specific than our own name, and so ranks equal with it.
    vague: bool = False
    rivals: str = "(?!)"  # a pattern for further names that could mean it, simplified
    never: str = "(?!)"  # a pattern for names that differ from an alias only in letter case

    @property
    def kinds(self) -> tuple[str, ...]:
        return () if self.unit is None else (self.unit, *self.other_kinds)

    @property
    def examples(self) -> str:
        return f"a unit like {' or '.join(self.kinds)}" if self.unit else "a pure number"

    @property
    def how_to_set_unit(self) -> str:
        if self.option:
            return f"To supply the unit, {how_to_give(self.option)} (such as {self.unit})"
        unit = self.unit or "1"
        return f"Only if its plain numbers are in {unit}, {how_to_set_unit(self.key, unit)}"

    def is_other_kind(self, unit: str) -> bool:
        """Whether a unit is clear, and cannot be this column's. "au" may mean many things."""
        is_clear = (unit and is_unit(unit) and simplified(unit) != "au") or ANGLE.fullmatch(unit)
        return bool(is_clear) and not parse_unit(unit, self.kinds)

    @property
    def names(self) -> tuple[str, ...]:
        return (self.key, *self.aliases)

    def name_in(self, label: str) -> str:
        return simplified(read_heading(label, self.kinds).name)

    def rank(self, label: str) -> int:
        """2 if a heading has our own name for this column, 1 if another usual name, else 0."""
        name = self.name_in(label)
        if name == simplified(self.key):
            return 1 if self.vague else 2
        is_other = re.fullmatch(self.never, read_heading(label, self.kinds).name)
        return int(name in map(simplified, self.aliases) and not is_other)

    def may_mean(self, label: str) -> bool:
        return bool(self.rank(label) or re.match(self.rivals, self.name_in(label)))


class Vocabulary:
    """The headings that a reader knows, by which a header is told from a title."""

    def __init__(self, wanted: Sequence[Wanted], mapped: Iterable[object] = ()) -> None:
        self.asked_for = {name for name in mapped if isinstance(name, str) and not name.isdigit()}
        self._kinds = sorted({kind for column in wanted for kind in column.kinds})
        names = [name for column in wanted for name in column.names]
        self._names = set(map(simplified, [*names, *self.asked_for])) - {"", "none"}

    def knows(self, label: str) -> bool:
        if len(label) > 100 or not label.strip()[:1].strip("0123456789.+-"):
            return False
        names = (label, read_heading(label, self._kinds).name)
        return not self._names.isdisjoint(map(simplified, names))

    def count(self, labels: Iterable[str]) -> int:
        return sum(map(self.knows, labels))


@lru_cache(maxsize=4096)
def simplified(name: str) -> str:
    r"""A name without its letter case, spaces, punctuation and markup.

    >>> simplified(r"$R_{\rm eff}$"), simplified("Cross-section"), simplified("M*")
    ('reff', 'crosssection', 'mstar')
    """
    name = plain(name).casefold().translate(_GREEK)
    # A prime marks the upper level, and two the lower.
    name = re.sub(r"""(?<=^[vνj])\W*?(''|"|')\W*$""", lambda m: "u" if m[1] == "'" else "l", name)
    # A closing + or - marks one side of an error.
    name += {"+": "plus", "-": "minus"}.get(name[-1:], "")
    return re.sub(r"[\W_]+", "", name)


def read_heading(label: str, kinds: Sequence[str]) -> Heading:
    """Take a heading apart. A unit outside brackets must be of one of the `kinds`.

    >>> read_heading("log10(M/Msun)", ["g"])
    Heading(name='M', unit='Msun', log=True)
    >>> read_heading("age_min", ["s"]), read_heading("E_keV", ["eV"]).unit
    (Heading(name='age_min', unit='', log=False), 'keV')
    """
    name, unit, log = plain(label)[:200], "", False
    if match := _LOG.match(name):
        name, log = unwrap(name[match.end() :]), True
    elif match := re.fullmatch(r"(.+)[_ ]log(?:10)?", name, re.IGNORECASE):
        name, log = match[1], True
    if (match := _LAST_BRACKETS.fullmatch(name)) and match[1]:
        inside, log_unit = split_log(match[2])
        # In "E (lab)" and "N(HI)" the parentheses are part of the name.
        if match[2][0] == "[" or log_unit or _is_meant_as_unit(inside):
            return Heading(unwrap(match[1].rstrip(" ,/_")), inside, log or log_unit)
        parts = [part.strip() for part in inside.split(",")]
        for part, other in (parts, parts[::-1]) if len(parts) == 2 else ():
            if parse_unit(part, kinds):  # "E (eV, lab)"
                return Heading(f"{match[1]} {other}", part, log)
    for match in re.finditer(r"\[([^\[\]]+)\]|\(([^()]+)\)", name):  # "sigma (cm2) total"
        inside, log_unit = split_log(match[0])
        if kinds and _is_meant_as_unit(inside) and parse_unit(inside, kinds):
            return Heading(name[: match.start()] + name[match.end() :], inside, log or log_unit)
    for match in _BEFORE_UNIT.finditer(name):
        unit = re.sub(r"_(?!sun|sol|0)", " ", name[match.end() :])
        # A lone letter after an underscore is a subscript, as in r_m; but T_K is in kelvin.
        subscript = len(unit) == 1 and unit not in "KkA" and "_" in match[0]
        if match.start() and not subscript and is_usual_unit(unit) and parse_unit(unit, kinds):
            return Heading(name[: match.start()], unit, log)
    return Heading(name, "", log)


def _is_meant_as_unit(text: str) -> bool:
    if text in ("E", "T", "H", "H2", "V", "t"):  # the argument in "k(T)", not tesla
        return False
    others = re.fullmatch(r"a\.? ?u\.?|.*units?|.*[/^].*", text, re.IGNORECASE)
    return is_unit(text) or bool(others or ANGLE.fullmatch(text))
