"""Feed broadcast arrays of any layout to a kernel, on all cores, without expanding them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.threads import run_in_chunks

# Clouds per thread's turn: about 7 ms of work, so that Python's share is small and Ctrl-C is heard.
_CHUNK = 1 << 17
# Clouds per copy, for an array that is strided or broadcast.
_BUFFER = 1 << 13


def stream(
    kernel: Callable[[tuple[Floats, ...], Floats], Any], inputs: Sequence[Any]
) -> tuple[Floats, list[Any]]:
    """Return an array of the inputs' broadcast shape that the kernel filled, and all it returned.

    ``kernel(pieces, results)`` gets read-only, contiguous pieces of the inputs, each as long as
    `results` or, for an input with a single value, of length 1.
    """
    arrays = [np.asarray(value) for value in inputs]
    varying = [i for i, array in enumerate(arrays) if array.size != 1]
    constants = [_constant(array.flat[0] if array.size else 0.0) for array in arrays]
    if not varying:
        results = np.empty((1,) * max(array.ndim for array in arrays))
        return results, [kernel(tuple(constants), results.reshape(1))]

    operands: list[Any] = [*(arrays[i] for i in varying), None]
    modes: list[Any] = [["readonly", "contig", "aligned"]] * len(varying)
    flags: Any = [
        "external_loop",
        "buffered",
        "grow_inner",
        "ranged",
        "delay_bufalloc",
        "zerosize_ok",
    ]
    modes.append(["writeonly", "allocate", "contig"])
    whole = np.nditer(operands, flags, modes, op_dtypes=[float] * len(modes), buffersize=_BUFFER)
    returned = []

    def work(start: int, stop: int) -> None:
        pieces = list(constants)
        with whole.copy() as part:
            part.iterrange = start, stop  # type: ignore[misc]
            for *values, results in part:
                for i, value in zip(varying, values, strict=True):
                    pieces[i] = value
                returned.append(kernel(tuple(pieces), results))

    with whole:
        results = whole.operands[-1]
        if results.size:
            run_in_chunks(work, results.size, _CHUNK)
    return results.reshape(np.broadcast_shapes(*{array.shape for array in arrays})), returned


def _constant(value: float) -> Floats:
    array = np.array([value], float)
    array.flags.writeable = False
    return array
