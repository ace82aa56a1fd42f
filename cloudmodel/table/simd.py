"""One network on four clouds at once, written in LLVM's vectors so that it stays in registers.

numba does not vectorise across a layer's neurons by itself, and is five times slower.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from cloudmodel.table.network import LAYER_INPUTS, WIDTH

CLOUDS = 4

_SINGLE, _WORD = ir.FloatType(), ir.IntType(32)
_VECTOR = ir.VectorType(_SINGLE, WIDTH)
_FUSED = ("contract",)


def _four_outputs(
    _typing: Any, weights: Any, first: Any, inputs: Any, stride: Any, clouds: Any
) -> Any:
    """Return ``network.evaluated`` of the network whose weights start at `first`.

    Input k of each of the `clouds` is inputs[cloud + k × stride].
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def data(position: int) -> Any:
            array = context.make_array(signature.args[position])
            return array(context, builder, arguments[position]).data

        starts = [builder.gep(data(2), [i]) for i in cgutils.unpack_tuple(builder, arguments[4])]
        results = _network(builder, builder.gep(data(0), [arguments[1]]), starts, arguments[3])
        return context.make_tuple(builder, signature.return_type, results)

    returned = numba.types.UniTuple(numba.float32, CLOUDS)
    return returned(weights, numba.intp, inputs, numba.intp, clouds), generate


four_outputs: Any = intrinsic(_four_outputs)


def _network(builder: Any, weights: Any, inputs: list[Any], stride: Any) -> list[Any]:
    rows = builder.bitcast(weights, _VECTOR.as_pointer())
    sums, layer = ([cgutils.alloca_once(builder, _VECTOR) for _ in inputs] for _ in range(2))
    sqrt = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.sqrt.v{WIDTH}f32"
    )

    def row(index: Any) -> Any:
        return builder.load(builder.gep(rows, [index]), align=4)

    def multiply_add(a: Any, b: Any, c: Any) -> Any:
        return builder.fadd(builder.fmul(a, b, flags=_FUSED), c, flags=_FUSED)

    first = 0
    for count in LAYER_INPUTS:
        for total in sums:
            builder.store(row(cgutils.intp_t(first + count)), total)
        with cgutils.for_range(builder, cgutils.intp_t(count)) as loop:
            outgoing = row(builder.add(loop.index, cgutils.intp_t(first)))
            for start, total in zip(inputs, sums, strict=True):
                value = builder.load(builder.gep(start, [builder.mul(loop.index, stride)]))
                builder.store(
                    multiply_add(_splat(builder, value), outgoing, builder.load(total)), total
                )
        for total, values in zip(sums, layer, strict=True):
            h = builder.load(total)
            root = builder.call(sqrt, [multiply_add(h, h, _VECTOR([1.0] * WIDTH))])
            builder.store(builder.fadd(h, root), values)
        inputs = [builder.bitcast(values, _SINGLE.as_pointer()) for values in layer]
        first, stride = first + count + 1, cgutils.intp_t(1)

    bias = builder.extract_element(row(cgutils.intp_t(first + 1)), _WORD(0))
    terms = (builder.fmul(builder.load(values), row(cgutils.intp_t(first))) for values in layer)
    return [builder.fadd(bias, _summed(builder, vector)) for vector in terms]


def _splat(builder: Any, value: Any) -> Any:
    vector = builder.insert_element(_VECTOR(ir.Undefined), value, _WORD(0))
    return builder.shuffle_vector(vector, vector, ir.VectorType(_WORD, WIDTH)([0] * WIDTH))


def _summed(builder: Any, vector: Any) -> Any:
    size = WIDTH
    while size := size // 2:
        masks = (ir.VectorType(_WORD, size)(list(range(i, i + size))) for i in (0, size))
        vector = builder.fadd(*(builder.shuffle_vector(vector, vector, mask) for mask in masks))
    return builder.extract_element(vector, _WORD(0))
