"""The table against the series, and the fused pass against the plain NumPy route."""

import dataclasses
import inspect
import os
import subprocess
import sys
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from astropy import units

from atomic.dataset import load_atomic_data
from atomic.plumbing.resources import resource
from cloudmodel import Cloud, InputError, ValidityWarning, force_multiplier, series, table
from cloudmodel.cloud import FIELDS
from cloudmodel.parameters import transfer_parameters
from cloudmodel.table import accuracy, build, elementary, grid, stored
from cloudmodel.table.reduced.sampling import hard_points, random_points
from cloudmodel.validity import warn_of_limits

ignoring_limits = pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")


def random_fields(count, seed=0):
    """Clouds that pass every limit of the theory somewhere, but stay within the table."""
    random = np.random.default_rng(seed)

    def decades(low, high, zeros=0.2):
        return 10 ** random.uniform(low, high, count) * (random.random(count) >= zeros)

    column, density = decades(17, 23, 0), decades(0, 10)
    return {
        "column_HI": column,
        "temperature": decades(-0.1, 5.3, 0),
        "column_H2": column * decades(-6, 1),
        "column_HII": column * decades(-6, 0),
        "density_HI": density,
        "density_HeI": decades(0, 9),
        "density_H2": (density + 1) * decades(-6, 1.3),
        "density_HII": decades(-3, 5),
        "dust_to_gas": decades(-5, 0),
        "source_size": random_points(count, seed)[0],
        "velocity": decades(-1, 2.3) * random.choice([-1, 1], count),
        "mach": decades(-1, 2.3),
        "driving": random.uniform(0, 1, count),
        "redshift": decades(-1, 2),
    }


def unfused(cloud, *arguments, **options):
    parameters = transfer_parameters(cloud, *arguments, **options)
    return parameters.scale * table.reduced_multiplier(*parameters.reduced)


def messages(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("sample", "count"), [("core", 10_000), ("border", 1000), ("hard cases", 2000)]
)
def test_shipped_table_matches_the_series(sample, count):
    points = accuracy.samples(count, seed=100)[sample]
    errors = accuracy.relative_errors(stored.shipped_table(), points)
    assert np.percentile(errors, 99) < 0.01
    assert errors.max() < 0.03
    assert np.median(errors) < 1e-3  # notices a small change in the solver


def test_table_matches_an_independent_solver(root):
    rows = np.loadtxt(root / "tests" / "data" / "series.csv", delimiter=",", skiprows=1).T
    np.testing.assert_allclose(table.reduced_multiplier(*rows[:5]), rows[5], rtol=0.01)


def test_shipped_modes_are_what_the_builder_gives():
    built, shipped = (
        build.mode_words(slice(10, None, 20)),
        stored.shipped_table().modes[..., 10::20],
    )
    for shift in (0, 16):  # within one step of the rounding
        values = ((words << shift).view(np.float32) for words in (built, shipped))
        np.testing.assert_allclose(*values, rtol=2**-6)
    assert np.mean(built == shipped) > 0.99


def test_file_is_small_and_its_format_is_checked(tmp_path, monkeypatch):
    path = resource(stored.SHIPPED_FILE)
    assert path.stat().st_size < 5e6
    shipped = stored.read_table(path)
    with monkeypatch.context() as patch:
        patch.setattr(grid, "FORMAT_VERSION", 0)
        stored.write_table(shipped, tmp_path / "old.npz")
    with pytest.raises(InputError, match=r"old\.npz \(format 0\).*multiplier_table"):
        stored.read_table(tmp_path / "old.npz")


def test_every_result_is_positive():
    points = hard_points(300_000, seed=7)
    inside = (np.abs(points).T <= grid.DOMAIN).all(axis=1)
    results = table.reduced_multiplier(*points[:, inside])
    assert 0 < results.min() < results.max() < 100


@pytest.mark.parametrize("axis", range(5))
def test_no_steps_along_any_axis(axis):
    # Across cells, windows, the half of the lanes that is skipped, and zero velocity.
    values = np.geomspace(1e-20, 1, 400_001) * grid.DOMAIN[axis]
    values = np.concatenate([-values[::-1], [0], values]) if axis == 3 else values
    for point in np.minimum(hard_points(6, seed=8).T, np.array(grid.DOMAIN) / 2):
        arguments = [*np.maximum(point, -grid.DOMAIN[3])]
        arguments[axis] = values
        changes = np.diff(np.log(table.reduced_multiplier(*arguments)))
        assert np.abs(np.diff(changes)).max() < 3e-5


def test_exact_zeros_are_the_limits_from_every_side():
    points = random_points(20_000, seed=9)
    for zeroed in ([0], [1], [2], [3], [4], [2, 3], [2, 3, 4]):
        at_zero = points.copy()
        at_zero[zeroed] = 0
        near = at_zero.copy()
        near[zeroed] = points[zeroed] * 1e-35
        results = (table.reduced_multiplier(*arguments) for arguments in (near, at_zero))
        np.testing.assert_allclose(*results, rtol=5e-6)


