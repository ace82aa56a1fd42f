"""Making a cloud from a mass or a table, taking it apart, and getting its results as a table."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from astropy import constants
from astropy import units as u
from astropy.table import QTable, Table

import cloudmodel
import lyafeedback
from lyafeedback import Cloud, InputError, Stars, ValidityWarning, force_multiplier, results_table

GAS = {"mass": 1e6, "radius": 10, "metallicity": 0.01}


def test_a_uniform_atomic_sphere():
    cloud = Cloud.from_mass(**GAS)
    found = cloud.column_HI, cloud.density_HI, cloud.density_HeI / cloud.density_HI
    assert found == pytest.approx((2.24e23, 7.27e3, 0.082), rel=2e-3)
    assert (cloud.dust_to_gas, cloud.temperature, cloud.column_H2) == (0.01, 100, 0)


@pytest.mark.parametrize("cavity", [0, 0.5, 0.99])
def test_the_gas_adds_up_to_the_mass(cavity):
    shares = {"molecular_fraction": 0.3, "ionised_fraction": 0.1}
    cloud = Cloud.from_mass(2e39 * u.g, 3e17 * u.m, 0.1, cavity=cavity, **shares)
    nuclei = cloud.density_HI + 2 * cloud.density_H2 + cloud.density_HII
    atom = (constants.m_p + constants.m_e).cgs.value
    volume = 4 * np.pi / 3 * 3e19**3 * (1 - cavity**3)
    assert atom * (nuclei + 4 * cloud.density_HeI) * volume == pytest.approx(2e39)
    assert (cloud.density_H2 / nuclei, cloud.density_HII / nuclei) == pytest.approx((0.3, 0.1))
    assert cloud.column_H2 / cloud.density_H2 == pytest.approx(3e19 * (1 - cavity))
    sigma = (2e39 * u.g / (np.pi * (3e19 * u.cm) ** 2)).to_value("solMass/pc2")
    assert cloud.surface_density == pytest.approx(sigma)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mass": 0}, "mass must be"),
        ({"radius": 1 * u.kg}, "radius needs a unit like pc"),
        ({"metallicity": -2}, "metallicity must be"),
        ({"metallicity": None}, "either metallicity or dust_to_gas"),
        ({"dust_to_gas": 1}, "either metallicity or dust_to_gas"),
        ({"density_HI": 1}, "density_HI follows from mass and radius"),
        ({"molecular_fraction": 0.4, "ionised_fraction": 0.3}, "must not exceed 1"),
        ({"cavity": 1}, "cavity must be below 1"),
        ({"mass": [1, 2], "radius": [1, 2, 3]}, r"mass \(2,\), radius \(3,\)"),
    ],
)
def test_bad_gas_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        Cloud.from_mass(**GAS | changes)


def test_repr_is_short_and_leaves_out_defaults():
    cloud = Cloud(column_HI=np.geomspace(1e18, 1e24, 1000), temperature=[[10], [100]], mach=3)
    assert repr(cloud) == (
        "Cloud(column_HI=<1000 values, 1e+18 to 1e+24>, "
        "temperature=<2×1 values, 10 to 100>, mach=3)"
    )


@pytest.mark.parametrize(
    "index", [1, -1, (0, 2), np.s_[:, 1:], np.s_[..., None], np.eye(2, 3, dtype=bool), [1, 1, 0]]
)
def test_indexing_commutes_with_the_physics(index):
    cloud = Cloud(column_HI=[1e21, 1e22, 1e23], temperature=[[10], [100]], velocity=3)
    expected = force_multiplier(cloud, "fit")[index]
    assert cloud[index].shape == expected.shape
    np.testing.assert_allclose(force_multiplier(cloud[index], "fit"), expected)


def test_only_an_array_of_clouds_is_a_sequence():
    clouds = Cloud(column_HI=1e22, temperature=[10, 100])
    assert [one.temperature for one in clouds] == [10, 100]
    assert clouds[0]
    with pytest.raises(TypeError, match="single cloud"):
        list(clouds[0])
    with pytest.raises(IndexError):
        clouds[2]


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, Table, lambda c: Table(c).as_array()])
def test_from_any_table(kind):
    table = kind({"name": ["a", "b"], "column_HI": [1e21, 1e22], "mass": [1, 2], "mach": [0, 5]})
    cloud = Cloud.from_table(table, temperature=30)
    assert repr(cloud) == "Cloud(column_HI=[1e+21, 1e+22], temperature=30, mach=[0, 5])"


@pytest.mark.parametrize("kind", [Table, QTable])
def test_a_table_of_masses_keeps_its_units(kind):
    table = kind({"mass": [1e6], "radius": [0.01] * u.kpc, "metallicity": [0.01]})
    assert Cloud.from_table(table).column_HI == pytest.approx([2.24e23], rel=2e-3)


@pytest.mark.parametrize("name", ["Velocity", "velocity [km/s]", "dust_to_gass", "metallicity"])
def test_a_column_that_seems_meant_for_a_field_is_not_dropped_in_silence(name):
    with pytest.warns(ValidityWarning, match="plays no part"):
        Cloud.from_table({"column_HI": [1e22], name: [1]}, temperature=100)


def test_bad_tables():
    with pytest.raises(InputError, match="temperature is required, and the columns are column_HI"):
        Cloud.from_table({"column_HI": [1e22]})
    with pytest.raises(InputError, match="mach is given twice"):
        Cloud.from_table({"column_HI": [1e22], "mach": [1]}, mach=2)
    with pytest.raises(InputError, match="named columns, not a str"):
        Cloud.from_table("clouds.csv")


def test_results_become_a_table_that_gives_the_clouds_back():
    cloud = Cloud.from_mass([1e5, 1e6], radius=[[10], [20]], metallicity=0.01)
    table = results_table(cloud, "fit", stars=Stars(light_to_mass=1600))
    assert (len(table), table["column_HI"].unit, table["temperature"].unit) == (4, u.cm**-2, u.K)
    multiplier, f = table["force_multiplier"], table["efficiency"]
    np.testing.assert_allclose(force_multiplier(Cloud.from_table(table), "fit"), multiplier)
    sigma = np.array([1e5 / 100, 1e6 / 100, 1e5 / 400, 1e6 / 400]) / np.pi
    np.testing.assert_allclose(f / (1 - f**2), sigma / (417 * multiplier), rtol=2e-3)
    np.testing.assert_allclose(table["pressure_ratio"], 0.089 * multiplier, rtol=2e-3)


def test_both_packages_offer_the_same_names():
    for name in cloudmodel.__all__:
        assert getattr(lyafeedback, name) is getattr(cloudmodel, name)
        assert name in dir(lyafeedback)
    assert not hasattr(lyafeedback, "nothing")


def test_the_public_names_import_no_heavy_library():
    script = (
        "import sys; from lyafeedback import *\n"
        "heavy = {'scipy', 'astropy', 'pandas', 'matplotlib', 'numba'}\n"
        "sys.exit(sorted(heavy & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
