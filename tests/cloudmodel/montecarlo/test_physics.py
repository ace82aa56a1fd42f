"""Quick, seeded comparisons with COLT, the series and a brute-force simulation."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from cloudmodel import series
from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo import simulate
from cloudmodel.physics.line import line_centre_cross_section, voigt_parameter

skipping = pytest.mark.filterwarnings("ignore:core_skipping")
A_TAU = 4.7e4  # τ = 1e8 at 1e4 K


def cloud_of(a_tau, temperature, **fields):
    column = a_tau / voigt_parameter(temperature) / line_centre_cross_section(temperature)
    return Cloud(column_HI=column, temperature=temperature, **fields)


def colt(outside, name, abscissa):
    known, values = np.log(np.loadtxt(outside / "colt" / name, unpack=True))
    assert known[0] - 0.01 < np.log(abscissa) < known[-1]
    return np.exp(np.interp(np.log(abscissa), known, values))


def distance(binned, smooth):
    """The largest gap between the two spectra's cumulative shares of the escaped photons."""
    edges = binned.x + (binned.x[1] - binned.x[0]) / 2
    exact = cumulative_trapezoid(smooth.photons, smooth.x, initial=0)
    found = np.cumsum(binned.photons)
    return np.abs(found / found[-1] - np.interp(edges, smooth.x, exact / exact[-1])).max()


@pytest.mark.parametrize(
    ("name", "source_size", "a_tau", "photons"),
    [
        ("M_f_p_dest_7.5e-8_point_MCRT.txt", 0, 150, 1000),
        ("M_f_p_dest_7.5e-8_point_MCRT.txt", 0, 1e3, 300),
        ("M_f_p_dest_7.5e-8_point_MCRT.txt", 0, 1e4, 60),
        ("M_f_uniform_p_dest_7.5e-8_MCRT.txt", 1, 1e3, 1000),
    ],
)
def test_force_multiplier_matches_colt(outside, name, source_size, a_tau, photons):
    cloud = cloud_of(a_tau, 10, source_size=source_size)
    result = simulate(cloud, photons=photons, recoil=False, destruction_probability=7.5e-8)
    expected = colt(outside, name, a_tau)
    assert abs(result.force_multiplier - expected) < 0.05 * expected + result.force_multiplier_error


@skipping
def test_core_skipping_lowers_the_force_and_hides_destruction():
    cloud, options = cloud_of(150, 10), {"photons": 500, "recoil": False}
    plain, skipped = (simulate(cloud, core_skipping=x, **options) for x in (0, 2))
    assert skipped.force_multiplier < 0.85 * plain.force_multiplier
    options["destruction_probability"] = 2e-4
    plain, skipped = (simulate(cloud, core_skipping=x, **options) for x in (0, 2))
    assert skipped.escape_fraction > 2 * plain.escape_fraction > 0


@skipping
@pytest.mark.parametrize(
    ("name", "source_size", "dust", "photons"),
    [
        ("f_esc_point.txt", 0, 0.3, 300),
        ("f_esc_point.txt", 0, 2, 2000),
        ("f_esc_uniform.txt", 1, 1, 400),
        ("f_esc_uniform.txt", 1, 10, 2000),
    ],
)
def test_escape_fraction_matches_colt(outside, name, source_size, dust, photons):
    result = simulate(
        cloud_of(A_TAU, 1e4, source_size=source_size),
        photons=photons,
        core_skipping=3,
        recoil=False,
        destruction_probability=0,
        absorption_depth=dust / np.cbrt(A_TAU),
    )
    assert result.escape_fraction == pytest.approx(colt(outside, name, dust) / 100, rel=0.1)


@skipping
@pytest.mark.parametrize(
    ("temperature", "velocity", "absorption_depth"),
    [(1e4, 0, 0), (1e4, 0, 0.5), (1e4, -15, 0), (10, 0, 0)],
    ids=["static", "dusty", "collapsing", "recoil"],
)
def test_spectrum_matches_the_series(temperature, velocity, absorption_depth):
    cloud = cloud_of(A_TAU, temperature, source_size=1, velocity=velocity)
    options = {"destruction_probability": 0, "absorption_depth": absorption_depth}
    photons = 8000 if absorption_depth else 2000
    result = simulate(cloud, photons=photons, core_skipping=4, **options)
    assert distance(result.spectrum, series.spectrum(cloud, **options)) < 0.05
    if temperature < 1e4 or velocity or absorption_depth:
        # The comparison is sharp enough to see the effect that the case is about.
        plain = series.spectrum(
            cloud_of(A_TAU, temperature, source_size=1), recoil=False, destruction_probability=0
        )
        assert distance(result.spectrum, plain) > 0.075


