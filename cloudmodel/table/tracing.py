"""Record what a NumPy formula does to its numbers, and write that out in another language.

So each formula stands once, and still runs as compiled Python, as C and as Fortran.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

# The operations that a formula may use, as Python writes them. Other languages replace some.
PYTHON = {
    "add": "{} + {}",
    "subtract": "{} - {}",
    "multiply": "{} * {}",
    "divide": "{} / {}",
    "negative": "-{}",
    "absolute": "abs({})",
    "sqrt": "sqrt({})",
    "cbrt": "cbrt({})",
    "exp": "exp({})",
    "log": "log({})",
    "minimum": "select({0} > {1}, {1}, {0})",
    "maximum": "select({0} < {1}, {1}, {0})",
    "where": "select({}, {}, {})",
    "less": "{} < {}",
    "less_equal": "{} <= {}",
    "greater": "{} > {}",
    "greater_equal": "{} >= {}",
    "equal": "{} == {}",
    "bitwise_and": "{} & {}",
    "bitwise_or": "{} | {}",
    "logical_not": "not {}",
}
_ON_CONDITIONS = ("bitwise_and", "bitwise_or", "logical_not")
_CONDITIONS = ("less", "less_equal", "greater", "greater_equal", "equal", *_ON_CONDITIONS)


class Traced(NDArrayOperatorsMixin):
    """A number that is not known yet: an input, named by `operation`, or a result."""

    __hash__ = object.__hash__

    def __init__(self, operation: str, *arguments: Any) -> None:
        self.operation, self.arguments = operation, arguments

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *arguments: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        return _applied(ufunc.__name__, *arguments)

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        return _applied("where", *arguments) if function is np.where else NotImplemented

    def __bool__(self) -> bool:
        raise TypeError("a traced formula cannot branch on a value: use np.where")


def _applied(operation: str, *arguments: Any) -> Any:
    """The result of an operation, simplified where one argument is a plain number."""
    first, last = arguments[0], arguments[-1]
    plain = [value for value in arguments if not isinstance(value, Traced)]
    other = first if isinstance(first, Traced) else last
    if operation == "power" and plain == [2]:
        return first * first
    if operation not in PYTHON:
        raise TypeError(f"a traced formula cannot use {operation}")
    if operation == "where" and not isinstance(first, Traced):
        return arguments[1] if first else last
    if operation in ("bitwise_and", "bitwise_or") and plain:
        return other if bool(plain[0]) == (operation == "bitwise_and") else bool(plain[0])
    if operation not in ("where", *_ON_CONDITIONS):  # a condition counts as 1 or 0
        arguments = tuple(np.where(v, 1.0, 0.0) if _is_condition(v) else v for v in arguments)
        other = next(value for value in arguments if isinstance(value, Traced))
    if (operation, plain) in (("multiply", [1]), ("add", [0])):
        return other
    if operation == "divide" and not isinstance(last, Traced):
        return first * (1 / last)
    if operation == "divide" and last.operation == "where" and last.arguments[2] is np.inf:
        # The formulas divide by infinity in place of a divisor that is not positive. A compiler
        # with fast-math keeps no infinities, and may divide before it tests the condition.
        condition, divisor, _ = last.arguments
        return np.where(condition, first / np.maximum(divisor, 1e-100), 0.0)
    return Traced(operation, *arguments)


def _is_condition(value: Any) -> bool:
    return isinstance(value, Traced) and value.operation in _CONDITIONS


@dataclass(frozen=True)
class Statement:
    """One assignment to a new variable."""

    name: str
    expression: str
    is_condition: bool


def written(
    results: Iterable[Any], language: Mapping[str, str] = PYTHON, number: str = "{!r}"
) -> tuple[list[Statement], list[str]]:
    """Return the statements that compute the results, none twice, and the results' names."""
    statements: dict[str, Statement] = {}
    names: dict[int, str] = {}

    def name_of(value: Any) -> str:
        if not isinstance(value, Traced):
            if not math.isfinite(value):
                raise TypeError(f"a traced formula cannot hold {value}")
            text = number.format(float(value))
            return f"({text})" if value < 0 else text
        if not value.arguments:
            return value.operation
        if id(value) not in names:
            expression = language[value.operation].format(*map(name_of, value.arguments))
            new = Statement(f"v{len(statements)}", expression, _is_condition(value))
            names[id(value)] = statements.setdefault(expression, new).name
        return names[id(value)]

    outputs = [name_of(result) for result in list(results)]
    return list(statements.values()), outputs
