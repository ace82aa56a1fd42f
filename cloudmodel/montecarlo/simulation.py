"""Run a cloud, or say how long that would take."""

from typing import Any

from atomic.dataset import load_atomic_data
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.cube import Cube
from cloudmodel.gas.profile import Profile
from cloudmodel.montecarlo.cost import seconds_per_photon
from cloudmodel.montecarlo.cube_tracer import CubeTracer
from cloudmodel.montecarlo.inputs import (
    photon_indices,
    tracer_of,
    warn_of_atomic_limits,
    warn_of_bias,
    whole_number,
)
from cloudmodel.montecarlo.result import Result, summarise
from cloudmodel.montecarlo.run import follow_photons
from cloudmodel.numerics.threads import thread_count
from cloudmodel.physics.options import AtomicSource

DEFAULT_PHOTONS = 1000


def simulate(
    cloud: Cloud | Profile | Cube,
    atomic_data: AtomicSource = "default",
    *,
    photons: int = DEFAULT_PHOTONS,
    seed: int = 0,
    first_photon: int = 0,
    core_skipping: float | None = None,
    recoil: bool = True,
    destruction_probability: Any = None,
    absorption_depth: Any = None,
    progress: bool = False,
) -> Result:
    """Follow Lyα photons, one scattering at a time, through a smooth cloud, a profile or a cube.

    The force multiplier is the mean radial momentum that a photon hands to the cloud, in units of
    its own: M_F = ⟨Σ (μ_before − μ_after)⟩ over its scatterings, where μ is the cosine of its
    angle to the radial direction, and μ_after = 0 where it is absorbed or destroyed.

    The photons are those numbered from `first_photon` in the sequence of `seed`. The result depends
    on nothing else, and `merge` joins batches. A `destruction_probability` per scattering or a
    continuum `absorption_depth` given here replaces the cloud's own.

    `core_skipping` is x_crit, in Doppler widths. A cloud or a profile has none by default: it
    speeds up a thick one, biases the result, and warns. A cube chooses x_crit by cell, in a way
    that costs little force. A number is then an upper limit, so 0 turns the skipping off.

    A photon scatters about τ times, so ask `estimate_seconds` first. Here dust takes 1 − e⁻¹ of the
    photons and of their momentum, in a cloud with next to no hydrogen:

    >>> result = simulate(Cloud(column_HI=1, temperature=100), photons=100_000, absorption_depth=1)
    >>> round(result.force_multiplier, 2), round(result.escape_fraction, 2)
    (0.63, 0.37)
    """
    indices, seed = photon_indices(photons, first_photon), whole_number("seed", seed, least=0)
    data = load_atomic_data(atomic_data)
    tracer = tracer_of(
        cloud, data, core_skipping, recoil, destruction_probability, absorption_depth
    )
    warn_of_atomic_limits(
        cloud,
        data,
        own_destruction=destruction_probability is None,
        own_absorption=absorption_depth is None,
    )
    warn_of_bias(tracer)
    tally = follow_photons(tracer, seed, indices, progress)
    sums = tracer.cell_sums if isinstance(tracer, CubeTracer) else None
    maps = sums.maps(tally.photons) if sums else None
    return summarise(tally, tracer.medium, tracer.thermal_speed, maps)


def estimate_seconds(
    cloud: Cloud | Profile | Cube,
    atomic_data: AtomicSource = "default",
    *,
    photons: int = DEFAULT_PHOTONS,
    seed: int = 0,
    first_photon: int = 0,
    core_skipping: float | None = None,
    recoil: bool = True,
    destruction_probability: Any = None,
    absorption_depth: Any = None,
    progress: bool = False,
) -> float:
    """The time that `simulate` would take with the same arguments, to within a factor of about 2.

    It assumes that the threads have cores to themselves, and takes a fraction of a second for any
    cloud. It refuses what `simulate` refuses, and leaves the warnings to it.

    >>> estimate_seconds(Cloud(column_HI=1e22, temperature=100), photons=10**6) > 86_400
    True
    """
    count = len(photon_indices(photons, first_photon))
    whole_number("seed", seed, least=0)
    data = load_atomic_data(atomic_data)
    tracer = tracer_of(
        cloud, data, core_skipping, recoil, destruction_probability, absorption_depth
    )
    return seconds_per_photon(tracer) * count / min(thread_count(), count)
