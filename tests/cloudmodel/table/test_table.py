"""The default method as it is called: by NumPy, by the compiled pass and for one cloud."""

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
from cloudmodel import Cloud, InputError, ValidityWarning, force_multiplier, limits, table
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.numerics import elementary
from cloudmodel.physics.options import Options
from cloudmodel.table.clouds import in_kernel, in_numpy
from cloudmodel.table.tracing import Traced, written

ignoring_limits = pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")
ROUNDING = 2e-4  # the kernel's worst, from single precision; 1e-5 is usual


def random_fields(count, seed=0):
    """Clouds that pass most limits somewhere, but stay within the table."""
    random = np.random.default_rng(seed)

    def decades(low, high, zeros=0.2):
        return 10 ** random.uniform(low, high, count) * (random.random(count) >= zeros)

    column, density, is_shell = decades(12, 24, 0.02), decades(0, 10), random.random(count) < 0.4
    fields = {
        "column_HI": column,
        "temperature": decades(0, 5.3, 0),
        "column_H2": column * decades(-6, 1),
        "column_HII": column * decades(-6, 0),
        "density_HI": density,
        "density_HeI": decades(0, 9),
        "density_H2": (density + 1) * decades(-6, 1.3),
        "density_HII": decades(-3, 5),
        "dust_to_gas": decades(-5, 0),
        "source_size": decades(-8, 0) * ~is_shell,
        "velocity": decades(-1, 2.3) * random.choice([-1, 1], count),
        "mach": decades(-1, 2.3),
        "driving": random.uniform(0, 1, count),
        "redshift": decades(-1, 2),
        "cavity": (1 - decades(-3, 0)) * is_shell,
        "source_width": decades(-1, 1.69),
    }
    is_roomy = fields["cavity"] > 0.001
    inside = {"cavity_column": decades(19, 23, 0.5), "open_fraction": decades(-3, 0, 0.7)}
    return fields | {name: values * is_roomy for name, values in inside.items()}


@ignoring_limits
@pytest.mark.parametrize("evaluate", [in_numpy, in_kernel])
def test_without_hydrogen_only_the_dust_pushes(evaluate):
    fields = random_fields(1000) | {"column_HI": 0, "column_H2": 0, "source_size": 0}
    fields |= {
        "cavity_column": 0,
        "open_fraction": 0,
        "temperature": np.geomspace(0.01, 1e10, 1000),
        "velocity": np.linspace(-9e4, 9e4, 1000),
    }
    data, cloud = load_atomic_data(), Cloud(**fields)
    depth = data.dust_cross_section * cloud.dust_to_gas * cloud.column_HII
    found, _ = evaluate(cloud, data, Options())
    np.testing.assert_allclose(found, -np.expm1(-depth), rtol=1e-8, atol=1e-12)
    assert not found[depth == 0].any()
    assert table.scalar_multiplier(0, 1e4, source_size=0.5) == 0


@ignoring_limits
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("column_HI", np.geomspace(1e10, 1e24, 20_001)),
        ("temperature", np.geomspace(10, 1e5, 20_001)),
        ("velocity", np.sinh(np.linspace(-7, 7, 20_001)) / 10),
        ("source_size", np.geomspace(1e-14, 1, 20_001)),
        ("cavity", np.geomspace(1e-14, 1, 20_001)),
        ("density_H2", np.geomspace(1e-6, 1e6, 20_001)),
        ("mach", np.linspace(0, 30, 20_001)),
    ],
)
def test_no_steps_where_networks_meet(name, values):
    base = {"column_HI": 1e20, "temperature": 2000, "density_HI": 1e6, "density_H2": 1, "mach": 3}
    logarithms = np.log(force_multiplier(Cloud(**base | {name: values})))
    assert np.abs(np.diff(logarithms, 2)).max() < ROUNDING