def test_trapping_time_matches_the_series():
    # At 1 K a cloud is thick for the fewest scatterings.
    cloud, options = cloud_of(1.1e4, 1), {"destruction_probability": 0, "recoil": False}
    result = simulate(cloud, photons=250, **options)
    expected = series.solve(cloud, **options)
    assert result.trapping_time == pytest.approx(expected.trapping_time, rel=0.1)


def brute_force(a, tau, expansion, recoil, source_size, absorption, destruction, count):
    """Photons in three dimensions and in the centre's frame, with no Voigt profile and no sampler.

    A photon meets Maxwellian atoms at the rate of the Lorentzian's peak, and each scatters it with
    the chance that its own Lorentzian gives.
    """
    rng = np.random.default_rng(0)

    def dot(first, second):
        return np.einsum("ij,ij->i", first, second)

    def unit(vectors):
        return vectors / np.sqrt(dot(vectors, vectors))[:, np.newaxis]

    place = source_size * unit(rng.normal(size=(count, 3))) * np.cbrt(rng.random((count, 1)))
    heading = unit(rng.normal(size=(count, 3)))
    x, path, force = expansion * dot(place, heading), np.zeros(count), np.zeros(count)
    escaped, live = np.zeros(count, bool), np.arange(count)
    rate = tau / (np.sqrt(np.pi) * a)
    while live.size:
        r, k = place[live], heading[live]
        step = rng.exponential(1 / rate, live.size)
        to_edge = np.sqrt(dot(r, k) ** 2 + 1 - dot(r, r)) - dot(r, k)
        to_grain = rng.exponential(1 / absorption, live.size)
        length = np.minimum(step, np.minimum(to_edge, to_grain))
        place[live] = r = r + length[:, np.newaxis] * k
        path[live] += length
        escaped[live] = length == to_edge

        atom = expansion * r + rng.normal(0, np.sqrt(0.5), r.shape)
        lorentzian = 1 / (1 + ((x[live] - dot(atom, k)) / a) ** 2)
        hit = (length == step) & (rng.random(live.size) < lorentzian)
        lost = (length == to_grain) | hit & (rng.random(live.size) < destruction)
        turned = k.copy()
        turned[hit] = unit(rng.normal(size=(hit.sum(), 3)))
        x[live] += dot(atom + recoil * k, turned - k)
        turned[lost] = 0
        force[live] += dot(k - turned, unit(r))
        heading[live] = turned
        live = live[~lost & ~escaped[live]]
    return force, escaped, path, x[escaped], (x - expansion * dot(place, heading))[escaped]


@pytest.mark.parametrize("expansion", [2.0, -0.5])
def test_all_effects_at_once_match_a_brute_force_simulation(expansion):
    # At 0.04 K the wings and the recoil are strong enough to matter in a thin cloud.
    temperature, a, recoil, thermal_speed = 0.04, 0.235, 0.127, 0.02569
    force, escaped, path, observed, at_edge = brute_force(
        a, 30, expansion, recoil, source_size=0.6, absorption=0.2, destruction=0.01, count=10_000
    )
    cloud = cloud_of(30 * a, temperature, source_size=0.6, velocity=expansion * thermal_speed)
    result = simulate(cloud, photons=100_000, absorption_depth=0.2, destruction_probability=0.01)

    def mean(spectrum, power):
        return np.average(spectrum.x**power, weights=spectrum.photons)

    pairs = [(result.force_multiplier, force), (result.trapping_time, path)]
    pairs += [(result.escape_fraction, escaped)]
    for power in 1, 2:
        pairs += [(mean(result.observed_spectrum, power), observed**power)]
        pairs += [(mean(result.spectrum, power), at_edge**power)]
    for found, sample in pairs:
        assert found == pytest.approx(sample.mean(), abs=4 * sample.std() / np.sqrt(sample.size))
