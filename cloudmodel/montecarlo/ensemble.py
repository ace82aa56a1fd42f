"""The mean of Monte Carlo runs over realisations of a cloud's turbulence."""

import math
from collections.abc import Iterator

import numpy as np

from atomic.dataset import AtomicData
from atomic.plumbing.quantities import Floats
from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo.cells import Cells
from cloudmodel.montecarlo.cloud_on_cube import cells_with_round_cavity
from cloudmodel.montecarlo.cube_tracer import CubeTracer
from cloudmodel.montecarlo.result import QUANTITIES, summarise
from cloudmodel.montecarlo.run import follow_photons
from cloudmodel.physics.options import Options

_PHOTONS_PER_STRATUM = 2  # the fewest that give an error


def ensemble_mean(
    cloud: Cloud, data: AtomicData, options: Options, cells: int, seeds: range, photons: int
) -> dict[str, float]:
    """Return each of QUANTITIES with its standard error, from a realisation for each seed.

    ``scatter`` is the standard deviation of M_F between realisations, over its mean. The noise of
    the few `photons` in each is taken out of it.
    """
    means, noises = [], []
    for seed in seeds:
        gas = cells_with_round_cavity(cloud, data, options, cells, seed)
        tracer, mean, noise = CubeTracer(gas, by_cell=False), np.zeros(len(QUANTITIES)), 0.0
        for share, emitted, indices in _strata(gas, photons):
            tracer.gas = gas._replace(emitted=emitted)
            tally = follow_photons(tracer, seed, indices, progress=False)
            result = summarise(tally, tracer.medium, tracer.thermal_speed)
            mean += [share * getattr(result, name) for name in QUANTITIES]
            noise += (share * result.force_multiplier_error) ** 2
        means.append(mean)
        noises.append(noise)
    found = {}
    for name, values in zip(QUANTITIES, np.transpose(means), strict=True):
        found[name] = float(values.mean())
        found[f"{name}_error"] = float(values.std(ddof=1) / math.sqrt(len(seeds)))
    variance = found["force_multiplier_error"] ** 2 * len(seeds) - float(np.mean(noises))
    return found | {"scatter": math.sqrt(max(variance, 0)) / found["force_multiplier"]}


def _strata(gas: Cells, photons: int) -> Iterator[tuple[float, Floats, range]]:
    """Split an extended source by brightness. Yield each part's share, `emitted` and photons.

    Most photons are born in the clumps, but where they die young, most of the force comes from the
    few that are born in thin gas. Sharing them out by the root of the brightness serves both.
    """
    if not gas.emitted.size:
        yield 1.0, gas.emitted, range(photons)
        return
    brightness = np.diff(gas.emitted, prepend=0)
    order, count = np.argsort(brightness, kind="stable"), max(photons // _PHOTONS_PER_STRATUM, 1)
    effort = np.cumsum(np.sqrt(brightness[order]))
    ends = np.unique(np.searchsorted(effort, np.linspace(0, effort[-1], count + 1)[1:])) + 1
    for k, members in enumerate(np.split(order, ends[:-1])):
        emitted = np.cumsum(np.bincount(members, brightness[members], brightness.size))
        indices = range(k * photons // len(ends), (k + 1) * photons // len(ends))
        yield emitted[-1], emitted / emitted[-1], indices
