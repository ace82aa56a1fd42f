"""Values from unyt, pint and xarray keep their units."""

import astropy.units as u
import numpy as np
import pytest

from atomic.errors import InputError, ValidityWarning
from atomic.plumbing.quantities import TEMPERATURE, Field
from cloudmodel.gas.cloud import FIELDS

unyt, pint, xarray = map(pytest.importorskip, ("unyt", "pint", "xarray"))
Pint = pint.get_application_registry().Quantity
COLUMN = FIELDS["column_HI"]


def labelled(values, unit):
    return xarray.DataArray(values, attrs={"units": unit})


MAKERS = {
    "unyt": unyt.unyt_array,
    "pint": lambda values, unit: Pint(np.asarray(values), unit),
    "xarray": labelled,
    "pint in xarray": lambda values, unit: xarray.DataArray(Pint(np.asarray(values), unit)),
    "list of unyt": lambda values, unit: [unyt.unyt_quantity(v, unit) for v in values],
    "list of pint": lambda values, unit: [Pint(v, unit) for v in values],
    "list of astropy": lambda values, unit: [v * u.Unit(unit) for v in values],
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_units_are_converted_or_refused(make):
    assert COLUMN.floats(make([1e26], "m**-2")) == pytest.approx([1e22])
    assert Field("velocity", "km/s").floats(make([3000], "m/s")) == pytest.approx([3])
    assert Field("radius", "pc").floats(make([2.0], "kpc")) == pytest.approx([2000], rel=1e-6)
    with pytest.raises(InputError, match="column_HI needs a unit like cm-2, not"):
        COLUMN.floats(make([1.0], "kg"))
    with pytest.raises(InputError, match="mach needs no unit"):
        Field("mach").floats(make([1.0], "km/s"))


def test_offsets_scalars_and_single_precision():
    assert TEMPERATURE.floats(Pint(20, "degC")) == pytest.approx(293.15)
    assert TEMPERATURE.floats(unyt.unyt_quantity(20, "degC")) == pytest.approx(293.15)
    masses = unyt.unyt_array(np.float32([1e9]), "Msun")
    assert Field("mass", "solMass").floats(masses) == pytest.approx([1e9], rel=1e-4)
    assert Field("mach").floats(unyt.unyt_array([2.0], "dimensionless")) == [2]
    assert COLUMN.floats(xarray.DataArray([1e22])) == [1e22]


def test_a_simulations_own_units():
    registry = unyt.UnitRegistry()
    registry.add("code_length", 5.0, unyt.dimensions.length)  # in metres
    values = unyt.unyt_array([25e26], "code_length**-2", registry=registry)
    assert COLUMN.floats(values) == pytest.approx([1e22])


def test_doubtful_units_are_refused():
    with pytest.raises(InputError, match="not code_length"):
        COLUMN.floats(labelled([1.0], "code_length**-2"))
    with pytest.raises(InputError, match="Zsun"):
        Field("dust_to_gas").floats(unyt.unyt_array([0.1], "Zsun"))


def test_a_shape_may_have_any_unit():
    assert Field("emissivity").converted(Pint([1.0, 2], "W"), any_unit=True).tolist() == [1, 2]


@pytest.mark.parametrize("value", [22, 22.0, [20, 21.5, 22]])
def test_a_column_of_22_may_be_a_logarithm(value):
    with pytest.warns(ValidityWarning, match=r"If that is its logarithm, give 1e\+22"):
        assert COLUMN.floats(value).max() == 22
    assert not COLUMN.is_ready(22.0)


@pytest.mark.parametrize("value", [0, 1.0, 1e5, [0, 22], [22, 1e20]])
def test_ionised_cells_get_no_hint(value):
    assert np.array_equal(COLUMN.floats(value), value)
