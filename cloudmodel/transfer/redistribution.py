"""What one scattering does to a photon's frequency: Hummer's R_II, for isotropic scattering.

An atom of speed u that absorbs at ξ in its own frame spreads the photon evenly over ξ ± u. So, with
L the Lorentzian and U the larger of |x − ξ| and |x′ − ξ|, the first two Legendre moments are

    R₀(x, x′) = ∫ L(ξ) ½ erfc(U) dξ
    R₁(x, x′) = ∫ L(ξ) (x − ξ)(x′ − ξ) [exp(−U²)/(√π U) − erfc(U)] dξ.

They act as conductances between bins, which conserves photons. Where the bins are too wide for
them, conductance between neighbours is added up to the Fokker-Planck value.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import wofz

from atomic.plumbing.jit import compiled

Array = NDArray[np.float64]

_WINGS = 4.5  # Doppler widths: from here on the Fokker-Planck flux is right
_REACH, _STEP = 5.0, 0.125  # of the quadrature in ξ around each bin


class Redistribution(NamedTuple):
    """Rates in units of σ₀. In a matrix [from, to], the diagonal is minus all that leaves."""

    photons: Array
    flux: Array  # the same for the net flux, from R₁
    drift: Array  # at each edge, the speed (in x) of the recoil that the matrix leaves out


def voigt(x: Array, a: float | Array) -> Array:
    """Return H(a, x), whose integral is √π."""
    return wofz(x + 1j * a).real


def redistribution(edges: Array, a: float, recoil: float) -> Redistribution:
    """Return the rates between bins with these edges in x, given a and x̄."""
    x, width = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    weight = np.where(np.abs(x) < _WINGS, 1, np.clip(2 - width, 0, 1))
    weight[[0, -1]] = 0
    resolved = np.flatnonzero(weight)
    even, odd = np.zeros((2, len(x), len(x)))
    moments = _moments(x[resolved], *_quadrature(x[resolved], a))
    pairs = np.ix_(resolved, resolved)
    weights = np.outer(*[(weight * width)[resolved]] * 2) * math.sqrt(math.pi)
    even[pairs], odd[pairs] = moments * weights

    gap = x - x[:, None]
    carried = np.cumsum(np.sum(even * gap, axis=1))[:-1]  # of a linear J, through each edge
    inner, spacing = edges[1:-1], np.diff(x)
    missing = np.where(np.abs(inner) > _WINGS, voigt(inner, a) / 2 - carried, 0)
    # Near the core the sum above has lost the wings' digits to rounding, but not their first ones.
    unreached = np.cumsum(np.sum(np.sign(gap) * (even > 0), axis=1))[:-1] == 0
    missing = np.where(unreached, voigt(inner, a) / 2, missing)
    added = np.maximum(missing / spacing, -np.diagonal(even, 1))

    if recoil > 0:  # detailed balance, with the Boltzmann factor exp(−2x̄x)
        gain = 2 * recoil * gap[pairs] + 1e-300
        even[pairs] *= gain / np.expm1(np.minimum(gain, 700))
    even += np.diag(added, 1) + np.diag(added, -1)
    drift = np.concatenate([[0], -2 * recoil * added * spacing, [0]])
    return Redistribution(_rates(even, width), _rates(odd, width), drift)


def _rates(conductance: Array, width: Array) -> Array:
    rates = conductance / width[:, None]
    rates[np.diag_indices_from(rates)] = -rates.sum(axis=1)
    return rates


def _quadrature(x: Array, a: float) -> tuple[Array, Array]:
    """Values of ξ within reach of these x, and the Lorentzian's share at each."""
    around = np.arange(-_REACH / _STEP, _REACH / _STEP + 1)
    cells = np.unique(np.unique(np.floor(x / _STEP))[:, None] + around)
    cells = cells[(cells < -2) | (cells > 1)] * _STEP
    peak = a * np.sinh(np.linspace(-1, 1, 18) * math.asinh(2 * _STEP / a))
    low, high = np.append(cells, peak[:-1]), np.append(cells + _STEP, peak[1:])
    order = np.argsort(low)
    low, high = low[order], high[order]
    share = np.arctan2(a * (high - low), a * a + low * high) / math.pi
    mean = a * np.log((high**2 + a * a) / (low**2 + a * a)) / (2 * math.pi * share)
    return mean, share


@compiled(nogil=True, error_model="numpy", fastmath=True)
def _moments(x: Array, atom: Array, share: Array) -> Array:
    """R₀ and R₁ for all pairs of ascending x, but for the diagonal."""
    first, last = np.searchsorted(atom, x - _REACH), np.searchsorted(atom, x + _REACH)
    even, odd = np.empty((len(x), len(atom))), np.empty((len(x), len(atom)))
    for i in range(len(x)):
        for k in range(first[i], last[i]):
            speed = abs(x[i] - atom[k]) + 1e-9
            tail = math.erfc(speed)
            even[i, k] = share[k] * tail / 2
            odd[i, k] = share[k] * (math.exp(-speed * speed) / (math.sqrt(math.pi) * speed) - tail)
    moments = np.zeros((2, len(x), len(x)))
    for i in range(len(x)):
        for j in range(i):
            zeroth = second = 0.0
            for k in range(first[i], last[j]):
                zeroth += min(even[i, k], even[j, k])
                second += min(odd[i, k], odd[j, k]) * (x[i] - atom[k]) * (x[j] - atom[k])
            moments[0, i, j] = moments[0, j, i] = zeroth
            moments[1, i, j] = moments[1, j, i] = second
    return moments
