"""Units as people write them, turned into astropy's."""

import math
import re
import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import astropy.units as u

from atomic.constants import BOHR_RADIUS, HARTREE, KELVIN_PER_WAVENUMBER
from lyafeedback.reading.latex import plain

# These are safe, since a unit is first checked against the kinds that its column allows.
EQUIVALENCIES = [*u.temperature(), *u.temperature_energy(), *u.spectral()]
EQUIVALENCIES += [(u.K, u.Unit(1 / KELVIN_PER_WAVENUMBER / u.cm))]
_BOHR = u.def_unit("bohr", BOHR_RADIUS * u.cm)
_HARTREE = u.def_unit("hartree", HARTREE * u.erg)
_PI = u.def_unit("pi", math.pi * u.one)

# Symbols whose letter case cannot matter in our tables: "PC" is no petacoulomb.
_SPELLINGS = {
    "eV": "ev", "keV": "kev", "hartree": "hartree hartrees eh ha", "Ry": "ry ryd rydberg",
    "K": "k kelvin", "u": "u amu nucleon", "bohr": "bohr", "pi": "pi",
    "m": "m meter meters metre metres", "cm": "cm centimeters centimetres", "km": "km",
    "nm": "nm", "um": "um micron microns",
    "Angstrom": "å aa ang angstrom angstroms ångström", "pc": "pc parsec parsecs",
    "kpc": "kpc kiloparsec kiloparsecs", "Mpc": "megaparsec megaparsecs",
    "s": "s sec", "yr": "yr yrs year years", "Myr": "myr myrs", "Gyr": "gyr gyrs",
    "g": "g gram", "kg": "kg", "solMass": "solmass msun msol msolar mo",
}  # fmt: skip
SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}
# These meanings apply only if astropy's own, such as ampere for A, does not suit the column.
_SECOND_MEANING = {
    "A": "Angstrom", "a": "Angstrom", "Ms": "solMass", "Mb": "Mbarn", "mb": "mbarn", "b": "barn",
    "kms": "km/s", "cc": "cm3",
}  # fmt: skip
ANGLE_WORDS = r"arc[-_ ]?(?:sec|min)[a-z]*|arcs|asec|amin|mas|deg(?:ree)?s?|pix(?:el)?s?|px"
ANGLE = re.compile(rf"{ANGLE_WORDS}|as|[\^{{ ]*['\"°]+[ }}]*", re.IGNORECASE)
_NO_UNIT = frozenset({"", "-", "--", "---", "1", "unitless", "dimensionless", "none"})
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"[{}]", ""),
        (r"\bm[_ ]?(?:sun|sol(?:ar)?|o)(?![a-z])|solar[ _]mass(?:es)?", "solMass"),
        (r"\br[_ ]?(?:sun|sol(?:ar)?)\b|solar[ _]radi(?:i|us)", "solRad"),
        (r"light.years?|\bly\b", "lyr"),
        (r"\bz[_ ]?(?:sun|sol(?:ar)?)\b|^solar$", "1"),
        (r"π|\bpi(?=[ *]?a)", " pi "),
        (r"\ba_?[0o](?![a-z])", "bohr"),
        (r"\be_h\b", "hartree"),
        (r"°\s*C\b", "deg_C"),
        (r"^[×x*]\s*(?=1)", ""),
        (r"^10\s*(?:\^|\*\*)\s*\(?([-+]?\d+)\)?|^10([-+]\d+)", r"1e\1\2 "),
        (r"^([\d.]+(?:e[-+]?\d+)?)\s*[×x]\s*10\^([-+]?\d+)", r"\1e\2 "),
        (r"×|(?<!\*)\*(?!\*)|(?<=[^\W_])\.(?=[a-z])(?!e[-+\d])|~", " "),
        (r"\bper\b", "/"),
        (r"^([kc]?m3?) s$", r"\1/s"),  # from a name such as velocity_km_s
        (r"^\s*/", "1/"),
        (r"\s*\^\s*", "^"),
    )
]


