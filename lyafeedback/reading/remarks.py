"""Check a column's unit against the file's own words: its captions, comments and descriptions.

Prose is too loose to set a unit by, but it can show that the unit in use is wrong.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

import astropy.units as u

from lyafeedback.reading.headings import Wanted
from lyafeedback.reading.latex import plain
from lyafeedback.reading.units import ANGLE, ANGLE_WORDS, SYMBOLS, SYSTEMS, is_same, parse_unit

_ANGLE_IN_NAME = rf"(?i)(?<![a-z])(?:{ANGLE_WORDS})(?![a-z])|arcsec|_as$|^\w+ ?['\"]+$"
_NUMBER = r"(?:10 ?\^ ?[-+]?\d+|\d[\d.]*(?:e[-+]?\d+| ?[×x] ?10\^[-+]?\d+)?)"
_SOLAR = r"[mr][_ ]?(?:sun|sol(?:ar)?)|solar (?:mass(?:es)?|radi(?:i|us))"
_SYMBOL = rf"(?:{_SOLAR}|light.years?|ly|mpc|au|kyr|mev|a_?0|{'|'.join(SYMBOLS)})"
_POWER = rf"{_SYMBOL}(?![a-z])(?:(?:\^|\*\*)?[-+]?\d(?!\d))?"
_MENTION = re.compile(
    rf"(?P<lead>\bin |\bunits? of |\bper |[\[(:=/] ?)?(?:(?P<number>{_NUMBER}) ?|(?<![^\W_]))"
    rf"(?P<unit>{_POWER}(?:(?: ?/ ?| per | ){_POWER})*)",
    re.IGNORECASE,
)
_TIMES = r"(?:(?<![\d. ]) ?[×x] ?(?=10\^|1e))"  # but "3×10^5" is a value
_SCALED = r"(?:units? of|(?:multiplied|divided|scaled|normali[sz]ed) (?:by|to)) "
_FACTOR = re.compile(
    rf"(?:{_SCALED}|{_TIMES}|unit[\w ]*[=:] ?)(?>{_NUMBER})(?! ?{_POWER})"
    r"|in (?:thousands|millions|per ?cent|%)",
    re.IGNORECASE,
)
_RELATIVE = re.compile(rf"{_SCALED}(?!\d|{_POWER})", re.IGNORECASE)  # "units of the core radius"
_LOGARITHMS = re.compile(
    r"(?i)logarithm|\bin (?:log|dex)|\b(?:are|is) log|\blog(?:10)? (?:values|of)"
)
_OWN_UNITS = re.compile(r"(?i)(?:code|internal|simulation)[ _]units|comoving|pc ?/ ?h\b|\bh\^-1")


def sign_of_angle(name: str, stated: str, given: str | None, remarks: Sequence[str]) -> str:
    """What says that sizes are angles. "A radius of 2 arcsec" is about something else."""
    signs = [text for text in (stated, given or "") if ANGLE.fullmatch(text)]
    signs += [name] if not stated and re.search(_ANGLE_IN_NAME, name) else []
    subject = rf"(?<![a-z])(?:radi(?:us|i)|sizes?|{re.escape(name or 'radius')})(?![a-z])"
    angle = rf"(?:(?<![\d.])(?<!\d )\b(?:{ANGLE_WORDS})\b|[(\[]['\"″′]+[)\]])"
    clause = rf".*{subject}(?:[^,;]|, in )*"
    pattern = re.compile(rf"(?!{clause}\b(?:k?pc|parsecs?)\b){clause}{angle}", re.IGNORECASE)
    signs += [text for text in remarks if not (stated or given) and pattern.match(text[:500])]
    return signs[0] if signs else ""


def contradiction(
    remarks: Sequence[str],
    wanted: Wanted,
    name: str,
    other_names: Iterable[str],
    unit: u.UnitBase,
    *,
    log: bool,
    assumed: bool,
) -> tuple[str, u.UnitBase | str | None] | None:
    """Return the first clause that speaks against how a column is read, and what it suggests.

    That is a unit, "log", or None for a bare factor and the like. A clause that does not name the
    column counts only if its unit is assumed, and no other clause confirms it.
    """
    ours, theirs = _naming([*wanted.names, name]), _naming(n for n in other_names if len(n) > 1)
    doubts: list[tuple[bool, str, u.UnitBase | str | None]] = []
    for clause in _clauses(remarks):
        is_named = bool(ours.search(clause))
        is_open = assumed and bool(wanted.unit)
        is_wide = re.search(r"(?i)\b(and|all|other|everything)\b", clause)
        # A unit tells which kind of column it is for, but a factor or "cgs" does not.
        is_ours = is_named or (is_open and (is_wide or not theirs.search(clause)))
        may_be_ours = is_ours or (is_open and not theirs.match(clause))
        mentioned = list(_units_in(clause, wanted)) if may_be_ours else []
        if is_ours and wanted.unit and not mentioned:
            systems = re.findall(r"\b(?:(?i:cgs|mks)|SI)\b", clause)
            mentioned = [SYSTEMS[word.lower()].unit_like(wanted.unit) for word in systems]
        has_factor = _FACTOR.search(clause) or (wanted.unit != "K" and _OWN_UNITS.search(clause))
        if (is_ours and has_factor) or (is_named and wanted.unit and _RELATIVE.search(clause)):
            doubts.append((is_named, clause, None))
        elif any(is_same(other, unit) for other in mentioned):
            assumed &= not is_named
        elif mentioned:
            doubts.append((is_named, clause, mentioned[0]))
        if is_ours and not log and _LOGARITHMS.search(clause):
            doubts.append((is_named, clause, "log"))
    doubts.sort(key=lambda doubt: not doubt[0])
    return next((doubt[1:] for doubt in doubts if doubt[0] or assumed), None)


def _clauses(remarks: Iterable[str]) -> Iterator[str]:
    for remark in remarks:
        text = re.sub(r"^\W*(?:table)?caption|[{}]", "", plain(remark[:2000].replace("~", " ")))
        yield from re.split(r"; ?|, (?!in )|\. (?=[A-Z])", " ".join(text.split()))


def _naming(names: Iterable[str]) -> re.Pattern[str]:
    """A pattern for these names and their plurals. Letter case counts only in single letters."""
    stems = ("[-_ ]?".join(re.findall(r"[^\W_]+", name)) for name in names)
    forms = [
        "(?i:" + re.sub("(y|us)$", r"(?:\1)?", stem) + "(?:e?s|ies|i)?)" if stem[1:] else stem
        for stem in stems
        if stem
    ]
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(forms) or '(?!)'})(?![^\W_]|_(?:sun|sol))")


def _units_in(clause: str, wanted: Wanted) -> Iterator[u.UnitBase]:
    """The units of a column's kind that a clause mentions. "At 50 kpc" is a value, and no unit."""
    for match in _MENTION.finditer(clause):
        lead, number, text = (match["lead"] or "").strip(), match["number"] or "", match["unit"]
        is_factor = lead in ("in", "[", "(") and re.fullmatch(r"10 ?\^.*|1(\.0*)?[eE].*", number)
        if number:
            is_unit = bool(is_factor) or "unit" in clause.lower()
        else:  # "m" and "years" are words too
            is_unit = bool(lead or re.search(r"(?i)pc|[ck]m|yr|ev|/", text))
        spellings = [f"{number} {text}", *[f"1/{text}"] * (lead in ("per", "/"))]
        if text.count(" ") > 1:  # a list such as "kpc cm^-3 km s^-1"
            spellings += re.split(r" (?!s|/)(?<!/ )", text)
        if is_unit:
            yield from filter(None, (parse_unit(each, wanted.kinds) for each in spellings))
