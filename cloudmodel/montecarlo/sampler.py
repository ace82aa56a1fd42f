"""The velocity u, along the photon's path, of the atom that scatters a photon of frequency x.

In units of the thermal speed and the Doppler width its density is

    f(u | x) ∝ exp(−u²) / [(x − u)² + a²].

It is sampled by rejection under a staircase. Each row of a table serves a narrow range of |x|, and
holds, for each cell of velocity, an upper and a lower bound of f. Walker's alias method picks the
cell, and the lower bound accepts most draws without evaluating f. The bounds are rigorous, so the
table's resolution sets the speed and not the accuracy. The one approximation is that atoms faster
than 6.5 thermal speeds, a fraction of 4e-20, may be left out.

Near the line the cells are fixed in u − x, where the resonance stands still as x varies. In the
far wings no atom is in resonance, so the cells are fixed in u and the rows are even in 1/x.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled
from cloudmodel.montecarlo.streams import Stream, as_uniform, as_uniform_pair, random_bits

_FASTEST_ATOM = 6.5
_WING = 8  # |x| from which the resonance is out of every atom's reach
_ROWS_PER_UNIT = 32
_CORE_ROWS = _WING * _ROWS_PER_UNIT
_WING_ROWS = 16
_CELLS = 256  # a power of two, since random bits are masked to pick one

# Cells are small because a miss in the processor's cache costs more than all the arithmetic.
_CELL = np.dtype(
    [
        ("keep", "f4"),  # the chance to stay in this cell rather than go to its alias
        ("alias", "u2"),
        ("floor", "u2"),  # lower bound over upper bound, in units of _FLOOR_UNIT
    ]
)
_FLOOR_UNIT = 2.0**-15
Array = NDArray[np.float64]


class Staircase(NamedTuple):
    """The tables for one Voigt parameter."""

    edges: Array  # of the cells: one row for the core, one for the wings
    cells: NDArray[Any]
    ceilings: NDArray[np.float32]  # upper bounds of the density, needed for few draws


def staircase(a: float) -> Staircase:
    """The tables with which `parallel_velocity` samples at the Voigt parameter `a`."""
    offset = _core_edges(a)
    x = np.linspace(0, _WING, _CORE_ROWS + 1)[:, np.newaxis]
    core = _bounds(velocity=x + offset, detuning=offset, damping=a)

    # Here the density is multiplied by x², so that it has a limit as 1/x → 0.
    u = np.linspace(-_FASTEST_ATOM, _FASTEST_ATOM, _CELLS + 1)
    y = np.linspace(0, 1 / _WING, _WING_ROWS + 1)[:, np.newaxis]
    wings = _bounds(velocity=u, detuning=1 - u * y, damping=a * y)

    upper, lower = np.concatenate([core, wings], axis=1)
    ceilings = np.nextafter(upper.astype(np.float32), np.float32(np.inf))
    cells = np.zeros(ceilings.shape, _CELL)
    cells["floor"] = np.floor(lower / ceilings / _FLOOR_UNIT)
    for row, ceiling in enumerate(ceilings):
        widths = np.diff(offset if row < _CORE_ROWS else u)
        cells["keep"][row], cells["alias"][row] = _alias_table(ceiling * widths)
    return Staircase(np.stack([offset, u]), cells, ceilings)


def _core_edges(a: float) -> Array:
    """Cell edges in u − x: even far from the resonance, and finest in it, where most draws fall."""
    low, high = -_WING - _FASTEST_ATOM, _FASTEST_ATOM
    fine = a * np.sinh(np.linspace(math.asinh(low / a), math.asinh(high / a), 4096))
    stretched = 12 * np.arctan(fine / (4 * a)) + np.arcsinh(fine / a) + 1.5 * fine
    return np.interp(np.linspace(stretched[0], stretched[-1], _CELLS + 1), stretched, fine)


def _bounds(*, velocity: Array, detuning: Array, damping: Array | float) -> Array:
    """Upper and lower bounds of exp(−velocity²)/(detuning² + damping²), from the cells' corners."""
    velocity2, detuning2, damping2 = map(
        _range_of_square, np.broadcast_arrays(velocity, detuning, damping)
    )
    return np.exp(-velocity2) / (detuning2 + damping2)


def _range_of_square(grid: Array) -> Array:
    """The least and the greatest square, in each cell, of a bilinear function on a grid."""
    corners = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, :-1], grid[1:, 1:]])
    nearest_zero = np.clip(0, corners.min(axis=0), corners.max(axis=0))
    return np.stack([nearest_zero**2, (corners**2).max(axis=0)])


@compiled()
def _alias_table(weights: Array) -> tuple[Array, NDArray[np.int64]]:
    """Vose's construction: top up each light cell from one heavy cell, its alias."""
    keep = weights * (weights.size / weights.sum())
    alias = np.arange(weights.size)
    light = [cell for cell in range(keep.size) if keep[cell] < 1]
    heavy = [cell for cell in range(keep.size) if keep[cell] >= 1]
    while light and heavy:
        cell, donor = light.pop(), heavy[-1]
        alias[cell] = donor
        keep[donor] -= 1 - keep[cell]
        if keep[donor] < 1:
            light.append(heavy.pop())
    return keep, alias


@compiled(inline="always", error_model="numpy")
def parallel_velocity(x: float, a: float, table: Staircase, stream: Stream) -> tuple[float, Stream]:
    """Draw u from f(u | x), with the `staircase` of `a`."""
    distance = abs(x)
    if distance < _WING:
        row = np.uint64(distance * _ROWS_PER_UNIT)
        region, origin, scale = 0, distance, 1.0
    else:
        row = np.uint64(_CORE_ROWS + min(int(_WING * _WING_ROWS / distance), _WING_ROWS - 1))
        region, origin, scale = 1, 0.0, distance * distance
    while True:
        bits, stream = random_bits(stream)
        pick = bits & np.uint64(_CELLS - 1)
        alias = np.uint64(table.cells[row, pick].alias)
        cell = pick if as_uniform(bits) < table.cells[row, pick].keep else alias
        bits, stream = random_bits(stream)
        position, height = as_uniform_pair(bits)
        low, high = table.edges[region, cell], table.edges[region, cell + np.uint64(1)]
        u = origin + low + position * (high - low)
        if height < table.cells[row, cell].floor * _FLOOR_UNIT:
            break
        lorentzian = scale / ((distance - u) ** 2 + a * a)
        if height * table.ceilings[row, cell] < lorentzian * math.exp(-u * u):
            break
    return math.copysign(1.0, x) * u, stream
