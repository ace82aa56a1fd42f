import numpy as np
import pytest
from astropy import constants
from astropy import units as u
from hypothesis import given
from hypothesis import strategies as st

from cloudmodel import InputError
from cloudmodel.feedback import Stars, crossing_time, dynamical_age, escape_speed


def test_pop2_numbers_of_the_paper():
    stars = Stars()
    assert stars.lya_luminosity(1e3) == pytest.approx(5.4e38, rel=0.01)
    assert stars.pressure_ratio(1) == pytest.approx(0.178, abs=5e-4)
    assert stars.sigma_star_min(100) == pytest.approx(417, abs=0.5)
    assert stars.sigma_crit(100) == pytest.approx(41700, abs=50)


@pytest.mark.parametrize(
    ("mass", "photons"),
    [(9, 5.2e46), (20, 2.4e47), (40, 6.1e47), (60, 8.7e47), (85, 1.1e48), (120, 1.3e48)],
)
def test_pop3_luminosities(mass, photons):
    stars = Stars(population=f"PopIII_{mass}", lyc_escape_fraction=0.25)
    expected = 0.75 * 2 / 3 * photons * mass * (10.20 * u.eV).to_value("erg")
    assert stars.lya_luminosity(mass * u.solMass) == pytest.approx(expected, rel=1e-3)


def test_the_limit_goes_as_the_square_of_the_bound_efficiency():
    assert Stars(bound_efficiency=0.2).sigma_star_min(100) == pytest.approx(4 * 417, rel=2e-3)


def test_the_luminosity_goes_as_the_photons_per_recombination():
    stars = Stars(lya_per_recombination=1)
    assert stars.lya_luminosity(1) == pytest.approx(5e46 * (10.20 * u.eV).to_value("erg"), rel=1e-3)


def test_escape_speed():
    expected = np.sqrt(2 * constants.G * 2e5 * u.solMass / (3 * u.pc))
    assert escape_speed(2e5, 3) == pytest.approx(expected.to_value("km/s"))


def test_pop3_needs_its_own_light_to_mass_ratio():
    with pytest.raises(InputError, match="light_to_mass"):
        Stars(population="PopIII_40").pressure_ratio(10)
    assert Stars(light_to_mass=1600).pressure_ratio(2) == pytest.approx(0.178, abs=5e-4)


@given(st.floats(1e-3, 1e7))
def test_efficiency_solves_its_equation(sigma_cloud):
    f = Stars().efficiency(50, sigma_cloud)
    assert f / (1 - f**2) == pytest.approx(sigma_cloud / Stars().sigma_crit(50), rel=1e-9)


def test_without_feedback_all_gas_turns_into_stars():
    assert Stars().efficiency(0, 100) == 1


def test_crossing_time_and_dynamical_age():
    expected = 10 * np.sqrt((3 * u.pc) ** 3 / (constants.G * 2e5 * u.solMass))
    assert crossing_time(2e5, 3) == pytest.approx(expected.to_value("Myr"))
    assert dynamical_age(4 * expected, 2e5, 3) == pytest.approx(4)


@pytest.mark.parametrize("name", ["population", "lyc_escape_fraction", "bound_efficiency"])
def test_bad_stars_are_named(name):
    with pytest.raises(InputError, match=name):
        Stars(**{name: 2})