@pytest.mark.parametrize("axis", range(1, 5))
def test_series_takes_over_without_a_step(axis):
    arguments = [0.3, 10, 5, -20, 3]
    factors = np.array([1, 1 + 1e-9, grid.MARGIN - 1e-9, grid.MARGIN + 1e-9, 100])
    arguments[axis] = np.sign(arguments[axis]) * grid.DOMAIN[axis] * factors
    with pytest.warns(ValidityWarning, match="4 of 5 clouds: outside the table"):
        results = table.reduced_multiplier(*arguments)
    np.testing.assert_allclose(results[[0, 2]], results[[1, 3]], rtol=1e-5)
    with pytest.warns(ValidityWarning):
        np.testing.assert_allclose(results[3:], series.reduced_multiplier(*arguments)[3:], 1e-12)


def test_reduced_multiplier_broadcasts_and_checks():
    assert table.reduced_multiplier([[0], [1]], [0, 1, 2], 0, 0, 0).shape == (2, 3)
    assert table.reduced_multiplier([], 0, 0, 0, 0).shape == (0,)
    assert isinstance(table.reduced_multiplier(0, 0, 0, 0, 0), float)
    with pytest.raises(InputError, match=r"^epsilon1 must be"):
        table.reduced_multiplier(0, 0, 0, 0, [1, np.nan])


@pytest.mark.parametrize(
    ("function", "exact", "values"),
    [
        (elementary.log, np.log, np.geomspace(1e-300, 1e300, 3000)),
        (elementary.exp, np.exp, np.linspace(-700, 700, 3000)),
        (elementary.inverse_cbrt, lambda x: 1 / np.cbrt(x), np.geomspace(1e-300, 1e300, 3000)),
    ],
)
def test_elementary_functions(function, exact, values):
    np.testing.assert_allclose([function(value) for value in values], exact(values), rtol=1e-10)


def coarse_data():
    data = load_atomic_data()
    return dataclasses.replace(
        data,
        temperature=data.temperature[200:801:100],
        rates={partner: 3 * rate[200:801:100] for partner, rate in data.rates.items()},
        h2_line_destruction=data.h2_line_destruction[200:801:100],
        raman_cross_section=1e-22,
    )


@ignoring_limits
@pytest.mark.parametrize("data", ["default", "nebrin2025", coarse_data()])
@pytest.mark.parametrize(
    "options",
    [{}, {"recoil": False, "absorption_depth": 0}, {"destruction_probability": [[0], [1e-7]]}],
)
def test_fused_pass_equals_the_numpy_route(data, options):
    cloud = Cloud(**random_fields(5000))
    fused = force_multiplier(cloud, atomic_data=data, **options)
    np.testing.assert_allclose(fused, unfused(cloud, data, **options), rtol=5e-6)


def test_fused_pass_counts_the_same_limits():
    cloud, data = Cloud(**random_fields(300_000)), load_atomic_data()
    (expected,) = messages(lambda: warn_of_limits(cloud, transfer_parameters(cloud), data))
    assert expected.count("of 300000 clouds") == 7
    assert messages(lambda: force_multiplier(cloud)) == [expected]


@ignoring_limits
@pytest.mark.parametrize(
    "arrange",
    [
        lambda values, i: np.asfortranarray(values.reshape(300, 1000)),
        lambda values, i: np.asfortranarray(values.reshape(300, -1)) if i % 2 else values[:1000],
        lambda values, i: values[:: -2 if i % 2 else 2],
        lambda values, i: values[:600, None] if i % 3 else values[:500],
        lambda values, i: values[:1].reshape((1,) * (i % 4)) if i else values[:999],
        lambda values, i: values[0] if i else values[:0],
        lambda values, i: values[:1].reshape((1,) * (i % 3)),
    ],
)
def test_any_layout_of_the_fields(arrange):
    fields = random_fields(300_000)
    fields["column_H2"], fields["column_HII"] = np.full((2, 300_000), 1e16)
    fields["density_H2"] = np.zeros(300_000)
    cloud = Cloud(**{name: arrange(values, i) for i, (name, values) in enumerate(fields.items())})
    result = force_multiplier(cloud)
    assert result.shape == cloud.shape
    np.testing.assert_allclose(result, unfused(cloud), rtol=5e-6)


def test_clouds_beyond_the_table_get_the_series():
    cloud = Cloud(column_HI=[[1e22], [1e28]], temperature=[10, 100], dust_to_gas=1)
    with pytest.warns(ValidityWarning) as caught:
        results, exact = force_multiplier(cloud), force_multiplier(cloud, "series")
        alone = table.scalar_multiplier(1e28, 10, dust_to_gas=1)
    assert any("2 of 4 clouds: outside the table" in str(w.message) for w in caught)
    assert {w.filename for w in caught} == {__file__}
    np.testing.assert_allclose([*results[1], alone], exact[1, [0, 1, 0]], rtol=1e-12)
    np.testing.assert_allclose(results[0], exact[0], rtol=0.01)


