"""What one isotropic scattering does to a photon's frequency: the function R_II.

It is that of Hummer 1962 (MNRAS 125, 21). An atom of speed u that absorbs at ξ in its own frame
spreads the photon evenly over ξ ± u. So, with L the Lorentzian and U the larger of |x − ξ| and
|x′ − ξ|, the first two Legendre moments are

    R₀(x, x′) = ∫ L(ξ) ½ erfc(U) dξ
    R₁(x, x′) = ∫ L(ξ) (x − ξ)(x′ − ξ) [exp(−U²)/(√π U) − erfc(U)] dξ.

They give the rates at which each pair of bins exchanges photons, so photons are conserved. In the
wings a bin can be wider than R itself. There the exchange between neighbouring bins is raised until
it gives the diffusion in frequency of the Fokker-Planck approximation.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import wofz

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.kernels import kernel

_WINGS = 4.5  # Doppler widths: from here on the Fokker-Planck flux is right
_REACH, _STEP = 5.0, 0.125  # of the quadrature in ξ around each bin
_PEAK_CELLS = 17  # that take the place of the four cells around ξ = 0


class Redistribution(NamedTuple):
    """Rates in units of σ₀. In a matrix [from, to], the diagonal is minus all that leaves."""

    photons: Floats  # [bin, bin]
    flux: Floats  # [bin, bin]: the same for the net flux, from R₁
    drift: Floats  # [edge]: the speed (in x) of the recoil that the matrix leaves out


def voigt(x: Floats, a: float | Floats) -> Floats:
    """Return H(a, x), whose integral is √π."""
    return wofz(x + 1j * a).real


def redistribution(edges: Floats, a: float, recoil: float) -> Redistribution:
    """Return the rates between bins with these edges in x, given a and x̄."""
    return Redistribution(*_rates(edges, voigt(edges, a).copy(), float(a), float(recoil)))


@kernel
def _rates(edges: Floats, profile: Floats, a: float, recoil: float) -> tuple[Floats, ...]:
    bins = len(edges) - 1
    x, width, sampled = np.empty(bins), np.empty(bins), np.empty(bins)
    resolved, count = np.empty(bins, np.int64), 0
    for j in range(bins):
        x[j], width[j] = (edges[j] + edges[j + 1]) / 2, edges[j + 1] - edges[j]
        # In the wings R is about a Doppler width wide, so it cannot be sampled on wider bins.
        weight = 1.0 if abs(x[j]) < _WINGS else min(2 - width[j], 1.0)
        if weight > 0 and 0 < j < bins - 1:
            resolved[count], sampled[count] = j, weight * width[j]
            count += 1
    centres = np.empty(count)
    for i in range(count):
        centres[i] = x[resolved[i]]
    moments = _moments(centres, *_quadrature(centres, a))

    even, odd = np.zeros((bins, bins)), np.zeros((bins, bins))
    # The running sums of these two give, for the edge above each bin, the flux in frequency that
    # the exchanges carry when J has unit slope, and the number of pairs of bins that span the edge.
    carried, pairs = np.zeros(bins), np.zeros(bins, np.int64)
    for m in range(count):
        for n in range(count):
            i, j, weight = resolved[m], resolved[n], sampled[m] * sampled[n] * math.sqrt(math.pi)
            if moments[0, m, n] > 0:
                even[i, j], odd[i, j] = weight * moments[0, m, n], weight * moments[1, m, n]
                carried[i] += even[i, j] * (x[j] - x[i])
                pairs[i] += 1 if j > i else -1

    drift, added, flow, crossing = np.zeros(bins + 1), np.zeros(bins), 0.0, 0
    for j in range(bins - 1):
        flow, crossing = flow + carried[j], crossing + pairs[j]
        if crossing == 0:
            flow = 0.0  # what is left is the rounding of the core's far larger terms
        if crossing == 0 or abs(edges[j + 1]) > _WINGS:
            missing = (profile[j + 1] / 2 - flow) / (x[j + 1] - x[j])
            added[j] = max(missing, -even[j, j + 1])  # no rate may become negative
            drift[j + 1] = -2 * recoil * added[j] * (x[j + 1] - x[j])

    for i in range(bins):
        leaving, turning = 0.0, 0.0
        for j in range(bins):
            if even[i, j] > 0 and recoil > 0:  # detailed balance, with the factor exp(−2x̄x)
                gain = 2 * recoil * (x[j] - x[i])
                even[i, j] *= gain / math.expm1(min(gain, 700.0))
            if abs(i - j) == 1:
                even[i, j] += added[min(i, j)]
            even[i, j], odd[i, j] = even[i, j] / width[i], odd[i, j] / width[i]
            leaving, turning = leaving + even[i, j], turning + odd[i, j]
        even[i, i], odd[i, i] = -leaving, -turning
    return even, odd, drift


@kernel
def _quadrature(x: Floats, a: float) -> tuple[Floats, Floats]:
    """Return ascending values of ξ within reach of these x, and the Lorentzian's share at each."""
    reach = round(_REACH / _STEP)
    most = len(x) * (2 * reach + 1) + _PEAK_CELLS
    mean, share = np.empty(most), np.empty(most)
    count, cell, peak = 0, -(2**62), math.asinh(2 * _STEP / a)
    for centre in x:
        cell = max(cell, math.floor(centre / _STEP) - reach)
        while cell <= math.floor(centre / _STEP) + reach:
            is_peak = -2 <= cell < 2
            for k in range(_PEAK_CELLS if is_peak else 1):
                low, high = cell * _STEP, (cell + 1) * _STEP
                if is_peak:
                    low = a * math.sinh(peak * (2 * k / _PEAK_CELLS - 1))
                    high = a * math.sinh(peak * (2 * (k + 1) / _PEAK_CELLS - 1))
                share[count] = math.atan2(a * (high - low), a * a + low * high) / math.pi
                moment = a * math.log1p((high - low) * (high + low) / (low * low + a * a))
                mean[count] = moment / (2 * math.pi * share[count])
                count += 1
            cell = 2 if is_peak else cell + 1
    return mean[:count], share[:count]


@compiled(nogil=True, error_model="numpy", fastmath=True)
def _moments(x: Floats, atom: Floats, share: Floats) -> Floats:
    """Return R₀ and R₁ for all pairs of ascending x, but for the diagonal."""
    first, last = np.empty(len(x), np.int64), np.empty(len(x), np.int64)
    even, odd = np.empty((len(x), len(atom))), np.empty((len(x), len(atom)))
    low = high = 0
    for i in range(len(x)):
        while atom[low] < x[i] - _REACH:
            low += 1
        while high < len(atom) and atom[high] < x[i] + _REACH:
            high += 1
        first[i], last[i] = low, high
        for k in range(low, high):
            speed = abs(x[i] - atom[k]) + 1e-9
            tail = math.erfc(speed)
            even[i, k] = share[k] * tail / 2
            odd[i, k] = share[k] * (math.exp(-speed * speed) / (math.sqrt(math.pi) * speed) - tail)
    moments = np.zeros((2, len(x), len(x)))
    for i in range(len(x)):
        for j in range(i):
            zeroth = second = 0.0
            # Both terms fall with the speed, so the smaller is that of the larger speed, U.
            for k in range(np.uint64(first[i]), np.uint64(last[j])):
                zeroth += min(even[i, k], even[j, k])
                second += min(odd[i, k], odd[j, k]) * (x[i] - atom[k]) * (x[j] - atom[k])
            moments[0, i, j] = moments[0, j, i] = zeroth
            moments[1, i, j] = moments[1, j, i] = second
    return moments