class UnitSystem(NamedTuple):
    """A code's base units in cm, g, s and K (NaN if not stated), and a factor on top of them."""

    origin: str  # where the file says so
    bases: tuple[float, float, float, float] = (1, 1, 1, 1)
    factor: float = 1.0

    def unit_like(self, kind: str) -> u.UnitBase | None:
        """The system's unit for quantities of this kind, if its base units suffice."""
        sizes = dict(zip((u.cm, u.g, u.s, u.K), self.bases, strict=True))
        cgs = u.Unit(kind).decompose(bases=set(sizes))
        powers = zip(cgs.bases, cgs.powers, strict=True)
        scale = self.factor * math.prod(sizes[base] ** power for base, power in powers)
        return u.CompositeUnit(scale, cgs.bases, cgs.powers) if 0 < scale < math.inf else None


SYSTEMS = {"cgs": UnitSystem("cgs"), "si": UnitSystem("SI", (100, 1000, 1, 1))}
SYSTEMS["mks"] = SYSTEMS["si"]


def is_same(first: u.UnitBase | None, second: u.UnitBase | None) -> bool:
    if first is None or second is None or not first.is_equivalent(second):
        return first is second
    return abs(first.to(second) - 1) < 1e-5


def unwrap(text: str) -> str:
    """The text without the brackets around it."""
    match = re.fullmatch(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)", text := text.strip())
    return (match[1] or match[2] or "").strip() if match else text


def split_log(text: str) -> tuple[str, bool]:
    """Separate a unit from a mark that says the column holds logarithms.

    >>> split_log("log([Msun])"), split_log("dex"), split_log("[pc]")
    (('Msun', True), ('', True), ('pc', False))
    """
    text = unwrap(plain(text))
    match = re.match(r"(?:log|lg|dex)(?:_?\{?10\}?)?(?![a-z])[ _]*", text, re.IGNORECASE)
    return (unwrap(unwrap(text[match.end() :])), True) if match else (text, False)


def parse_unit(text: str, kinds: Sequence[str]) -> u.UnitBase | None:
    """The unit that the text names, if it converts to one of the `kinds`.

    >>> round(parse_unit("πa₀²", ["cm2"]).to("cm2") / 1e-17, 4)
    8.7974
    >>> parse_unit("A^2", ["cm2"]), parse_unit("eV", ["cm2"])
    (Unit("Angstrom2"), None)
    """
    return next((unit for unit in _meanings(text) if unit.is_equivalent(tuple(kinds))), None)


def is_unit(text: str) -> bool:
    return bool(_meanings(text))


def is_usual_unit(text: str) -> bool:
    """Whether the text is made of everyday symbols alone: "km/s" is, the "min" of a name is not."""
    words = re.findall(r"[^\W\d_]+", _rewritten(text))
    others = ("meV", "MeV", "Mpc", "A", "kms", "e")
    return bool(words) and all(word.lower() in SYMBOLS or word in others for word in words)


def _rewritten(text: str) -> str:
    text = plain(text)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text.strip()


@lru_cache(maxsize=512)
def _meanings(text: str) -> tuple[u.UnitBase, ...]:
    if len(text) > 60:
        return ()
    text = _rewritten(text)
    if text.lower() in _NO_UNIT:
        return (u.one,)
    meanings = []
    for special in ({}, _SECOND_MEANING):
        pieces = re.split(r"([^\W\d]+)", text)
        spelt = "".join(special.get(piece) or SYMBOLS.get(piece.lower(), piece) for piece in pieces)
        try:
            with u.add_enabled_units([_BOHR, _HARTREE, _PI]), warnings.catch_warnings():
                warnings.simplefilter("ignore", u.UnitsWarning)  # about style, such as two slashes
                unit = u.Unit(spelt)
        except (ValueError, TypeError, ArithmeticError):
            continue
        if isinstance(unit, u.UnitBase) and 0 < unit.scale < math.inf:
            meanings.append(unit)
    return tuple(meanings)
