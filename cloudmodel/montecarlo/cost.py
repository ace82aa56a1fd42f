"""How long a run will take, from a short trial and, for thick clouds, from diffusion theory."""

import math
import time

from cloudmodel.diffusion.parameters import P_PER_DESTRUCTION, reduced_parameters
from cloudmodel.montecarlo.cube_tracer import CubeTracer
from cloudmodel.montecarlo.run import compile_kernels
from cloudmodel.montecarlo.sphere import Sphere
from cloudmodel.montecarlo.tracers import Tracer

_TRIAL_PHOTONS = 4096
_TRIAL_STEPS = 3_000_000
_ENOUGH_PHOTONS = 100  # fewer can miss the rare long lives that make most of the cost
_ENOUGH_IN_A_CUBE = 8  # where core-skipping makes long lives cheap


def seconds_per_photon(tracer: Tracer) -> float:
    """The processor time of one photon on this machine. Finding it takes under a second."""
    compile_kernels(tracer)
    started = time.thread_time()
    photons = tracer.emit(0, range(_TRIAL_PHOTONS))
    finished = tracer.advance(photons, _TRIAL_STEPS)
    tracer.tally(photons[:finished], 0, 0)
    seconds = time.thread_time() - started
    if finished >= (_ENOUGH_IN_A_CUBE if isinstance(tracer, CubeTracer) else _ENOUGH_PHOTONS):
        return seconds / finished
    expected = expected_scatterings(tracer.likeness, tracer.wall_speed, tracer.cavity_loss)
    # The trial itself shows that a photon takes at least about this share of its steps.
    return float(seconds * max(expected / _TRIAL_STEPS, 0.5 / (finished + 1)))


def expected_scatterings(
    medium: Sphere, wall_speed: float = 0.0, cavity_loss: float = 0.0
) -> float:
    """The mean number of scatterings in a thick cloud, to within a factor of about 2.

    `wall_speed` is that of a cavity's wall, in thermal speeds, and `cavity_loss` the chance of a
    loss in one crossing of the cavity. The factor is then about 5.
    """
    a_tau = medium.a * medium.tau
    _, x1, gamma1, epsilon1, _ = reduced_parameters(
        medium.tau, a_tau, 0.0, medium.recoil, medium.expansion, medium.absorption_depth, 1.0
    )
    # In a static, clean cloud there are 0.96 τ for a point source and 0.51 τ for a uniform one.
    # Flow, dust and recoil each drain the core like a 𝒫 of π D₁; these are the limits of D₁.
    drain = math.pi * (abs(gamma1) / 2 + 1.48 * epsilon1**0.75 + x1**3 / 4)
    visits = medium.tau / (1 / (0.96 - 0.45 * medium.source_size**2) + drain / P_PER_DESTRUCTION)
    # Each crossing of a cavity shifts a photon off the line. This is a fit to the transfer solver.
    visits /= 1 + 0.8 * wall_speed / math.sqrt(1 + wall_speed)
    # Without a loss, a photon would cross the cavity about (aτ)^⅓ times.
    visits /= 1 + cavity_loss * a_tau ** (1 / 3)
    # Skipping leaves the scatterings beyond x_crit, and a few to get there.
    x_crit = medium.core_skipping
    kept = min(math.exp(-x_crit * x_crit) + 0.4 * medium.a / max(x_crit, medium.a), 1.0)
    return 1 / (1 / (visits * kept) + medium.destruction_probability)
