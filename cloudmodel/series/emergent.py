"""The emergent spectrum against z = x/β₁, from the five dimensionless numbers."""

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.series.interpolant import last_affected_mode
from cloudmodel.series.modes import mode_shape, reach, solve_mode
from cloudmodel.series.radial import resolved_sum
from cloudmodel.series.summation import source_rule

_GRID_POINTS = 1201
# The default grid ends where the spectrum has fallen to this share of its peak.
_FAINTEST = 1e-6


def default_frequencies(
    source_size: float, P: float, x1: float, gamma1: float, epsilon1: float
) -> Floats:
    """A grid in z that holds the spectrum, found by a coarse look at each side."""
    steps = np.linspace(0, 1, 61)
    red, blue = (reach(0.0, 40.0, sign * x1, sign * gamma1, epsilon1) for sign in (-1, 1))
    z = np.concatenate([-red * steps[:0:-1], blue * steps])
    photons = reduced_spectrum(z, source_size, P, x1, gamma1, epsilon1)
    bright = np.flatnonzero(~(photons < _FAINTEST * photons.max()))
    first, last = z[max(bright[0] - 1, 0)], z[min(bright[-1] + 1, len(z) - 1)]
    last = max(last, -0.1 * first)
    # With strong destruction, photons from just below the surface leave at z ~ 𝒫^(−1/3).
    core = min((last - first) / 4, 2 / max(P, 1.0) ** (1 / 3))
    stretched = np.linspace(np.arcsinh(first / core), np.arcsinh(last / core), _GRID_POINTS)
    return core * np.sinh(stretched)


def reduced_spectrum(
    z: Floats, source_size: float, P: float, x1: float, gamma1: float, epsilon1: float
) -> Floats:
    """Escaping photons per emitted one and unit z: z² Σ (−1)^(n+1) j_n πn² F_n/(𝒫 + nπD_n)."""
    # F_n falls as exp(−n|z|³/3), so later modes reach only the very centre, where z² is nothing.
    nodes, _, weights = source_rule(source_size, 1e10 * last_affected_mode(x1, gamma1, epsilon1))
    nodes, weights = nodes[weights != 0], weights[weights != 0]
    terms = np.empty((len(z), len(nodes)))
    for i, (n, weight) in enumerate(zip(nodes, weights, strict=True)):
        v = n ** (-1 / 3)
        mode = x1 * v, gamma1 * v**3, epsilon1 * v**4
        amplitude = weight * np.pi * n * n / (P + n * np.pi * solve_mode(*mode)[0])
        terms[:, i] = amplitude * mode_shape(z / v, *mode)
    return z * z * resolved_sum(terms)