@ignoring_limits
@pytest.mark.parametrize("fields", [{"column_HI": 1e-295}, {"mach": 1e120}, {"temperature": 1e-3}])
def test_absurd_clouds_are_still_right(fields):
    cloud = Cloud(**{"column_HI": 1e20, "temperature": 100} | fields)
    assert force_multiplier(cloud) == pytest.approx(force_multiplier(cloud, "series"), 0.01, 0)


@pytest.mark.parametrize("value", [np.nan, np.inf, -1e9])
@pytest.mark.parametrize("name", FIELDS)
def test_field_spoilt_after_the_check_is_named(name, value):
    fields = random_fields(1000)
    cloud = Cloud(**fields)
    fields[name][777] = value
    with pytest.raises(InputError, match=f"^{name} must be.*index 777"):
        force_multiplier(cloud)
    with pytest.raises(InputError, match=f"^{name} must be"):
        table.scalar_multiplier(**{key: float(values[777]) for key, values in fields.items()})


def test_bad_options_and_large_bad_clouds_are_named():
    cloud = Cloud(column_HI=[1e21, 1e22], temperature=100)
    with pytest.raises(InputError, match=r"^absorption_depth must be"):
        force_multiplier(cloud, absorption_depth=-1)
    with pytest.raises(InputError, match="must broadcast"):
        force_multiplier(cloud, destruction_probability=[0, 0, 0])
    with pytest.raises(InputError, match=r"^redshift must be"):
        Cloud(column_HI=np.full(4_000_000, 1e21), temperature=100, redshift=-1)


def test_scalar_function_has_the_fields_and_defaults_of_a_cloud():
    *arguments, _ = inspect.signature(table.scalar_multiplier).parameters.values()
    expected = inspect.signature(Cloud).parameters.values()
    assert [(a.name, a.default) for a in arguments] == [(e.name, e.default) for e in expected]


def test_scalar_function_gives_the_same_results_and_warnings():
    fields, data = random_fields(200), coarse_data()
    for row in np.transpose([*fields.values()]).tolist():
        one = dict(zip(fields, row, strict=True))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            results = (
                table.scalar_multiplier(**one, atomic_data=data),
                force_multiplier(Cloud(**one), "table", data),
            )
        assert results[0] == pytest.approx(results[1], rel=5e-6, abs=0)
        texts = [str(warning.message) for warning in caught]
        assert texts[::2] == texts[1::2]


def test_scalar_function_takes_what_a_cloud_takes():
    expected = table.scalar_multiplier(1e22, 100.0, velocity=2.0)
    assert type(expected) is float
    for column, temperature, velocity in [
        (1e22, 100, np.float32(2)),
        (10**22, np.array(100.0), 2),
        (1e26 / units.m**2, 100 * units.K, 2000 * units.m / units.s),
    ]:
        assert table.scalar_multiplier(column, temperature, velocity=velocity) == pytest.approx(
            expected
        )
    with pytest.raises(InputError, match="single numbers"):
        table.scalar_multiplier([1e21, 1e22], 100)
    with pytest.raises(InputError, match=r"^temperature must be a number"):
        table.scalar_multiplier(1e22, "100")
    with pytest.raises(InputError, match=r"^atomic_data must be"):
        table.scalar_multiplier(1e22, 100, atomic_data="none")


@ignoring_limits
def test_no_array_temporaries():
    cloud = Cloud(
        column_HI=np.geomspace(1e20, 1e23, 2000)[:, None], temperature=np.arange(10, 1010.0)
    )
    force_multiplier(cloud)
    tracemalloc.start()
    result = force_multiplier(cloud)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * result.nbytes


@ignoring_limits
def test_calls_from_several_threads():
    clouds = [Cloud(**random_fields(150_000, seed)) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(force_multiplier, clouds))
    np.testing.assert_array_equal(together, [force_multiplier(cloud) for cloud in clouds])


FORKING = """
import multiprocessing, threading, time
import numba, numpy as np
from cloudmodel import Cloud, force_multiplier
from cloudmodel.threads import run_in_chunks

def total(_):
    return force_multiplier(Cloud(column_HI=np.full(400_000, 1e22), temperature=100)).sum()

def threads_used():
    names = set()
    run_in_chunks(lambda *_: (time.sleep(0.01), names.add(threading.get_ident())), 30, 1)
    return len(names)

before = total(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map(total, range(2)) == [before] * 2
assert threads_used() == 3
numba.set_num_threads(1)
assert threads_used() == 1
"""


def test_forking_after_a_call_and_the_limit_on_threads():
    environment = os.environ | {"NUMBA_NUM_THREADS": "3"}
    subprocess.run([sys.executable, "-c", FORKING], env=environment, check=True, timeout=300)
