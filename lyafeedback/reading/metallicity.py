"""A column of metallicities. Its scale is never told from its values."""

import re

import astropy.units as u
import numpy as np

from atomic.errors import InputError
from lyafeedback.reading.columns import Measured, Reading
from lyafeedback.reading.headings import Wanted
from lyafeedback.reading.latex import plain
from lyafeedback.reading.measurements import Measurement, with_errors
from lyafeedback.reading.numbers import read_numbers
from lyafeedback.reading.options import how_to_map
from lyafeedback.reading.raw import note

METALLICITY = Wanted("metallicity", "", ("[Fe/H]", "Z/Zsun"))

_BRACKET = r"Fe[/_ ]?H|[MZ]/H"
_SOLAR = r"(?<![a-y])(?:sun|sol(?:ar)?)\b"
_NAME = rf"(?:log(?:10)?)?[\W_]*(?:metallicity|{_BRACKET}|Z(?=[\W_]+Z[\W_]*{_SOLAR}))"
_HEADING = re.compile(rf"{_NAME}(?:[\W_]|Z|{_BRACKET}|{_SOLAR}|dex|log)*", re.IGNORECASE)
_CHOICES = (
    "give units: {metallicity: SCALE} in the config or --unit metallicity=SCALE, where SCALE is "
    "Zsun for Z/Z☉, Fe/H for its logarithm, or such as Z/0.02 for a mass fraction and the Sun's"
)


def find_metallicity(reading: Reading) -> None:
    """Of several columns, only one whose scale is stated will do; most results need none."""
    named = [c for c in reading.unused if _HEADING.fullmatch(plain(c.label).replace("rm", ""))]
    labels = [c.label for c in [c for c in named if _scale(f"{c.label} {c.unit}")] or named]
    if len(labels) > 1 and "metallicity" not in reading.mapped:
        note(f"{reading.path}: none of {labels} is used. To choose, {how_to_map('metallicity')}")
    reading.find("metallicity", by=lambda label: [label] == labels)


def read_metallicity(reading: Reading, default: str = "") -> Measurement | None:
    """Return Z/Z☉, NaN where unknown; or None, with a note, if nothing says what the scale is."""
    column, table = reading.found["metallicity"], reading.table
    given = f"{'log ' * ('metallicity' in reading.log10)}{reading.units.get('metallicity', '')}"
    stated, asked = _scale(f"{column.label} {column.unit}"), _scale(given.replace("log ", "dex "))
    if given and (not asked or (stated and stated != asked)):
        fix = f"The heading says the scale; or {_CHOICES}"
        raise InputError(f"{reading.at(column)} cannot be in {given.strip()!r}. {fix}")
    numbers = read_numbers(table, column, reading.decimal, ())
    if not (scale := stated or asked or _scale(default * ("log" not in column.label.lower()))):
        if not np.isnan(numbers.value).all():
            note(f"{reading.at(column)} is not used: its scale is open. To use it, {_CHOICES}")
        for key in [key for key in reading.found if key.startswith("metallicity")]:
            del reading.found[key]
        return None
    remark = f" as {'log ' * scale[1]}Z/Zsun" + " (assumed)" * (not stated and not asked)
    measured = Measured(column, numbers, u.Unit(scale[0]), scale[1], remark)
    values = measured.to("")
    odd = (values < 0) | (values > 100) | (measured.log & (values < 1e-9))
    odd |= np.isnan(values) & (not table.lenient)
    values = np.where(table.discard(odd, column, "{} is no metallicity" + remark), np.nan, values)
    found = with_errors(reading, "metallicity", measured, values)
    # The remark already says that these are logarithms.
    measured.log = False
    reading.measured["metallicity"] = measured
    return found


def _scale(text: str) -> tuple[float, bool] | None:
    """The factor to solar units, and whether the numbers are logarithms."""
    text = plain(text)
    is_log = bool(re.search(rf"{_BRACKET}|dex|log", text, re.IGNORECASE))
    if sun := re.search(r"Z/(0?\.\d*[1-9]\d*)", text):
        return 1 / float(sun[1]), is_log
    is_solar = re.search(rf"{_BRACKET}|dex|{_SOLAR}", text, re.IGNORECASE)
    return (1.0, is_log) if is_solar else None
