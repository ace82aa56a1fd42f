"""The mean of Monte Carlo runs over realisations of a cloud's turbulence."""

import math

import numpy as np

from atomic.dataset import AtomicData
from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo.cloud_on_cube import cells_with_round_cavity
from cloudmodel.montecarlo.cube_tracer import CubeTracer
from cloudmodel.montecarlo.result import QUANTITIES, summarise
from cloudmodel.montecarlo.run import follow_photons
from cloudmodel.physics.options import Options


def ensemble_mean(
    cloud: Cloud, data: AtomicData, options: Options, cells: int, seeds: range, photons: int
) -> dict[str, float]:
    """Return each of QUANTITIES with its standard error, from a realisation for each seed.

    ``scatter`` is the standard deviation of M_F between realisations, over its mean. The noise of
    the few `photons` in each is taken out of it.
    """
    results = []
    for seed in seeds:
        gas = cells_with_round_cavity(cloud, data, options, cells, seed)
        tracer = CubeTracer(gas, by_cell=False)
        tally = follow_photons(tracer, seed, range(photons), progress=False)
        results.append(summarise(tally, tracer.medium, tracer.thermal_speed))
    found = {}
    for name in QUANTITIES:
        values = np.array([getattr(result, name) for result in results])
        found[name] = float(values.mean())
        found[f"{name}_error"] = float(values.std(ddof=1) / math.sqrt(len(seeds)))
    variance = found["force_multiplier_error"] ** 2 * len(seeds)
    noise = np.mean([result.force_multiplier_error**2 for result in results])
    return found | {"scatter": math.sqrt(max(variance - noise, 0)) / found["force_multiplier"]}
