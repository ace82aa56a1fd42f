"""The frequency dependence F(z) of one eigenfunction, for given (x̃, γ̃, ε̃).

With the photon flux in frequency Q = (f' + x̃f)/z² + γ̃f, the frequency equation of Nebrin et al.
(2025) is regular everywhere:

    f' = z²(Q − γ̃f) − x̃f,      Q' = (z² + ε̃) f.

Its Frobenius series subtracts two growing functions, so we integrate inward instead, from where f
has died away. For z > 0 the unknowns are ratios to the flux, which stay positive and smooth:

    p = f/|Q|                  −p' = z² + (γ̃z² + x̃) p − (z² + ε̃) p²
    a = ∫_z^∞ f dz / |Q|       −a' = p [1 − (z² + ε̃) a]
    b = ∫_z^∞ z² f dz / |Q|    −b' = p [z² − (z² + ε̃) b]
    L = ln|Q| + const          −L' = p (z² + ε̃)

The side z < 0 is the same problem with (x̃, γ̃) → (−x̃, −γ̃). The equations are stiff for large
parameters, so the integrator is an adaptive Radau IIA collocation.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.elementary import KERNEL_OPTIONS

__all__ = ["ModeIntegrals", "mode_integrals", "mode_shape"]

# An integration starts so far out that the flux there is this many e-folds below its value at the
# outermost point asked for. `reach` only estimates that distance. In a collapsing cloud, recoil and
# inflow trap photons in the red wing, and the estimate is then too high by some tens of e-folds.
_START_DEPTH, _START_DEPTH_WITH_TRAP = 36.0, 70.0
# Errors made within this many e-folds of the start die away inward, so the tolerance is looser.
_DAMPED_DEPTH = 20.0
# F is reported as 0 once the flux has fallen by this many e-folds.
_NEGLIGIBLE_DEPTH = 80.0
# The step size keeps the highest Legendre term of the solution within a step below this. Only the
# value at the step's end is used, and its error is about the square of this.
_TOLERANCE = 1e-5
_MAX_STEPS = 2000
_STAGES = 7


def _radau_tableau() -> tuple[Floats, Floats, Floats]:
    """Nodes and matrix of Radau IIA, and weights that give a step's highest Legendre term."""
    roots = legendre.legroots([0.0] * (_STAGES - 1) + [-1.0, 1.0]).real  # complex from NumPy 2.5 on
    roots[-1] = 1.0
    lagrange = np.linalg.inv(legendre.legvander(roots, _STAGES - 1))
    matrix = legendre.legval(roots, legendre.legint(lagrange, lbnd=-1)).T / 2
    highest = np.linalg.inv(legendre.legvander(np.append(-1.0, roots), _STAGES))[-1]
    return (roots + 1) / 2, np.ascontiguousarray(matrix), highest[1:].copy()


_NODES, _MATRIX, _HIGHEST = _radau_tableau()


@compiled(**KERNEL_OPTIONS)
def _local_ratio(z: float, x: float, gamma: float, epsilon: float) -> float:
    """The p at which p' = 0, which the solution follows far from line centre."""
    drift, loss = gamma * z * z + x, z * z + epsilon
    root = math.sqrt(drift * drift + 4 * z * z * loss)
    return (drift + root) / (2 * loss) if drift > 0 else 2 * z * z / (root - drift)


@compiled(**KERNEL_OPTIONS)
def _inner_scale(x: float, gamma: float, epsilon: float) -> float:
    """The width of the narrowest feature at line centre."""
    return 1 / max(1.0, abs(x), abs(gamma) ** (1 / 3), epsilon**0.25)


@compiled(**KERNEL_OPTIONS)
def reach(z: float, depth: float, x: float, gamma: float, epsilon: float) -> float:
    """A point beyond z at which the flux has fallen by about `depth` e-folds more."""
    z = max(z, 0.1 * _inner_scale(x, gamma, epsilon))
    rate = (z * z + epsilon) * _local_ratio(z, x, gamma, epsilon)
    while depth > 0:
        step = min(0.1 * z, 2 / rate)
        z += step
        previous, rate = rate, (z * z + epsilon) * _local_ratio(z, x, gamma, epsilon)
        depth -= step * min(previous, rate)
    return z


