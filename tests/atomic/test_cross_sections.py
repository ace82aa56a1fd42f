import math

import numpy as np
import pytest
from astropy import constants, units
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from atomic import InputError, PowerLawCrossSection, TabulatedCrossSection, ValidityWarning
from atomic.collisions import builtin_rate_model
from atomic.nebrin2025 import RATES
from atomic.rates import TEMPERATURES, RateTable, warn_of_extrapolation
from atomic.reconstructed_hydrogen import effective_cross_section
from atomic.seaton import seaton_cross_section

K_IN_EV = constants.k_B.to_value("eV/K")
DECADES = 10.0 ** np.arange(6)


def mean_speed_of_two_atoms(temperature):
    mass = (constants.m_p + constants.m_e) / 2
    return np.sqrt(8 * constants.k_B * temperature * units.K / (np.pi * mass)).to_value("cm/s")


@pytest.fixture(scope="module")
def published(outside):
    energy, area = np.unique(np.loadtxt(outside / "hh_cross_2s2p_tot.dat"), axis=0).T
    return TabulatedCrossSection("H", energy, area)


@given(st.floats(1, 1e5))
def test_constant_cross_section_gives_area_times_mean_speed(temperature):
    table = TabulatedCrossSection("H", [0.01, 0.3, 2], [1e-15] * 3)
    expected = 1e-15 * mean_speed_of_two_atoms(temperature)
    assert table.rate(temperature) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("width", [1e-6, 1e-12])
def test_a_narrow_resonance_is_not_stepped_over(width):
    energy = [0, 0.1 - width, 0.1, 0.1 + width, 50]
    table = TabulatedCrossSection("H", energy, [0, 0, 1e-10, 0, 0])
    x = 0.1 / (K_IN_EV * 1000)
    triangle = 1e-10 * (energy[3] - energy[1]) / 2 / (K_IN_EV * 1000)
    expected = mean_speed_of_two_atoms(1000) * triangle * x * math.exp(-x)
    assert table.rate(1000) == pytest.approx(expected, rel=1e-8, abs=0)


def test_a_coarse_table_is_integrated_exactly():
    energy, area = np.array([0.01, 0.05, 0.5]), np.array([1, 7, 2]) * 1e-15
    x = energy / (K_IN_EV * 700)
    integral = integrate.quad(
        lambda t: np.interp(t, x, area) * t * np.exp(-t), x[0], x[-1], points=x, epsabs=0
    )[0]
    rate = TabulatedCrossSection("H", energy, area, below="zero", above="zero").rate(700)
    assert rate == pytest.approx(integral * mean_speed_of_two_atoms(700), rel=1e-9, abs=0)


@pytest.mark.parametrize("beta", [-6, 0.4, 3])
def test_power_law_ends_continue_a_power_law(beta):
    law = PowerLawCrossSection("He", area=1e-15, beta=beta)
    energy = np.geomspace(0.01, 0.1, 2000)
    table = TabulatedCrossSection(
        "He", energy, law.at(energy), below="power_law", above="power_law"
    )
    np.testing.assert_allclose(table.rate(DECADES), law.rate(DECADES), rtol=1e-5)


def test_outside_share_is_the_maxwellian_weight_beyond_the_table():
    low, high = np.array([0.05, 0.2]) / (K_IN_EV * 1000)
    inside = (1 + low) * np.exp(-low) - (1 + high) * np.exp(-high)
    table = TabulatedCrossSection("H", [0.05, 0.2], [1e-15, 1e-15])
    assert table.rate_and_outside_share(1000)[1] == pytest.approx(1 - inside)


@pytest.mark.parametrize(("partner", "rate"), [("He", 2.643e-9), ("H2", 3.430e-9)])
def test_power_laws_at_100_kelvin(partner, rate):
    model = builtin_rate_model(partner)
    assert model.rate(100) == pytest.approx(rate, rel=2e-4, abs=0)
    cold, hot = model.rate_and_outside_share([100, 1e5])[1]
    assert cold > 0.9  # 3 km/s is far out in the tail
    assert hot < 0.001


