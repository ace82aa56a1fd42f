import numpy as np
import pandas as pd
import pytest
from astropy import constants
from astropy import units as u
from astropy.table import Column, MaskedColumn

from cloudmodel import Cloud, InputError, ValidityWarning, force_multiplier
from cloudmodel.diffusion.parameters import transfer_parameters
from cloudmodel.gas.cloud import CAVITY_FIELDS, FIELDS
from cloudmodel.physics.line import thermal_speed

BASE = {"column_HI": 1e22, "temperature": 100}


def test_quantities_and_table_columns_are_converted():
    cloud = Cloud(
        column_HI=Column([1e26], unit="m-2"), temperature=0.1 * u.kK, velocity=-3000 * u.m / u.s
    )
    assert cloud.column_HI == pytest.approx([1e22])
    assert (cloud.temperature, cloud.velocity) == pytest.approx((100, -3))


def test_whole_numbers_and_pandas_columns_are_taken():
    cloud = Cloud(column_HI=10**22, temperature=pd.Series([10, 100]))
    assert cloud.column_HI == 1e22
    assert cloud.shape == (2,)


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("value", [np.nan, np.inf, -1e6, 1 * u.kg, "high", None, [0.5, np.nan]])
def test_bad_values_name_their_field(name, value):
    with pytest.raises(InputError, match=f"^{name} "):
        Cloud(**BASE | {name: value})


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"temperature": 0}, "temperature must be finite and above 0"),
        ({"source_size": [0, 1.5]}, r"source_size must be from 0 to 1, not 1.5 \(at index 1\)"),
        ({"mach": MaskedColumn([1, 2], mask=[0, 1])}, "mach has masked"),
        ({"mach": [1, 2], "redshift": [1, 2, 3]}, r"mach \(2,\), redshift \(3,\)"),
    ],
)
def test_messages(fields, message):
    with pytest.raises(InputError, match=message):
        Cloud(**BASE | fields)


@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")
@pytest.mark.parametrize(
    ("method", "absent"),
    [
        *((method, ("cavity", "source_width", *CAVITY_FIELDS)) for method in ("fit", "series")),
        *(
            (method, names)
            for method in ("table", "transfer")
            for names in (("cavity", *CAVITY_FIELDS), ("source_size",))
        ),
    ],
)
def test_every_field_reaches_the_force_multiplier(method, absent):
    fields = dict.fromkeys(FIELDS, 0.5) | {"column_HI": 1e23, "temperature": 100}
    fields |= {"column_H2": 1e22, "column_HII": 1e22, "dust_to_gas": 1e-4, "velocity": 2}
    fields |= {"density_HI": 1e7, "density_HeI": 1e6, "density_H2": 1e6, "density_HII": 10}
    # Around an HII region, a source_width counts only above that gas's own 9.1 km/s.
    fields |= {"cavity_column": 1e21, "open_fraction": 0.01, "source_width": 20}
    fields = {name: value for name, value in fields.items() if name not in absent} | {
        "redshift": 300
    }
    before = force_multiplier(Cloud(**fields), method)
    for name, value in fields.items():
        assert force_multiplier(Cloud(**fields | {name: 1.5 * value}), method) != before, name


@pytest.mark.parametrize("method", ["fit", "series", "table"])
def test_results_have_the_broadcast_shape(method):
    cloud = Cloud(column_HI=[[1e21], [1e22]], temperature=100, driving=[0.3, 0.4, 0.5])
    assert force_multiplier(cloud, method).shape == (2, 3)
    assert force_multiplier(Cloud(column_HI=[], temperature=100), method).shape == (0,)
    assert isinstance(force_multiplier(Cloud(**BASE), method), float)


def test_dimensionless_numbers_are_the_papers():
    cloud = Cloud(column_HI=1e10 / 5.88e-13, temperature=100, velocity=10)
    found = transfer_parameters(cloud, destruction_probability=1e-9, absorption_depth=1)
    expected = (0, np.sqrt(6 * np.pi) * 10 / 2, 1.207 * 4.7e7 ** (1 / 3) * 2.54e-3, 6.07, 170)
    assert found.reduced == pytest.approx(expected, rel=1e-3)
    speed = np.sqrt(2 * constants.k_B * 100 * u.K / (constants.m_p + constants.m_e))
    assert thermal_speed(100) == pytest.approx(speed.to_value("km/s"))


def test_turbulence_scales_them_as_in_the_paper():
    options = {"destruction_probability": 1e-9, "absorption_depth": 1}
    calm = transfer_parameters(Cloud(**BASE, velocity=10), **options)
    stirred = transfer_parameters(Cloud(**BASE, velocity=10, mach=10, driving=0.9), **options)
    powers = {"P": 1 / 3, "x1": 1 / 9, "gamma1": 1 / 3, "epsilon1": 4 / 9, "scale": 4 / 9}
    for name, power in powers.items():
        assert getattr(calm, name) / getattr(stirred, name) == pytest.approx(82**power), name


THEORY_LIMITS = [
    ({"column_HI": [1e17, 1e18, 1e22]}, "2 of 3 clouds: aτ < 1e4"),
    ({"column_HI": 1e19, "velocity": -150}, "1 of 1 cloud: velocity"),
    ({"column_HI": 1e24, "dust_to_gas": 1}, "dust rivals"),
]
SHARED_LIMITS = [
    ({"mach": 200}, "driving × mach"),
    ({"temperature": 2e5}, "temperature outside"),
    ({"density_H2": 1e4}, "H2 lines are left out"),
]


@pytest.mark.parametrize(("fields", "message"), THEORY_LIMITS)
def test_the_default_has_not_the_limits_of_the_theory(fields, message):
    assert np.all(force_multiplier(Cloud(**BASE | fields)) > 1)  # a warning would be an error


@pytest.mark.parametrize(
    ("method", "fields", "message"),
    [(method, *limit) for method in ("fit", "series") for limit in THEORY_LIMITS + SHARED_LIMITS]
    + [(method, *limit) for method in ("table", "transfer") for limit in SHARED_LIMITS],
)
def test_leaving_a_valid_range_warns_once_at_the_callers_line(method, fields, message):
    with pytest.warns(ValidityWarning, match=message) as caught:
        force_multiplier(Cloud(**BASE | fields), method)
    assert [warning.filename for warning in caught] == [__file__]


def test_unknown_method():
    with pytest.raises(InputError, match="method must be"):
        force_multiplier(Cloud(**BASE), method="exact")