@compiled(**KERNEL_OPTIONS)
def _factorise(step: float, damping: Floats, lu: Floats) -> None:
    """LU of I + step·A·diag(damping), with inverted pivots. Radau's A needs no pivoting."""
    for i in range(_STAGES):
        for j in range(_STAGES):
            lu[i, j] = step * _MATRIX[i, j] * damping[j]
        lu[i, i] += 1.0
    for k in range(_STAGES):
        lu[k, k] = 1 / lu[k, k]
        for i in range(k + 1, _STAGES):
            lu[i, k] *= lu[k, k]
            for j in range(k + 1, _STAGES):
                lu[i, j] -= lu[i, k] * lu[k, j]


@compiled(**KERNEL_OPTIONS)
def _collocate(start: float, step: float, forcing: Floats, lu: Floats, stages: Floats) -> float:
    """Take one step of y' = forcing − damping·y, and write y at the step's nodes to `stages`.

    Return the error estimate: the highest Legendre term of y over the step, relative to y.
    """
    for i in range(_STAGES):
        total = start
        for j in range(_STAGES):
            total += step * _MATRIX[i, j] * forcing[j]
        for j in range(i):
            total -= lu[i, j] * stages[j]
        stages[i] = total
    highest = 0.0
    for i in range(_STAGES - 1, -1, -1):
        total = stages[i]
        for j in range(i + 1, _STAGES):
            total -= lu[i, j] * stages[j]
        stages[i] = total * lu[i, i]
        highest += _HIGHEST[i] * (stages[i] - start)
    return abs(highest) / min(start, abs(stages[_STAGES - 1]))


@compiled(**KERNEL_OPTIONS)
def solve_side(
    x: float, gamma: float, epsilon: float, points: Floats, shape: Floats
) -> tuple[float, float, float]:
    """Return |Q(0)|/f(0), ∫F dz and ∫z²F dz over z > 0, or NaN if the integration fails.

    F at `points` (positive, ascending, perhaps none) is written to `shape`.
    """
    work, lu = np.empty((7, _STAGES)), np.empty((_STAGES, _STAGES))
    z2, ps, trial, a_stages = work[0], work[1], work[2], work[3]
    b_stages, damping, forcing = work[4], work[5], work[6]

    wanted = len(points)
    if wanted:
        limit = reach(0.0, _NEGLIGIBLE_DEPTH, x, gamma, epsilon)
        while wanted and points[wanted - 1] > limit:
            wanted -= 1
            shape[wanted] = 0.0
    stop = wanted - 1
    start_depth = _START_DEPTH_WITH_TRAP if x * gamma < 0 else _START_DEPTH
    z = reach(points[stop] if wanted else 0.0, start_depth, x, gamma, epsilon)
    inner, p = _inner_scale(x, gamma, epsilon), _local_ratio(z, x, gamma, epsilon)
    # Where recoil and a collapse cancel, photons pile up in a narrow trap.
    trap = math.sqrt(-x / gamma) if x * gamma < 0 else math.inf
    trap_width = 0.5 / math.sqrt(abs(gamma) * trap) if trap < math.inf else math.inf
    a = 1 / (z * z + epsilon)
    b, depth, log_slope, proposal = z * z * a, 0.0, 0.0, 0.1 * z

    for _ in range(_MAX_STEPS + wanted):
        target = points[stop] if stop >= 0 else 0.0
        # A long, stiff step would jump over a narrow feature without noticing it.
        step = min(proposal, z - target, 0.5 * z + 0.4 * inner, 0.5 * abs(z - trap) + trap_width)
        for i in range(_STAGES):
            z2[i] = (z - step * _NODES[i]) ** 2
            change = log_slope * step * _NODES[i]
            ps[i] = p * (1 + change) if change > 0 else p / (1 - change)

        # Newton's method: each pass solves the Riccati equation linearised about the last one.
        change, error = 1.0, 1.0
        for _newton in range(8):
            for i in range(_STAGES):
                loss = z2[i] + epsilon
                damping[i] = 2 * loss * ps[i] - gamma * z2[i] - x
                forcing[i] = z2[i] + loss * ps[i] * ps[i]
            _factorise(step, damping, lu)
            error = _collocate(p, step, forcing, lu, trial)
            change = 0.0
            for i in range(_STAGES):
                change += abs(trial[i] / ps[i] - 1) if trial[i] > 0 else math.inf
                ps[i] = trial[i]
            if not 3e-5 < change < math.inf:
                break
        if not change <= 3e-5:
            proposal, log_slope = step / 3, 0.0
            continue

        growth = 0.0
        for i in range(_STAGES):
            damping[i] = (z2[i] + epsilon) * ps[i]
            forcing[i] = z2[i] * ps[i]
            growth += step * _MATRIX[_STAGES - 1, i] * damping[i]
        _factorise(step, damping, lu)
        error = max(error, _collocate(a, step, ps, lu, a_stages))
        error = max(error, _collocate(b, step, forcing, lu, b_stages))
        error /= _TOLERANCE * math.exp(min(5.0, 0.4 * max(0.0, _DAMPED_DEPTH - depth - growth)))
        factor = min(3.0, max(0.2, 0.8 * (error + 1e-30) ** (-1 / _STAGES)))
        if not error <= 1:
            proposal = step * factor
            continue

        arrived = step == z - target
        proposal = max(proposal, step * factor) if arrived else step * factor
        z = target if arrived else z - step
        p, a, b = ps[_STAGES - 1], a_stages[_STAGES - 1], b_stages[_STAGES - 1]
        depth += growth
        log_slope = z * z / p + gamma * z * z + x - (z * z + epsilon) * p
        while stop >= 0 and points[stop] >= z:
            shape[stop] = math.log(p) + depth
            stop -= 1
        if z == 0:
            if depth < _DAMPED_DEPTH:
                break
            for i in range(wanted):
                shape[i] = math.exp(shape[i] - depth) / p
            return 1 / p, a / p, b / p
    return math.nan, math.nan, math.nan


