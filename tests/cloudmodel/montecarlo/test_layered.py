"""Monte Carlo in shells, in profiles and among H₂ lines."""

import json
import pickle
import signal

import numpy as np
import pytest
from scipy.special import voigt_profile, wofz

from atomic.constants import PARSEC
from atomic.dataset import load_atomic_data
from atomic.errors import InputError
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.profile import Profile
from cloudmodel.montecarlo import estimate_seconds, merge, run, simulate
from cloudmodel.montecarlo.cost import expected_scatterings
from cloudmodel.montecarlo.inputs import tracer_of
from cloudmodel.montecarlo.stored import as_plain, from_plain
from cloudmodel.montecarlo.tracers import LayeredTracer
from cloudmodel.montecarlo.voigt import any_voigt, series_table
from cloudmodel.physics.medium import medium_of

QUANTITIES = ("force_multiplier", "escape_fraction", "trapping_time")
LOSSLESS = {"destruction_probability": 0, "absorption_depth": 0}
# At 100 K.
SPEED, CROSS_SECTION, VOIGT, RECOIL = 1.2845, 5.88e-13, 4.7e-3, 2.54e-3
PER_DEPTH = 1 / (CROSS_SECTION * PARSEC)  # the density that has τ = 1 in a parsec

BUSY = Profile(
    radius=[0.1, 0.5, 0.5, 1],
    density_HI=PER_DEPTH * np.array([0, 30, 200, 20]),
    temperature=[3000, 1000, 100, 200],
    velocity=[0, 5, -2, 3],
    emissivity=[1, 1, 0, 0],
    source_width=2,
)
LOSSES = {"destruction_probability": 0.003, "absorption_depth": 0.2}


def assert_near(result, name, expected, error=0.0):
    spread = np.hypot(getattr(result, f"{name}_error"), error)
    assert abs(getattr(result, name) - expected) <= 4 * spread, name


@pytest.mark.parametrize("a", [1e-8, 1.5e-4, 0.015, 0.0999, 0.1001, 0.7, 30])
def test_the_voigt_profile_holds_for_any_damping(a):
    x = np.concatenate([np.linspace(-13, 13, 1777), np.geomspace(13, 1e6, 50)])
    found = [any_voigt(one, a, series_table()) for one in x]
    np.testing.assert_allclose(found, wofz(x + 1j * a).real, rtol=2e-5)


def check_rows(rows, column_range, photons):
    checked = 0
    for seed, (row, gas, options) in enumerate(rows):
        if column_range[0] <= row["column_HI"] < column_range[1]:
            result = simulate(gas, photons=photons, seed=seed, **options)
            for name in QUANTITIES:
                assert_near(result, name, row[name], row[f"{name}_error"])
            checked += 1
    return checked


def test_thin_shells_match_an_independent_monte_carlo(shell_rows):
    assert check_rows(shell_rows, (0, 5e17), photons=1000) == 19


@pytest.mark.slow
def test_thick_shells_match_an_independent_monte_carlo(shell_rows):
    assert check_rows(shell_rows, (5e17, np.inf), photons=100) == 6


@pytest.mark.parametrize("velocity", [0, -3])
def test_the_two_kernels_agree_on_a_sphere(velocity):
    shared = {"temperature": 100}
    cloud = Cloud(column_HI=100 / CROSS_SECTION, velocity=velocity, source_size=1, **shared)
    rows = {"radius": [0, 1], "density_HI": 100 * PER_DEPTH, "velocity": [0, velocity]}
    plain = simulate(cloud, photons=20_000, **LOSSES)
    layered = simulate(Profile(**rows, emissivity=1, **shared), photons=20_000, seed=1, **LOSSES)
    assert plain.profiles is None
    assert layered.profiles is not None
    for name in QUANTITIES:
        assert_near(layered, name, getattr(plain, name), getattr(plain, f"{name}_error"))
    assert layered.destroyed_fraction == pytest.approx(plain.destroyed_fraction, abs=0.02)
    assert layered.absorbed_fraction == pytest.approx(plain.absorbed_fraction, abs=0.02)


