"""Move photons between bins of frequency, without losing any.

Within a bin their density is the parabola that has the right means over it and its neighbours. A
flat one would smear a line a little at each of a thousand shifts. The outermost bins hold all that
lies beyond them, and so have no part in any parabola.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled

Array = NDArray[np.float64]


def parabolas(edges: Array) -> Array:
    """Return c[bin, k, p]: within a share u of a bin lie Σ c u^(p+1) N[bin − 1 + k] photons."""
    width = np.diff(edges)
    left, right = width[1:-3] / width[2:-2], width[3:-1] / width[2:-2]
    # The cubics that vanish at u = 0, and are 1 at just one of u = −left, 1 and 1 + right.
    points = np.array([-left, np.ones_like(left), 1 + right])
    cubics = []
    for k in range(3):
        own, first, second = np.roll(points, -k, axis=0)
        scale = own * (own - first) * (own - second)
        cubics.append(np.array([first * second, -first - second, np.ones_like(own)]) / scale)
    coefficients = np.zeros((len(width), 3, 3))
    coefficients[:, 1, 0] = 1
    coefficients[2:-2] = np.transpose([-cubics[0], cubics[1] + cubics[2], cubics[2]], (2, 0, 1))
    return coefficients


def edge_stencils(edges: Array, shape: Array) -> Array:
    """Return s[side, bin, k]: the density at a bin's lower or upper edge is Σ s N[bin − 1 + k]."""
    coefficients = shape / np.diff(edges)[:, None, None]
    return np.array([coefficients[:, :, 0], coefficients @ np.array([1.0, 2.0, 3.0])])


def flat(bins: int) -> Array:
    """Return the `parabolas` of a density that is constant in each bin, and so never negative."""
    coefficients = np.zeros((bins, 3, 3))
    coefficients[:, 1, 0] = 1
    return coefficients


@compiled(nogil=True, error_model="numpy")
def shift_matrices(edges: Array, shape: Array, targets: Array, shifts: Array, shares: Any) -> Array:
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
