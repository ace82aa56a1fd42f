"""The layout of a block of clouds, and the loops over it that are traced from the formulas.

A block stays in the cache. It is one flat array with a row of BLOCK values per quantity: with
constant offsets, the compiler can see that rows do not overlap, and vectorises the loops.
"""

import itertools
import math
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any

from cloudmodel.gas.cloud import FIELDS
from cloudmodel.numerics import elementary
from cloudmodel.table.atomic_rows import COLUMNS, Constants, grid_position
from cloudmodel.table.features import GROUPS
from cloudmodel.table.formulas import Frame, finished, prepared
from cloudmodel.table.line_features import LINE_GROUPS, line_inputs
from cloudmodel.table.points import Point
from cloudmodel.table.regimes import REGIMES
from cloudmodel.table.tracing import Traced, written

BLOCK = 136
# The inputs are a cloud's fields, and then a p_d and a τ_abs.
INPUT_COUNT, POINT_COUNT, FRAME_COUNT = len(FIELDS) + 2, len(Point._fields), len(Frame._fields)


def _starts(*rows: int) -> list[int]:
    return [BLOCK * row for row in itertools.accumulate(rows, initial=0)]


# The clouds with H₂ lines are copied side by side, to LINED_POINTS, for the formulas of the lines.
INPUTS, POSITION, ATOMIC, POINTS, LINED_POINTS, WITH_LINES, SHARES, FRAME, FLAGS, OUTPUT, END = (
    _starts(INPUT_COUNT, 1, COLUMNS, POINT_COUNT, POINT_COUNT, 1, len(REGIMES), FRAME_COUNT, 1, 1)
)
# A second array has the networks' inputs, in single precision.
_, LINE_INPUTS, LINED_INPUTS, SINGLES_END = _starts(GROUPS, LINE_GROUPS, LINE_GROUPS)


def _rows(start: int, count: int = 1, array: str = "block") -> list[Any]:
    return [Traced(f"{array}[{start + row * BLOCK} + i]") for row in range(count)]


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
    namespace = {"sqrt": math.sqrt, **elementary.TRACED}
    exec("\n".join(lines), namespace)
    return elementary.inlined(namespace["loop"])


def _loops() -> tuple[Any, Any, Any, Any]:
    *fields, destruction, absorption = _rows(INPUTS, INPUT_COUNT)
    cloud: Any = SimpleNamespace(**dict(zip(FIELDS, fields, strict=True)))
    names: list[Any] = [Traced(name) for name in Constants._fields]
    constants, row = Constants(*names), _rows(ATOMIC, COLUMNS)
    ready = prepared(cloud, destruction, absorption, Traced("recoil"), constants, row)
    groups, gates = ready.seen.groups, ready.seen.gates
    shares = (regime.share(gates) for regime in REGIMES)
    places = (
        *_rows(POINTS, POINT_COUNT),
        *_rows(WITH_LINES, (OUTPUT - WITH_LINES) // BLOCK),
        *_rows(0, GROUPS, "singles"),
    )
    lined, frame = Point(*_rows(LINED_POINTS, POINT_COUNT)), Frame(*_rows(FRAME, FRAME_COUNT))
    return (
        _loop(_rows(POSITION), [grid_position(cloud.temperature, constants)]),
        _loop(
            places, (*ready.point, gates.with_lines, *shares, *ready.frame, ready.flags, *groups)
        ),
        _loop(_rows(LINED_INPUTS, LINE_GROUPS, "singles"), line_inputs(lined)),
        _loop(_rows(OUTPUT), [finished(_rows(OUTPUT)[0], frame)]),
    )


locate, prepare, describe_lines, finish = _loops()