def brute_force(radius, depth, temperature, velocity, emission, width, dust, destruction, count):
    """Photons in three dimensions, with no zones, no Voigt profile and no sampler.

    A photon meets Maxwellian atoms at the rate of the Lorentzian's peak in the densest gas. Each
    scatters it with the chance that the local density and its own Lorentzian give. `depth` is the
    line-centre opacity that the gas would have at 100 K, and speeds are in km/s.
    """
    rng, damping = np.random.default_rng(0), VOIGT * SPEED

    def dot(first, second):
        return np.einsum("ij,ij->i", first, second)

    def unit(vectors):
        return vectors / np.sqrt(dot(vectors, vectors))[:, np.newaxis]

    def at(values, place):
        return np.interp(np.sqrt(dot(place, place)), radius, values, left=0)

    place = rng.uniform(-1, 1, (60 * count, 3))
    chosen = (dot(place, place) < 1) & (rng.random(len(place)) < at(emission, place))
    place, heading = place[chosen][:count], unit(rng.normal(size=(count, 3)))
    shift = rng.normal(0, width, count) + at(velocity, place) * dot(unit(place), heading)
    path, force, escaped = np.zeros(count), np.zeros(count), np.zeros(count, bool)
    live, rate = np.arange(count), max(depth) / (np.sqrt(np.pi) * VOIGT)
    while live.size:
        r, k = place[live], heading[live]
        step = rng.exponential(1 / rate, live.size)
        to_edge = np.sqrt(dot(r, k) ** 2 + 1 - dot(r, r)) - dot(r, k)
        length = np.minimum(step, to_edge)
        place[live] = r = r + length[:, np.newaxis] * k
        path[live] += length
        escaped[live] = length == to_edge

        thermal = SPEED * np.sqrt(at(temperature, r) / 200)[:, np.newaxis]
        atom = at(velocity, r)[:, np.newaxis] * unit(r) + thermal * rng.normal(size=r.shape)
        lorentzian = 1 / (1 + ((shift[live] - dot(atom, k)) / damping) ** 2)
        met = (length == step) & (rng.random(live.size) * max(depth) < at(depth, r))
        hit = met & (rng.random(live.size) < lorentzian)
        grain = met & (rng.random(live.size) < dust * max(depth) / rate)
        lost = grain | hit & (rng.random(live.size) < destruction)
        turned = k.copy()
        turned[hit] = unit(rng.normal(size=(hit.sum(), 3)))
        shift[live] += dot(atom + RECOIL * SPEED * k, turned - k)
        turned[lost] = 0
        force[live] += dot(k - turned, unit(r))
        heading[live] = turned
        live = live[~lost & ~escaped[live]]
    at_edge = shift - velocity[-1] * dot(place, heading)
    return force, escaped, path, shift[escaped], at_edge[escaped]


def test_a_profile_with_everything_matches_a_brute_force_simulation():
    # In gas this cold the wings and the recoil matter in a thin cloud. It has a cavity, a gap,
    # steps, gradients of all its fields, and a flow that turns round.
    radius = np.array([0.2, 0.5, 0.5, 0.6, 0.6, 0.8, 1])
    depth = np.array([0.3, 1.5, 0, 0, 1, 1.5, 0])
    temperature = np.array([1, 0.3, 0.3, 0.3, 0.02, 0.04, 0.2])
    velocity = np.array([0.1, -0.05, 0, 0, 0.06, -0.03, 0.08])
    emission = np.array([1, 0.5, 0, 0, 0.1, 0, 0])
    force, escaped, path, observed, at_edge = brute_force(
        radius, depth, temperature, velocity, emission, 0.03, 0.4, 0.02, count=12_000
    )
    gas = Profile(
        radius=radius,
        density_HI=depth * PER_DEPTH,
        temperature=temperature,
        velocity=velocity,
        emissivity=emission,
        source_width=0.03,
    )
    dust = 0.4 * np.trapezoid(depth, radius)
    result = simulate(gas, photons=50_000, absorption_depth=dust, destruction_probability=0.02)

    def mean(spectrum, power):
        return np.average((-spectrum.velocity) ** power, weights=spectrum.photons)

    pairs = [(result.force_multiplier, force), (result.trapping_time, path)]
    pairs += [(result.escape_fraction, escaped)]
    for power in 1, 2:
        pairs += [(mean(result.observed_spectrum, power), observed**power)]
        pairs += [(mean(result.spectrum, power), at_edge**power)]
    for found, sample in pairs:
        assert found == pytest.approx(sample.mean(), abs=4 * sample.std() / np.sqrt(sample.size))


