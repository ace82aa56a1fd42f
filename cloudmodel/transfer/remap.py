"""Move photons between bins of frequency, without losing any.

Within a bin, their density is taken as the parabola that has the right means over that bin and its
two neighbours. A constant density would smear a line a little at each shift, and a photon is
shifted thousands of times. The two outermost bins also hold all photons beyond them, so no parabola
is fitted through them.
"""

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.kernels import kernel


@kernel
def parabolas(edges: Floats) -> Floats:
    """Return c[bin, k, p]: within a share u of a bin lie Σ c u^(p+1) N[bin − 1 + k] photons."""
    bins = len(edges) - 1
    coefficients = np.zeros((bins, 3, 3))
    for j in range(bins):
        if not 2 <= j < bins - 2:
            coefficients[j, 1, 0] = 1.0
            continue
        width = edges[j + 1] - edges[j]
        left, right = (edges[j - 1] - edges[j]) / width, (edges[j + 2] - edges[j]) / width
        # The photons below u are a cubic that is 0 at u = 0. Sum its Lagrange polynomials.
        points = (left, 1.0, right)
        for k in range(3):
            own, first, second = points[k], points[(k + 1) % 3], points[(k + 2) % 3]
            scale = 1 / (own * (own - first) * (own - second))
            for p, term in enumerate((first * second, -first - second, 1.0)):
                coefficients[j, k, p] += (scale if k else -scale) * term
                if k == 2:  # the bin's own photons lie below its neighbour's far edge too
                    coefficients[j, 1, p] += scale * term
    return coefficients


@kernel
def edge_stencils(edges: Floats, shape: Floats, curvature: Floats) -> Floats:
    """Return s[side, bin, k]: the density at a bin's lower or upper edge is Σ s N[bin − 1 + k].

    A bin's `curvature` runs from 0, for a constant density, to 1 for the parabola in `shape`.
    """
    stencils = np.empty((2, len(shape), 3))
    for j in range(len(shape)):
        for k in range(3):
            c, constant = shape[j, k], (1 - curvature[j]) * (k == 1)
            for side, density in enumerate((c[0], c[0] + 2 * c[1] + 3 * c[2])):
                stencils[side, j, k] = (curvature[j] * density + constant) / (
                    edges[j + 1] - edges[j]
                )
    return stencils


@kernel
def add_drift(matrix: Floats, drift: Floats, stencils: Floats) -> None:
    """Add to matrix[from, to] the loss by a drift to the blue through each inner edge.

    The photons cross at the density of the bin that they leave (an upwind scheme).
    """
    bins = matrix.shape[1]
    for edge in range(1, bins):
        side = 1 if drift[edge] > 0 else 0
        donor = edge - side
        for k in range(max(1 - donor, 0), min(bins + 1 - donor, 3)):
            rate = drift[edge] * stencils[side, donor, k]
            matrix[donor - 1 + k, edge - 1] += rate
            matrix[donor - 1 + k, edge] -= rate


@kernel
def add_drifted(losses: Floats, photons: Floats, drift: Floats, stencils: Floats) -> None:
    """Add the product of `photons` and the matrix of ``add_drift``."""
    bins = len(photons)
    for edge in range(1, bins):
        side = 1 if drift[edge] > 0 else 0
        donor = edge - side
        for k in range(max(1 - donor, 0), min(bins + 1 - donor, 3)):
            crossing = drift[edge] * stencils[side, donor, k] * photons[donor - 1 + k]
            losses[edge - 1] += crossing
            losses[edge] -= crossing


def flat(bins: int) -> Floats:
    """Return the `parabolas` of a density that is constant in each bin, and so never negative."""
    coefficients = np.zeros((bins, 3, 3))
    coefficients[:, 1, 0] = 1
    return coefficients


@kernel
def shift_matrices(
    edges: Floats, shape: Floats, targets: Floats, shifts: Floats, shares: Floats
) -> Floats:
    """Return m[set, from, to], for photons of which shares[set, s, bin] move by shifts[s].

    They come from bins with these `edges` and this `shape`, and go to those between `targets`.
    """
    bins, last = len(edges) - 1, len(targets) - 2
    matrices = np.zeros((len(shares), bins, last + 1))
    for s in range(len(shifts)):
        to = 0
        for j in range(bins):
            low, width, done = edges[j] + shifts[s], edges[j + 1] - edges[j], 0.0
            while done < 1:
                reached = 1.0 if to == last else min((targets[to + 1] - low) / width, 1.0)
                if reached > done:
                    u1, u2, u3 = reached - done, reached**2 - done**2, reached**3 - done**3
                    for k in range(max(1 - j, 0), min(bins + 1 - j, 3)):
                        part = shape[j, k, 0] * u1 + shape[j, k, 1] * u2 + shape[j, k, 2] * u3
                        for m in range(len(shares)):
                            matrices[m, j - 1 + k, to] += part * shares[m, s, j - 1 + k]
                    done = reached
                to += done < 1
    return matrices