def test_published_table_gives_the_reference_rates(published):
    expected = [1.0624e-11, 3.3548e-11, 3.4924e-10, 2.7431e-9, 9.7797e-9, 2.6036e-8]
    np.testing.assert_allclose(published.rate(DECADES), expected, rtol=1e-3)


def test_papers_formula_fits_the_published_table_as_it_says(published):
    error = np.abs(RATES["H"](TEMPERATURES) / published.rate(TEMPERATURES) - 1).max()
    assert error == pytest.approx(0.046, abs=0.002)


def test_effective_cross_section_returns_the_papers_formula():
    effective = effective_cross_section()
    np.testing.assert_allclose(effective.rate(TEMPERATURES), RATES["H"](TEMPERATURES), rtol=0.009)
    assert effective.source.startswith("Reconstructed")


def test_effective_cross_section_is_near_the_published_one(published):
    effective = effective_cross_section()
    rows = (published.energy >= 1e-4) & (published.energy <= 30)
    ours = np.interp(published.energy[rows], effective.energy, effective.area)
    error = np.abs(ours / published.area[rows] - 1)
    assert error.max() < 0.3
    assert np.median(error) < 0.045


@pytest.mark.parametrize(
    ("partner", "channels", "expected"),
    [
        ("p", ("2p1/2",), [8.39e-5, 3.48e-4, 4.49e-4, 2.83e-4, 1.35e-4]),
        ("p", ("2p3/2",), [3.53e-6, 3.62e-5, 1.71e-4, 2.52e-4, 1.68e-4]),
        ("e", ("2p1/2", "2p3/2"), [5.42e-4, 3.11e-4, 1.44e-4, 5.97e-5, 2.34e-5]),
    ],
)
def test_seaton_rates(partner, channels, expected):
    rates = seaton_cross_section(partner, channels).rate(DECADES[1:])
    np.testing.assert_allclose(rates, expected, rtol=4e-3)  # three digits are quoted


def test_seaton_against_the_papers_fits_and_osterbrock():
    protons, electrons = seaton_cross_section("p"), seaton_cross_section("e")
    ratio = protons.rate(DECADES[1:]) / RATES["p"](DECADES[1:])
    np.testing.assert_allclose(ratio, [3.8, 1.37, 1.18, 1.12, 1.05], rtol=0.013)
    assert RATES["e"](1e4) == pytest.approx(5.6e-6, rel=0.01)
    assert electrons.rate(1e4) == pytest.approx(0.22e-4 + 0.35e-4, rel=0.05)
    assert protons.rate(1e4) == pytest.approx(2.51e-4 + 2.23e-4, rel=0.15)


@pytest.mark.parametrize(
    ("end", "expected"), [("constant", [1, 100]), ("power_law", [0.01, 1e4]), ("zero", [0, 0])]
)
def test_rate_table_ends(end, expected):
    table = RateTable([10, 100], [1, 100], below=end, above=end)
    rate, share = table.rate_and_outside_share([1, 10, 30, 100, 1000])
    np.testing.assert_allclose(rate, [expected[0], 1, 9, 100, expected[1]])
    assert share.tolist() == [1, 0, 0, 0, 1]


def test_extrapolation_warning_names_the_temperatures():
    with pytest.warns(ValidityWarning, match=r"He rate at 1–10 and 1e\+05 K"):
        warn_of_extrapolation("He", DECADES, np.array([1, 0.5, 0, 0, 0, 0.2]))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("H", [1, 2], [1, -1]), {}, "cross_section must be"),
        (("H", [2, 1], [1, 1]), {}, "energy must ascend"),
        (("H", [1], [1]), {}, "two rows"),
        (("Li", [1, 2], [1, 1]), {}, "partner must be"),
        (("H", [1, 2], [0, 1]), {"below": "power_law"}, "without a zero"),
        (("H", [1, 2], [8, 1]), {"below": "power_law"}, "infinite"),
        (("H", [1, 2], [1, 1]), {"above": "linear"}, "above must be"),
    ],
)
def test_bad_tables_are_refused(arguments, options, message):
    with pytest.raises(InputError, match=message):
        TabulatedCrossSection(*arguments, **options)
