"""The Voigt profile, fast enough to be evaluated at every scattering."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import wofz

from atomic.plumbing.jit import compiled

_TABLE_END = 12
_STEPS_PER_UNIT = 1024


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
    # The three-point Gauss-Hermite rule for the convolution of the Lorentzian with the Gaussian.
    shift = math.sqrt(1.5)
    sides = 1 / ((x - shift) ** 2 + a * a) + 1 / ((x + shift) ** 2 + a * a)
    return a / (6 * math.sqrt(math.pi)) * (4 / (x * x + a * a) + sides)
