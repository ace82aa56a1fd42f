"""Energy density and force against radius, over (aτ)^⅓, from the five dimensionless numbers."""

import math

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.series.interpolant import fit_modes, interpolate_modes, last_affected_mode
from cloudmodel.series.summation import WHOLE_MODES, form_factor, tail_rule, window, window_stretch
from cloudmodel.series.sums import last_mode, mode_energy

# A sum below this share of its terms' sizes is lost to cancellation, and reported as 0.
_NOISE = 1e-9


def default_radii(
    source_size: float, P: float, x1: float, gamma1: float, epsilon1: float
) -> Floats:
    """Radii on which the trapezoid rule integrates the force to M_F within 0.1%."""
    # Photons are lost within about this distance of where they were emitted.
    layer = 1 / max(P, last_affected_mode(x1, gamma1, epsilon1))
    # Near a point source the force goes as r^(−2/3), so 1e-4 of it lies within this radius.
    innermost = max(1e-12 * layer, 1e-2 * source_size)
    pieces = [_geometric(innermost, 1.0), np.linspace(0, 1, 201)[1:]]
    if source_size > innermost:  # the force peaks sharply at the source's edge
        offsets = _geometric(max(1e-3 * min(layer, source_size), 1e-14 * source_size), source_size)
        pieces += [source_size - offsets, np.array([source_size]), source_size + offsets]
    radii = np.unique(np.concatenate(pieces))
    return radii[(radii > 0) & (radii <= 1)]


def _geometric(first: float, last: float) -> Floats:
    return np.geomspace(first, last, 2 + int(40 * math.log10(last / first)))


def reduced_profiles(
    radii: Floats, source_size: float, P: float, x1: float, gamma1: float, epsilon1: float
) -> tuple[Floats, Floats]:
    """The energy density u = Σ (nπ)² j_n G_n sinc(nπr), and the force −(r²/3) du/dr."""
    fitted = fit_modes(x1, gamma1, epsilon1)
    last = last_mode(P, x1, gamma1, epsilon1)
    whole = np.arange(1.0, WHOLE_MODES + 1)
    whole_weights = np.array([window(n) for n in whole])
    j = np.vectorize(form_factor, otypes="d")

    def amplitude(n: Floats, weights: Floats) -> Floats:
        D, I0, _ = interpolate_modes(n, *fitted)
        return weights * (np.pi * n) ** 2 * mode_energy(n, P, D, I0)

    def product(r: float, n: Floats, weights: Floats) -> Floats:
        y = np.pi * n * r
        kernels = np.array([np.sinc(n * r), r * y * y * j(y) / 9])
        return amplitude(n, weights) * j(np.pi * n * source_size) * kernels

    def beat(r: float, sign: int, frequency: float, n: Floats, weights: Floats) -> Floats:
        """The part of `product` whose frequency is source_size + sign·r, or an alias of that."""
        y, y_source = np.pi * n * r, np.pi * n * source_size
        kernels = np.array([-sign * 1j / y, -r * (1 + sign * 1j / y) / 3])
        wave = -3 * (1 + 1j / y_source) / y_source**2 * np.exp(1j * np.pi * n * frequency)
        return amplitude(n, weights) * (wave * kernels).real / 2

    sums = np.empty((2, len(radii)))
    for i, r in enumerate(radii):
        # Each term is a product of two waves, so it holds their difference and sum frequencies.
        low, high = abs(source_size - r), source_size + r
        low_stretch = window_stretch(low, last / high)
        parts = [product(r, whole, whole_weights)]
        if high <= 2 * low:
            parts.append(product(r, *tail_rule(1.0, low_stretch)))
        else:
            high_stretch = window_stretch(high, math.inf)
            parts += [
                product(r, *tail_rule(1.0, high_stretch)),
                beat(r, -1, source_size - r, *tail_rule(high_stretch, low_stretch)),
                beat(r, 1, high - 2, *tail_rule(1.0, window_stretch(2 - high, last))),
            ]
        sums[:, i] = resolved_sum(np.concatenate(parts, axis=1))
    return sums[0], sums[1]


def resolved_sum(terms: Floats) -> Floats:
    """Sum a positive quantity's terms along the last axis; 0 where only noise is left."""
    total = terms.sum(axis=-1)
    return np.where(total < _NOISE * np.abs(terms).sum(axis=-1), 0.0, total)
