"""The compiled life of a photon in a uniform sphere: emission, flights, scatterings and its end.

Lengths are in cloud radii, velocities in thermal speeds, and the frequency x in Doppler widths from
line centre, in the frame of the local gas. By symmetry a photon's place and heading are two
numbers: r², and rμ, with μ the cosine of its angle to the radial direction.

The force is the radial momentum handed to the cloud: μ before less μ after at each scattering, and
all of μ where a photon is lost. Regrouped, that is μ at emission, plus the gain of μ along each
flight, less μ at escape. It is exact, and far less noisy than summing opacity times path.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atomic.plumbing.jit import compiled
from cloudmodel.montecarlo.draws import BLOCK, DRAWS, refill
from cloudmodel.montecarlo.fates import ABSORBED, DESTROYED, ESCAPED, IN_FLIGHT
from cloudmodel.montecarlo.sampler import Staircase, parallel_velocity
from cloudmodel.montecarlo.streams import Stream, exponential, photon_stream, uniform
from cloudmodel.montecarlo.voigt import voigt


class Sphere(NamedTuple):
    """All that a photon can tell of a uniform sphere whose source emits at line centre."""

    a: float  # the Voigt parameter
    tau: float  # N_HI σ₀, centre to edge
    source_size: float = 0.0
    expansion: float = 0.0  # the edge's velocity
    recoil: float = 0.0  # the atom's recoil velocity, hν/(mc)
    destruction_probability: float = 0.0
    absorption_depth: float = 0.0
    core_skipping: float = 0.0

    @property
    def line_width(self) -> float:
        """The rough reach in x of the emergent line."""
        speed = abs(self.expansion)
        diffusion = (self.a * self.tau * (1 + speed)) ** (1 / 3)
        return max(2.0, diffusion, speed, self.recoil, self.core_skipping)

    @property
    def lossless(self) -> bool:
        return self.destruction_probability == self.absorption_depth == 0


# A photon's whole state, so that it can be put down after any block of draws and taken up again.
PHOTON = np.dtype(
    [
        ("r2", "f8"),
        ("r_mu", "f8"),
        ("x", "f8"),
        ("momentum", "f8"),  # radial momentum handed to the cloud, in units of the photon's own
        ("path", "f8"),
        ("scatterings", "i8"),
        ("fatal_path", "f8"),  # the path after which the continuum absorbs it
        ("fatal_scattering", "f8"),  # it is destroyed at the first scattering past this count
        ("fate", "i8"),
        ("stream", "u8", (4,)),
    ]
)


@compiled(nogil=True, error_model="numpy")
def emit(photons: NDArray[Any], medium: Sphere, key: tuple[Any, Any], first_index: int) -> None:
    """Fill zeroed `photons` with new ones: isotropic, at line centre, uniform in the source."""
    for i in range(photons.size):
        photon = photons[i]
        stream = photon_stream(key, first_index + i)
        volume, stream = uniform(stream)
        heading, stream = uniform(stream)
        absorption, stream = exponential(stream)
        destruction, stream = exponential(stream)
        r = medium.source_size * volume ** (1 / 3)
        photon.r2, photon.r_mu = r * r, r * (2 * heading - 1)
        # Both losses are memoryless, so one draw each settles them. No loss gives infinity.
        photon.fatal_path = absorption / abs(medium.absorption_depth)
        photon.fatal_scattering = destruction / abs(math.log1p(-medium.destruction_probability))
        photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3] = stream


@compiled(nogil=True, error_model="numpy")
def advance(
    photons: NDArray[Any],
    medium: Sphere,
    profile: NDArray[np.float64],
    sampler: Staircase,
    flights: int,
) -> int:
    """Follow `photons` in turn for about `flights` flights, and return how many are finished."""
    scratch = np.empty(1, DRAWS)
    for i in range(photons.size):
        while photons[i].fate == IN_FLIGHT:
            if flights <= 0:
                return i
            _follow_block(photons[i], scratch[0], medium, profile, sampler)
            flights -= BLOCK
    return photons.size


# Nothing is allocated here. Without reference counts, threads do not contend for the shared tables.
@compiled(error_model="numpy", _nrt=False)
def _follow_block(
    photon: Any, draws: Any, medium: Sphere, profile: NDArray[np.float64], sampler: Staircase
) -> None:
    stream = (photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3])
    stream = refill(draws, stream)
    r2, r_mu, x = photon.r2, photon.r_mu, photon.x
    momentum, path, scatterings = photon.momentum, photon.path, photon.scatterings
    fate = IN_FLIGHT

    for i in range(BLOCK):
        if medium.expansion == 0:
            length = draws.depth[i] / (medium.tau * voigt(x, medium.a, profile))
        else:
            length, stream = drifting_flight(x, draws.depth[i], medium, profile, stream)
        if length >= photon.fatal_path - path:
            length, fate = photon.fatal_path - path, ABSORBED
        impact2 = max(r2 - r_mu * r_mu, 0.0)
        r2 = impact2 + (r_mu + length) ** 2
        if r2 >= 1 and r_mu + length >= 0:
            length, fate = math.sqrt(max(1 - impact2, 0.0)) - r_mu, ESCAPED
        r_mu += length
        path += length
        if medium.expansion != 0:
            x -= medium.expansion * length
        if fate != IN_FLIGHT:
            break
        scatterings += 1
        if scatterings > photon.fatal_scattering:
            fate = DESTROYED
            break

        # The scattering is coherent in the atom's frame, but for recoil. Core-skipping leaves out
        # the atoms that cross the photon's path more slowly than x_crit.
        slowest = medium.core_skipping if abs(x) < medium.core_skipping else 0.0
        across = draws.projection[i] * math.sqrt(slowest * slowest + draws.speed2[i])
        parallel, stream = parallel_velocity(x, medium.a, sampler, stream)
        x += across - (parallel + medium.recoil) * (1 - draws.cosine[i])
        leaving = r_mu * draws.cosine[i] + math.sqrt(impact2) * draws.sideways[i]
        momentum += (r_mu - leaving) / math.sqrt(r2)
        r_mu = leaving

    if fate in (DESTROYED, ABSORBED):
        momentum += r_mu / math.sqrt(r2)
    photon.r2, photon.r_mu, photon.x, photon.fate = r2, r_mu, x, fate
    photon.momentum, photon.path, photon.scatterings = momentum, path, scatterings
    photon.stream[0], photon.stream[1], photon.stream[2], photon.stream[3] = stream


@compiled(inline="always", error_model="numpy")
def drifting_flight(
    x: float, depth: float, medium: Sphere, profile: NDArray[np.float64], stream: Stream
) -> tuple[float, Stream]:
    """The distance to the next scattering, or any beyond the diameter if there is none before.

    In a Hubble-like flow x drifts by −expansion per unit length, in any direction. Woodcock
    tracking follows that exactly: propose a scattering with an opacity that is too high, and keep
    it with the ratio of the true opacity to that one. `depth` serves the first proposal.
    """
    length = 0.0
    while length <= 2:
        here = x - medium.expansion * length
        # Towards line centre the opacity rises, so a bound on it holds only for a short reach.
        reach = 0.01 * (1 + abs(here)) if here * medium.expansion > 0 else 0.0
        bound = voigt(max(abs(here) - reach, 0.0), medium.a, profile)
        step = depth / (medium.tau * bound)
        if reach > 0 and reach < step * abs(medium.expansion):
            length += reach / abs(medium.expansion)
        else:
            length += step
            chance, stream = uniform(stream)
            if chance * bound < voigt(x - medium.expansion * length, medium.a, profile):
                break
        depth, stream = exponential(stream)
    return length, stream
