"""The table's kernel: from a block of the five numbers to M_F/(aτ)^⅓. ``grid`` explains it."""

import math
from typing import Any

import numba
import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.elementary import KERNEL_OPTIONS, clip, inlined, inverse_cbrt, log
from cloudmodel.series.stand_in import grid
from cloudmodel.series.stand_in.grid import LANES, STEPS, axis_position, flow_position

# Clouds are taken in blocks that stay in the first-level cache. A block is one flat array with a
# row of BLOCK values per quantity: with constant offsets, the compiler can see that rows do not
# overlap, and vectorises the loops over clouds.
BLOCK = 544
SIZE, DESTRUCTION, RECOIL, FLOW, DUST, RESULT = (row * BLOCK for row in range(6))
_MODES_AT, _WEIGHTS_AT = 6 * BLOCK, 7 * BLOCK
LOOKUP_END = 8 * BLOCK
# A second block, `singles`, is in single precision. For each cloud it holds the 3 × 3 spline
# weights of the modes, those of the quadrature, and the scaled dust and destruction parameters.
_MODE_SPLINE, _WEIGHT_SPLINE, _SCALED_DUST, _SCALED_DESTRUCTION = (
    r * BLOCK for r in (0, 9, 18, 19)
)
SINGLES_END = 20 * BLOCK

# A sum over lanes is vectorised only if its terms may be added in any order.
_REORDERING: dict[str, Any] = KERNEL_OPTIONS | {"fastmath": {"contract", "reassoc", "nsz"}}
_HALF = LANES // 2
_DUST_STRIDE = STEPS
_FLOW_STRIDE = grid.MODES_SHAPE[1] * _DUST_STRIDE
_SIZE_STRIDE = grid.WEIGHTS_SHAPE[1] * LANES
_MODES_START = math.prod(grid.WEIGHTS_SHAPE)

_, _MOST_P, _MOST_X, _MOST_GAMMA, _MOST_EPSILON = grid.DOMAIN


@inlined
def in_domain(P: float, x1: float, gamma1: float, epsilon1: float) -> bool:
    """Whether these numbers lie within the table's domain, where the series is not needed."""
    return (
        (P <= _MOST_P)
        & (x1 <= _MOST_X)
        & (abs(gamma1) <= _MOST_GAMMA)
        & (epsilon1 <= _MOST_EPSILON)
    )


@inlined
def _cell(position: float, cells: int) -> tuple[float, float]:
    """The cell that holds a position, and how far into it the position is."""
    cell = np.floor(clip(position, 0.0, cells - 0.5))
    return cell, position - cell


@inlined
def _spline(u: Any) -> tuple[Any, Any, Any]:
    """The three weights of a quadratic B-spline at u within its cell."""
    half, rest = np.float32(0.5), np.float32(1) - u
    return half * rest * rest, half + u * rest, half * u * u


@inlined
def _store_spline(singles: Any, at: int, u: float, v: float) -> None:
    """Store the 3 × 3 weights of a biquadratic B-spline at (u, v) within its cell."""
    across, along = _spline(np.float32(u)), _spline(np.float32(v))
    for j in range(3):
        for k in range(3):
            singles[np.uint64(at + (3 * j + k) * BLOCK)] = across[j] * along[k]


