"""The table as one compiled pass, from a cloud's fields to M_F and its flags.

Clouds are taken in blocks that stay in the cache. A block is one flat array with a row of BLOCK
values per quantity: with constant offsets, the compiler can see that rows do not overlap, and
vectorises the loops over clouds.
"""

import itertools
import math
from collections.abc import Mapping
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.cloud import FIELDS
from cloudmodel.table import elementary
from cloudmodel.table.atomic_rows import COLUMNS, Constants, grid_position
from cloudmodel.table.elementary import KERNEL_OPTIONS, clip, inlined, prefetch
from cloudmodel.table.features import EXPERTS, GATES, GROUPS
from cloudmodel.table.formulas import LIMIT_BITS, NOT_GIVEN, Frame, finished, prepared
from cloudmodel.table.network import ROWS, WIDTH, Singles, shipped_networks
from cloudmodel.table.simd import CLOUDS, four_outputs
from cloudmodel.table.tracing import Traced, written

BLOCK = 136
BAD_INPUT = -1

# The inputs are a cloud's fields, and then a p_d and a τ_abs.
_FIELD_COUNT, _INPUT_COUNT = len(FIELDS), len(FIELDS) + 2
_SIZES = _INPUT_COUNT, 1, COLUMNS, GATES, len(Frame._fields), 1, 1
_INPUTS, _POSITION, _ATOMIC, _GATES, _FRAME, _FLAGS, _OUTPUT, _END = (
    BLOCK * row for row in itertools.accumulate(_SIZES, initial=0)
)
_CAVITY, _SIZE = (BLOCK * list(FIELDS).index(name) for name in ("cavity", "source_size"))
_LOWEST = np.array([f.minimum + math.ulp(0) * f.exclusive_minimum for f in FIELDS.values()])
_HIGHEST = np.array([min(f.maximum, np.finfo(float).max) for f in FIELDS.values()])
_BITS, _OUTSIDE = tuple(LIMIT_BITS.values()), 2.0 ** LIMIT_BITS["outside_table"]
_FLOATS_PER_LINE, _CACHE_LINE = 8, 64


def _rows(start: int, count: int) -> list[Any]:
    return [Traced(f"block[{start + row * BLOCK} + i]") for row in range(count)]


def _loop(results: Mapping[str, Any]) -> Any:
    """Compile a loop over a block's clouds, that stores each traced result at its place."""
    statements, names = written(results.values())
    lines = [
        "def loop(block, singles, count, constants, recoil):",
        *(f"    {name} = constants[{k}]" for k, name in enumerate(Constants._fields)),
        "    for i in range(count):",
        *(f"        {statement.name} = {statement.expression}" for statement in statements),
        *(f"        {place} = {name}" for place, name in zip(results, names, strict=True)),
    ]
    namespace = {"sqrt": math.sqrt, **elementary.TRACED}
    exec("\n".join(lines), namespace)
    return inlined(namespace["loop"])


def _loops() -> tuple[Any, Any, Any]:
    *fields, destruction, absorption = _rows(_INPUTS, _INPUT_COUNT)
    cloud: Any = SimpleNamespace(**dict(zip(FIELDS, fields, strict=True)))
    names: list[Any] = [Traced(name) for name in Constants._fields]
    constants, row = Constants(*names), _rows(_ATOMIC, COLUMNS)
    ready = prepared(cloud, destruction, absorption, Traced("recoil"), constants, row)
    places = [value.operation for value in _rows(_GATES, GATES + len(Frame._fields) + 1)]
    results = dict(zip(places, (*ready.gates, *ready.frame, ready.flags), strict=True))
    results |= {f"singles[{k * BLOCK} + i]": group for k, group in enumerate(ready.groups)}
    (position,), (output,) = _rows(_POSITION, 1), _rows(_OUTPUT, 1)
    return (
        _loop({position.operation: grid_position(cloud.temperature, constants)}),
        _loop(results),
        _loop({output.operation: finished(output, Frame(*_rows(_FRAME, len(Frame._fields))))}),
    )


_locate, _prepare, _finish = _loops()


