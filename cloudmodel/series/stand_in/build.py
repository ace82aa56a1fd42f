"""Compute the table from the series. ``grid`` explains what it holds."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from atomic.plumbing.quantities import Floats
from cloudmodel.series.modes import mode_integrals
from cloudmodel.series.reduced import converged_sums
from cloudmodel.series.stand_in import grid
from cloudmodel.series.stand_in.sampling import hard_points
from cloudmodel.series.stand_in.stored import Table, Words, paired
from cloudmodel.series.sums import MULTIPLIER

_FITTED_CLOUDS, _SEED = 1500, 0
# The quadrature is fitted as if each term had this relative error. Otherwise it could find large
# weights of opposite signs, which would amplify the table's rounding errors.
_TERM_NOISE = 2e-3
# n/λ at each step.
_MODE_NUMBERS = np.exp(
    (np.arange(grid.STEPS) - grid.LANES_BELOW_FIRST_MODE) * grid.STEP - grid.MOST_LOG_SCALE
)


def build_table() -> Table:
    """Return a new table, in about half a minute."""
    late = _rate_and_retention(_MODE_NUMBERS[grid.STORED_STEPS :], 0.0, 0.0, 0.0)
    return Table(mode_words(slice(None)), paired(*late), _quadrature_weights().astype(np.float32))


def mode_words(steps: slice) -> Words:
    """Return the splines of R and H, in flow and dust, at these of the stored steps."""
    flow = [_flow_parameters(at) for at in _samples(grid.COLLAPSE_CELLS + grid.EXPANSION_CELLS)]
    recoil, flow_strength, sign = np.transpose(flow)[..., None]
    dust = _axis_values(grid.DUST_AXIS, grid.DUST_CELLS)
    strengths = np.broadcast_arrays(recoil * (1 - dust), flow_strength * (1 - dust), dust)
    recoil, flow_strength, dust = strengths / np.sum(np.power(strengths, 4), axis=0) ** 0.25
    x1 = recoil / grid.RECOIL_STRENGTH
    gamma1 = sign * (flow_strength / grid.FLOW_STRENGTH) ** 3
    epsilon1 = (dust / grid.DUST_STRENGTH) ** 4

    n = _MODE_NUMBERS[: grid.STORED_STEPS][steps]
    modes = _rate_and_retention(n, x1[..., None], gamma1[..., None], epsilon1[..., None])
    return paired(*map(_mode_spline, modes))


def _mode_spline(values: Floats) -> Floats:
    coefficients = _spline_coefficients(_spline_coefficients(values, 0), 1)
    # At the end of the dust axis x̃₁ = γ̃₁ = 0, so all points of the flow axis are the same cloud.
    # They get identical values, or rounding would make M_F jump as the velocity passes through 0.
    coefficients[:, -2:] = values[0, -1]
    return coefficients


def _rate_and_retention(
    n: Floats, x1: Floats | float, gamma1: Floats | float, epsilon1: Floats | float
) -> tuple[Floats, Floats]:
    """Return the escape rate R_n and the retention H_n, which ``grid`` defines."""
    v = n ** (-1 / 3)
    D, I0, I2 = mode_integrals(x1 * v, gamma1 * v**3, epsilon1 * v**4)
    return I2 / I0 / v**4, 1 / (n * np.pi * D)


def _quadrature_weights() -> Floats:
    """Fit the weights to the exact series of many clouds, as splines in source size and phase."""
    sizes = _axis_values(grid.SIZE_AXIS, grid.SIZE_CELLS)
    _, P, x1, gamma1, epsilon1 = hard_points(_FITTED_CLOUDS, _SEED)[..., None]
    exact = converged_sums(*np.broadcast_arrays(sizes, P, x1, gamma1, epsilon1))[MULTIPLIER]

    weights, half = np.zeros(grid.WEIGHTS_SHAPE), grid.LANES // 2
    for j, phase in enumerate(_samples(grid.PHASE_CELLS) / grid.PHASE_CELLS):
        # At phase 1 the quadrature moves on by one step, and starts again at phase 0. Using only
        # the steps that both positions share keeps the result continuous there.
        lanes = np.arange(phase == 1, grid.LANES - (phase == 0))
        n = np.exp((lanes - grid.LANES_BELOW_FIRST_MODE - phase) * grid.STEP)
        rate, retention = _rate_and_retention(n, x1, gamma1, epsilon1)
        terms = 1 / ((epsilon1 + rate) * (1 + P * retention))
        for i in range(len(sizes)):
            # Wide sources need no high modes. We stop fitting those three cells before the kernel
            # stops adding them, because a spline oscillates for a few cells after a jump.
            used = lanes[:-half] if i >= grid.FIRST_WIDE_CELL - 3 else lanes
            weights[i, j, used] = _weights_for_unit_sums(terms[:, : len(used)] / exact[:, [i]])
        weights[:, j] = _spline_coefficients(weights[:, j], 0)
        weights[grid.FIRST_WIDE_CELL :, j, lanes[-half:]] = 0
    return _spline_coefficients(weights, 1)


def _weights_for_unit_sums(terms: Floats) -> Floats:
    """Ridge regression of 1 on the columns, with more weight on the rows that it misses most."""
    scale = np.sqrt(np.mean(terms**2, axis=0))
    terms, row_weight = terms / scale, np.ones(len(terms))
    for _ in range(3):
        weighted = terms.T * row_weight / row_weight.sum()
        normal = weighted @ terms + _TERM_NOISE**2 * np.eye(len(scale))
        weights = np.linalg.solve(normal, weighted.sum(axis=1))
        row_weight *= _TERM_NOISE + np.abs(terms @ weights - 1)
    return weights / scale


def _samples(cells: int) -> Floats:
    """The points that a spline passes through: the middle of each cell, and both ends."""
    return np.concatenate([[0], np.arange(cells) + 0.5, [cells]])


def _spline_coefficients(values: Floats, axis: int) -> Floats:
    """The quadratic B-spline through values at the `_samples` of one axis."""
    count = values.shape[axis]
    distance = np.abs(_samples(count - 2)[:, None] - (np.arange(count) - 0.5))
    basis = np.where(distance < 0.5, 0.75 - distance**2, np.maximum(1.5 - distance, 0) ** 2 / 2)
    return np.moveaxis(np.tensordot(np.linalg.inv(basis), values, (1, axis)), 0, axis)


def _inverse(position: Callable[[float], float], target: float) -> float:
    """The u from 0 to 1 at which a rising function reaches the target, or comes nearest."""
    if not position(0.0) + 1e-6 < target < position(1.0) - 1e-6:
        return float(target > position(0.0) + 1e-6)
    return float(np.exp(brentq(lambda log_u: position(np.exp(log_u)) - target, -100, 0)))


def _axis_values(axis: tuple[float, float, float], cells: int) -> Floats:
    return np.array([_inverse(lambda u: grid.axis_position(u, axis), at) for at in _samples(cells)])


def _flow_parameters(position: float) -> tuple[float, float, float]:
    """The shares of recoil and of flow, and the flow's sign, at a place on the flow axis."""
    sign = 1.0 if position > grid.COLLAPSE_CELLS else -1.0
    share = _inverse(lambda u: sign * grid.flow_position(u, sign < 0), sign * position)
    return 1 - share, share, sign
