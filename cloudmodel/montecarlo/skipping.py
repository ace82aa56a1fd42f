"""Core-skipping for cubes, which keeps nearly all of the force.

Nearly all scatterings happen in the line's core, where a photon hardly moves. The usual remedy
kicks such a photon into the wings. It then misses the time that it would have spent near the line,
and the force that goes with that time. Here the atom's own cross-section is capped instead, at its
value x_crit Doppler widths from resonance. Scattering stays reversible, so the radiation keeps its
density at every frequency, and with it its pressure. Destruction keeps the true cross-section.

The error is of order (x_crit/x)³, where x is the frequency at which the photons diffuse. So x_crit
is a fixed share of the lesser of two frequencies: the farthest that this photon has reached, and
the one at which it could leave from its cell. Near the source, in thin gas and where dust keeps the
photons near the line, there is little skipping or none.
"""

import math
from typing import Any

import numpy as np

from atomic.plumbing.jit import compiled
from cloudmodel.montecarlo.draws import half_turn_cosine, logarithm
from cloudmodel.montecarlo.scattering import atom_velocity
from cloudmodel.montecarlo.streams import Stream, as_uniform_pair, random_bits, uniform

SKIPPED_SHARE = 0.3
# In Doppler widths. Closer to the line than this, photons jump in frequency rather than diffuse.
NEAREST_DIFFUSION = 7.0


@compiled(inline="always", error_model="numpy")
def critical_frequency(farthest: float, cell: Any, most: float) -> float:
    """x_crit in this cell, for a photon that has been `farthest` km/s from the line."""
    excess = (
        min(farthest**3, cell.escape_shift3) / np.float64(cell.speed) ** 3 - NEAREST_DIFFUSION**3
    )
    return min(SKIPPED_SHARE * excess ** (1 / 3), most) if excess > 0 else 0.0


@compiled(inline="always", error_model="numpy")
def highest_profile(a: float, x_crit: float) -> float:
    """An upper bound on the capped Voigt profile. It is infinite without skipping."""
    return a / (math.sqrt(math.pi) * x_crit * x_crit)


@compiled(inline="always", error_model="numpy")
def capped_atom(
    gas: Any, rung: int, x: float, a: float, x_crit: float, is_capped: bool, stream: Stream
) -> tuple[bool, float, Stream]:
    """Whether a proposed scattering takes place, and the atom's velocity along the photon's path.

    The event was proposed with ``highest_profile`` if `is_capped`, and otherwise with the true
    profile. Both are at least the capped one, so rejecting some of the atoms makes it exact.
    """
    if is_capped:
        bits, stream = random_bits(stream)
        energy, phase = as_uniform_pair(bits)
        u = math.sqrt(-logarithm(energy)) * half_turn_cosine(phase)
        kept = x_crit * x_crit / ((x - u) ** 2 + a * a)
    else:
        u, stream = atom_velocity(gas, rung, x, a, stream)
        kept = ((x - u) ** 2 + a * a) / (x_crit * x_crit)
    if kept >= 1:
        return True, u, stream
    chance, stream = uniform(stream)
    return chance < kept, u, stream
