"""Feed broadcast arrays of any layout to a kernel, on all cores, without expanding them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from atomic.plumbing.quantities import Floats
from cloudmodel.numerics.threads import run_in_chunks

# The number of clouds that a thread takes at a time. That is about 7 ms of work: long enough to
# hide Python's overhead, and short enough for Ctrl-C to act at once.
_CHUNK = 1 << 17
# An array that is strided or broadcast is copied into a contiguous buffer of this many clouds.
_BUFFER = 1 << 13


def stream(
    kernel: Callable[[tuple[Floats, ...], Floats], Any], inputs: Sequence[Any]
) -> tuple[Floats, list[Any]]:
    """Return the array that the kernel filled, and a list of what each call to it returned.

    The array has the inputs' broadcast shape. ``kernel(pieces, results)`` gets read-only,
    contiguous pieces of the inputs. Each is as long as `results`, or has length 1 if that input is
    a single value.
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
