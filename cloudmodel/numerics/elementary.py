"""Logarithm, exponential and cube root in plain arithmetic, good to 1e-10.

A loop that calls the C library's versions cannot be vectorised; one that calls these can. They
check nothing: arguments must be normal floats, and those of `log` and `inverse_cbrt` positive.
"""

import math
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

KERNEL_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
}
# The decorator for functions that a vectorised loop calls. They need no cache of their own, since
# they become part of the kernel that calls them.
inlined = numba.njit(forceinline=True, **KERNEL_OPTIONS)

_LN2 = math.log(2)
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_SINGLE_SQRT_HALF_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))
_ONE_BITS = int(np.float64(1).view(np.int64))
# Adding this to a float leaves the nearest whole number in the sum's lowest bits.
_ROUNDER = 1.5 * 2.0**52


@inlined
def _bits(x: float) -> Any:
    return np.float64(x).view(np.int64)


@inlined
def _from_bits(bits: Any) -> Any:
    return np.int64(bits).view(np.float64)


@inlined
def log(x: float) -> float:
    """ln x = k ln 2 + 2 artanh((m − 1)/(m + 1)), where x = 2^k m and m is within √2 of 1."""
    exponent = (_bits(x) - _SQRT_HALF_BITS) >> 52
    m = _from_bits(_bits(x) - (exponent << 52))
    t = (m - 1) / (m + 1)
    u = t * t
    series = 2 + u * (2 / 3 + u * (2 / 5 + u * (2 / 7 + u * (2 / 9 + u * (2 / 11)))))
    return np.int32(exponent) * _LN2 + t * series


@inlined
def exp(x: float) -> float:
    """e^x = 2^k e^r, where |r| ≤ ½ ln 2."""
    shifted = x * (1 / _LN2) + _ROUNDER
    r = x - (shifted - _ROUNDER) * _LN2
    high = 1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880))))
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * high))))
    return series * _from_bits((_bits(shifted) << 52) + _ONE_BITS)


@inlined
def inverse_cbrt(x: float) -> float:
    """Return x^(−1/3).

    Dividing the bits of the float's exponent by −3 gives a guess within 4%. Two steps of a
    fourth-order iteration then refine it.
    """
    high_word = np.int32(np.int32(_bits(x) >> 32) * (1 / 3))
    y = _from_bits((0x553EF0FF - high_word) << 32)
    for _ in range(2):
        miss = 1 - x * y * y * y
        y += y * miss * (1 / 3 + miss * (2 / 9 + miss * (14 / 81)))
    return y


@inlined
def clip(x: float, low: float, high: float) -> float:
    """Limit x to the range from low to high. NaN becomes low, so the result is a safe index."""
    x = x if x > low else low
    return x if x < high else high


@inlined
def single_log(x: Any) -> Any:
    """`log` in single precision."""
    single, bits = np.float32, np.float32(x).view(np.int32)
    exponent = np.int32(bits - _SINGLE_SQRT_HALF_BITS) >> 23
    m: Any = np.int32(bits - (exponent << 23)).view(np.float32)
    t = (m - single(1)) / (m + single(1))
    u = t * t
    series = single(2) + u * (single(2 / 3) + u * (single(2 / 5) + u * single(2 / 7)))
    return single(np.int32(exponent)) * single(_LN2) + t * series


@inlined
def _cbrt(x: float) -> float:
    inverse = inverse_cbrt(x)
    return x * inverse * inverse


@inlined
def _bounded_exp(x: float) -> float:
    return exp(clip(x, -700.0, 700.0))


@inlined
def _select(condition: bool, chosen: float, other: float) -> float:
    return chosen if condition else other


# The table's formulas are traced into source code (see ``tracing``), which calls these by name.
TRACED = {"log": log, "exp": _bounded_exp, "cbrt": _cbrt, "select": _select}


def _prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Ask the processor to start fetching ``array[index]`` into its cache."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        address = builder.bitcast(builder.gep(data, [arguments[1]]), pointer)
        # The three flags mean: for reading, into the level-2 cache, and data rather than code.
        builder.call(function, [address, word(0), word(2), word(1)])
        return context.get_dummy_value()

    return numba.void(array, index), generate


prefetch: Any = intrinsic(_prefetch)
