"""The atom's side of a scattering, in gas of any temperature. Spherical media and cubes share it.

A frequency is a shift to the blue in km/s, and `speed` is the thermal speed b of hydrogen atoms.
"""

import math
from typing import Any

import numpy as np

from atomic.plumbing.jit import compiled
from atomic.plumbing.quantities import Floats
from cloudmodel.montecarlo.sampler import Staircase, parallel_velocity, staircase
from cloudmodel.montecarlo.streams import Stream, exponential, uniform
from cloudmodel.montecarlo.voigt import any_voigt
from cloudmodel.physics.destruction import A_LYMAN_ALPHA
from cloudmodel.physics.line import (
    line_centre_cross_section,
    recoil_parameter,
    thermal_speed,
    voigt_parameter,
)

# σ₀, a and x̄ times the thermal speed in km/s, which no longer depend on the temperature.
UNIT_SPEED = float(thermal_speed(1.0))
CROSS_SECTION = float(line_centre_cross_section(1.0)) * UNIT_SPEED
DAMPING = float(voigt_parameter(1.0)) * UNIT_SPEED
RECOIL = float(recoil_parameter(1.0)) * UNIT_SPEED
ROOT_MASS = math.sqrt(2)  # an atom's thermal speed over a molecule's

_RUNG = 1.25  # the ratio of Voigt parameters that one table of the sampler serves


def sampler_ladder(needed: Floats) -> tuple[Floats, Staircase]:
    """Return a few Voigt parameters, the rungs, and the sampler's tables for each of them.

    Every `needed` parameter has a rung at most _RUNG times below it.
    """
    rungs = [needed.min()]
    while (above := needed[needed > _RUNG * rungs[-1]]).size:
        rungs.append(above.min())
    return np.array(rungs), Staircase(*map(np.stack, zip(*map(staircase, rungs), strict=True)))


def h2_damping(decay_rate: Floats) -> Floats:
    """Return the Voigt parameter of H₂ lines, times the atoms' thermal speed."""
    return ROOT_MASS * DAMPING * decay_rate / A_LYMAN_ALPHA


@compiled(inline="always", error_model="numpy")
def h2_cross_section(offset: float, damping: float, speed: float, voigt: Floats) -> float:
    """The cross-section of an H₂ line of unit strength, `offset` km/s from its centre."""
    peak = ROOT_MASS * CROSS_SECTION / speed
    return peak * any_voigt(ROOT_MASS * offset / speed, damping / speed, voigt)


@compiled(inline="always")
def gaussian(sigma: float, stream: Stream) -> tuple[float, Stream]:
    """A number from the normal distribution of this width, by the Box-Muller method."""
    energy, stream = exponential(stream)
    phase, stream = uniform(stream)
    return sigma * math.sqrt(2 * energy) * math.cos(math.pi * phase), stream


@compiled(inline="always", error_model="numpy")
def atom_velocity(gas: Any, rung: int, x: float, a: float, stream: Stream) -> tuple[float, Stream]:
    """The velocity along the photon's path of the atom that scatters it, in thermal speeds.

    It is drawn at the rung's Voigt parameter, which is below `a`, and some draws are then rejected
    so that the rest are those of `a`. `gas` has the `rungs` and `samplers` of ``sampler_ladder``.
    """
    tables, least = gas.samplers, gas.rungs[rung]
    table = Staircase(tables.edges[rung], tables.cells[rung], tables.ceilings[rung])
    while True:
        u, stream = parallel_velocity(x, least, table, stream)
        if a <= least:
            return u, stream
        chance, stream = uniform(stream)
        if chance * ((x - u) ** 2 + a * a) < (x - u) ** 2 + least * least:
            return u, stream


@compiled(inline="always")
def change_of_shift(
    speed: float, parallel: float, across: float, recoil: float, cosine: float
) -> float:
    """What a scattering through an angle of this cosine adds to the shift, in the gas's frame.

    `parallel` is the atom's velocity along the old path. `across` is the part of its velocity at
    right angles to the old path, projected on the new one.
    """
    return speed * across - (speed * parallel + recoil) * (1 - cosine)
