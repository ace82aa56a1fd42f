"""The kernel for cubes: its speed beside the spherical ones, and what a large cube costs.

Times are those of the processor. With --bias it measures instead what the core-skipping and the
cells' edges do to the results, against the transfer solver, in 15 minutes of one core.
"""

import resource
import sys
import time
import warnings
from dataclasses import replace

import numpy as np

from atomic.constants import PARSEC
from cloudmodel import Cloud, Cube, ValidityWarning, load_atomic_data, transfer
from cloudmodel.montecarlo import estimate_seconds, simulate
from cloudmodel.montecarlo.cloud_on_cube import cube_of
from cloudmodel.montecarlo.ensemble import ensemble_mean
from cloudmodel.montecarlo.result import QUANTITIES
from cloudmodel.physics.options import Options

THICK = Cloud(column_HI=1e22, temperature=100, dust_to_gas=0.01)
SHELL = Cloud(column_HI=1e21, temperature=100, dust_to_gas=0.01, cavity=0.7, source_width=9.1)
SPHERES = {
    "dusty": THICK,
    "10 K": Cloud(column_HI=1e21, temperature=10, dust_to_gas=0.01),
    "1e4 K": Cloud(column_HI=1e22, temperature=1e4, dust_to_gas=0.01, velocity=200),
    "30 km/s": Cloud(column_HI=1e21, temperature=100, velocity=30),
    "collisions": replace(THICK, dust_to_gas=0, density_HI=1e8, density_HeI=8e6),
}
SHELLS = {
    "static": SHELL,
    "static, 0.1 solar dust": replace(SHELL, dust_to_gas=0.1),
    "static, 3 cells thick": replace(SHELL, column_HI=1e20, cavity=0.9),
    "static, cavity of 3 cells": replace(SHELL, dust_to_gas=1, cavity=0.1),
    "10 km/s": replace(SHELL, velocity=10),
    "10 km/s, solar dust": replace(SHELL, velocity=10, dust_to_gas=1),
}


def timed(gas, **options):
    start = time.process_time()
    return simulate(gas, **options), time.process_time() - start


def compare_kernels():
    def per_scattering(gas):
        simulate(gas, photons=1, core_skipping=0)
        result, seconds = timed(gas, photons=100, core_skipping=0)
        return seconds / (result.scatterings * result.photons)

    static = Cloud(column_HI=1e18, temperature=1e4)
    moving = replace(static, velocity=5, cavity=0.5)
    for name, cloud in ("static sphere", static), ("expanding shell", moving):
        cube, sphere = per_scattering(cube_of(cloud, 32)), per_scattering(cloud)
        print(
            f"{name}: {cube * 1e9:.0f} ns a scattering, {cube / sphere:.1f} × the spherical kernel"
        )


def thick_sphere(cells):
    """THICK with a value in each cell for every field that a snapshot has, in single precision."""
    x2 = (((2 * np.arange(cells) + 1) / cells - 1) ** 2).astype(np.float32)
    density = (x2[:, None, None] + x2[:, None] + x2 < 1).astype(np.float32)
    return Cube(
        size=2 * THICK.column_HI / PARSEC,
        density_HI=density,
        temperature=np.full_like(density, THICK.temperature),
        dust_to_gas=np.full_like(density, THICK.dust_to_gas),
        velocity=np.full((*density.shape, 3), 1, np.float32),
    )


def large_cubes():
    solved = transfer.solve(THICK).force_multiplier
    for cells in 128, 256:
        cube = thick_sphere(cells)
        result, seconds = timed(cube, photons=1000)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(
            f"{cells}³ cells, 1000 photons: {seconds:.0f} s, {peak:.2f} GB at the peak; M_F is "
            f"{result.force_multiplier / solved:.3f} ± {result.force_multiplier_error / solved:.3f}"
            " of the solver's"
        )
    print(f"estimate_seconds at 128³, on all threads: {estimate_seconds(thick_sphere(128)):.0f} s")


def report(name, cloud, found):
    solved = vars(transfer.solve(cloud))
    ratios = (
        f"{found[q] / solved[q]:.3f} ± {found[f'{q}_error'] / solved[q]:.3f}"
        if solved[q] > 0.05
        else "too rare"
        for q in QUANTITIES
    )
    print(f"{name:<32}" + "".join(f"{ratio:>18}" for ratio in ratios), flush=True)


def biases():
    print(f"{'Over the solver':<32}" + "".join(f"{name:>18}" for name in QUANTITIES))
    print("A point source in a sphere on 64³ cells")
    for name, cloud in SPHERES.items():
        report(name, cloud, ensemble_mean(cloud, load_atomic_data(), Options(), 64, range(10), 100))
    print("A shell on 64³ cells")
    for name, cloud in SHELLS.items():
        report(name, cloud, vars(simulate(cube_of(cloud, 64), photons=3000)))
    print("A shell whose cells hold the means over their volumes")
    for name, dust in ("static, solar dust", 1), ("static, 0.1 solar dust", 0.1):
        fine = cube_of(cloud := replace(SHELL, dust_to_gas=dust), 128)
        means = fine.density_HI.reshape([32, 4] * 3).mean(axis=(1, 3, 5))
        cube = replace(fine, density_HI=means, velocity=0)
        report(name, cloud, vars(simulate(cube, photons=2000)))


if __name__ == "__main__":
    warnings.simplefilter("ignore", ValidityWarning)
    if "--bias" in sys.argv:
        biases()
    else:
        compare_kernels()
        large_cubes()
