"""Small dense systems with many right-hand sides, where the solver spends half its time."""

from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.transfer.kernels import kernel

# LAPACK is called by name, so that the compiled code can be cached.
add_symbol("lya_dgetrf", get_cython_function_address("scipy.linalg.cython_lapack", "dgetrf"))
_dgetrf: Any = types.ExternalFunction("lya_dgetrf", types.void(*[types.voidptr] * 6))

_FAST: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}


@kernel
def factorise(system: Floats, order: NDArray[np.int64]) -> None:
    """Overwrite the transpose of a matrix with its LU factors, and fill the order of its rows."""
    size = len(system)
    sizes, pivots = np.zeros(2, np.int32), np.empty(size, np.int32)
    sizes[0] = size
    _dgetrf(
        sizes.ctypes, sizes.ctypes, system.ctypes, sizes.ctypes, pivots.ctypes, sizes[1:].ctypes
    )
    for i in range(size):
        order[i] = i
    for i in range(size):
        order[i], order[pivots[i] - 1] = order[pivots[i] - 1], order[i]


@kernel
def solve_one(system: Floats, order: NDArray[np.int64], right: Floats) -> Floats:
    """Return the solution for one right-hand side, given what ``factorise`` left."""
    size, solution = len(system), np.empty(len(system))
    for i in range(size):
        solution[i] = right[order[i]]
    for k in range(size):
        accumulate(solution[k + 1 :], -solution[k], system[k, k + 1 :])
    for k in range(size - 1, -1, -1):
        solution[k] /= system[k, k]
        accumulate(solution[:k], -solution[k], system[k, :k])
    return solution


@compiled(**_FAST, forceinline=True, _nrt=False)
def accumulate(total: Floats, factor: float, values: Floats) -> None:
    """Add `factor` times `values` to `total`."""
    for j in range(len(total)):
        total[j] += factor * values[j]


@kernel
def solve_many(system: Floats, order: NDArray[np.int64], right: Floats) -> None:
    """Overwrite each row of `right` with its solution, given what ``factorise`` left.

    LAPACK's own substitution is slow at this size.
    """
    size, count = len(system), len(right)
    # Here the right-hand sides run along the rows, which are padded to whole vector registers.
    work = np.zeros((size, (count + 7) // 8 * 8))
    for r in range(count):
        for i in range(size):
            work[i, r] = right[r, order[i]]

    for start in range(0, size, 4):
        stop = min(start + 4, size)
        _eliminate(work, system, start, stop, 0, start)
        for i in range(start, stop):
            _eliminate(work, system, i, i + 1, start, i)
    for stop in range(size, 0, -4):
        start = max(stop - 4, 0)
        _eliminate(work, system, start, stop, stop, size)
        for i in range(stop - 1, start - 1, -1):
            _eliminate(work, system, i, i + 1, i + 1, stop)
            inverse = 1 / system[i, i]
            for r in range(work.shape[1]):
                work[i, r] *= inverse
    for r in range(count):
        for i in range(size):
            right[r, i] = work[i, r]


@compiled(**_FAST, _nrt=False)
def _eliminate(work: Floats, factors: Floats, start: int, stop: int, first: int, last: int) -> None:
    """From the rows start to stop take their multiples of the rows first to last.

    Four by four at a time, since the loads and stores cost more than the arithmetic.
    """
    if stop - start == 4:
        a, b, c, d = work[start], work[start + 1], work[start + 2], work[start + 3]
        while first + 4 <= last:
            w, x, y, z = work[first], work[first + 1], work[first + 2], work[first + 3]
            fa, fb = _four(factors, first, start), _four(factors, first, start + 1)
            fc, fd = _four(factors, first, start + 2), _four(factors, first, start + 3)
            for r in range(len(a)):
                known = w[r], x[r], y[r], z[r]
                a[r], b[r] = _less(a[r], fa, known), _less(b[r], fb, known)
                c[r], d[r] = _less(c[r], fc, known), _less(d[r], fd, known)
            first += 4
    for i in range(start, stop):
        for k in range(first, last):
            row, other, factor = work[i], work[k], factors[k, i]
            for r in range(len(row)):
                row[r] -= factor * other[r]


@compiled(forceinline=True)
def _four(factors: Floats, k: int, i: int) -> tuple[float, float, float, float]:
    return factors[k, i], factors[k + 1, i], factors[k + 2, i], factors[k + 3, i]


@compiled(**_FAST, forceinline=True)
def _less(value: float, f: tuple[float, ...], x: tuple[float, ...]) -> float:
    return value - f[0] * x[0] - f[1] * x[1] - f[2] * x[2] - f[3] * x[3]
