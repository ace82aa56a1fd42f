"""The Monte Carlo's interface: closed forms, errors, reproducibility, interruption, bad input."""

import dataclasses
import itertools
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numba
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import voigt_profile

from atomic.errors import InputError, ValidityWarning
from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo import estimate_seconds, merge, run, simulate
from cloudmodel.montecarlo.cost import expected_scatterings
from cloudmodel.montecarlo.tally import exact_sums
from cloudmodel.montecarlo.tracers import SphereTracer

LOSSLESS = {"destruction_probability": 0, "absorption_depth": 0}
THERMAL_SPEED = 1.2845  # km/s at 100 K


def cloud_of(tau, **fields):
    return Cloud(column_HI=tau / 5.88e-13, temperature=100, **fields)


BUSY = cloud_of(300, source_size=0.5, velocity=3, dust_to_gas=1e6)


def assert_near(result, name, expected):
    assert abs(getattr(result, name) - expected) < 4 * getattr(result, f"{name}_error")


def test_dust_alone_takes_the_photons_and_the_momentum_that_it_absorbs():
    result = simulate(cloud_of(1e-12), photons=100_000, absorption_depth=2)
    assert_near(result, "escape_fraction", math.exp(-2))
    assert_near(result, "force_multiplier", 1 - math.exp(-2))
    assert_near(result, "trapping_time", (1 - math.exp(-2)) / 2)


def test_a_uniform_source_in_dust_has_the_escape_probability_of_a_sphere():
    result = simulate(cloud_of(1e-12, source_size=1), photons=100_000, absorption_depth=1)
    assert_near(result, "escape_fraction", 3 / 8 * (1 + 3 * math.exp(-2)))


def test_light_leaves_a_transparent_sphere_in_three_quarters_of_its_crossing_time():
    result = simulate(cloud_of(1e-12, source_size=1), photons=100_000, **LOSSLESS)
    assert_near(result, "trapping_time", 0.75)
    assert result.force_multiplier == 0


def test_a_thin_cloud_is_pushed_by_single_scatterings():
    result = simulate(cloud_of(0.01), photons=1e6, **LOSSLESS)
    assert_near(result, "force_multiplier", 0.01)


@pytest.mark.parametrize("velocity", [0, 4, -4])
def test_certain_destruction_leaves_the_unscattered_photons(velocity):
    result = simulate(cloud_of(2, velocity=velocity), photons=50_000, destruction_probability=1)
    drift = velocity / THERMAL_SPEED
    profile = quad(lambda r: np.sqrt(np.pi) * voigt_profile(drift * r, 0.5**0.5, 4.7e-3), 0, 1)[0]
    assert_near(result, "escape_fraction", math.exp(-2 * profile))
    # To the edge, which recedes from the source, they look red; to an observer, unshifted.
    edge, observed = result.spectrum, result.observed_spectrum
    half_bin = abs(edge.velocity[1] - edge.velocity[0]) / 2
    assert edge.velocity[edge.photons > 0] == pytest.approx([velocity], abs=half_bin)
    assert observed.velocity[observed.photons > 0] == pytest.approx([0])


def test_each_scattering_destroys_with_the_given_probability():
    result = simulate(cloud_of(1e12), photons=20_000, destruction_probability=0.1)
    assert result.scatterings == pytest.approx(10, abs=4 * math.sqrt(90 / 20_000))


@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")
@pytest.mark.parametrize("temperature", [1e-6, 1e12])
@pytest.mark.parametrize("velocity", [0, 1e-300, -2e5])
def test_extreme_clouds_give_finite_results(temperature, velocity):
    for column, depth in itertools.product([1e-300, 1e12, 1e60], [0, 1e90]):
        cloud = Cloud(column_HI=column, temperature=temperature, velocity=velocity, source_size=1)
        result = simulate(cloud, photons=20, destruction_probability=0.01, absorption_depth=depth)
        assert np.isfinite([result.force_multiplier, result.trapping_time_error]).all()
        assert np.isfinite(result.observed_spectrum.photons).all()


def test_spectra_integrate_to_the_escape_fraction():
    result = simulate(BUSY, photons=2000)
    assert 0.1 < result.escape_fraction < 0.9
    for spectrum in result.spectrum, result.observed_spectrum:
        assert np.trapezoid(spectrum.photons, spectrum.x) == pytest.approx(result.escape_fraction)
        np.testing.assert_allclose(spectrum.velocity, -THERMAL_SPEED * spectrum.x, rtol=1e-3)