@ignoring_limits
@pytest.mark.parametrize(
    "fields",
    [
        {"column_H2": 1e20, "cavity": 0.8, "velocity": np.linspace(-1000, 1000, 400_001)},
        {"column_HI": np.geomspace(1e19, 1e25, 20_001), "temperature": 20, "velocity": -20},
    ],
    ids=["across the H2 lines", "into the trap of a collapse"],
)
def test_no_steps_in_the_hard_regimes(fields):
    cloud = Cloud(**{"column_HI": 1e21, "temperature": 3000, "density_HI": 1e6} | fields)
    assert np.abs(np.diff(np.log(force_multiplier(cloud)), 2)).max() < ROUNDING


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


def test_tracing_writes_each_operation_once_and_refuses_branches():
    x = Traced("x")
    statements, (name,) = written([np.where(x > 0, np.sqrt(x) + np.sqrt(x), -2.0)])
    expressions = [statement.expression for statement in statements]
    assert expressions == ["x > 0.0", "sqrt(x)", "v1 + v1", "select(v0, v2, (-2.0))"]
    assert name == "v3"
    with pytest.raises(TypeError, match="cannot branch"):
        max(x, 1)
    with pytest.raises(TypeError, match="cannot use sin"):
        np.sin(x)


def coarse_data():
    data = load_atomic_data()
    return dataclasses.replace(
        data,
        temperature=data.temperature[200:801:100],
        rates={partner: 3 * rate[200:801:100] for partner, rate in data.rates.items()},
        h2_line_destruction=data.h2_line_destruction[200:801:100],
        raman_cross_section=1e-22,
    )


@pytest.mark.parametrize("data", ["default", "nebrin2025", coarse_data()])
@pytest.mark.parametrize(
    "options", [(True, None, None), (False, None, 0), (True, [[0], [1e-7]], None)]
)
def test_compiled_pass_equals_the_numpy_route(data, options):
    arguments = Cloud(**random_fields(5000)), load_atomic_data(data), Options.checked(*options)
    (compiled, counted), (plain, expected) = in_kernel(*arguments), in_numpy(*arguments)
    np.testing.assert_allclose(compiled, plain, rtol=ROUNDING, atol=1e-10)
    assert counted == expected


@ignoring_limits
@pytest.mark.parametrize("data", ["nebrin2025", coarse_data()])
def test_other_atomic_data_need_no_rebuild(data):
    cloud = Cloud(
        column_HI=1e24, temperature=[100, 2000], density_HI=[1e7, 1e3], column_H2=[1e22, 1e20]
    )
    found, expected = (force_multiplier(cloud, method, data) for method in ("table", "transfer"))
    np.testing.assert_allclose(found, expected, rtol=0.05)
    assert np.abs(expected / force_multiplier(cloud, "transfer") - 1).max() > 0.05


@ignoring_limits
def test_unknown_h2_lines_go_to_the_solver_where_they_matter():
    data = load_atomic_data()
    lines = dataclasses.replace(data.h2_lines, velocity=-data.h2_lines.velocity)
    mirrored = dataclasses.replace(data, h2_lines=lines)
    cloud = Cloud(column_HI=1e21, column_H2=1e20, density_HI=1e7, temperature=[100, 2000])
    assert limits(cloud, "table", mirrored)["outside_table"].tolist() == [False, True]
    found, expected = (force_multiplier(cloud, m, mirrored) for m in ("table", "transfer"))
    assert found[1] == expected[1]


def test_limits_say_which_clouds_the_warning_counts():
    cloud = Cloud(**random_fields(100_000))
    past = limits(cloud)
    with pytest.warns(ValidityWarning) as caught:
        force_multiplier(cloud)
    (message,) = (str(warning.message) for warning in caught)
    counts = [int(part.split()[0]) for part in message.split("; ")]
    assert counts == [clouds.sum() for clouds in past.values() if clouds.any()] and len(counts) > 8
    # The table sums the far H₂ lines as one, so a cloud on a limit's edge can differ.
    for name, clouds in limits(cloud, "transfer").items():
        assert np.mean(clouds != past[name]) < 0.01, name


