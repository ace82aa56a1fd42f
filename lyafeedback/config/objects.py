"""Turn pieces of the config, or of the command line, into the library's objects."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from cloudmodel.feedback import Stars
from cloudmodel.gas.cloud import Cloud

_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def quantity(name: str, value: Any) -> Any:
    """Return text such as "1e22" or "3 km/s" as a number or a quantity; pass on all else."""
    if not isinstance(value, str):
        return value
    if _PLAIN_NUMBER.fullmatch(value):
        return float(value)
    from astropy import units  # slow to import

    try:
        parsed = units.Quantity(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, or one with a unit, not {value!r}") from None
    return parsed.value if parsed.unit == units.one else parsed


def quantities(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Apply ``quantity`` to every value."""
    return {name: quantity(name, value) for name, value in settings.items()}


def cloud_from(settings: Mapping[str, Any], **fields: Any) -> Cloud:
    """Return the cloud that the settings describe, with further fields."""
    return Cloud(**quantities(settings), **fields)


def stars_from(settings: Mapping[str, Any]) -> Stars:
    """Return the stars that the settings describe."""
    numbers = {name: value for name, value in settings.items() if name != "population"}
    return Stars(population=settings["population"], **quantities(numbers))


def axis(settings: Mapping[str, Any]) -> Floats:
    """Return the logarithmic grid that ``from``, ``to`` and ``points`` describe."""
    low, high = settings["from"], settings["to"]
    if low >= high:
        raise InputError(f"a grid's `from` must be below its `to`, not {low:g} and {high:g}")
    return np.geomspace(low, high, int(settings["points"]))