@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")
def test_h2_lines_absorb_at_their_own_wavelengths():
    gas = Profile(
        radius=[0.5, 1],
        density_HI=0,
        density_H2=[4, 1],
        density_HeI=1e9,
        temperature=[3000, 2000],
        velocity=[-30, 10],
        source_width=60,
    )
    result = simulate(gas, photons=40_000, destruction_probability=None, absorption_depth=0)

    # A beam through the lines, each with the cross-section (πe²/mc) f λ φ(v).
    medium = medium_of(gas, load_atomic_data("default"))
    red = np.linspace(-300, 300, 3001)[:, np.newaxis]
    sigma, wavelength = SPEED * np.sqrt(medium.temperature / 400), 1.21567e-10  # km/s, km
    opacity = sum(
        voigt_profile(red + medium.velocity - centre, sigma, rate * wavelength / (4 * np.pi))
        * (0.02654 * 0.4164 * wavelength * strength)
        for centre, rate, strength in zip(*vars(medium.lines).values(), strict=True)
    )
    passed = voigt_profile(red[:, 0], 60, 0) * np.exp(-np.trapezoid(opacity, medium.radius))
    escaped = np.cumsum(passed) * 0.2
    assert 0.5 < escaped[-1] < 0.9
    assert_near(result, "escape_fraction", escaped[-1])
    assert result.force_multiplier == result.destroyed_fraction
    spectrum = result.observed_spectrum
    velocity, step = spectrum.velocity[::-1], spectrum.x[1] - spectrum.x[0]
    upper = velocity + (velocity[1] - velocity[0]) / 2
    found = np.cumsum(spectrum.photons[::-1]) * step
    np.testing.assert_allclose(found, np.interp(upper, red[:, 0], escaped), atol=0.01)


def test_dust_in_a_shell_takes_its_momentum_where_the_beam_fades():
    shell = Cloud(column_HI=0, temperature=100, cavity=0.6)
    result = simulate(shell, photons=40_000, absorption_depth=2)
    assert_near(result, "trapping_time", 0.6 + 0.4 * (1 - np.exp(-2)) / 2)
    assert result.absorbed_fraction == result.force_multiplier == 1 - result.escape_fraction
    inside = result.profiles
    edges = np.append(0, inside.radius)
    absorbed = -np.diff(np.exp(-5 * np.maximum(edges - 0.6, 0)))
    assert np.all(np.abs(inside.force - absorbed / inside.width) < 4 * inside.force_error)
    np.testing.assert_allclose(inside.enclosed_force, absorbed.cumsum(), atol=0.01)
    energy = np.append(0.6, absorbed[1:] / 5) / np.diff(edges**3 / 3)
    assert np.all(np.abs(inside.energy_density - energy) < 4 * inside.energy_density_error)
    assert inside.energy_density_error[-1] < 0.02 * energy[-1]


@pytest.mark.parametrize("fields", [{}, {"velocity": 30}, {"cavity": 1}, {"source_width": 5}])
def test_light_leaves_a_cloud_without_gas_untouched(fields):
    result = simulate(Cloud(column_HI=0, temperature=100, **fields), photons=2000)
    assert (result.force_multiplier, result.escape_fraction) == (0, 1)
    assert result.trapping_time == pytest.approx(1)
    spectrum = result.observed_spectrum
    sigma = np.average(spectrum.velocity**2, weights=spectrum.photons) ** 0.5
    assert sigma == pytest.approx(fields.get("source_width", 0), rel=0.06)


def test_the_thinnest_shell_resolves_its_free_paths():
    # The beam's photons scatter 1/p_d times within 1e-20 R of the face. Those that come back out
    # strike it again. Without a flow the result is that of any other shell that is thick enough.
    results = [
        simulate(
            Cloud(column_HI=column, temperature=100, cavity=cavity),
            photons=10_000,
            seed=seed,
            destruction_probability=0.05,
        )
        for seed, (column, cavity) in enumerate([(1e26, 1), (1e20, 0.9)])
    ]
    thinnest, other = results
    assert_near(thinnest, "force_multiplier", other.force_multiplier, other.force_multiplier_error)
    assert thinnest.force_multiplier > 2


def test_thousands_of_rows_give_what_the_few_that_they_lie_on_do():
    radius = np.linspace(0.5, 1, 3001)
    ends = {"density_HI": [60 * PER_DEPTH, 0], "temperature": [300, 100], "velocity": [2, -1]}
    few = simulate(Profile(radius=[0.5, 1], **ends), photons=10_000, **LOSSES)
    rows = {name: np.interp(radius, [0.5, 1], values) for name, values in ends.items()}
    many = simulate(Profile(radius=radius, **rows), photons=500, seed=1, **LOSSES)
    for name in QUANTITIES:
        assert_near(many, name, getattr(few, name), getattr(few, f"{name}_error"))