@inlined
def locate(block: Floats, singles: Any, count: int) -> None:
    """Find the cells and the spline weights of the clouds in the rows SIZE to DUST."""
    for i in range(count):
        gamma1, epsilon1 = block[FLOW + i], block[DUST + i]
        recoil = grid.RECOIL_STRENGTH * block[RECOIL + i]
        speed = abs(gamma1) + grid.LEAST_SPEED
        root = inverse_cbrt(speed)
        flow = grid.FLOW_STRENGTH * speed * root * root
        others = recoil * recoil * recoil * recoil + flow * flow * flow * flow
        dust4 = clip(grid.DUST_STRENGTH**4 * epsilon1, clip(grid.LEAST_NORM - others, 0, 1), 1e99)
        dust, norm = math.sqrt(math.sqrt(dust4)), others + dust4
        inverse_norm = 1 / norm

        flow_at = flow_position(flow / (recoil + flow), gamma1 < 0)
        dust_at = axis_position(dust / (recoil + flow + dust), grid.DUST_AXIS)
        flow_cell, u = _cell(flow_at, grid.COLLAPSE_CELLS + grid.EXPANSION_CELLS)
        dust_cell, v = _cell(dust_at, grid.DUST_CELLS)
        _store_spline(singles, _MODE_SPLINE + i, u, v)

        window, phase = _cell(
            (grid.MOST_LOG_SCALE - 0.75 * log(norm)) * (1 / grid.STEP), grid.WINDOWS
        )
        size_cell, u = _cell(axis_position(block[SIZE + i], grid.SIZE_AXIS), grid.SIZE_CELLS)
        phase_cell, v = _cell(phase * grid.PHASE_CELLS, grid.PHASE_CELLS)
        _store_spline(singles, _WEIGHT_SPLINE + i, u, v)

        block[_MODES_AT + i] = (
            _MODES_START + flow_cell * _FLOW_STRIDE + dust_cell * _DUST_STRIDE + window
        )
        block[_WEIGHTS_AT + i] = size_cell * _SIZE_STRIDE + phase_cell * LANES
        singles[_SCALED_DUST + i] = epsilon1 * inverse_norm
        singles[_SCALED_DESTRUCTION + i] = (
            block[DESTRUCTION + i] * math.sqrt(math.sqrt(norm)) * inverse_norm
        )
        block[RESULT + i] = inverse_norm


@inlined
def _single(word: Any) -> Any:
    return np.uint32(word).view(np.float32)


@numba.njit(forceinline=True, **_REORDERING)
def _sum_half(singles: Any, i: int, table: Any, modes: int, weights: int) -> Any:
    index, zero = np.uint64, np.float32(0)  # numba skips its test for negative indices if unsigned
    dust, destruction = singles[index(_SCALED_DUST + i)], singles[index(_SCALED_DESTRUCTION + i)]
    total = zero
    for lane in range(_HALF):
        rate, retention, weight = dust, zero, zero
        for j in range(3):
            for k in range(3):
                corner = (3 * j + k) * BLOCK + i
                word = table[index(modes + j * _FLOW_STRIDE + k * _DUST_STRIDE + lane)]
                rate += singles[index(_MODE_SPLINE + corner)] * _single(word)
                retention += singles[index(_MODE_SPLINE + corner)] * _single(word << 16)
                word = table[index(weights + j * _SIZE_STRIDE + k * LANES + lane)]
                weight += singles[index(_WEIGHT_SPLINE + corner)] * _single(word)
        total += weight / (rate + rate * retention * destruction)
    return total


@inlined
def sum_lanes(block: Floats, singles: Any, first: int, last: int, table: Any) -> None:
    """Finish the row RESULT, after `locate`. It is meaningless for clouds beyond grid.MARGIN."""
    for i in range(max(first, 0), last):  # `max` spares numba a test for negative indices
        modes, weights = int(block[_MODES_AT + i]), int(block[_WEIGHTS_AT + i])
        total = _sum_half(singles, i, table, modes, weights)
        if weights < grid.FIRST_WIDE_CELL * _SIZE_STRIDE:
            total += _sum_half(singles, i, table, modes + _HALF, weights + _HALF)
        block[RESULT + i] *= total


@compiled(**KERNEL_OPTIONS)
def look_up(arguments: Any, table: Any, results: Floats) -> int:
    """Fill `results` from five arrays of its length; return how many lie outside the domain."""
    block, singles = np.empty(LOOKUP_END), np.empty(SINGLES_END, np.float32)
    outside = 0
    for start in range(0, len(results), BLOCK):
        count = min(BLOCK, len(results) - start)
        for row in range(5):
            values = arguments[row]
            for i in range(count):
                block[np.uint64(row * BLOCK + i)] = values[np.uint64(start + i)]
        locate(block, singles, count)
        sum_lanes(block, singles, np.int64(0), count, table)
        for i in range(count):
            results[np.uint64(start + i)] = block[RESULT + i]
            outside += not in_domain(
                block[DESTRUCTION + i], block[RECOIL + i], block[FLOW + i], block[DUST + i]
            )
    return outside
