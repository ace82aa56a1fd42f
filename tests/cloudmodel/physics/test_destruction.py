import numpy as np
import pytest

from cloudmodel import Cloud, absorption_depth, destruction_probability


def p_d(atomic_data="default", temperature=100, **fields):
    cloud = Cloud(column_HI=1e22, temperature=temperature, **fields)
    return destruction_probability(cloud, atomic_data)


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


def from_the_level_equations(collisions, redshift):
    """The share of the excitations of 2p that end in two-photon decay, in a steady state."""
    to_2s = 2 / 3 * 8.78e-7 + collisions / 3 + 3.1e-6 * (1 + redshift)
    to_2p = 1.597e-9 + collisions + 9.3e-6 * (1 + redshift)
    _, n_2s = np.linalg.solve([[6.265e8 + to_2s, -to_2p], [-to_2s, 8.2206 + to_2p]], [1, 0])
    return 8.2206 * n_2s


@pytest.mark.parametrize("redshift", [0, 19])
@pytest.mark.parametrize(
    ("fields", "collisions"),
    [
        ({}, 0),
        ({"density_HI": 1e8}, 3.4924e-2),
        ({"density_HeI": 1e10}, 26.43),
        ({"density_H2": 1e7, "column_H2": 1}, 3.430e-2),
        ({"density_HII": 100}, 100 * (3.48e-4 + 3.62e-5 + 3.11e-4)),
    ],
)
def test_each_partner_against_the_level_equations(fields, collisions, redshift):
    # The paper's H(1s) formula is within 4.6% of the published table's rate, which is used here.
    tolerance = 0.046 if "density_HI" in fields else 1e-3
    expected = from_the_level_equations(collisions, redshift)
    assert p_d(redshift=redshift, **fields) == close(expected, tolerance)


def test_dense_gas_saturates():
    assert p_d(density_HI=1e16) == close(8.2206 / (3 * 6.265e8), 1e-5)


def test_turbulence_raises_the_collisions_by_the_clumping_factor():
    stirred = p_d(density_HI=1e6, density_HII=1, mach=10, driving=0.9)
    assert stirred == close(p_d(density_HI=82e6, density_HII=82), 1e-12)


def test_dust_goes_with_all_hydrogen_and_raman_with_molecules():
    cloud = Cloud(
        column_HI=1e21, column_H2=1e21, column_HII=2e21, temperature=100, dust_to_gas=[0, 2]
    )
    raman, with_dust = absorption_depth(cloud, "nebrin2025")
    assert raman == pytest.approx(2.1e-4)
    assert with_dust - raman == pytest.approx(0.941 * 5 * 2, rel=3e-3)
