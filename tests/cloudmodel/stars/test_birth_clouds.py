from dataclasses import replace

import numpy as np
import pytest

from cloudmodel import (
    Cloud,
    InputError,
    Stars,
    ValidityWarning,
    force_multiplier,
    load_atomic_data,
)
from cloudmodel.stars import birth_clouds
from cloudmodel.stars.birth_clouds import GEOMETRIES, BirthClouds, fixed_point

SIGMA_CRIT = 417.333  # M☉/pc² for M_F = 1 (Eq. 117)
G = 4.30092e-3  # pc (km/s)²/M☉
COLUMN = 0.753 * 1.98841e33 / 1.67353e-24 / 3.085678e18**2  # H per cm² in 1 M☉/pc²
RADIUS = np.array([0.5, 3, 30])


def clouds(geometry, radius=RADIUS, method="table", **stars):
    ones = np.ones(len(radius))
    gas = {"dust_to_gas": 0.01 * ones, "temperature": 100 * ones, "redshift": 0 * ones}
    options = {"stars": Stars(**stars), "method": method, "data": load_atomic_data()}
    return BirthClouds(geometry=geometry, radius=radius, **gas, **options)


def with_law(monkeypatch, law):
    monkeypatch.setattr(birth_clouds, "force_multiplier", lambda cloud, *_: law(cloud))


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("f", [0.1, 0.3])
def test_closed_forms_at_a_constant_multiplier(monkeypatch, geometry, f):
    with_law(monkeypatch, lambda cloud: np.full(cloud.shape, 37.0))
    born = clouds(geometry, bound_efficiency=f)
    limit, multiplier = born.limit()
    np.testing.assert_allclose(limit, 37 * SIGMA_CRIT * f**2 / (1 - f**2), rtol=2e-4)
    np.testing.assert_allclose(multiplier, 37, rtol=2e-4)
    sigma = np.array([1, 1e4, 1e8])
    expected = np.sqrt(sigma / (sigma + 37 * SIGMA_CRIT))
    np.testing.assert_allclose(born.efficiency(sigma), expected, rtol=2e-4)


@pytest.mark.parametrize(("geometry", "share"), [("sphere", 3 / 4), ("shell", 3 / 4 / 2.8525)])
def test_closed_form_for_the_cube_root_of_the_column(monkeypatch, geometry, share):
    with_law(monkeypatch, lambda cloud: 100 * np.cbrt(cloud.column_HI / 1e22))
    column = share * 9 * COLUMN  # per unit Σ*: nine parts of gas are left for each of stars
    expected = (SIGMA_CRIT / 99 * 100 * np.cbrt(column / 1e22)) ** 1.5
    np.testing.assert_allclose(clouds(geometry).limit()[0], expected, rtol=5e-4)


def test_closed_form_for_a_shell_that_its_speed_limits(monkeypatch):
    with_law(monkeypatch, lambda cloud: 1000 / cloud.velocity)
    speed = np.sqrt(2 * G * 10 * np.pi * RADIUS)  # at Σ* = 1
    expected = (SIGMA_CRIT / 99 * 1000 / speed) ** (2 / 3)
    np.testing.assert_allclose(clouds("shell").limit()[0], expected, rtol=5e-4)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_cloud_at_the_limit_has_the_bound_efficiency_by_the_solver(geometry):
    born = clouds(geometry, np.array([3.0]))
    (limit,), _ = born.limit()
    mass = np.pi * 3**2 * limit / 0.1
    moving = {"cavity": 0.95, "source_width": 9.1, "velocity": np.sqrt(2 * G * mass / 3)}
    gas = Cloud.from_mass(0.9 * mass, 3, 0.01, **(moving if geometry == "shell" else {}))
    efficiency = Stars().efficiency(force_multiplier(gas, "transfer"), limit / 0.1)
    assert efficiency == pytest.approx(0.1, rel=0.05)  # the table's error
    assert born.efficiency(np.array([limit])) == pytest.approx(0.1, rel=1e-3)


def test_only_the_cloud_that_is_found_warns():
    born = replace(clouds("sphere", method="fit"), temperature=np.array([100, 100, 2e5]))
    with pytest.warns(ValidityWarning, match="own gas as a sphere, .*1 of 3 clouds") as caught:
        born.limit()
    assert len(caught) == 1


def test_no_clusters():
    assert [len(each) for each in clouds("shell", np.zeros(0)).limit()] == [0, 0]


def test_a_step_in_the_function_does_not_stop_the_search():
    steps = np.array([-30, 0.3, 7])
    found = fixed_point(lambda x, rows: steps[rows] - 0.02 * np.sign(x - steps[rows]), np.zeros(3))
    np.testing.assert_allclose(found, steps, atol=2e-4)


def test_no_solution_is_an_error():
    with pytest.raises(InputError, match="no consistent solution"):
        fixed_point(lambda x, _: x + 1, np.zeros(1))