def test_standard_errors_match_the_scatter_between_seeds():
    results = [simulate(BUSY, photons=150, seed=seed) for seed in range(100)]
    for name in "force_multiplier", "escape_fraction", "trapping_time":
        scatter = np.std([getattr(result, name) for result in results], ddof=1)
        error = np.mean([getattr(result, f"{name}_error") for result in results])
        assert scatter == pytest.approx(error, rel=0.25), name
    peaks = [(r.spectrum, np.argmin(abs(r.spectrum.x + 3))) for r in results]
    assert np.std([s.photons[i] for s, i in peaks]) == pytest.approx(
        np.mean([s.photons_error[i] for s, i in peaks]), rel=0.25
    )


def test_errors_are_not_zero_when_all_photons_share_one_fate():
    for depth, fraction in (1e-9, 1), (1e3, 0):
        result = simulate(cloud_of(1e-12), photons=1000, absorption_depth=depth)
        assert result.escape_fraction == fraction
        assert result.escape_fraction_error == pytest.approx(1e-3, rel=0.01)
        assert result.force_multiplier_error == pytest.approx(1e-3, rel=0.01)
        assert result.trapping_time_error > 0
        assert result.spectrum.photons_error.min() > 0
    assert simulate(BUSY, photons=1).force_multiplier_error == math.inf


def test_without_losses_the_escape_fraction_is_exact():
    result = simulate(cloud_of(100), photons=100, **LOSSLESS)
    assert (result.escape_fraction, result.escape_fraction_error) == (1, 0)


def test_results_depend_on_the_seed_alone(monkeypatch):
    whole = simulate(BUSY, photons=500, seed=7)
    assert whole.force_multiplier != simulate(BUSY, photons=500, seed=8).force_multiplier

    batches = [
        simulate(BUSY, photons=count, seed=7, first_photon=first)
        for first, count in [(300, 200), (0, 1), (1, 299)]
    ]
    merged = merge(pickle.loads(pickle.dumps(batches)))
    assert merged == whole
    np.testing.assert_array_equal(merged.spectrum.photons, whole.spectrum.photons)

    monkeypatch.setattr(run, "STEPS_PER_CALL", 50)
    for threads in 1, 5:
        monkeypatch.setattr(run, "thread_count", lambda threads=threads: threads)
        assert simulate(BUSY, photons=500, seed=7) == whole


def test_sums_are_exact():
    values = np.random.default_rng(0).normal(size=200) * np.geomspace(1e-30, 1e30, 200)
    columns = values, values**2, 1e-300 * values, 0 * values, np.full(200, 1 - 2.0**-53)
    assert exact_sums(np.stack(columns, axis=1)) == tuple(sum(map(Fraction, c)) for c in columns)


def test_merge_takes_other_seeds_and_refuses_repeats_and_other_clouds():
    batch = simulate(BUSY, photons=10)
    assert merge([batch, simulate(BUSY, photons=10, seed=1)]).photons == 20
    with pytest.raises(InputError, match="photon 9 of seed 0 is in two batches"):
        merge([batch, simulate(BUSY, photons=10, first_photon=9)])
    with pytest.raises(InputError, match=r"different clouds or options: recoil"):
        merge([batch, simulate(BUSY, photons=10, first_photon=10, recoil=False)])
    for nothing in [], batch, [1.0]:
        with pytest.raises(InputError, match="list of one or more results"):
            merge(nothing)


def test_results_are_frozen():
    result = simulate(BUSY, photons=10)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.force_multiplier = 1
    with pytest.raises(ValueError, match="read-only"):
        result.spectrum.photons[0] = 1


def test_callers_may_use_threads():
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: simulate(BUSY, photons=300), range(3)))
    assert results == [simulate(BUSY, photons=300)] * 3


