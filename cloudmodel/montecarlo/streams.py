"""One random stream per photon, so that a photon's fate depends on the seed and its index alone.

The generator is SFC64, bit for bit the one in NumPy. It is repeated here because a kernel reaches
NumPy's only through a function pointer, and cannot seed it. A stream is passed by value, which
keeps it in registers: every draw returns the stream's next state.
"""

import math
from typing import Any

import numpy as np

from atomic.plumbing.jit import compiled

Stream = tuple[Any, Any, Any, Any]  # four uint64

_U = np.uint64
_WARM_UP = 24  # draws that mix neighbouring photon indices into unrelated states


def stream_key(seed: int) -> tuple[np.uint64, np.uint64]:
    """The 128 bits that all the streams of one seed share."""
    first, second = np.random.SeedSequence(seed).generate_state(2, np.uint64)
    return first, second


@compiled(inline="always")
def random_bits(stream: Stream) -> tuple[Any, Stream]:
    """64 random bits."""
    a, b, c, counter = stream
    bits = a + b + counter
    rotated = (c << _U(24)) | (c >> _U(40))
    return bits, (b ^ (b >> _U(11)), c + (c << _U(3)), rotated + bits, counter + _U(1))


@compiled()
def photon_stream(key: tuple[Any, Any], index: int) -> Stream:
    """The stream of photon number `index`."""
    stream = (key[0], key[1], _U(index), _U(1))
    for _ in range(_WARM_UP):
        _, stream = random_bits(stream)
    return stream


@compiled(inline="always")
def as_uniform(bits: Any) -> float:
    """The top 52 bits as a number strictly between 0 and 1."""
    return (np.int64(bits >> _U(12)) + 0.5) * 2.0**-52


@compiled(inline="always")
def uniform(stream: Stream) -> tuple[float, Stream]:
    """A number strictly between 0 and 1."""
    bits, stream = random_bits(stream)
    return as_uniform(bits), stream


@compiled(inline="always")
def as_uniform_pair(bits: Any) -> tuple[float, float]:
    """The two halves of the bits, as numbers strictly between 0 and 1."""
    high, low = np.int64(bits >> _U(32)), np.int64(bits & _U(0xFFFFFFFF))
    return (high + 0.5) * 2.0**-32, (low + 0.5) * 2.0**-32


@compiled(inline="always")
def exponential(stream: Stream) -> tuple[float, Stream]:
    """A positive number from the exponential distribution of mean 1."""
    number, stream = uniform(stream)
    return -math.log(number), stream
