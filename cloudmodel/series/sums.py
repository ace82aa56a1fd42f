"""The series for the force multiplier, the photons' fates and the trapping time, compiled."""

import math
from typing import Any

from numba.extending import register_jitable

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.diffusion.parameters import FREQUENCY_SCALE
from cloudmodel.numerics.elementary import KERNEL_OPTIONS
from cloudmodel.series.interpolant import fit_modes, interpolate_modes, last_affected_mode
from cloudmodel.series.summation import source_rule

# The columns that `sum_series` fills. The first and the last are divided by (aτ)^⅓.
MULTIPLIER, ESCAPED, DESTROYED, ABSORBED, TRAPPING_TIME = range(5)


@compiled(**KERNEL_OPTIONS)
def last_mode(P: float, x1: float, gamma1: float, epsilon1: float) -> float:
    """The last n that matters: terms that fall as n^(−4/3), the slowest, add only 1e-8 after it."""
    return 1e24 * max(P, last_affected_mode(x1, gamma1, epsilon1))


@register_jitable
def mode_energy(n: Any, P: Any, D: Any, I0: Any) -> Any:
    """G_n = √6 β_n I₀/(𝒫 + nπD) over (aτ)^⅓: the energy that a point source stores in mode n."""
    return math.sqrt(6.0) * FREQUENCY_SCALE * n ** (-1 / 3) * I0 / (P + n * math.pi * D)


@compiled(**KERNEL_OPTIONS)
def sum_series(parameters: Floats, sums: Floats) -> None:
    """Fill each row of `sums` from that row's (source_size, P, x1, gamma1, epsilon1).

    A row that does not converge is NaN. Neighbouring rows with the same modes share one solve.
    """
    solved = math.nan, math.nan, math.nan
    for row in range(len(parameters)):
        source_size, P = parameters[row, 0], parameters[row, 1]
        x1, gamma1, epsilon1 = parameters[row, 2], parameters[row, 3], parameters[row, 4]
        if x1 != solved[0] or gamma1 != solved[1] or epsilon1 != solved[2]:
            solved = x1, gamma1, epsilon1
            v0, coefficients = fit_modes(x1, gamma1, epsilon1)
        nodes, odd, alternating = source_rule(source_size, last_mode(P, x1, gamma1, epsilon1))
        modes = interpolate_modes(nodes, v0, coefficients)
        for column in range(5):
            sums[row, column] = 0.0
        for i in range(len(nodes)):
            n, D, I0, I2 = nodes[i], modes[0, i], modes[1, i], modes[2, i]
            energy = mode_energy(n, P, D, I0)
            share = alternating[i] / (P + n * math.pi * D)
            sums[row, MULTIPLIER] += 4 / 3 * odd[i] * energy
            sums[row, ESCAPED] += share * n * math.pi * I2
            sums[row, DESTROYED] += share * 2 * P
            sums[row, ABSORBED] += share * math.pi * n ** (-1 / 3) * epsilon1 * I0
            sums[row, TRAPPING_TIME] += alternating[i] * energy
