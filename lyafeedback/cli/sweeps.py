"""A flag's values: one number, a list, or FROM:TO:COUNT."""

import re

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from lyafeedback.cli.transfer import flag_number

MOST_CLOUDS = 1_000_000


def flag_values(field: Field, text: str) -> Floats:
    """Return the values, in the field's unit. A unit after the last one holds for all.

    >>> flag_values(Field("mach"), "1:100:3").tolist(), flag_values(Field("mach"), "0:4:3").tolist()
    ([1.0, 10.0, 100.0], [0.0, 2.0, 4.0])
    """
    if ":" in text:
        return _sweep(field, text)
    items = text.split(",")
    if any(re.match(r"0\d", item) for item in items[1:]):  # as in 0,01 or 10,000
        raise InputError(
            f"{field.name} must be a number with a decimal point and no commas, or a list of "
            f"them, not {text!r}"
        )
    return _numbers(field, items)


def _sweep(field: Field, text: str) -> Floats:
    *bounds, count = re.sub(r":(lin|log)$", "", text).split(":")
    if len(bounds) != 2 or not count.isdecimal() or not 2 <= float(count) <= MOST_CLOUDS:
        raise InputError(
            f"a sweep of {field.name} is FROM:TO:COUNT, with a COUNT from 2 to {MOST_CLOUDS} and "
            f"perhaps :lin or :log after it, not {text!r}"
        )
    first, last = _numbers(field, bounds)
    reaches_zero = np.sign(first) * np.sign(last) <= 0
    if reaches_zero and text.endswith(":log"):
        raise InputError(f"a logarithmic sweep of {field.name} cannot reach 0: {text!r}")
    spaced = np.linspace if reaches_zero or text.endswith(":lin") else np.geomspace
    # Rounded, or 1e21 would be printed as 9.999999999999999e20.
    return np.array([float(f"{value:.14g}") for value in spaced(first, last, int(count))])


def _numbers(field: Field, items: list[str]) -> Floats:
    number = r"\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?\s*"
    if len(items) > 1 and all(re.fullmatch(number, item) for item in items[:-1]):
        unit = re.sub(f"^{number}", "", items[-1])
        items = [*(f"{item} {unit}".strip() for item in items[:-1]), items[-1]]
    return np.array([flag_number(field, item) for item in items])
