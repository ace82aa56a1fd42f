"""One layer of a network for a few clouds at once, in LLVM's vectors so that it stays in registers.

This is the table's only hand-written vector code. With BLAS in its place, the whole table takes
twice as long, and a cloud's last digits can depend on its place in an array.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from cloudmodel.table.regimes import NEURONS_AT_ONCE

_WORD = ir.IntType(32)
_VECTOR = ir.VectorType(ir.FloatType(), NEURONS_AT_ONCE)


def _apply_layer(
    _typing: Any, weights: Any, layout: Any, values: Any, sources: Any, stride: Any, targets: Any
) -> Any:
    """Compute a hidden layer of ``network.evaluated``, for each cloud in the tuple `sources`.

    `layout` has the layer's start in `weights`, its number of inputs and its width. A cloud's
    input k is ``values[source + k × stride]``, and its outputs are written to ``values[target:]``.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        matrix, data = (
            context.make_array(signature.args[k])(context, builder, arguments[k]).data
            for k in (0, 2)
        )
        (first, inputs, width), starts, ends = (
            cgutils.unpack_tuple(builder, arguments[k]) for k in (1, 3, 5)
        )

        def vector_at(array: Any, index: Any) -> Any:
            place = builder.gep(array, [builder.add(index, neuron)])
            return builder.bitcast(place, _VECTOR.as_pointer())

        def row(number: Any) -> Any:
            return builder.load(
                vector_at(matrix, builder.add(first, builder.mul(number, width))), align=4
            )

        def call(name: str, *vectors: Any) -> Any:
            kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(vectors))
            name = f"llvm.{name}.v{NEURONS_AT_ONCE}f32"
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), vectors)

        def repeated(value: Any) -> Any:
            vector = builder.insert_element(_VECTOR(ir.Undefined), value, _WORD(0))
            zeros = ir.VectorType(_WORD, NEURONS_AT_ONCE)(None)
            return builder.shuffle_vector(vector, vector, zeros)

        zero, step = width.type(0), width.type(NEURONS_AT_ONCE)
        with cgutils.for_range_slice(builder, zero, width, step) as (neuron, _):
            sums = [cgutils.alloca_once_value(builder, row(inputs)) for _ in starts]  # the biases
            with cgutils.for_range(builder, inputs) as loop:
                outgoing, offset = row(loop.index), builder.mul(loop.index, arguments[4])
                for start, total in zip(starts, sums, strict=True):
                    value = repeated(builder.load(builder.gep(data, [builder.add(start, offset)])))
                    builder.store(call("fmuladd", value, outgoing, builder.load(total)), total)
            for end, total in zip(ends, sums, strict=True):
                h = builder.load(total)
                root = call("sqrt", call("fmuladd", h, h, _VECTOR([1.0] * NEURONS_AT_ONCE)))
                builder.store(builder.fadd(h, root), vector_at(data, end), align=4)
        return context.get_dummy_value()

    return numba.void(weights, layout, values, sources, numba.intp, targets), generate


apply_layer: Any = intrinsic(_apply_layer)
