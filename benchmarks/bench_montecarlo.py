"""Scatterings per second, and the sampler of the atom's velocity against the textbook one.

The cloud is a static sphere at 1e4 K with τ = 1e6, a central source and no core-skipping. Speeds
per core are from processor time. The kernel for any medium is timed against that for plain spheres.
"""

import math
import time
from dataclasses import replace

import numba
import numpy as np

from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo import estimate_seconds, simulate
from cloudmodel.montecarlo.sampler import parallel_velocity, staircase
from cloudmodel.montecarlo.streams import photon_stream, stream_key, uniform
from cloudmodel.numerics.threads import thread_count
from cloudmodel.physics.line import line_centre_cross_section, voigt_parameter

TEMPERATURE, TAU, PHOTONS = 1e4, 1e6, 100
LART = 3.7e6  # scatterings per second per core: quoted, not measured here


@numba.njit
def staircase_sum(frequencies, a, table, key):
    stream, total = photon_stream(key, 0), 0.0
    for x in frequencies:
        u, stream = parallel_velocity(x, a, table, stream)
        total += u
    return total


@numba.njit
def textbook_sum(frequencies, splits, a, key):
    """Rejection under a Lorentzian that is stepped down by exp(−u₀²) beyond the split u₀."""
    stream, total = photon_stream(key, 0), 0.0
    for i, x in enumerate(frequencies):
        angle, step = math.atan((splits[i] - x) / a), math.exp(-(splits[i] ** 2))
        below, above = angle + math.pi / 2, math.pi / 2 - angle
        while True:
            side, stream = uniform(stream)
            place, stream = uniform(stream)
            height, stream = uniform(stream)
            if side * (below + step * above) < below:
                u = x + a * math.tan(angle - place * below)
            else:
                u, height = x + a * math.tan(angle + place * above), height * step
            if height < math.exp(-u * u):
                break
        total += u
    return total


def best_splits(frequencies, a):
    """The u₀ that leaves the least area under the envelope. Finding it is not timed."""
    x, split = np.linspace(0, 6, 601)[:, np.newaxis], np.linspace(0, 6, 1201)
    angle = np.arctan((split - x) / a)
    area = angle + np.pi / 2 + np.exp(-(split**2)) * (np.pi / 2 - angle)
    return np.interp(frequencies, x[:, 0], split[area.argmin(axis=1)])


def timed(function, *arguments):
    function(*arguments)
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def compare_samplers():
    a, key, count = float(voigt_parameter(TEMPERATURE)), stream_key(0), 1_000_000
    # Nearly all scatterings are in the Gaussian core; with core-skipping most are near x = 3.
    core = np.abs(np.random.default_rng(0).normal(0, math.sqrt(0.5), count))
    for name, x in ("core", core), ("x = 3 to 4", np.linspace(3, 4, count // 10)):
        ours, seconds = timed(staircase_sum, x, a, staircase(a), key)
        theirs, slower = timed(textbook_sum, x, best_splits(x, a), a, key)
        assert abs(ours - theirs) < 10 * math.sqrt(x.size), "the samplers disagree"
        print(
            f"sampler, {name}: {seconds / x.size * 1e9:.0f} ns a draw, "
            f"{slower / seconds:.1f} times as fast as the textbook's"
        )


def time_transport():
    cloud = Cloud(column_HI=TAU / line_centre_cross_section(TEMPERATURE), temperature=TEMPERATURE)
    estimate = estimate_seconds(cloud, photons=PHOTONS)
    wall, processor = time.perf_counter(), time.process_time()
    scatterings = simulate(cloud, photons=PHOTONS).scatterings * PHOTONS
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    rate = scatterings / processor
    print(f"{rate:.2e} scatterings a second per core, {rate / LART:.1f} times LaRT's quoted figure")
    print(f"{thread_count()} threads: {wall:.1f} s, with {processor / wall:.2f} cores busy")
    print(f"estimate_seconds said {estimate:.1f} s")


def compare_kernels():
    sphere = Cloud(column_HI=TAU / line_centre_cross_section(TEMPERATURE), temperature=TEMPERATURE)
    molecular = {"column_H2": 1e-3 * sphere.column_HI, "density_HI": 1e8}

    def per_scattering(cloud):
        result, seconds = timed(lambda: simulate(cloud, photons=PHOTONS // 10))
        return seconds / (result.scatterings * result.photons)

    plain = per_scattering(sphere)
    for name, fields in (
        ("a static shell", {"cavity": 0.9}),
        ("an expanding shell", {"cavity": 0.9, "velocity": 5}),
        ("H2 lines", molecular),
    ):
        ratio = per_scattering(replace(sphere, **fields)) / plain
        print(f"{name}: a scattering costs {ratio:.1f} times as much as in the plain sphere")


if __name__ == "__main__":
    time_transport()
    compare_kernels()
    compare_samplers()
