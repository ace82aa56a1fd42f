"""What one cell of text says: a number, with any errors, limit sign and unit."""

import math
import re
from typing import NamedTuple

from lyafeedback.reading.latex import plain

_MISSING = frozenset(
    {"", "-", "--", "---", "...", "*", "?", "nan", "na", "n/a", "n.a.", "#n/a", "null", "none"}
)
_LONGEST = 120  # no number is longer, and the patterns below stay quick

# Digits with any points or commas. `_to_float` checks these against the file's decimal mark.
_DIGITS = r"(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)"
_UNSIGNED = rf"{_DIGITS}(?:[eEdD][-+]?\d+)?"
_POWER = r"10 ?(?:\^|\*\*) ?[{(]?([-+]?\d+(?:\.\d+)?)[})]?"
_TIMES_POWER = re.compile(rf" ?[×x*] ?{_POWER}")
_LEADING_POWER = re.compile(rf"^{_POWER}(?![\d.]*\}}? ?_)")
_FOOTNOTE = re.compile(r"(?:\^\{? ?(?:[a-z*†‡]{1,2}|\([a-z]\)) ?\}?|[*†‡]+)$")
# Fortran drops the E from an exponent of three digits.
_BARE_EXPONENT = re.compile(r"^([-+]?\d?\.\d{3,})([-+]\d{3})$")
# ENDF always drops it. But 1.5-3 may also be a range, so other cells must show the convention.
ENDF_NUMBER = re.compile(r"^([-+]?\d\.\d+)([-+]\d\d?)$")
CLEARLY_ENDF = re.compile(r"[-+]?\d\.(?:\d{3,}-|\d+\+)\d\d?")
# Atomic physics prints 2.0(-15). Without a sign, 2.0(3) may also be an error in the last digit.
SIGNED_POWER = re.compile(r"(?<=\d) ?[(\[]([-+]\d{1,3})[)\]]$")
UNSIGNED_POWER = re.compile(r"(?<=\d) ?[(\[](\d{1,3})[)\]]$")
_VALUE = re.compile(rf"[-+]?{_UNSIGNED}")
_UP, _DOWN = rf"(?P<up>{_UNSIGNED})", rf"(?P<down>{_UNSIGNED})"
_ERRORS = [
    re.compile(pattern)
    for pattern in (
        rf" ?(?:±|\+/?-) ?{_UP}",
        rf" ?(?:\{{\}})?\^\{{ ?\+? ?{_UP} ?\}} ?_\{{ ?-? ?{_DOWN} ?\}}",
        rf" ?(?:\{{\}})?_\{{ ?-? ?{_DOWN} ?\}} ?\^\{{ ?\+? ?{_UP} ?\}}",
        rf" ?[(^]?\+{_UP} ?[/,_]? ?-{_DOWN}\)?",
        rf" ?[(_]?-{_DOWN} ?[/,^]? ?\+{_UP}\)?",
        rf" ?\((?:± ?|(?=\d*[.,])){_UP}\)",  # a whole number there may be a power or a footnote
    )
]
# CollisionDB: value:error, or value:down,up.
_WITH_COLON = re.compile(r"([-+\d.eE]+):([\d.]+(?:[eE][-+]?\d+)?)(?:,([\d.]+(?:[eE][-+]?\d+)?))?")
_TO_PYTHON = str.maketrans({",": ".", "d": "e", "D": "e", " ": "", "'": ""})
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}


class Cell(NamedTuple):
    value: float
    up: float = math.nan
    down: float = math.nan
    limit: str = ""
    unit: str = ""  # whatever follows the number


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or one of the usual ways to write "no value"."""
    return len(text) < 12 and plain(text).lower() in _MISSING


def parse_cell(text: str, decimal: str = ".") -> Cell | None:
    r"""Read a cell, or return None if it does not begin with a well-formed number.

    >>> parse_cell(r"$1.5^{+0.5}_{-0.25}\times10^{2}$")
    Cell(value=150.0, up=50.0, down=25.0, limit='', unit='')
    >>> parse_cell("< 1,5D+02 pc", decimal=",")
    Cell(value=150.0, up=nan, down=nan, limit='<', unit='pc')
    """
    if len(text) > _LONGEST:
        return None
    try:
        is_plain = _VALUE.fullmatch(text)
        return Cell(_to_float(text, decimal)) if is_plain else _parse_decorated(text, decimal)
    except (ValueError, OverflowError):
        return None


def _parse_decorated(text: str, decimal: str) -> Cell | None:
    text = _FOOTNOTE.sub("", " ".join(re.split("#|//|!", plain(text))[0].split())).strip()
    text = SIGNED_POWER.sub(r"e\1", text)
    if match := _WITH_COLON.fullmatch(text):
        return Cell(float(match[1]), float(match[3] or match[2]), float(match[2]))
    limit = text[0] if text.startswith(("<", ">")) else ""
    text = text.lstrip("<>=~ ") if limit else text.lstrip("~ ")
    text = re.sub(r"^\{([-\d.,]+)\}", r"\1", text)
    text = _LEADING_POWER.sub(r"1×10^\1", _BARE_EXPONENT.sub(r"\1e\2", text))

    # In (1.2 ± 0.3)e5 the power of ten applies to the value and to its error.
    if match := re.fullmatch(r"\((.*[±+].*)\) ?(?:[eE]([-+]?\d+)|([×x*].*))", text):
        text = match[1].strip() + (match[3] or f"×10^{match[2]}")
    if not (match := _VALUE.match(text)):
        return None
    value, up, down = _to_float(match[0], decimal), math.nan, math.nan
    rest = text[match.end() :]
    for pattern in _ERRORS if rest else ():
        if match := pattern.match(rest):
            up = _to_float(match["up"], decimal)
            down = _to_float(match.groupdict().get("down", match["up"]), decimal)
            rest = rest[match.end() :]
            break
    if match := _TIMES_POWER.match(rest):
        scale = 10 ** float(match[1])
        value, up, down, rest = value * scale, up * scale, down * scale, rest[match.end() :]
    rest = rest.strip()
    return Cell(value, up, down, limit, rest) if not rest or rest[0].isalpha() else None


def _to_float(text: str, decimal: str) -> float:
    separator = "," if decimal == "." else "."
    if separator in text and not _GROUPED[decimal].fullmatch(text):
        raise ValueError(text)
    return float(text.replace(separator, "").translate(_TO_PYTHON))


def is_number(text: str) -> bool:
    """Whether a cell holds a number, with either decimal mark. Used to make out a layout."""
    text = ENDF_NUMBER.sub(r"\1", UNSIGNED_POWER.sub("", text))
    if not (cell := parse_cell(text) or parse_cell(text, ",")):
        return False
    # "5 K" is a number; "2s" and "2s-2p" are words of a title.
    is_apart = text.removesuffix(cell.unit).endswith(" ") and len(cell.unit) < 12
    return not cell.unit or not text.endswith(cell.unit) or is_apart


def looks_numeric(text: str) -> bool:
    """Whether a cell is a number or a damaged one.

    >>> [looks_numeric(text) for text in ("1.O", "1e-1x", "2s-2p", "H2", "#VALUE!")]
    [True, True, False, False, True]
    """
    if is_number(text) or re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|\*{3,}|[-+]?(?i:nan|inf)", text):
        return True
    share = sum(character in "0123456789.,+-eE" for character in text) / max(len(text), 1)
    return share > 0.6 and any(map(str.isdigit, text)) and text[0] not in "eE"
