"""The random numbers of a photon's next scatterings that do not depend on its state.

They are made a block at a time, in a loop that has no branch and calls no library function, so the
compiler vectorises it. What is left to do for each scattering in turn is then short.
"""

import math
from typing import Any

import numpy as np

from atomic.plumbing.jit import compiled
from cloudmodel.montecarlo.streams import Stream, as_uniform, as_uniform_pair, random_bits

BLOCK = 32

DRAWS = np.dtype(
    [
        ("bits", "u8", (3 * BLOCK,)),
        ("depth", "f8", (BLOCK,)),  # optical depth of the flight
        ("cosine", "f8", (BLOCK,)),  # cos θ, of an isotropic scattering
        ("sideways", "f8", (BLOCK,)),  # sin θ cos φ, with φ measured from the radial plane
        # The atom's velocity across the photon's path, as in the Box-Muller method:
        ("speed2", "f8", (BLOCK,)),  # its square
        ("projection", "f8", (BLOCK,)),  # its share along the new direction
    ]
)

_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(6, -1, -1))
_ARTANH_SERIES = tuple(1 / (2 * k + 1) for k in range(6, -1, -1))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


@compiled(error_model="numpy")
def refill(draws: Any, stream: Stream) -> Stream:
    """Overwrite one record of `DRAWS`."""
    for i in range(3 * BLOCK):
        draws.bits[i], stream = random_bits(stream)
    for i in range(BLOCK):
        polar, azimuth = as_uniform_pair(draws.bits[BLOCK + i])
        speed, bearing = as_uniform_pair(draws.bits[2 * BLOCK + i])
        sine = 2 * math.sqrt(polar * (1 - polar))
        draws.depth[i] = -logarithm(as_uniform(draws.bits[i]))
        draws.cosine[i] = 2 * polar - 1
        draws.sideways[i] = sine * half_turn_cosine(azimuth)
        draws.speed2[i] = -logarithm(speed)
        draws.projection[i] = sine * half_turn_cosine(bearing)
    return stream


@compiled(inline="always")
def half_turn_cosine(fraction: float) -> float:
    """cos(π fraction), from 0 to 1, to within 1e-9."""
    return _odd_series(math.pi * (0.5 - fraction), _SINE_SERIES)


@compiled(inline="always", error_model="numpy")
def logarithm(number: float) -> float:
    """ln of a positive number, to a relative 1e-11: ln m = 2 artanh (m − 1)/(m + 1) near m = 1."""
    bits = np.float64(number).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa: Any = np.int64(bits - (exponent << 52)).view(np.float64)
    near_one = 2 * _odd_series((mantissa - 1) / (mantissa + 1), _ARTANH_SERIES)
    return exponent * math.log(2) + near_one


@compiled(inline="always")
def _odd_series(x: float, c: tuple[float, ...]) -> float:
    y = x * x
    return x * ((((((c[0] * y + c[1]) * y + c[2]) * y + c[3]) * y + c[4]) * y + c[5]) * y + c[6])
