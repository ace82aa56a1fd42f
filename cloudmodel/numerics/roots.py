"""Find many roots at once, of functions that are costly and smooth."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats

Rows = NDArray[np.intp]

_TOLERANCE = 1e-4
_MOST_STEPS = 80


def fixed_point(function: Callable[[Floats, Rows], Floats], start: Floats) -> Floats:
    """Solve x = function(x, rows) in each row, where the function rises more slowly than x.

    Secant steps from a good start need no bracket, whose far ends would lie outside the table.
    Bisection takes over where they falter, as at a step between two of the solver's grids.
    """
    x, rows = start.copy(), np.arange(len(start))
    low, high = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    last_x, last_excess = np.full_like(x, np.nan), np.full_like(x, np.nan)
    for step in range(_MOST_STEPS):
        if not len(rows):
            return x
        here = x[rows]
        excess = here - function(here, rows)
        low[rows[excess < 0]], high[rows[excess > 0]] = here[excess < 0], here[excess > 0]
        slope = (excess - last_excess[rows]) / (here - last_x[rows]) if step else 1.0
        last_x[rows], last_excess[rows] = here, excess
        secant = here - excess / np.clip(slope, 0.25, 4)
        width = high[rows] - low[rows]
        falters = (secant <= low[rows]) | (secant >= high[rows]) | (step > 8)
        is_open = (np.abs(excess) > _TOLERANCE) & (width > _TOLERANCE)
        bisect = (falters & np.isfinite(width))[is_open]
        rows = rows[is_open]
        x[rows] = secant[is_open]
        x[rows[bisect]] = (low[rows[bisect]] + high[rows[bisect]]) / 2
    raise InputError(f"no consistent solution was found for {len(rows)} of the {len(x)} clouds")
