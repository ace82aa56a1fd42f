"""Tables and labelled arrays of other libraries, and values that no gas has."""

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.io import fits
from astropy.table import Column, QTable, Table
from numpy.testing import assert_allclose

from lyafeedback import Cloud, InputError, Profile, ValidityWarning

xr = pytest.importorskip("xarray")

IN_SI = Table(
    {"column_HI": [1e26, 2e26], "temperature": [0.1, 8], "velocity": [3000, -500]},
    units={"column_HI": "m-2", "temperature": "kK", "velocity": "m/s"},
)
UNITS = {name: str(IN_SI[name].unit) for name in IN_SI.colnames}
RIGHT = np.array([[1e22, 2e22], [100, 8000], [3, -0.5]])
SHELL = {"radius": [1, 2, 3], "density_HI": 100, "temperature": 100}


def frame():
    table = IN_SI.to_pandas()
    table.attrs["units"] = UNITS
    return table


def dataset():
    return xr.Dataset({n: ("cloud", IN_SI[n].value, {"Units": UNITS[n]}) for n in UNITS})


def extension():
    return fits.table_to_hdu(Table(IN_SI, units={"temperature": "1000 K"}))


@pytest.mark.parametrize(
    ("make", "rows"),
    [
        (lambda: IN_SI[1], 1),
        (lambda: QTable(IN_SI)[1], 1),
        (extension, ...),
        (lambda: extension().data, ...),
        (lambda: extension().data[1], 1),
        (frame, ...),
        (lambda: frame().iloc[1], 1),
        (lambda: frame().set_index("velocity"), ...),
        (lambda: frame().set_index(["velocity", "temperature"]), ...),
        (dataset, ...),
        (lambda: dataset().set_coords("velocity"), ...),
        (lambda: dataset().swap_dims(cloud="velocity"), ...),
        (lambda: dataset().swap_dims(cloud="velocity").isel(velocity=1), 1),
    ],
)
def test_every_kind_of_table_keeps_its_units_and_its_index(make, rows):
    cloud = Cloud.from_table(make())
    assert_allclose([cloud.column_HI, cloud.temperature, cloud.velocity], RIGHT[:, rows])


def test_a_row_of_logarithms():
    row = Table({"column_HI": [26.0]}, units={"column_HI": u.dex(u.m**-2)})[0]
    assert Cloud.from_table(row, temperature=100).column_HI == pytest.approx(1e22)


def test_a_rows_missing_value_is_refused():
    table = Table(IN_SI, masked=True)
    table["velocity"].mask = True
    with pytest.raises(InputError, match="velocity has masked"):
        Cloud.from_table(table[0])


def test_a_default_is_named_with_the_columns_that_were_not_used():
    table = {"column_HI": [1e22], "temperature": [100], "name": ["a"], "v_rad": [30]}
    with pytest.warns(ValidityWarning, match=r"^velocity = 0; not used: v_rad \("):
        Cloud.from_table(table)


def test_xarrays_are_paired_by_dimension():
    column = xr.DataArray([[1e21, 2e21], [3e21, 4e21]], dims=("x", "y"))
    temperature = xr.DataArray([[10, 20], [30, 40]], dims=("x", "y"))
    velocity = xr.DataArray([1000, 2000], dims="x", attrs={"units": "m/s"})
    cloud = Cloud(column_HI=column, temperature=temperature.T, velocity=velocity)
    assert_allclose(cloud.temperature, cloud.column_HI / 1e20)
    assert_allclose([cloud[0, 1].velocity, cloud[1, 0].velocity], [1, 2])

    cloud = Cloud.from_mass(column / 1e15, 10, temperature.T / 1e3, temperature.T)
    assert_allclose(cloud.temperature / cloud.column_HI, 10 / 2.24e23, rtol=2e-3)
    assert_allclose(cloud.dust_to_gas, [[0.01, 0.02], [0.03, 0.04]])


def test_coordinates_span_a_grid_of_clouds():
    grid = xr.Dataset(coords={"column_HI": [1e21, 1e22], "temperature": [10, 100]})
    cloud = Cloud.from_table(grid)[1, 0]
    assert (cloud.column_HI, cloud.temperature) == (1e22, 10)


@pytest.mark.parametrize(
    "make",
    [lambda values, x: xr.DataArray(values, {"x": x}), lambda values, x: pd.Series(values, x)],
)
def test_labels_in_another_order_are_refused(make):
    with pytest.raises(InputError, match=r"align them|sort them"):
        Cloud(column_HI=make([1e21, 1e22], [0, 1]), temperature=make([10, 100], [1, 0]))


def test_a_profiles_field_along_another_dimension_is_refused():
    radius, density = xr.DataArray([1, 2], dims="r"), xr.DataArray([5, 6], dims="time")
    with pytest.raises(InputError, match="needs one number or one for each"):
        Profile(radius=radius, density_HI=density, temperature=100)


@pytest.mark.parametrize(
    "make",
    [
        lambda values: values * u.dex(u.erg / u.s / u.cm**3),
        lambda values: values * u.dex,
        lambda values: Column(values, unit="dex(W / m3)"),
        lambda values: xr.DataArray(values, attrs={"units": "log10(erg/s/cm3)"}),
    ],
)
def test_an_emissivity_in_dex(make):
    profile = Profile(**SHELL, emissivity=make(np.array([2.0, 1, -1])))
    assert_allclose(profile.emissivity, [100, 10, 0.1])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: Cloud(column_HI=1e22, temperature=100, density_HI=1.6735e-21),
            "g/cm3, give 1e.03",
        ),
        (lambda: Cloud(column_HI=1e22, temperature=100, velocity=[0, -2e5]), "cm/s, give -2"),
        (lambda: Cloud.from_mass(1.9884e39, 3.0857e19, 0.1), "in (g|cm), give (1e.06|10)$|g/cm3"),
        (lambda: Profile(**SHELL | {"radius": [0, 3.0857e18]}), "^radius .* in cm, give 1$"),
        (lambda: Profile(**SHELL, density_H2=3.347e-21), "^density_H2 .* g/cm3, give 1e.03"),
    ],
)
def test_values_that_no_gas_has_are_named_with_their_likely_unit(make, message):
    with pytest.warns(ValidityWarning, match=message):
        make()


def test_a_speed_beyond_lights_is_refused_with_its_likely_unit():
    with pytest.raises(InputError, match=r"in cm/s, give 30$"):
        Cloud(column_HI=1e22, temperature=100, velocity=3e6)


def test_one_nearly_empty_cell_is_plausible():
    cells = Cloud(column_HI=1e22, temperature=100, density_H2=[1e-20, 1])
    assert cells[0].density_H2 == 1e-20


@pytest.mark.parametrize(
    ("radius", "message"),
    [([1, 2, 2, 2, 3], "radius 2 pc stands a third time in row 4"), ([1, 3, 2], "row 3 has 2 pc")],
)
def test_a_profiles_radii_ascend_and_a_step_takes_two_rows(radius, message):
    with pytest.raises(InputError, match=message):
        Profile(**SHELL | {"radius": radius})
