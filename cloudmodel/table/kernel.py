"""The table as one compiled pass, from a cloud's fields to M_F and its flags."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from atomic.dataset import AtomicData
from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import CAVITY_FIELDS, FIELDS
from cloudmodel.numerics.elementary import KERNEL_OPTIONS, clip, inlined, prefetch, single_log
from cloudmodel.table import block as at
from cloudmodel.table.atomic_rows import COLUMNS, SLOPING, Constants, atomic_rows
from cloudmodel.table.block import BLOCK, INPUT_COUNT
from cloudmodel.table.features import GROUPS
from cloudmodel.table.formulas import LIMIT_BITS, NOT_GIVEN
from cloudmodel.table.layer import apply_layer
from cloudmodel.table.network import Singles, shipped_networks
from cloudmodel.table.regimes import LAYERS, REGIMES, layouts

BAD_INPUT = -1

_FIELD_COUNT = len(FIELDS)
_CAVITY, _SIZE, _IONS, _HOLES = (
    BLOCK * list(FIELDS).index(name) for name in ("cavity", "source_size", *CAVITY_FIELDS)
)
# A Cloud may warn of a value that is outside the first two of these, and above the third.
_USUAL = np.array(
    [
        (u.lowest, u.highest, u.negligible) if u.units or u.often_logarithmic else (0, np.inf, 0)
        for u in (field.usual for field in FIELDS.values())
    ]
)
_LOWEST = np.array([f.minimum + math.ulp(0) * f.exclusive_minimum for f in FIELDS.values()])
_HIGHEST = np.array([min(f.maximum, np.finfo(float).max) for f in FIELDS.values()])
_BITS, _OUTSIDE = tuple(LIMIT_BITS.values()), 2.0 ** LIMIT_BITS["outside_table"]
_LAYOUTS = np.array(layouts())
_HIDDEN = 4 * LAYERS * max(regime.width for regime in REGIMES)
# After its own rows, a block holds single floats: the groups, and the hidden layers of four clouds.
# A list of the clouds that one network serves comes last.
_SERVED = at.END + (GROUPS * BLOCK + _HIDDEN) // 2
_WORKSPACE = _SERVED + BLOCK + 1
_FLOATS_PER_LINE = 8  # of the cache
# Where the parts of `packed_tables` start.
_CONSTANTS = sum(regime.rows * regime.width for regime in REGIMES) // 2
_ROWS = _CONSTANTS + len(Constants._fields)


@lru_cache(maxsize=16)
def packed_tables(data: AtomicData) -> Floats:
    """Return the networks and the atomic data as one array, since each array slows a call."""
    rows, weights = atomic_rows(data), np.concatenate(shipped_networks(), axis=None)
    return np.concatenate([weights.view(float), rows.constants, rows.values.ravel()])


@inlined
def _look_up_rows(block: Floats, count: int, rows: Floats) -> None:
    """``AtomicRows.row``. Unsigned indices spare numba its check for negative ones."""
    for i in range(count):
        step = int(clip(block[at.POSITION + i], 0.0, len(rows) // COLUMNS - 2.0))
        share = block[at.POSITION + i] - step
        for k in range(COLUMNS):
            place = np.uint64(COLUMNS * step + k)
            value = rows[place]
            if SLOPING[k]:
                value += share * (rows[place + np.uint64(COLUMNS)] - value)
            block[at.ATOMIC + k * BLOCK + i] = value


# It allocates nothing, so `_nrt` can spare it the counting of references to its arrays.
@compiled(**KERNEL_OPTIONS | {"fastmath": {"contract", "reassoc"}, "_nrt": False})
def _add_network(
    block: Floats, singles: Singles, served: Any, number: int, weights: Singles
) -> None:
    """Add one network's ``network.evaluated`` to the output of the clouds in `served`."""
    last, width, shares = len(served) - 1, _LAYOUTS[number, 1], at.SHARES + number * BLOCK
    for n in range(0, len(served), 4):  # the last cloud is repeated to make up four
        sources = (
            served[n],
            served[min(n + 1, last)],
            served[min(n + 2, last)],
            served[min(n + 3, last)],
        )
        first, inputs, stride = _LAYOUTS[number, 0], GROUPS, BLOCK
        for layer in range(LAYERS):
            to = GROUPS * BLOCK + 4 * layer * width
            targets = to, to + width, to + 2 * width, to + 3 * width
            apply_layer(weights, (first, inputs, width), singles, sources, stride, targets)
            first, inputs, stride, sources = first + (inputs + 1) * width, width, 1, targets
        for k in range(min(len(served) - n, 4)):
            total = weights[first + width]
            for j in range(width):
                total += weights[np.uint64(first + j)] * singles[np.uint64(to + k * width + j)]
            block[at.OUTPUT + served[n + k]] += block[shares + served[n + k]] * total


@inlined
def _blend_networks(
    block: Floats, singles: Singles, count: int, served: Any, weights: Singles
) -> None:
    """Fill the output's row, from the groups and each network's share."""
    for k in range(GROUPS):
        for i in range(count):
            singles[np.uint64(k * BLOCK + i)] = single_log(singles[np.uint64(k * BLOCK + i)])
    for i in range(count):
        block[at.OUTPUT + i] = 0.0
    for number in range(len(_LAYOUTS)):
        shares, total = at.SHARES + number * BLOCK, 0
        for i in range(count):
            served[np.uint64(total)] = i
            total += block[np.uint64(shares + i)] > 0
        if total:
            _add_network(block, singles, served[:total], number, weights)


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
        invalid |= (block[_CAVITY + i] == 0) & (block[_IONS + i] + block[_HOLES + i] > 0)
    if invalid:
        return False
    at.locate(block, singles, count, constants, recoil)
    _look_up_rows(block, count, tables[_ROWS:])
    at.prepare(block, singles, count, constants, recoil)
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
    """Return one cloud's M_F and flags, from a tuple of its fields.

    A field that a Cloud would refuse or warn of gives BAD_INPUT.
    """
    block = np.empty(_WORKSPACE)
    for row in range(INPUT_COUNT):
        block[at.INPUTS + row * BLOCK] = fields[row] if row < _FIELD_COUNT else NOT_GIVEN
    if not _multiply_block(block, np.int64(1), 1.0, tables):
        return math.nan, BAD_INPUT
    for row in range(_FIELD_COUNT):
        size = abs(fields[row])
        if size > _USUAL[row, 2] and not _USUAL[row, 0] <= size <= _USUAL[row, 1]:
            return math.nan, BAD_INPUT
    return block[at.OUTPUT], int(block[at.FLAGS])
