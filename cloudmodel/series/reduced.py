"""The series as a function of its five dimensionless numbers, with its domain and its checks."""

import warnings
from typing import Any

import numpy as np

from atomic.errors import InputError, ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.diffusion.parameters import REDUCED_FIELDS, checked_reduced
from cloudmodel.numerics.threads import run_with_progress
from cloudmodel.series.sums import ABSORBED, DESTROYED, ESCAPED, MULTIPLIER, sum_series
from cloudmodel.validity.methods import LEAST_ESCAPE_FRACTION

# The largest source_size, P, x1, |gamma1| and epsilon1 at which the accuracy has been measured.
DOMAIN = (1.0, 1e8, 100.0, 1e3, 1e8)

_SHARES = [ESCAPED, DESTROYED, ABSORBED]
_CONSERVATION_TOLERANCE = 1e-5
# Not far above this, the powers of the parameters overflow in the equations of the modes.
_LARGEST_PARAMETER = 1e30
_CHUNK = 16


def reduced_multiplier(
    source_size: Values, P: Values, x1: Values, gamma1: Values, epsilon1: Values
) -> Floats:
    """Return M_F/(aτ)^⅓ = (4/3)√6 (3/2π³)^⅙ Σ_odd j_n n^(−1/3) I₀/(𝒫 + nπD) (Eq. 64).

    The arguments are the paper's τ̄_s, 𝒫, x̃₁, γ̃₁ and ε̃₁, and they broadcast. The source's form
    factor is j_n = 3(sin y − y cos y)/y³ at y = nπτ̄_s; D and I₀ = ∫F dz are those of mode n.

    >>> reduced_multiplier([0, 1], 0, 0, 0, 0).round(5)
    array([3.51068, 0.5078 ])
    """
    return summed(*checked_reduced(source_size, P, x1, gamma1, epsilon1))[MULTIPLIER]


def escape_fraction(
    source_size: Values, P: Values, x1: Values, gamma1: Values, epsilon1: Values
) -> Floats:
    """Return f_esc = Σ (−1)^(n+1) j_n nπ I₂/(𝒫 + nπD), or 0 below 1e-8 (Eq. 27).

    The arguments and symbols are those of ``reduced_multiplier``, and I₂ = ∫z²F dz.

    >>> escape_fraction(0, [0, np.pi], 0, 0, 0).round(5)  # 1 and 2 ln 2 − 1
    array([1.     , 0.38629])
    """
    return summed(*checked_reduced(source_size, P, x1, gamma1, epsilon1))[ESCAPED]


def summed(*parameters: Floats, progress: bool = False) -> Floats:
    """Return ``converged_sums``, with a warning for the clouds outside the domain."""
    sums = converged_sums(*parameters, progress=progress)
    _warn_outside_domain(np.stack(parameters, axis=-1).reshape(-1, len(parameters)))
    return sums


def converged_sums(*parameters: Floats, progress: bool = False) -> Floats:
    """Return the columns of ``sum_series`` on the first axis, for checked arrays of one shape."""
    rows = np.stack(parameters, axis=-1).reshape(-1, len(parameters))
    _refuse(rows, ~(np.abs(rows) <= _LARGEST_PARAMETER).all(axis=1))
    order = np.lexsort(rows[:, 2:].T)  # neighbouring clouds with the same modes solve them once
    ordered, results = rows[order], np.empty_like(rows)
    label = "Series" if progress else None
    run_with_progress(lambda i, j: sum_series(ordered[i:j], results[i:j]), len(rows), _CHUNK, label)
    sums = np.empty(results.shape[::-1])
    sums[:, order] = results.T

    conserved = np.abs(sums[_SHARES].sum(axis=0) - 1) < _CONSERVATION_TOLERANCE
    _refuse(rows, ~(conserved & (sums[MULTIPLIER] > 0)))
    sums[_SHARES] = sums[_SHARES].clip(0, 1)  # rounding can leave them 1e-8 outside this range
    sums[ESCAPED, sums[ESCAPED] < LEAST_ESCAPE_FRACTION] = 0
    return sums.reshape(len(sums), *np.shape(parameters[0]))


def _refuse(rows: Floats, failed: Any) -> None:
    if failed.any():
        first = int(failed.argmax())
        values = (f"{f.name} = {v:g}" for f, v in zip(REDUCED_FIELDS, rows[first], strict=True))
        raise InputError(
            f"the series does not converge for {failed.sum()} of {len(rows)} clouds, "
            f"the first (number {first}, from 0) with {', '.join(values)}"
        )


def _warn_outside_domain(rows: Floats) -> None:
    outside = np.abs(rows) > DOMAIN
    if outside.any():
        limits = zip(REDUCED_FIELDS, DOMAIN, outside.T, strict=True)
        passed = ", ".join(f"|{field.name}| > {limit:g}" for field, limit, at in limits if any(at))
        warnings.warn(
            f"{outside.any(axis=1).sum()} of {len(rows)} cloud{'s' * (len(rows) > 1)}: outside the "
            f"domain where the series has been validated ({passed}), though its sums converged",
            ValidityWarning,
            stacklevel=caller_level(),
        )