@compiled(inline="always", **KERNEL_OPTIONS)
def solve_mode(x: float, gamma: float, epsilon: float) -> tuple[float, float, float]:
    """Return D, I₀ and I₂, or NaN if the integration fails."""
    none = np.empty(0)
    blue = solve_side(x, gamma, epsilon, none, none)
    red = solve_side(-x, -gamma, epsilon, none, none) if x != 0 or gamma != 0 else blue
    return (blue[0] + red[0]) / 2, blue[1] + red[1], blue[2] + red[2]


class ModeIntegrals(NamedTuple):
    """D, I₀ = ∫F dz and I₂ = ∫z²F dz. Photon conservation is 2D = I₂ + ε̃I₀."""

    D: Floats
    I0: Floats
    I2: Floats


def mode_integrals(x: ArrayLike, gamma: ArrayLike, epsilon: ArrayLike) -> ModeIntegrals:
    """D, I₀ and I₂ of the mode with parameters (x̃, γ̃, ε̃), which broadcast.

    >>> [round(float(value), 6) for value in mode_integrals(0, 0, 0)]
    [1.0, 2.575799, 2.0]
    """
    parameters = (np.asarray(value, dtype=float) for value in (x, gamma, epsilon))
    with np.errstate(all="ignore"):  # rejected steps may leave floating-point flags behind
        return ModeIntegrals(*np.vectorize(solve_mode, otypes="ddd")(*parameters))


def mode_shape(z: ArrayLike, x: float, gamma: float, epsilon: float) -> Floats:
    """F(z), with F(0) = 1, of the mode with parameters (x̃, γ̃, ε̃).

    >>> mode_shape([-1, 0, 1], 0, 0, 0).round(6)  # exp(−|z|³/3)
    array([0.716531, 1.      , 0.716531])
    """
    z = np.asarray(z, dtype=float)
    shape = np.ones(z.shape)
    for sign in (1.0, -1.0):
        side = sign * z > 0
        points, inverse = np.unique(sign * z[side], return_inverse=True)
        values = np.empty_like(points)
        flux, _, _ = solve_side(sign * x, sign * gamma, float(epsilon), points, values)
        shape[side] = values[inverse] if math.isfinite(flux) else math.nan
    return shape
