"""Johnson's log-derivative propagator (1973, J. Comput. Phys. 13, 445), compiled.

The partial waves are the last axis of every array, so that the innermost loops use the processor's
vector instructions however small the matrices are.
"""

import numpy as np

from atomic.plumbing.jit import compiled

__all__ = ["propagate"]


@compiled(error_model="numpy", fastmath={"contract"})
def _negative_inverse(matrix: np.ndarray, column: np.ndarray, scaled: np.ndarray) -> None:
    """Replace the lower triangles of symmetric matrices A by those of −A⁻¹ (the sweep operator).

    There is no pivoting: the matrices are the identity plus a term of the order of the step.
    """
    size, batch = column.shape
    for k in range(size):
        for i in range(size):
            high, low = max(i, k), min(i, k)
            for wave in range(batch):
                column[i, wave] = matrix[high, low, wave]
        for wave in range(batch):
            scaled[k, wave] = -1 / column[k, wave]
        for i in range(size):
            if i == k:
                continue
            for wave in range(batch):
                scaled[i, wave] = -column[i, wave] * scaled[k, wave]
            for j in range(i + 1):
                if j != k:
                    for wave in range(batch):
                        matrix[i, j, wave] -= scaled[i, wave] * column[j, wave]
        for i in range(size):
            high, low = max(i, k), min(i, k)
            for wave in range(batch):
                matrix[high, low, wave] = scaled[i, wave]


@compiled(error_model="numpy", fastmath={"contract"})
def propagate(radii: np.ndarray, kinetic: np.ndarray, waves: np.ndarray) -> np.ndarray:
    """Return Y = F′F⁻¹ at the last radius, for each partial wave l in `waves`.

    F″ + QF = 0, with Q = kinetic − l(l + 1)/R², and F = 0 at the first radius. `kinetic[n]` is the
    matrix 2μ(E − V) at `radii[n]`, an odd number of points with a constant step h. In terms of
    Z = 1 + hY, and with an error of order h⁴,

        Z_n = 2 − Z_n−1⁻¹ − (2h²/3) Q_n                  at even n (half the Q term at the end),
        Z_n = −6 − Z_n−1⁻¹ + 8 (1 + h²Q_n/6)⁻¹           at odd n.
    """
    last, size, batch = len(radii) - 1, kinetic.shape[1], len(waves)
    step = (radii[last] - radii[0]) / last
    centrifugal = waves * (waves + 1.0)
    z = np.zeros((size, size, batch))
    term = np.zeros((size, size, batch))
    column, scaled = np.empty((size, batch)), np.empty((size, batch))
    for n in range(1, last + 1):
        odd = n % 2 == 1
        if n > 1:
            _negative_inverse(z, column, scaled)
        weight = step**2 * (1 / 6 if odd else 1 / 3 if n == last else 2 / 3)
        barrier = weight / radii[n] ** 2
        for i in range(size):
            for j in range(i + 1):
                element = weight * kinetic[n, i, j]
                for wave in range(batch):
                    term[i, j, wave] = element
            for wave in range(batch):
                term[i, i, wave] += odd - barrier * centrifugal[wave]
        if odd:
            _negative_inverse(term, column, scaled)
        factor, diagonal = (8.0, -6.0) if odd else (1.0, 2.0)
        for i in range(size):
            for j in range(i + 1):
                for wave in range(batch):
                    z[i, j, wave] -= factor * term[i, j, wave]
            for wave in range(batch):
                z[i, i, wave] += diagonal
    y = np.empty((batch, size, size))
    for i in range(size):
        for j in range(i + 1):
            for wave in range(batch):
                y[wave, i, j] = y[wave, j, i] = (z[i, j, wave] - (i == j)) / step
    return y
