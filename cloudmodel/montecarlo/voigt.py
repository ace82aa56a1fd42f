"""The Voigt profile, fast enough to be evaluated at every scattering."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import wofz

from atomic.plumbing.jit import compiled

_TABLE_END = 12
_STEPS_PER_UNIT = 1024
# For any a at once, H is a power series in a up to here.
_MOST_SERIES_A = 0.1
_TERMS = 6
# Beyond it, in gas below a few kelvin, H is the trapezoidal rule for its convolution.
_NODES = np.arange(-90, 91) * _MOST_SERIES_A / 2
_WEIGHTS = np.exp(-(_NODES**2)) * _MOST_SERIES_A / (2 * math.pi)


def voigt_table(a: float) -> NDArray[np.float64]:
    """H(x) = Re w(x + ia), for `voigt` to interpolate in."""
    x = np.arange(_TABLE_END * _STEPS_PER_UNIT + 1) / _STEPS_PER_UNIT
    return np.ascontiguousarray(wofz(x + 1j * a).real)


@compiled(inline="always", error_model="numpy")
def voigt(x: float, a: float, table: NDArray[np.float64]) -> float:
    """H(x), whose integral is √π, to a relative 1e-5. It falls steadily with |x|."""
    if abs(x) < _TABLE_END:
        position = abs(x) * _STEPS_PER_UNIT
        node = np.uint32(position)
        return table[node] + (position - node) * (table[node + np.uint32(1)] - table[node])
    return _far_wing(x, a)


@cache
def series_table() -> NDArray[np.float64]:
    """The coefficients of H's powers of a, for `any_voigt` to interpolate in: a row for each x."""
    x = np.arange(_TABLE_END * _STEPS_PER_UNIT + 1) / _STEPS_PER_UNIT
    # The Taylor terms of w(x + ia) follow from w′ = 2i/√π − 2zw.
    terms = [wofz(x), -2j * x * wofz(x) - 2 / math.sqrt(math.pi)]
    for n in range(2, _TERMS):
        terms.append(2 * (terms[-2] - 1j * x * terms[-1]) / n)
    return np.ascontiguousarray(np.real(terms).T)


@compiled(inline="always", error_model="numpy")
def any_voigt(x: float, a: float, table: NDArray[np.float64]) -> float:
    """H(x) to a relative 2e-5, where `a` differs from call to call."""
    if abs(x) >= _TABLE_END:
        return _far_wing(x, a)
    if a > _MOST_SERIES_A:
        return _convolved(x, a)
    total = 0.0
    position = abs(x) * _STEPS_PER_UNIT
    node = np.uint32(position)
    for n in range(_TERMS - 1, -1, -1):
        low, high = table[node, n], table[node + np.uint32(1), n]
        total = total * a + (low + (position - node) * (high - low))
    return total


@compiled(error_model="numpy", fastmath={"reassoc"}, _nrt=False)
def _convolved(x: float, a: float) -> float:
    total = 0.0
    for i in range(_NODES.size):
        total += _WEIGHTS[i] / ((x - _NODES[i]) ** 2 + a * a)
    return a * total


@compiled(inline="always", error_model="numpy")
def _far_wing(x: float, a: float) -> float:
    """The three-point Gauss-Hermite rule for the Lorentzian's convolution with the Gaussian."""
    shift = math.sqrt(1.5)
    sides = 1 / ((x - shift) ** 2 + a * a) + 1 / ((x + shift) ** 2 + a * a)
    return a / (6 * math.sqrt(math.pi)) * (4 / (x * x + a * a) + sides)
