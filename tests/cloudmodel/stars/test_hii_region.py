"""The static, dusty HII region.

Both tables are from two separate integrations of the equations of Draine 2011 (ApJ 732, 100).
"""

import dataclasses

import numpy as np
import pytest
from astropy import units
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from atomic.constants import BOLTZMANN, ELECTRON_VOLT, LIGHT_SPEED, PARSEC
from cloudmodel import HIIRegion, InputError, load_atomic_data

ALPHA = 2.59e-13  # cm³/s at 1e4 K


def rms_density(region):
    alpha = ALPHA * (region.temperature / 1e4) ** -0.83
    volume = 4 * np.pi / 3 * (region.radius * PARSEC) ** 3
    return np.sqrt(region.hydrogen_share * region.ionising_rate / (alpha * volume))


@pytest.mark.parametrize(
    ("product", "share", "edge_over_rms"),
    [
        (1, 0.866, 1.007),
        (10, 0.758, 1.020),
        (100, 0.618, 1.060),
        (1e3, 0.488, 1.184),
        (1e4, 0.400, 1.548),
        (1e5, 0.356, 2.543),
    ],
)
def test_regions_of_one_dust_and_spectrum(product, share, edge_over_rms):
    """Here β = 3 and γ = 10, and `product` is Q n_rms in 1e49 cm⁻³ s⁻¹."""
    column = 2 * LIGHT_SPEED * BOLTZMANN * 9400 / (ALPHA * 0.94**-0.83 * 18 * ELECTRON_VOLT)
    dust = 10 / (column * load_atomic_data().dust_cross_section)

    def region(log_radius):
        gas = {"dust_to_gas": dust, "temperature": 9400, "other_light": 3}
        return HIIRegion(ionising_rate=1e49, radius=np.exp(log_radius), **gas)

    found = region(brentq(lambda x: np.log(rms_density(region(x)) / product), -8, 6))
    assert found.hydrogen_share == pytest.approx(share, rel=0.02)
    assert found.edge_density / product == pytest.approx(edge_over_rms, rel=0.02)


def test_regions_of_pop_ii_stars():
    region = HIIRegion(
        ionising_rate=[1e49, 1e49, 5e51], radius=[1, 1, 10], dust_to_gas=[1, 0.01, 0.01]
    )
    np.testing.assert_allclose(region.edge_density, [427, 579, 501], rtol=0.01)
    np.testing.assert_allclose(region.hydrogen_share, [0.511, 0.988, 0.943], rtol=0.01)
    np.testing.assert_allclose(region.cavity_column, [1.23e21, 1.72e21, 1.16e22], rtol=0.01)


def test_a_region_that_radiation_squeezes_into_a_shell():
    """Integrate the equations as they are printed, in cgs units, from the hollow outward."""
    rate, edge, dust, other = 5e52, PARSEC, 0.01 * load_atomic_data().dust_cross_section, 1.12
    push = 18 * ELECTRON_VOLT / LIGHT_SPEED

    def slopes(r, state):
        n, left, depth, area = np.exp(state[0]), state[1], state[2], 4 * np.pi * r * r
        force = ALPHA * n + dust * (other * np.exp(-depth) + left) * rate / area
        used = area * ALPHA * n * n / rate
        ions = 3 * n * (r / edge) ** 2 / 1e22
        return force * push / (2e4 * BOLTZMANN), -used - n * dust * left, n * dust, used, ions

    def used_up(r, state):
        return state[1]

    used_up.terminal = True

    def shot(log_density):
        span, start = (0.2 * edge, 3 * edge), [log_density, 1, 0, 0, 0]
        return solve_ivp(slopes, span, start, "DOP853", events=used_up, rtol=1e-9, atol=1e-11)

    log_density, _, depth, share, ions = shot(brentq(lambda x: shot(x).t[-1] - edge, -30, -20)).y[
        :, -1
    ]
    region = HIIRegion(ionising_rate=rate, radius=1, dust_to_gas=0.01, other_light=other)
    found = region.edge_density, region.dust_depth, region.hydrogen_share, region.cavity_column
    assert found == pytest.approx((np.exp(log_density), depth, share, ions * 1e22), rel=0.003)


def test_a_faint_region_without_dust_is_a_stromgren_sphere():
    region = HIIRegion(ionising_rate=1e45, radius=30 * units.pc)
    density = np.sqrt(3e45 / (4 * np.pi * ALPHA * (30 * PARSEC) ** 3))
    assert (region.hydrogen_share, region.dust_depth) == pytest.approx((1, 0), abs=1e-3)
    assert region.cavity_column == pytest.approx(density * 30 * PARSEC, rel=0.002)
    np.testing.assert_allclose(region.density([0, 3, 30]), density, rtol=0.002)


@pytest.mark.parametrize("dust", [0, 0.01, 1])
def test_the_density_adds_up_to_the_totals(dust):
    region = HIIRegion(ionising_rate=5e51, radius=10, dust_to_gas=dust)
    radius = np.linspace(0, 10, 4001)
    density, length = region.density(radius), radius * PARSEC
    recombining = np.trapezoid(4 * np.pi * length**2 * ALPHA * density**2, length)
    ions = 3 * np.trapezoid(density * (radius / 10) ** 2, length)
    depth = dust * load_atomic_data().dust_cross_section * np.trapezoid(density, length)
    expected = region.hydrogen_share, region.cavity_column, region.dust_depth, region.edge_density
    assert (recombining / 5e51, ions, depth, density[-1]) == pytest.approx(expected, rel=0.005)


def test_results_are_smooth():
    region = HIIRegion(ionising_rate=np.geomspace(1e46, 1e54, 20_001), radius=2, dust_to_gas=0.1)
    for values in region.cavity_column, region.edge_density, region.hydrogen_share:
        assert np.abs(np.diff(np.log(values), 2)).max() < 1e-6


def test_the_dust_is_that_of_the_atomic_data():
    data = load_atomic_data()
    doubled = dataclasses.replace(data, dust_cross_section=2 * data.dust_cross_section)
    swapped = HIIRegion(ionising_rate=1e50, radius=2, dust_to_gas=0.5, atomic_data=doubled)
    assert swapped.dust_depth == HIIRegion(ionising_rate=1e50, radius=2, dust_to_gas=1).dust_depth


def test_arrays_and_bad_input():
    regions = HIIRegion(ionising_rate=[1e49, 1e50], radius=2)
    alone = HIIRegion(ionising_rate=1e50, radius=2)
    assert regions.density([[1], [2]])[0, 1] == alone.density(1)
    with pytest.raises(InputError, match="beyond the HII region"):
        alone.density(3)
    with pytest.raises(InputError, match=r"^ionising_rate must be"):
        HIIRegion(ionising_rate=0, radius=1)
    with pytest.raises(InputError, match="do not broadcast"):
        HIIRegion(ionising_rate=[1e49, 1e50], radius=[1, 2, 3])
