"""What a table does beyond its first and last rows."""

import math

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats

ENDS = ("constant", "power_law", "zero")


def check_table(x: Floats, y: Floats, name: str) -> None:
    """Refuse a table that cannot be interpolated."""
    if x.ndim != 1 or x.shape != y.shape or x.size < 2:
        raise InputError(f"a table needs one value per {name}, and at least two rows")
    if np.any(np.diff(x) <= 0):
        raise InputError(f"{name} must ascend, without repeats")


def end_exponents(
    x: Floats, y: Floats, below: str, above: str
) -> tuple[float | None, float | None]:
    """Return the power of x that continues each end, or None where the table drops to zero."""
    return _exponent("below", below, x[:2], y[:2]), _exponent("above", above, x[-2:], y[-2:])


def _exponent(side: str, choice: str, x: Floats, y: Floats) -> float | None:
    if choice not in ENDS:
        raise InputError(f"{side} must be one of {', '.join(ENDS)}, not {choice!r}")
    if choice == "zero":
        return None
    if choice == "constant":
        return 0.0
    if x[0] <= 0 or np.any(y <= 0):
        raise InputError(
            f"{side}: power_law needs two rows without a zero at that end; choose constant or zero"
        )
    return math.log(y[1] / y[0]) / math.log(x[1] / x[0])
