"""The fit to the force multiplier of Nebrin et al. 2025, with all its terms."""

import warnings

import numpy as np

from atomic.errors import ValidityWarning, caller_level
from atomic.plumbing.quantities import Floats, Values
from cloudmodel.diffusion.parameters import GAMMA_PER_SPEED, checked_reduced

__all__ = ["reduced_multiplier"]

# The absorption term holds a factor 2^(1/4c). Once c is this small, it takes over, and the fit
# plunges below the series.
_LEAST_ABSORPTION_EXPONENT = 0.035


def reduced_multiplier(
    source_size: Values, P: Values, x1: Values, gamma1: Values, epsilon1: Values
) -> Floats:
    """Return M_F/(aτ)^⅓ = η_s / [𝒜^⅓ + 𝒫/((𝒢_rec + 𝒢_vel) 𝒫_crit,ext) + ℱ_vel] (Eq. 82).

    The arguments are the paper's τ̄_s, 𝒫, x̃₁, γ̃₁ and ε̃₁. The fit ignores the sign of γ̃₁.

    >>> float(reduced_multiplier(0, 0, 0, 0, 0).round(6))
    3.51
    """
    size, P, x1, gamma1, epsilon1 = checked_reduced(source_size, P, x1, gamma1, epsilon1)
    speed = np.abs(gamma1) / GAMMA_PER_SPEED
    eta_source = 3.51 * np.exp(-0.674 * size**2.42 - 1.21 * size**0.414)  # Eq. 67

    critical_point = 1.8 * np.exp(size**0.25)  # Eq. 69
    # 𝒫_crit,ext (Eq. 70) diverges for a point source, so use its inverse, which goes to zero.
    inverse_critical_extended = size**0.6 / (1.5 * np.exp(-10 * size) + 3.6 * size**0.6)

    # Eqs. 72–76.
    recoil = x1 / (0.55 * np.exp(-5.8 * np.sqrt(size)) + 0.98)
    c_recoil = 0.54 + (0.63 - 0.54) * _rise(1e3 * size)
    eta_recoil = 0.35 + 0.65 * size**1.5 / (size**1.5 + 0.00395)
    g_recoil = 1 + eta_recoil * (0.2 * recoil**2 + 0.005 * recoil**4)

    # Eqs. 83–87.
    eta_velocity = _rise((size / 0.1) ** 0.7)
    c_velocity = 0.6 / (1 + np.sqrt(P / 1e3))
    growth = np.expm1(2 / 3 * c_velocity * np.log1p(0.75 * eta_velocity * speed))
    f_velocity = growth ** (1 / c_velocity)
    g_velocity = 0.058 * speed**0.65 * _rise(9.5 * size**0.75) * np.exp(-0.02 * speed**0.6)

    a_without_absorption = (
        1 + P / (g_recoil * critical_point) + recoil ** (3 * c_recoil) + 0.29 * speed
    )
    other_terms = P * inverse_critical_extended / (g_recoil + g_velocity) + f_velocity
    with np.errstate(divide="ignore"):  # ln 0 = −inf is the right limit throughout
        log_a = np.logaddexp(np.log(a_without_absorption), _log_absorption(size, P, epsilon1))
        log_denominator = np.logaddexp(log_a / 3, np.log(other_terms))
    # Where the formula's value is below every float, round it up rather than to zero.
    return np.maximum(eta_source * np.exp(-log_denominator), np.finfo(float).tiny)


def _rise(x: Floats) -> Floats:
    return -np.expm1(-x)


def _log_absorption(size: Floats, P: Floats, epsilon1: Floats) -> Floats:
    """Return ln ℱ_abs (Eqs. 78–81). ℱ_abs overflows for a large 𝒫 and an extended source."""
    eta = 1.1 * _rise(6.54 * size**1.06)
    c = _rise(20 * size) / (3 * (1 + (P / 50) ** 0.25 + (P / 300) ** 0.75))
    c = c + 0.17 * np.exp(-20 * size)
    broken = np.count_nonzero((c < _LEAST_ABSORPTION_EXPONENT) & (epsilon1 > 0))
    if broken:
        warnings.warn(
            f"{broken} of {c.size} clouds: an extended source with absorption and 𝒫 above about "
            "3e3, where the paper's fit can be far too low (use the method table)",
            ValidityWarning,
            stacklevel=caller_level(),
        )
    log_sum = np.logaddexp(c * np.log(3.4 * epsilon1), 4 * c * np.log(eta * epsilon1))
    return 3 / (4 * c) * log_sum
