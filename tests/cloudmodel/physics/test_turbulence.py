"""The model of turbulence against our 3-D ensemble, and both against an independent Monte Carlo.

That one's results, in turbulence.csv, are at 100 K with p_d = 0 and a source 9.1 km/s wide. Its
core-skipping and its wall of cells leave M_F in a cloud with a cavity up to 20% low.
"""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from atomic.stored import read_stored
from cloudmodel import Cloud, explain, force_multiplier, limits, load_atomic_data, transfer
from cloudmodel.montecarlo.ensemble import ensemble_mean
from cloudmodel.physics.options import Options
from cloudmodel.physics.turbulence import CALIBRATED
from lyafeedback.config.layers import default_config
from lyafeedback.studies.gas import HELIUM_PER_HYDROGEN
from lyafeedback.studies.turbulence import ENSEMBLE
from lyafeedback.studies.turbulence.calibration import errors
from lyafeedback.studies.turbulence.clouds import clouds_of, is_held_out
from lyafeedback.studies.turbulence.ensemble import run_clouds

with (Path(__file__).parents[2] / "data/turbulence.csv").open() as file:
    INDEPENDENT = [
        {name: float(text) for name, text in row.items()} for row in csv.DictReader(file)
    ]


pytestmark = pytest.mark.filterwarnings("ignore:.*driving × mach over 20")  # as a few clouds have


@pytest.fixture(scope="module")
def ensemble():
    return read_stored(ENSEMBLE)


def independent_cloud(row):
    fields = {name: row[name] for name in ("column_HI", "mach", "driving", "cavity", "velocity")}
    losses = {"destruction_probability": 0.0, "absorption_depth": row["absorption_depth"]}
    return Cloud(**fields, temperature=100, source_width=9.1), losses


def assert_agrees(row, found, error=0.0):
    expected, allowed = row["force_multiplier"], 2 * np.hypot(error, row["force_multiplier_error"])
    bias = 0.8 if row["cavity"] else 1
    assert 0.8 * expected - allowed < found < 1.2 * expected / bias + allowed


@pytest.mark.parametrize("row", INDEPENDENT)
def test_the_default_method_matches_an_independent_ensemble(row):
    cloud, losses = independent_cloud(row)
    assert_agrees(row, force_multiplier(cloud, **losses))


@pytest.mark.slow
@pytest.mark.parametrize("row", INDEPENDENT)
def test_our_ensemble_matches_an_independent_one(row):
    cloud, losses = independent_cloud(row)
    options = Options.checked(True, *losses.values())
    means = ensemble_mean(cloud, load_atomic_data(), options, 64, range(24), photons=6)
    assert_agrees(row, means["force_multiplier"], means["force_multiplier_error"])


def dense_source(density, **fields):
    helium = HELIUM_PER_HYDROGEN * density
    return Cloud(temperature=100, density_HI=density, density_HeI=helium, source_size=1, **fields)