@cache
def packed_weights() -> Singles:
    """Return the shipped networks as one flat array, whose rows start on cache lines."""
    weights = shipped_networks().weights.ravel()
    room = np.empty(weights.size + _CACHE_LINE, np.float32)
    packed = room[-room.ctypes.data % _CACHE_LINE // room.itemsize :][: weights.size]
    packed[:] = weights
    return packed


@inlined
def _look_up_rows(block: Floats, count: int, values: Floats, rises: Floats) -> None:
    for i in range(count):
        step = np.uint64(clip(block[_POSITION + i], 0.0, len(values) - 1.0))
        share = block[_POSITION + i] - step
        for k in range(COLUMNS):
            block[_ATOMIC + k * BLOCK + i] = values[step, k] + share * rises[step, k]


@inlined
def _blend_networks(
    block: Floats, singles: Singles, count: int, weights: Singles, work: Any
) -> None:
    """Fill the output's row. Each network takes all of its clouds in turn, to stay in the cache."""
    shares, served = work
    for k in range(GROUPS):
        for i in range(count):
            singles[np.uint64(k * BLOCK + i)] = elementary.single_log(
                singles[np.uint64(k * BLOCK + i)]
            )
    for i in range(count):
        block[_OUTPUT + i] = 0.0
    for expert in range(EXPERTS):
        total = 0
        for i in range(count):
            share = 1.0
            for k in range(GATES):
                gate = block[_GATES + k * BLOCK + i]
                share *= gate if expert >> k & 1 else 1 - gate
            shares[i] = share
        for i in range(count):
            served[np.uint64(total)] = i
            total += shares[i] > 0
        for k in range(CLOUDS):
            served[total + k] = 0
        for n in range(0, total, CLOUDS):
            clouds = served[n], served[n + 1], served[n + 2], served[n + 3]
            outputs = four_outputs(weights, expert * ROWS * WIDTH, singles, BLOCK, clouds)
            for k in range(min(CLOUDS, total - n)):
                cloud = np.uint64(served[n + k])
                block[np.uint64(_OUTPUT) + cloud] += shares[cloud] * outputs[k]


@compiled(**KERNEL_OPTIONS)
def _multiply_block(
    block: Floats,
    singles: Singles,
    work: Any,
    count: int,
    recoil: float,
    atomic: Any,
    weights: Singles,
) -> bool:
    """Fill the rows of output and flags from the inputs, and return whether those were valid."""
    constants, values, rises = atomic
    invalid = False
    for row in range(_FIELD_COUNT):
        for i in range(count):
            value = block[np.uint64(row * BLOCK + i)]
            invalid |= not (value >= _LOWEST[row]) & (value <= _HIGHEST[row])
    for i in range(count):
        invalid |= (block[_CAVITY + i] > 0) & (block[_SIZE + i] > 0)
    if invalid:
        return False
    _locate(block, singles, count, constants, recoil)
    _look_up_rows(block, count, values, rises)
    _prepare(block, singles, count, constants, recoil)
    _blend_networks(block, singles, count, weights, work)
    _finish(block, singles, count, constants, recoil)
    return True


@inlined
def _workspace() -> tuple[Floats, Singles, Any]:
    work = np.empty(BLOCK), np.empty(BLOCK + CLOUDS, np.intp)
    return np.empty(_END), np.empty(GROUPS * BLOCK, np.float32), work


@compiled(**KERNEL_OPTIONS)
def multiply_clouds(
    inputs: Any, recoil: float, atomic: Any, weights: Singles, results: Floats, counts: Any
) -> bool:
    """Fill `results` from the inputs, each an array of its length or of length 1.

    A cloud outside the table gets NaN, and `counts` gains the clouds past each of LIMIT_BITS.
    Returns whether all fields were valid: the arrays of a Cloud can change after it checked them.
    """
    block, singles, work = _workspace()
    for start in range(0, len(results), BLOCK):
        count = min(BLOCK, len(results) - start)
        for row in range(_INPUT_COUNT):
            values, at = inputs[row], _INPUTS + row * BLOCK
            if len(values) > 1:
                for i in range(count):
                    block[np.uint64(at + i)] = values[np.uint64(start + i)]
                for i in range(
                    start + BLOCK, min(start + 2 * BLOCK, len(values)), _FLOATS_PER_LINE
                ):
                    prefetch(values, i)
            elif start == 0:
                for i in range(count):
                    block[np.uint64(at + i)] = values[0]
        if not _multiply_block(block, singles, work, count, recoil, atomic, weights):
            return False
        for i in range(count):
            is_inside = block[_FLAGS + i] < _OUTSIDE
            results[np.uint64(start + i)] = block[_OUTPUT + i] if is_inside else np.nan
        for k in range(len(_BITS)):
            past, bit = np.int32(0), np.int32(_BITS[k])
            for i in range(count):
                past += np.int32(block[_FLAGS + i]) >> bit & np.int32(1)
            counts[k] += past
    return True


@compiled(**KERNEL_OPTIONS)
def multiply_cloud(
    fields: Any, constants: Floats, values: Floats, rises: Floats, weights: Singles
) -> tuple[float, int]:
    """Return one cloud's M_F and flags, from a tuple of its fields. A bad one gives BAD_INPUT."""
    block, singles, work = _workspace()
    for row in range(_INPUT_COUNT):
        block[_INPUTS + row * BLOCK] = fields[row] if row < _FIELD_COUNT else NOT_GIVEN
    atomic = constants, values, rises
    if not _multiply_block(block, singles, work, np.int64(1), 1.0, atomic, weights):
        return math.nan, BAD_INPUT
    return block[_OUTPUT], int(block[_FLAGS])
