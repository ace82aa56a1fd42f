"""D, I₀ and I₂ for every mode number n, from a few dozen solved modes.

Mode n has x̃ = x̃₁v, γ̃ = γ̃₁v³ and ε̃ = ε̃₁v⁴, with v = n^(−1/3). The logarithms of D, I₀ and I₂ are
smooth in ln v while these parameters are large, and in v itself once they are small. So one
Chebyshev series in ln(v + v₀) covers n from 1 to infinity, where v₀ marks the change.
"""

import math

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.elementary import KERNEL_OPTIONS
from cloudmodel.series.modes import solve_mode

# The bound on the last Chebyshev coefficients, and hence on the relative error of D, I₀ and I₂.
_TOLERANCE = 1e-7
_ATTEMPTS = 4


@compiled(**KERNEL_OPTIONS)
def last_affected_mode(x1: float, gamma1: float, epsilon1: float) -> float:
    """The n beyond which x̃, γ̃ and ε̃ are all below 1."""
    return max(1.0, x1 * x1 * x1, abs(gamma1), epsilon1**0.75)


@compiled(**KERNEL_OPTIONS)
def fit_modes(x1: float, gamma1: float, epsilon1: float) -> tuple[float, Floats]:
    """Return v₀ and the Chebyshev coefficients of ln(D, I₀, I₂), NaN if they do not converge."""
    v0 = last_affected_mode(x1, gamma1, epsilon1) ** (-1 / 3)
    span = math.log(1 + 1 / v0)
    degree = int(5 + 30 * math.sqrt(span))  # nine clouds in ten need no higher degree
    for _ in range(_ATTEMPTS):
        cosines = np.empty(2 * degree)
        for j in range(2 * degree):
            cosines[j] = math.cos(math.pi * j / degree)
        coefficients = np.zeros((3, degree + 1))
        for j in range(degree + 1):
            v = v0 * math.expm1(span * (1 + cosines[j]) / 2)
            mode = solve_mode(x1 * v, gamma1 * v * v * v, epsilon1 * v * v * v * v)
            for row in range(3):
                value = math.log(mode[row]) * (2 if 0 < j < degree else 1) / degree
                phase = 0
                for k in range(degree + 1):
                    coefficients[row, k] += value * cosines[phase] * (1 if 0 < k < degree else 0.5)
                    phase += j if phase + j < 2 * degree else j - 2 * degree
        remainder = 0.0
        for row in range(3):
            remainder += abs(coefficients[row, degree - 1]) + abs(coefficients[row, degree])
        if not remainder > _TOLERANCE:  # converged, or a mode failed and all is NaN
            return v0, coefficients
        degree += degree // 2
    for row in range(3):
        coefficients[row, 0] = math.nan
    return v0, coefficients


@compiled(**KERNEL_OPTIONS)
def interpolate_modes(n: Floats, v0: float, coefficients: Floats) -> Floats:
    """D, I₀ and I₂ (the rows) at the mode numbers n ≥ 1, which need not be whole."""
    count = len(n)
    twice_t, newer, older = np.empty(count), np.empty(count), np.empty(count)
    scale = 4 / math.log(1 + 1 / v0)
    for i in range(count):
        twice_t[i] = scale * math.log(1 + n[i] ** (-1 / 3) / v0) - 2
    modes = np.empty((3, count))
    for row in range(3):
        for i in range(count):
            newer[i] = older[i] = 0.0
        for k in range(coefficients.shape[1] - 1, 0, -1):  # Clenshaw's recurrence
            term = coefficients[row, k]
            for i in range(count):
                newer[i], older[i] = term + twice_t[i] * newer[i] - older[i], newer[i]
        for i in range(count):
            modes[row, i] = math.exp(coefficients[row, 0] + twice_t[i] * newer[i] / 2 - older[i])
    return modes