@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")
@pytest.mark.parametrize(
    "fields",
    [
        {"density_HI": [0, 1e8], "emissivity": [1, 0]},
        {"density_HI": [1e8, 0], "velocity": 1000},
        {"density_HI": 1e3, "velocity": [-1e3, 1e3], "emissivity": 1e-300},
        {"density_HI": 1e-300, "temperature": [1e-2, 1e9], "source_width": 1e5},
        {"density_HI": 1, "radius": [1e-12, 1], "velocity": -5},
    ],
)
def test_extreme_profiles_give_finite_results(fields):
    gas = Profile(**{"radius": [0, 1], "temperature": 100} | fields)
    result = simulate(gas, photons=50, destruction_probability=0.01)
    assert np.isfinite([result.force_multiplier, result.trapping_time_error]).all()
    assert np.isfinite([*vars(result.profiles).values()]).all()
    shares = result.escape_fraction + result.destroyed_fraction + result.absorbed_fraction
    assert shares == pytest.approx(1)


def test_batches_of_a_profile_merge_exactly_even_from_storage(monkeypatch):
    whole = simulate(BUSY, photons=300, **LOSSES)
    monkeypatch.setattr(run, "STEPS_PER_CALL", 50)
    first, second = (
        simulate(BUSY, photons=n, first_photon=i, **LOSSES) for i, n in [(0, 1), (1, 299)]
    )
    stored = from_plain(json.loads(json.dumps(as_plain(second))))
    merged = merge([stored, pickle.loads(pickle.dumps(first))])
    assert merged == whole
    np.testing.assert_array_equal(merged.profiles.force_error, whole.profiles.force_error)
    assert whole.profiles.force @ whole.profiles.width == pytest.approx(whole.force_multiplier)
    for other in (
        simulate(BUSY, photons=1, seed=1, recoil=False, **LOSSES),
        simulate(Cloud(column_HI=1, temperature=100), photons=1, seed=1),
    ):
        with pytest.raises(InputError, match="different clouds or options"):
            merge([whole, other])


def test_a_batch_of_release_1_opens_and_merges_with_new_ones(root):
    old = from_plain(json.loads((root / "tests" / "data" / "montecarlo_batch_1.json").read_text()))
    cloud = Cloud(column_HI=5e15, temperature=8000, source_size=0.7, velocity=-30)
    options = {"absorption_depth": 0.37, "destruction_probability": 1e-3, "photons": 200}
    assert old.force_multiplier == 1.3690929028782841
    merged = merge([old, simulate(cloud, first_photon=200, **options)])
    assert merged.photons == 400
    assert merged.destroyed_fraction is merged.absorbed_fraction is None
    # The name under which release 1 pickled a result's medium.
    assert pickle.loads(b"ccloudmodel.montecarlo.transport\nMedium\n.") is type(old._medium)


def test_ctrl_c_stops_a_photon_in_a_thick_shell(monkeypatch):
    calls, real = [], LayeredTracer.advance

    def interrupting(tracer, photons, steps):
        calls.append(steps)
        if len(calls) == 3:
            signal.raise_signal(signal.SIGINT)
        assert len(calls) < 100, "the threads went on"
        return real(tracer, photons, steps)

    monkeypatch.setattr(LayeredTracer, "advance", interrupting)
    with pytest.raises(KeyboardInterrupt):
        simulate(Cloud(column_HI=1e24, temperature=100, cavity=0.9), recoil=False, **LOSSLESS)


def test_the_estimate_for_a_shell_grows_with_its_depth():
    thin, thick = (
        estimate_seconds(Cloud(column_HI=column, temperature=100, cavity=0.9), **LOSSLESS)
        for column in (1e13, 1e21)
    )
    assert thick > 1e5 * thin > 0


def test_the_cost_model_knows_that_a_moving_shell_sheds_its_photons():
    shell = Cloud(column_HI=1e18, temperature=100, cavity=0.9, velocity=30, source_width=9)
    tracer = tracer_of(shell, load_atomic_data("default"), 0, True, 0, 0)
    found = simulate(shell, photons=300, **LOSSLESS).scatterings
    assert 0.2 < expected_scatterings(tracer.likeness, tracer.wall_speed) / found < 5


def test_a_depth_that_rounding_would_hide_is_refused():
    with pytest.raises(InputError, match=r"optical depths below 1e\+16"):
        simulate(Cloud(column_HI=1e30, temperature=100, cavity=0.5))