FORK = """
import multiprocessing, threading
from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo import run, simulate

workers, work = set(), run._Run.work
run._Run.work = lambda self: (workers.add(self.threads), work(self))

def job():
    return simulate(Cloud(column_HI=1e15, temperature=100), photons=200)

before = job()
assert workers == {3} and threading.active_count() == 1
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.apply(job) == before
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_callers_may_fork_and_set_the_number_of_threads():
    environment = os.environ | {"NUMBA_NUM_THREADS": "3"}
    subprocess.run([sys.executable, "-c", FORK], env=environment, check=True, timeout=120)


def test_ctrl_c_stops_a_photon_that_would_fly_for_hours(monkeypatch):
    calls, real = [], SphereTracer.advance

    def interrupting(tracer, photons, *arguments):
        calls.append(photons.size)
        if len(calls) == 4:
            signal.raise_signal(signal.SIGINT)
        assert len(calls) < 100, "the threads went on"
        return real(tracer, photons, *arguments)

    monkeypatch.setattr(SphereTracer, "advance", interrupting)
    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        simulate(cloud_of(1e12), recoil=False, **LOSSLESS)
    assert len(calls) < 50
    assert threading.active_count() <= threads


def test_progress_goes_to_standard_error_on_request(monkeypatch, capsys):
    real = run.tqdm
    monkeypatch.setattr(run, "tqdm", lambda **options: real(**options | {"delay": 0}))
    simulate(BUSY, photons=20)
    assert capsys.readouterr() == ("", "")
    simulate(BUSY, photons=20, progress=True)
    output = capsys.readouterr()
    assert "20/20" in output.err
    assert not output.out


@pytest.mark.filterwarnings("ignore:core_skipping")
@pytest.mark.parametrize(
    ("cloud", "options"),
    [
        (cloud_of(1e5), LOSSLESS),
        (cloud_of(1e6, velocity=-100), LOSSLESS),
        (cloud_of(1e6), {"absorption_depth": 10}),
        (cloud_of(1e8), {"destruction_probability": 1e-4}),
        (cloud_of(1e8), {"core_skipping": 10}),
    ],
)
def test_the_cost_model_counts_scatterings_within_a_factor_of_two(cloud, options):
    result = simulate(cloud, photons=40, **options)
    assert 0.5 < expected_scatterings(result._medium) / result.scatterings < 2


def test_the_estimate_follows_the_work(monkeypatch):
    # A clock by which every trial takes one second.
    ticks = iter(range(100))
    monkeypatch.setattr(time, "thread_time", lambda: next(ticks))
    monkeypatch.setattr(numba, "get_num_threads", lambda: 1)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    thin, thick, thicker = (
        estimate_seconds(cloud_of(tau), photons=100, recoil=False, **LOSSLESS)
        for tau in (1e3, 1e6, 1e12)
    )
    assert thicker / thick == pytest.approx(1e6)
    assert 300 < thick / thin < 1000


@pytest.mark.parametrize("function", [simulate, estimate_seconds])
@pytest.mark.parametrize(
    ("cloud", "options", "message"),
    [
        (cloud_of(10, mach=2), {}, "mach = 2 makes this one turbulent"),
        (cloud_of(np.array([1, 2])), {}, "one cloud at a time"),
        (cloud_of(10), {"absorption_depth": [1, 2]}, "must be one number"),
        (1e20, {}, "must be a Cloud"),
        (Cloud(column_HI=1, temperature=1e40), {}, "temperature must be from"),
        (cloud_of(1e200), {}, "optical depths below"),
        (cloud_of(10), {"photons": 0}, "photons must be a whole number"),
        (cloud_of(10), {"photons": 2.5}, "photons must be a whole number"),
        (cloud_of(10), {"photons": math.inf}, "photons must be a whole number"),
        (cloud_of(10), {"seed": -1}, "seed must be a whole number"),
        (cloud_of(10), {"seed": None}, "seed must be a whole number"),
        (cloud_of(10), {"first_photon": -1}, "first_photon must be"),
        (cloud_of(10), {"core_skipping": -1}, "core_skipping must be"),
        (cloud_of(10), {"core_skipping": True}, "core_skipping must be a number"),
        (cloud_of(10), {"destruction_probability": 2}, "destruction_probability must be"),
    ],
)
def test_bad_input_is_refused(function, cloud, options, message):
    with pytest.raises(InputError, match=message):
        function(cloud, **options)


@pytest.mark.parametrize(
    ("cloud", "options", "message"),
    [
        (cloud_of(1e5), {"core_skipping": 0.5}, r"biases the force multiplier low[^;]*$"),
        (cloud_of(1e5), {"core_skipping": 1, "destruction_probability": 1e-5}, "hides destruction"),
        (cloud_of(1e5), {"core_skipping": 5}, "distort the spectrum"),
        (cloud_of(1e5), {"core_skipping": 10}, "weakens the red peak"),
        (cloud_of(10, velocity=-2999), {}, "order v/c"),
        (cloud_of(10, density_H2=1), {}, "density_H2 without"),
    ],
)
def test_biases_warn_at_the_callers_line(cloud, options, message):
    with pytest.warns(ValidityWarning, match=message) as caught:
        simulate(cloud, photons=2, **options)
    assert [warning.filename for warning in caught] == [__file__]
