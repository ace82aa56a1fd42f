"""One network on up to four clouds at once, written in LLVM's vectors to stay in registers.

numba does not vectorise across a layer's neurons by itself, and is five times slower.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from cloudmodel.table.regimes import REGIMES

CLOUDS = 4

_SINGLE, _WORD = ir.FloatType(), ir.IntType(32)
_FUSED = ("contract",)


def _evaluate(
    _typing: Any,
    weights: Any,
    layout: Any,
    inputs: Any,
    stride: Any,
    clouds: Any,
    count: Any,
    outputs: Any,
) -> Any:
    """Put ``network.evaluated`` of the first `count` of four `clouds` into `outputs`.

    `layout` is a row of ``regimes.layouts``. Input k of a cloud is inputs[cloud + k × stride].
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def data(position: int) -> Any:
            array = context.make_array(signature.args[position])
            return array(context, builder, arguments[position]).data

        first, input_count, width, layers = cgutils.unpack_tuple(builder, arguments[1])
        starts = [builder.gep(data(2), [i]) for i in cgutils.unpack_tuple(builder, arguments[4])]
        is_alone = builder.icmp_signed("==", arguments[5], cgutils.intp_t(1))
        for known in sorted({regime.width for regime in REGIMES}):
            is_known = builder.icmp_signed("==", width, cgutils.intp_t(known))
            for is_case, size in (is_alone, 1), (builder.not_(is_alone), CLOUDS):
                with builder.if_then(builder.and_(is_known, is_case)):
                    network = _Network(builder, builder.gep(data(0), [first]), known, size)
                    results = network.outputs(starts[:size], arguments[3], input_count, layers)
                    for k, result in enumerate(results):
                        builder.store(result, builder.gep(data(6), [_WORD(k)]))
        return context.get_dummy_value()

    return numba.void(weights, layout, inputs, numba.intp, clouds, numba.intp, outputs), generate


evaluate: Any = intrinsic(_evaluate)


class _Network:
    """Writes the instructions for one width and one number of clouds."""

    def __init__(self, builder: Any, weights: Any, width: int, clouds: int) -> None:
        self._builder, self._width, self._vector = builder, width, ir.VectorType(_SINGLE, width)
        self._next_row = cgutils.alloca_once_value(builder, weights)
        self._sums, self._values = (
            [cgutils.alloca_once(builder, self._vector) for _ in range(clouds)] for _ in range(2)
        )

    def outputs(self, inputs: list[Any], stride: Any, count: Any, layers: Any) -> list[Any]:
        builder, one = self._builder, cgutils.intp_t(1)
        self._layer(inputs, stride, count)
        hidden = [builder.bitcast(values, _SINGLE.as_pointer()) for values in self._values]
        with cgutils.for_range(builder, builder.sub(layers, one)):
            self._layer(hidden, one, cgutils.intp_t(self._width))
        outgoing = self._row(cgutils.intp_t(0))
        bias = builder.extract_element(self._row(one), _WORD(0))
        kind = ir.FunctionType(_SINGLE, [_SINGLE, self._vector])
        total = self._function("vector.reduce.fadd", kind)
        terms = (builder.fmul(builder.load(values), outgoing) for values in self._values)
        return [builder.call(total, [bias, vector], fastmath=("reassoc",)) for vector in terms]

    def _layer(self, inputs: list[Any], stride: Any, count: Any) -> None:
        builder = self._builder
        for total in self._sums:
            builder.store(self._row(count), total)
        with cgutils.for_range(builder, count) as loop:
            outgoing = self._row(loop.index)
            for start, total in zip(inputs, self._sums, strict=True):
                value = builder.load(builder.gep(start, [builder.mul(loop.index, stride)]))
                builder.store(self._fused(self._splat(value), outgoing, builder.load(total)), total)
        builder.store(self._address(builder.add(count, cgutils.intp_t(1))), self._next_row)
        sqrt = self._function("sqrt", ir.FunctionType(self._vector, [self._vector]))
        for total, values in zip(self._sums, self._values, strict=True):
            h = builder.load(total)
            root = builder.call(sqrt, [self._fused(h, h, self._vector([1.0] * self._width))])
            builder.store(builder.fadd(h, root), values)

    def _address(self, row: Any) -> Any:
        offset = self._builder.mul(row, cgutils.intp_t(self._width))
        return self._builder.gep(self._builder.load(self._next_row), [offset])

    def _row(self, row: Any) -> Any:
        pointer = self._builder.bitcast(self._address(row), self._vector.as_pointer())
        return self._builder.load(pointer, align=4)

    def _fused(self, a: Any, b: Any, c: Any) -> Any:
        return self._builder.fadd(self._builder.fmul(a, b, flags=_FUSED), c, flags=_FUSED)

    def _splat(self, value: Any) -> Any:
        vector = self._builder.insert_element(self._vector(ir.Undefined), value, _WORD(0))
        zeros = ir.VectorType(_WORD, self._width)([0] * self._width)
        return self._builder.shuffle_vector(vector, vector, zeros)

    def _function(self, name: str, kind: Any) -> Any:
        name = f"llvm.{name}.v{self._width}f32"
        return cgutils.get_or_insert_function(self._builder.module, kind, name)
