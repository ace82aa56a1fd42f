"""The table as a function of the five dimensionless numbers, with the series beyond its domain."""

import warnings
from collections.abc import Sequence

import numpy as np

from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.diffusion.parameters import REDUCED_FIELDS, checked_reduced
from cloudmodel.numerics.streaming import stream
from cloudmodel.series.reduced import converged_sums
from cloudmodel.series.stand_in.grid import DOMAIN, MARGIN
from cloudmodel.series.stand_in.lookup import look_up
from cloudmodel.series.stand_in.stored import packed_table
from cloudmodel.series.sums import MULTIPLIER


def reduced_multiplier(
    source_size: Values, P: Values, x1: Values, gamma1: Values, epsilon1: Values
) -> Floats:
    """Return M_F/(aτ)^⅓, as ``cloudmodel.series.reduced_multiplier`` does, from the table.

    The table covers 𝒫 up to 1e10, x̃₁ to 200, |γ̃₁| to 3000 and ε̃₁ to 1e10. Beyond that it warns,
    and changes over to the series gradually, so that the result stays continuous.

    >>> reduced_multiplier([0, 1], 0, 0, 0, 0).round(2)
    array([3.51, 0.51])
    """
    arguments = checked_reduced(source_size, P, x1, gamma1, epsilon1)
    return table_or_series(arguments, arguments[0].size)[()]


def table_or_series(arguments: Sequence[Floats], total: int) -> Floats:
    """Return M_F/(aτ)^⅓ for checked arrays of one shape. A warning speaks of `total` clouds."""
    table = packed_table()
    results, outside_counts = stream(lambda pieces, out: look_up(pieces, table, out), arguments)
    if any(outside_counts):
        limits = zip(REDUCED_FIELDS[1:], DOMAIN[1:], strict=True)
        domain = ", ".join(f"|{field.name}| ≤ {largest:g}" for field, largest in limits)
        warnings.warn(
            f"{sum(outside_counts)} of {total} cloud{'s' * (total > 1)}: outside the table "
            f"({domain}), so the slower series is used, beyond where it has been validated",
            ValidityWarning,
            stacklevel=caller_level(),
        )
        _fade_into_series(arguments, results)
    return results


def _fade_into_series(arguments: Sequence[Floats], results: Floats) -> None:
    reach = np.zeros(results.shape)
    for values, largest in zip(arguments, DOMAIN, strict=True):
        np.maximum(reach, np.abs(values) / largest, out=reach)
    outside = reach > 1
    exact = converged_sums(*(np.asarray(values)[outside] for values in arguments))[MULTIPLIER]
    share = (reach[outside] - 1) / (MARGIN - 1)
    tabulated = np.where(share < 1, results[outside], exact)
    results[outside] = tabulated + np.minimum(share, 1) * (exact - tabulated)