@ignoring_limits
@pytest.mark.parametrize(
    "arrange",
    [
        lambda values, i: np.asfortranarray(values.reshape(150, 1000)),
        lambda values, i: np.asfortranarray(values.reshape(150, -1)) if i % 2 else values[:1000],
        lambda values, i: values[:: -2 if i % 2 else 2],
        lambda values, i: values[:300, None] if i % 3 else values[:500],
        lambda values, i: values[:1].reshape((1,) * (i % 4)) if i else values[:999],
        lambda values, i: values[0] if i else values[:0],
        lambda values, i: values[:1].reshape((1,) * (i % 3)),
    ],
)
def test_any_layout_of_the_fields(arrange):
    fields = random_fields(150_000)
    fields["column_H2"], fields["column_HII"] = np.full((2, 150_000), 1e16)
    fields["density_H2"] = fields["source_size"] = np.zeros(150_000)
    fields["cavity"] = np.clip(fields["cavity"], 0.1, 1)
    cloud = Cloud(**{name: arrange(values, i) for i, (name, values) in enumerate(fields.items())})
    result, _ = in_kernel(cloud, load_atomic_data(), Options())
    assert result.shape == cloud.shape
    expected, _ = in_numpy(cloud, load_atomic_data(), Options())
    np.testing.assert_allclose(result, expected, rtol=ROUNDING, atol=1e-10)


def test_clouds_beyond_the_table_get_the_solver():
    cloud = Cloud(column_HI=1e20, temperature=[10, 100], source_width=[[9], [200]])
    with pytest.warns(ValidityWarning, match="clouds?: outside the table") as caught:
        results = force_multiplier(cloud)
        alone = table.scalar_multiplier(1e20, 10, source_width=200)
    assert str(caught[0].message).startswith("2 of 4") and {w.filename for w in caught} == {
        __file__
    }
    exact = force_multiplier(cloud, "transfer")
    np.testing.assert_allclose([*results[1], alone], exact[1, [0, 1, 0]], rtol=1e-12)
    np.testing.assert_allclose(results[0], exact[0], rtol=0.05)


@ignoring_limits
@pytest.mark.parametrize("fields", [{"column_HI": 1e-295}, {"mach": 1e120}, {"temperature": 1e-3}])
def test_absurd_clouds_are_still_right(fields):
    cloud = Cloud(**{"column_HI": 1e20, "temperature": 100} | fields)
    assert force_multiplier(cloud) == pytest.approx(force_multiplier(cloud, "transfer"), 0.05, 1e-3)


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
    arguments = dict(inspect.signature(table.scalar_multiplier).parameters)
    del arguments["atomic_data"]
    expected = inspect.signature(Cloud).parameters.values()
    assert [(a.name, a.default) for a in arguments.values()] == [
        (e.name, e.default) for e in expected
    ]


def test_scalar_function_gives_the_same_results_and_warnings():
    fields, data = random_fields(100), coarse_data()
    for row in np.transpose([*fields.values()]).tolist():
        one = dict(zip(fields, row, strict=True))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            results = (
                table.scalar_multiplier(**one, atomic_data=data),
                force_multiplier(Cloud(**one), "table", data),
            )
        assert results[0] == pytest.approx(results[1], rel=ROUNDING, abs=1e-10)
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
            expected, rel=ROUNDING
        )
    with pytest.raises(InputError, match="single numbers"):
        table.scalar_multiplier([1e21, 1e22], 100)
    with pytest.raises(InputError, match=r"^temperature must be a number"):
        table.scalar_multiplier(1e22, "100")
    with pytest.raises(InputError, match=r"^atomic_data must be"):
        table.scalar_multiplier(1e22, 100, atomic_data="none")


def test_scalar_function_warns_of_a_logarithm_and_refuses_holes_without_a_cavity():
    with pytest.warns(ValidityWarning, match="If that is its logarithm, give 1e"):
        table.scalar_multiplier(22.0, 100.0)
    with pytest.raises(InputError, match="open_fraction needs a cavity"):
        table.scalar_multiplier(1e22, 100.0, open_fraction=0.1)


def test_digits_do_not_depend_on_earlier_calls():
    cloud = Cloud(column_HI=np.geomspace(1e19, 1e23, 50), temperature=100)
    first = force_multiplier(cloud)
    force_multiplier(Cloud(column_HI=np.full(400_000, 1e22), temperature=100))
    np.testing.assert_array_equal(force_multiplier(cloud), first)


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
from cloudmodel.numerics.threads import run_in_chunks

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
