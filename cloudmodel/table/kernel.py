"""The table as one compiled pass, from a cloud's fields to M_F and its flags."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from atomic.dataset import AtomicData
from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.numerics.elementary import KERNEL_OPTIONS, clip, inlined, prefetch, single_log
from cloudmodel.table import block as at
from cloudmodel.table.atomic_rows import COLUMNS, Constants, atomic_rows
from cloudmodel.table.block import BLOCK, INPUT_COUNT
from cloudmodel.table.features import GROUPS
from cloudmodel.table.formulas import LIMIT_BITS, NOT_GIVEN
from cloudmodel.table.line_features import LINE_GROUPS
from cloudmodel.table.network import Singles, shipped_networks
from cloudmodel.table.regimes import REGIMES, layouts
from cloudmodel.table.simd import CLOUDS, evaluate

BAD_INPUT = -1

_FIELD_COUNT = len(FIELDS)
_CAVITY, _SIZE = (BLOCK * list(FIELDS).index(name) for name in ("cavity", "source_size"))
_LOWEST = np.array([f.minimum + math.ulp(0) * f.exclusive_minimum for f in FIELDS.values()])
_HIGHEST = np.array([min(f.maximum, np.finfo(float).max) for f in FIELDS.values()])
_BITS, _OUTSIDE = tuple(LIMIT_BITS.values()), 2.0 ** LIMIT_BITS["outside_table"]
# After its own rows, a block holds the networks' inputs and outputs, and a list of clouds.
_SERVED = at.END + (at.SINGLES_END + CLOUDS) // 2
_WORKSPACE = _SERVED + BLOCK + CLOUDS
_LAYOUTS = np.array(layouts())
_FLOATS_PER_LINE = 8  # of the cache
# Where the parts of `packed_tables` start.
_CONSTANTS = sum(regime.rows * regime.width for regime in REGIMES) // 2
_ROWS = _CONSTANTS + len(Constants._fields)


@lru_cache(maxsize=16)
def packed_tables(data: AtomicData) -> Floats:
    """Return the networks and the atomic data as one array, since each array slows a call.

    The networks' rows start on cache lines.
    """
    rows, weights = atomic_rows(data), np.concatenate(shipped_networks(), axis=None)
    parts = (
        weights.view(float),
        np.array(rows.constants),
        np.hstack([rows.values, rows.rises]).ravel(),
    )
    room = np.empty(sum(map(len, parts)) + _FLOATS_PER_LINE)
    first = -room.ctypes.data // room.itemsize % _FLOATS_PER_LINE
    return np.concatenate(parts, out=room[first : first - _FLOATS_PER_LINE])


@inlined
def _look_up_rows(block: Floats, count: int, rows: Floats) -> None:
    """Each step of `rows` has its values, and then their rises."""
    for i in range(count):
        step = int(clip(block[at.POSITION + i], 0.0, len(rows) // (2 * COLUMNS) - 1.0))
        share = block[at.POSITION + i] - step
        for k in range(COLUMNS):
            place = np.uint64(2 * COLUMNS * step + k)
            value = rows[place] + share * rows[place + np.uint64(COLUMNS)]
            block[at.ATOMIC + k * BLOCK + i] = value


@inlined
def _select_positive(block: Floats, row: int, count: int, served: Any) -> int:
    """List the clouds that are above 0 in a row, and return how many they are."""
    total = 0
    for i in range(count):
        served[np.uint64(total)] = i
        total += block[np.uint64(row + i)] > 0
    return total


@inlined
def _take_logarithms(singles: Singles, start: int, rows: int, count: int) -> None:
    for k in range(rows):
        for i in range(count):
            place = np.uint64(start + k * BLOCK + i)
            singles[place] = single_log(singles[place])


@inlined
def _add_line_inputs(block: Floats, singles: Singles, count: int, served: Any, given: Any) -> None:
    """Fill the rows of the H₂ lines' inputs, for the clouds that have lines."""
    total = _select_positive(block, at.WITH_LINES, count, served)
    if not total:
        return
    for n in range(total):
        for k in range(at.POINT_COUNT):
            field = block[np.uint64(at.POINTS + k * BLOCK + served[n])]
            block[at.LINED_POINTS + k * BLOCK + n] = field
    # Copies of the last fill a whole vector, which takes less time than the clouds one by one.
    padded = total if total == 1 else -(-total // _FLOATS_PER_LINE) * _FLOATS_PER_LINE
    for n in range(total, padded):
        for k in range(at.POINT_COUNT):
            place = np.uint64(at.LINED_POINTS + k * BLOCK + n)
            block[place] = block[place - np.uint64(1)]
    at.describe_lines(block, singles, padded, given, 1.0)
    _take_logarithms(singles, at.LINED_INPUTS, LINE_GROUPS, padded)
    for n in range(total):
        for k in range(LINE_GROUPS):
            value = singles[at.LINED_INPUTS + k * BLOCK + n]
            singles[np.uint64(at.LINE_INPUTS + k * BLOCK + served[n])] = value


@inlined
def _blend_networks(
    block: Floats, singles: Singles, count: int, served: Any, weights: Singles
) -> None:
    """Fill the output's row. Each network takes all of its clouds in turn, to stay in the cache."""
    outputs = singles[at.SINGLES_END :]
    for i in range(count):
        block[at.OUTPUT + i] = 0.0
    for number in range(len(_LAYOUTS)):
        shares, own = at.SHARES + number * BLOCK, _LAYOUTS[number]
        total = _select_positive(block, shares, count, served)
        for k in range(CLOUDS):
            served[total + k] = served[0]
        for n in range(0, total, CLOUDS):
            clouds, size = (served[n], served[n + 1], served[n + 2], served[n + 3]), total - n
            layout = own[0], own[1], own[2], own[3]
            evaluate(weights, layout, singles, BLOCK, clouds, size, outputs)
            for k in range(min(CLOUDS, size)):
                cloud = served[n + k]
                share = block[np.uint64(shares + cloud)]
                block[np.uint64(at.OUTPUT + cloud)] += share * outputs[k]


@compiled(**KERNEL_OPTIONS)
def _multiply_block(block: Floats, count: int, recoil: float, tables: Floats) -> bool:
    """Fill the rows of output and flags from the inputs, and return whether those were valid."""
    singles, served = block[at.END : _SERVED].view(np.float32), block[_SERVED:].view(np.int64)
    weights, constants = tables[:_CONSTANTS].view(np.float32), tables[_CONSTANTS:_ROWS]
    invalid = False
    for row in range(_FIELD_COUNT):
        for i in range(count):
            value = block[np.uint64(row * BLOCK + i)]
            invalid |= not (value >= _LOWEST[row]) & (value <= _HIGHEST[row])
    for i in range(count):
        invalid |= (block[_CAVITY + i] > 0) & (block[_SIZE + i] > 0)
    if invalid:
        return False
    at.locate(block, singles, count, constants, recoil)
    _look_up_rows(block, count, tables[_ROWS:])
    at.prepare(block, singles, count, constants, recoil)
    _take_logarithms(singles, 0, GROUPS, count)
    _add_line_inputs(block, singles, count, served, constants)
    _blend_networks(block, singles, count, served, weights)
    at.finish(block, singles, count, constants, recoil)
    return True


@compiled(**KERNEL_OPTIONS)
def multiply_clouds(
    inputs: Any, recoil: float, tables: Floats, results: Floats, counts: Any
) -> bool:
    """Fill `results` from the inputs, each an array of its length or of length 1.

    A cloud outside the table gets NaN, and `counts` gains the clouds past each of LIMIT_BITS.
    Returns whether all fields were valid: the arrays of a Cloud can change after it checked them.
    """
    block = np.empty(_WORKSPACE)
    for start in range(0, len(results), BLOCK):
        count = min(BLOCK, len(results) - start)
        for row in range(INPUT_COUNT):
            values, first = inputs[row], at.INPUTS + row * BLOCK
            if len(values) > 1:
                for i in range(count):
                    block[np.uint64(first + i)] = values[np.uint64(start + i)]
                for i in range(
                    start + BLOCK, min(start + 2 * BLOCK, len(values)), _FLOATS_PER_LINE
                ):
                    prefetch(values, i)
            elif start == 0:
                for i in range(count):
                    block[np.uint64(first + i)] = values[0]
        if not _multiply_block(block, count, recoil, tables):
            return False
        for i in range(count):
            is_inside = block[at.FLAGS + i] < _OUTSIDE
            results[np.uint64(start + i)] = block[at.OUTPUT + i] if is_inside else np.nan
        for k in range(len(_BITS)):
            past, bit = np.int32(0), np.int32(_BITS[k])
            for i in range(count):
                past += np.int32(block[at.FLAGS + i]) >> bit & np.int32(1)
            counts[k] += past
    return True


@compiled(**KERNEL_OPTIONS)
def multiply_cloud(fields: Any, tables: Floats) -> tuple[float, int]:
    """Return one cloud's M_F and flags, from a tuple of its fields. A bad one gives BAD_INPUT."""
    block = np.empty(_WORKSPACE)
    for row in range(INPUT_COUNT):
        block[at.INPUTS + row * BLOCK] = fields[row] if row < _FIELD_COUNT else NOT_GIVEN
    if not _multiply_block(block, np.int64(1), 1.0, tables):
        return math.nan, BAD_INPUT
    return block[at.OUTPUT], int(block[at.FLAGS])