# The ensemble has few clouds like these. Turbulence raises the M_F of the last one by half.
RARE = {
    "collisions everywhere": dense_source(1e10, column_HI=1e22, mach=10, driving=0.5),
    "collisions in the clumps": dense_source(1e8, column_HI=1e23, mach=10, driving=0.9),
    "small dusty HII region": Cloud(
        column_HI=1e22,
        temperature=15,
        dust_to_gas=0.01,
        cavity=0.12,
        cavity_column=4e21,
        mach=20,
        driving=0.34,
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("cloud", RARE.values(), ids=RARE)
def test_the_model_matches_three_dimensions_in_the_corners_of_the_ensemble(cloud):
    means = ensemble_mean(cloud, load_atomic_data(), Options(), 64, range(16), photons=48)
    expected, error = means["force_multiplier"], means["force_multiplier_error"]
    assert force_multiplier(cloud) == pytest.approx(expected, abs=0.1 * expected + 2 * error)


def test_the_model_matches_the_clouds_that_it_was_not_fitted_to(ensemble):
    found = errors(ensemble[is_held_out(ensemble)], CALIBRATED)
    assert found["force_multiplier"]["median"] < 0.1 and found["force_multiplier"]["largest"] < 0.3
    assert found["trapping_time"]["median"] < 0.15 and found["escape_fraction"]["median"] < 0.02


def test_the_default_method_is_within_30_per_cent_of_every_such_cloud(ensemble):
    rows = ensemble[is_held_out(ensemble)]
    misses = np.abs(force_multiplier(clouds_of(rows)) / rows["force_multiplier"] - 1)
    assert len(rows) == len(ensemble) / 3 and np.median(misses) < 0.1 and misses.max() < 0.3


@pytest.mark.parametrize("kind", ["point", "shell", "HII region", "uniform"])
def test_turbulence_shortens_the_trapping_time_as_in_three_dimensions(ensemble, kind):
    strong = (ensemble["mach"] * ensemble["driving"] > 3) & (ensemble["escape_fraction"] > 0.5)
    rows = ensemble[strong & (ensemble["kind"] == kind)]
    ratio = transfer.solve(clouds_of(rows)).trapping_time / rows["trapping_time"]
    assert np.median(ratio) == pytest.approx(1, abs=0.2)


def test_the_scatter_that_explain_gives_is_that_of_the_ensemble(ensemble):
    for has_cavity in False, True:
        rows = ensemble[((ensemble["cavity"] > 0) == has_cavity) & (ensemble["mach"] > 5)]
        why = explain(clouds_of(rows))
        assert why.scatter.mean() == pytest.approx(rows["scatter"].mean(), rel=0.25)
    why = explain(Cloud(column_HI=1e22, temperature=100, mach=10))
    assert f"by about {why.scatter:.0%}" in " ".join(str(why).split())
    assert why.low < 0.8 * why.force_multiplier and why.to_table().colnames[-1] == "scatter"


@pytest.mark.parametrize("shape", [{}, {"source_size": 1}, {"cavity": 0.9, "cavity_column": 1e21}])
def test_faint_turbulence_leaves_the_smooth_cloud(shape):
    cloud = Cloud(column_HI=1e21, temperature=100, dust_to_gas=0.01, velocity=-3, **shape)
    smooth, stirred = (vars(transfer.solve(replace(cloud, mach=mach))) for mach in (0, 1e-3))
    assert stirred == pytest.approx(smooth, rel=1e-3)


def test_the_force_on_a_turbulent_shell_has_no_step_between_infall_and_outflow():
    cloud = Cloud(column_HI=1e21, temperature=10, cavity=0.8, mach=20, velocity=[-1e-3, 1e-3])
    infall, outflow = force_multiplier(cloud)
    assert infall == pytest.approx(outflow, rel=0.01)


def test_turbulence_beyond_the_ensemble_warns_but_not_in_the_papers_own_model():
    cloud = Cloud(column_HI=1e22, temperature=100, driving=1, mach=[19, 21, 56])
    assert limits(cloud)["turbulent"].tolist() == [False, True, True]
    assert limits(cloud, "fit")["turbulent"].tolist() == [False, False, True]


def test_supersonic_turbulence_in_gas_thinner_than_the_ensemble_warns():
    cloud = Cloud(column_HI=[1e10, 1e16, 9e18, 1e19], temperature=1e4, mach=[[1.5], [10]])
    for method in "table", "transfer":
        found = limits(cloud, method)["turbulent"].tolist()
        assert found == [[False] * 4, [False, True, True, False]]


@pytest.mark.slow
def test_the_shipped_ensemble_is_what_the_default_settings_make(ensemble):
    settings = default_config()["turbulence"]
    assert len(ensemble) == 3 * settings["batches"]
    # Another processor may round differently, which gives other photons.
    first = 3 * settings["first_batch"]
    (row,), shipped = run_clouds(range(first, first + 1), settings), ensemble[0]
    assert row["column_HI"] == shipped["column_HI"]
    allowed = 3 * shipped["force_multiplier_error"]
    assert row["force_multiplier"] == pytest.approx(shipped["force_multiplier"], abs=allowed)


@pytest.mark.parametrize("shape", [{}, {"source_size": 1}, {"cavity": 0.7}, {"velocity": 20}])
@pytest.mark.parametrize("density", [0, 1e6, 1e9])
def test_more_dust_does_not_raise_the_force(density, shape):
    gas = {"temperature": 100, "density_HI": density, "mach": 20, "driving": 0.9, **shape}
    clouds = Cloud(column_HI=[[1e20], [1e24]], dust_to_gas=np.geomspace(1e-7, 1, 30), **gas)
    found = force_multiplier(clouds)
    assert np.all(found < 1.03 * np.minimum.accumulate(found, axis=1))


@pytest.mark.parametrize("method", ["table", "transfer"])
def test_more_collisions_do_not_raise_the_force_of_a_source_that_fills_the_cloud(method):
    gas = {"column_HI": 1e22, "temperature": 100, "source_size": 1, "mach": 20, "driving": 0.9}
    density = np.geomspace(1e3, 1e12, 10)
    found = force_multiplier(Cloud(**gas, density_HI=density, density_HeI=0.08 * density), method)
    assert np.all(found < 1.03 * np.minimum.accumulate(found)) and found[-1] < found[0] / 2
