"""The Monte Carlo's building blocks, each against its exact form."""

import numba
import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from scipy.special import voigt_profile

from cloudmodel.montecarlo.draws import BLOCK, DRAWS, half_turn_cosine, logarithm, refill
from cloudmodel.montecarlo.sampler import parallel_velocity, staircase
from cloudmodel.montecarlo.sphere import Sphere, drifting_flight
from cloudmodel.montecarlo.streams import exponential, photon_stream, random_bits, stream_key
from cloudmodel.montecarlo.voigt import voigt, voigt_table

KEY = stream_key(0)
UNLIKELY = 1e-4


def exact_voigt(x, a):
    return np.sqrt(np.pi) * voigt_profile(x, np.sqrt(0.5), a)


@numba.njit
def velocities(x, a, table, key, index, count):
    stream, drawn = photon_stream(key, index), np.empty(count)
    for i in range(count):
        drawn[i], stream = parallel_velocity(x, a, table, stream)
    return drawn


@numba.njit
def flights(x, medium, profile, key, count):
    stream, drawn = photon_stream(key, 0), np.empty(count)
    for i in range(count):
        depth, stream = exponential(stream)
        drawn[i], stream = drifting_flight(x, depth, medium, profile, stream)
    return drawn


def typed(stream):
    return tuple(map(np.uint64, stream))


def test_streams_are_numpys_sfc64():
    stream = typed(photon_stream(KEY, 12345))
    reference = np.random.SFC64()
    reference.state = reference.state | {"state": {"state": np.array(stream)}}
    for expected in reference.random_raw(20):
        bits, stream = random_bits(typed(stream))
        assert bits == expected


def test_neighbouring_photons_start_independently():
    first = np.array([random_bits(typed(photon_stream(KEY, i)))[0] / 2**64 for i in range(20_000)])
    counts, _, _ = np.histogram2d(first[::2], first[1::2], bins=10, range=[[0, 1]] * 2)
    assert stats.chisquare(counts.ravel()).pvalue > UNLIKELY


def test_series_match_the_library_functions():
    numbers = np.concatenate([np.geomspace(2.0**-53, 1, 500), np.linspace(0.3, 1 - 1e-9, 500)])
    np.testing.assert_allclose([logarithm(n) for n in numbers], np.log(numbers), rtol=1e-11)
    cosines = [half_turn_cosine(n) for n in numbers]
    np.testing.assert_allclose(cosines, np.cos(np.pi * numbers), rtol=0, atol=1e-9)


def test_draws_are_isotropic_and_maxwellian():
    blocks, stream = np.zeros(100_000 // BLOCK, DRAWS), photon_stream(KEY, 0)
    for block in blocks:
        stream = refill(block, typed(stream))
    depth, cosine, sideways, speed2, projection = (
        blocks[name].ravel() for name in ("depth", "cosine", "sideways", "speed2", "projection")
    )
    assert stats.kstest(depth, "expon").pvalue > UNLIKELY
    # Any component of an isotropic unit vector is uniform.
    for component in cosine, sideways, 0.6 * cosine + 0.8 * sideways:
        assert stats.kstest(component, "uniform", (-1, 2)).pvalue > UNLIKELY
    across = projection * np.sqrt(speed2 / (1 - cosine**2))
    assert stats.kstest(across, stats.norm(0, np.sqrt(0.5)).cdf).pvalue > UNLIKELY


@pytest.mark.parametrize("a", [1e-5, 4.7e-4, 0.047, 2.0])
def test_voigt_profile(a):
    x = np.concatenate([np.linspace(-14, 14, 2311), np.geomspace(12, 1e6, 50)])
    table = voigt_table(a)
    np.testing.assert_allclose([voigt(v, a, table) for v in x], exact_voigt(x, a), rtol=1e-5)


@pytest.mark.parametrize("a", [1e-5, 4.7e-4, 0.047, 2.0])
def test_atom_velocities_follow_the_exact_distribution(a):
    table, count = staircase(a), 200_000
    frequencies = [0.0, 0.37, -1.0, 2.21, 2.9, -3.33, 4.1, 6.0, 7.999, 8.0, -9.5, 30.0, 1e4]
    for index, x in enumerate(frequencies):
        resonance = x + a * np.sinh(np.linspace(-14, 14, 40_001))
        u = np.union1d(np.linspace(-8, 8, 40_001), resonance[abs(resonance) < 8])
        cumulative = cumulative_trapezoid(np.exp(-u * u) / ((x - u) ** 2 + a * a), u, initial=0)
        assert cumulative[-1] == pytest.approx(np.pi / a * exact_voigt(x, a), rel=1e-5)

        # Bins narrower than the table's cells, and narrowing into the tails, where rare atoms
        # carry a photon out of the core.
        tail = np.geomspace(1e-4, 5e-4, 3)[:-1]
        levels = np.concatenate([[0], tail, np.linspace(0, 1, 1001)[1:-1], 1 - tail[::-1], [1]])
        edges = np.interp(levels, cumulative / cumulative[-1], u)
        counts, _ = np.histogram(velocities(x, a, table, KEY, index, count), edges)
        assert stats.chisquare(counts, count * np.diff(levels)).pvalue > UNLIKELY, x


@pytest.mark.parametrize(
    ("x", "expansion", "tau"),
    [(5.0, 10.0, 8.0), (-40.0, -30.0, 1e5), (0.0, 3.0, 4.0), (-1.0, 2.0, 20.0), (2.0, 1e-9, 50.0)],
)
def test_flights_through_a_flow_follow_the_integrated_opacity(x, expansion, tau):
    medium = Sphere(0.01, tau, expansion=expansion)
    length = np.linspace(0, 2, 100_001)
    depth = cumulative_trapezoid(tau * exact_voigt(x - expansion * length, 0.01), length, initial=0)
    drawn = flights(x, medium, voigt_table(0.01), KEY, 200_000)
    scattered = (drawn[:, np.newaxis] < length[::1000]).mean(axis=0)
    assert np.abs(scattered + np.expm1(-depth[::1000])).max() < 2 / np.sqrt(drawn.size)
