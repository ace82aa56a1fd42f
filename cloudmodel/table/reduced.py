"""The table as a function of the five dimensionless numbers, with the series beyond its domain."""

from typing import Any

import numpy as np

from atomic.quantities import Floats
from cloudmodel.parameters import checked_reduced
from cloudmodel.table.grid import DOMAIN, MARGIN
from cloudmodel.table.lookup import look_up
from cloudmodel.table.stored import packed_table
from cloudmodel.table.streaming import stream


def reduced_multiplier(source_size: Any, P: Any, x1: Any, gamma1: Any, epsilon1: Any) -> Floats:
    """Return M_F/(aτ)^⅓, as ``cloudmodel.series.reduced_multiplier`` does, from the table.

    The table serves 𝒫 up to 1e10, x̃₁ to 200, |γ̃₁| to 3000 and ε̃₁ to 1e10. Beyond that the series
    takes over, without a step, and warns that it is outside its own domain.

    >>> reduced_multiplier([0, 1], 0, 0, 0, 0).round(2)
    array([3.51, 0.51])
    """
    arguments = checked_reduced(source_size, P, x1, gamma1, epsilon1)
    table = packed_table()
    results, outside_counts = stream(lambda pieces, out: look_up(pieces, table, out), arguments)
    if any(outside_counts):
        _fade_into_series(arguments, results)
    return results[()]


def _fade_into_series(arguments: list[Floats], results: Floats) -> None:
    from cloudmodel import series  # it compiles, and most callers never need it

    reach = np.zeros(results.shape)
    for values, largest in zip(arguments, DOMAIN, strict=True):
        np.maximum(reach, np.abs(values) / largest, out=reach)
    outside = reach > 1
    exact = series.reduced_multiplier(*(values[outside] for values in arguments))
    share = (reach[outside] - 1) / (MARGIN - 1)
    tabulated = np.where(share < 1, results[outside], exact)
    results[outside] = tabulated + share * (exact - tabulated)
