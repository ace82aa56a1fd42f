"""The layout of a block of clouds, and the loops over it that are traced from the formulas.

A block stays in the cache. It is one flat array with a row of BLOCK values per quantity: with
constant offsets, the compiler can see that rows do not overlap, and vectorises the loops.
"""

import math
from collections.abc import Iterable
from itertools import accumulate
from types import SimpleNamespace
from typing import Any

import numpy as np

from cloudmodel.gas.cloud import FIELDS
from cloudmodel.numerics import elementary
from cloudmodel.table.atomic_rows import COLUMNS, Constants, grid_position
from cloudmodel.table.features import GROUPS
from cloudmodel.table.formulas import Frame, finished, prepared
from cloudmodel.table.regimes import REGIMES
from cloudmodel.table.tracing import Traced, written

BLOCK = 200
# The inputs are a cloud's fields, and then a p_d and a τ_abs.
INPUT_COUNT, FRAME_COUNT = len(FIELDS) + 2, len(Frame._fields)
# Where each part starts. A second array, in single precision, has a row for each of the GROUPS.
INPUTS, POSITION, ATOMIC, SHARES, FRAME, FLAGS, OUTPUT, END = (
    BLOCK * row
    for row in accumulate((INPUT_COUNT, 1, COLUMNS, len(REGIMES), FRAME_COUNT, 1, 1), initial=0)
)


def _rows(start: int, count: int = 1, array: str = "block") -> list[Any]:
    # Without unsigned indices numba checks each for being negative, and no long loop is vectorised.
    return [Traced(f"{array}[unsigned({start + row * BLOCK} + i)]") for row in range(count)]


def _loop(places: Iterable[Traced], results: Iterable[Any]) -> Any:
    """Compile a loop over a block's clouds, that stores each traced result at its place."""
    statements, names = written(results)
    lines = [
        "def loop(block, singles, count, constants, recoil):",
        *(f"    {name} = constants[{k}]" for k, name in enumerate(Constants._fields)),
        "    for i in range(count):",
        *(f"        {statement.name} = {statement.expression}" for statement in statements),
        *(f"        {place.operation} = {name}" for place, name in zip(places, names, strict=True)),
    ]
    namespace = {"sqrt": math.sqrt, "unsigned": np.uint64, **elementary.TRACED}
    exec("\n".join(lines), namespace)
    return elementary.inlined(namespace["loop"])


def _loops() -> tuple[Any, Any, Any]:
    *fields, destruction, absorption = _rows(INPUTS, INPUT_COUNT)
    cloud: Any = SimpleNamespace(**dict(zip(FIELDS, fields, strict=True)))
    names: list[Any] = [Traced(name) for name in Constants._fields]
    constants, row = Constants(*names), _rows(ATOMIC, COLUMNS)
    ready = prepared(cloud, destruction, absorption, Traced("recoil"), constants, row)
    shares = (regime.share(ready.seen.gates) for regime in REGIMES)
    places = *_rows(SHARES, (OUTPUT - SHARES) // BLOCK), *_rows(0, GROUPS, "singles")
    return (
        _loop(_rows(POSITION), [grid_position(cloud.temperature, constants)]),
        _loop(places, (*shares, *ready.frame, ready.flags, *ready.seen.groups)),
        _loop(_rows(OUTPUT), [finished(_rows(OUTPUT)[0], Frame(*_rows(FRAME, FRAME_COUNT)))]),
    )


locate, prepare, finish = _loops()
