import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest

from atomic import AtomicData, ValidityWarning, load_atomic_data
from cloudmodel import Cloud, Profile, force_multiplier
from cloudmodel.physics.destruction import line_destruction, total_destruction
from cloudmodel.physics.h2_lines import all_lines, losses
from cloudmodel.physics.medium import medium_of
from cloudmodel.validity.atomic_data import atomic_limits

DEFAULT = load_atomic_data()
# The term over its value in LTE in atomic hydrogen, from an independent solution with the rates of
# Lique 2015 and the A-values of Wolniewicz et al. 1998.
DENSITIES = np.logspace(2, 7, 6)
OUT_OF_LTE = {
    500: [4.51e-5, 6.33e-4, 0.0101, 0.138, 0.609, 0.937],
    1000: [2.97e-4, 4.02e-3, 0.0572, 0.452, 0.898, 0.989],
    3000: [3.17e-3, 0.0406, 0.383, 0.879, 0.987, 0.999],
}
# 0.082 f(2,6) + 0.069 f(2,5) from the levels of Komasa et al. 2011.
IN_LTE = {500: 1.695e-13, 1000: 1.027e-7, 2000: 5.488e-5, 3000: 3.413e-4}


def term(data=DEFAULT, temperature=2000, **fields):
    return line_destruction(Cloud(column_HI=1e22, temperature=temperature, **fields), data)


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize("temperature", OUT_OF_LTE)
def test_term_out_of_lte_in_atomic_hydrogen(temperature):
    found = term(temperature=temperature, density_HI=DENSITIES, density_H2=1e-6 * DENSITIES)
    np.testing.assert_allclose(found / 1e-6 / IN_LTE[temperature], OUT_OF_LTE[temperature], 0.1)


@pytest.mark.parametrize(
    ("fields", "ratio"),
    [
        ({"density_HI": 1e10, "density_H2": 5e9}, 0.5),
        ({"density_HI": 1e10, "density_H2": 5e9, "mach": 5}, 0.5),
        ({"density_HI": 1e300, "density_H2": 5e299}, 0.5),
        ({"column_H2": 2e21}, 0.2),
        ({"column_H2": 2e21, "density_HeI": 1, "density_HII": 1}, 0.2),
        ({"column_H2": 2e21, "density_HI": 1e10}, 0.2),
        ({"column_H2": 2e21, "density_H2": 1e10}, 0.2),
        ({"column_H2": 2e21, "density_HI": 1e10, "density_H2": 5e9}, 0.5),
    ],
)
def test_lte_holds_in_dense_gas_and_without_densities(fields, ratio):
    assert term(**fields) == close(IN_LTE[2000] * ratio, 2e-3)


def test_either_density_gives_the_other():
    both = term(density_HI=100, density_H2=2000)
    assert both < 0.01 * 20 * IN_LTE[2000]
    assert term(column_H2=2e23, density_HI=100) == close(both, 1e-12)
    assert term(column_H2=2e23, density_H2=2000) == close(both, 1e-12)


def test_clumping_raises_the_density_that_excites():
    stirred = term(density_HI=10, density_H2=1, density_HeI=1, mach=10, driving=0.9)
    assert stirred == close(term(density_HI=820, density_H2=82, density_HeI=82), 1e-12)


def test_term_rises_smoothly_with_density():
    density = np.logspace(-4, 9, 1301)
    temperature = np.array([[300], [437], [1234], [5000], [2e4]])
    found = term(temperature=temperature, density_HI=density, column_H2=1e22)
    slope = np.diff(np.log(found)) / np.diff(np.log(density))
    assert 0 < slope.min() < slope.max() < 1.4
    assert np.abs(np.diff(slope)).max() < 0.02


def test_papers_set_keeps_its_fit_in_lte_at_line_centre():
    data = load_atomic_data("nebrin2025")
    fit = (33 * np.exp(-14.54) + 13 * np.exp(-15.564)) / (46 + 1e3 / np.e)
    cloud = Cloud(column_HI=1e22, column_H2=1e22, density_HI=1, temperature=1000)
    destruction, lines = losses(cloud, data)
    assert destruction == close(fit, 1e-6)
    assert not lines.velocity.size


def test_lines_lie_where_they_are_and_leave_the_p_d():
    cloud = Cloud(column_HI=1e22, column_H2=1e22, temperature=1000)
    destruction, lines = losses(cloud, DEFAULT)
    assert destruction == total_destruction(replace(cloud, column_H2=0), DEFAULT)
    np.testing.assert_allclose(lines.velocity[:2], [13.6, 98.6], atol=0.1)
    # f(2,6) and f(2,5) from the levels of Komasa et al. 2011.
    expected = np.array([2.047e-7 * 0.03477 * 0.919, 1.2445e-6 * 0.02884 * 0.907]) / 0.4164
    np.testing.assert_allclose(lines.strength[:2], expected, rtol=3e-3)


def test_lines_too_weak_to_matter_are_left_out():
    clouds = Cloud(column_HI=[[0], [1e22]], column_H2=1e22, temperature=[100, 300])
    assert losses(clouds, DEFAULT)[1].strength.shape == (0, 2, 2)
    assert all_lines(clouds, DEFAULT).strength.shape == (14, 2, 2)
    warm = replace(clouds, temperature=[100, 3000])
    assert losses(warm, DEFAULT)[1].strength.shape == (14, 2, 2)


def test_molecules_absorb_in_a_layer_without_atoms():
    layers = Profile(
        radius=[0, 1, 1, 2], density_HI=[1e7, 1e7, 0, 0], density_H2=1e7, temperature=2e3
    )
    strength = medium_of(layers, DEFAULT).lines.strength[0]
    assert 0.5 * strength[0] < strength[-1] < strength[0]


def test_a_replaced_term_reaches_every_method():
    cloud = Cloud(column_HI=1e22, density_HI=1e3, density_H2=1e3, temperature=2000)
    doubled = replace(DEFAULT, h2_line_destruction=2 * DEFAULT.h2_line_destruction)
    for data in (
        doubled,
        pickle.loads(pickle.dumps(doubled)),
        doubled.with_rate("H", doubled.rates["p"]),
    ):
        np.testing.assert_allclose(
            all_lines(cloud, data).strength, 2 * all_lines(cloud, DEFAULT).strength
        )
        assert line_destruction(cloud, data) == close(2 * line_destruction(cloud, DEFAULT), 1e-12)
    constant = replace(DEFAULT, h2_line_destruction=np.full(1001, 1e-5))
    destruction, lines = losses(cloud, constant)
    assert (destruction, lines.velocity.size) == (close(1e-5, 1e-6), 0)


def test_data_built_with_the_arguments_of_release_1():
    names = "name temperature rates h2_line_destruction dust_cross_section raman_cross_section"
    data = AtomicData(**{name: getattr(DEFAULT, name) for name in names.split()})
    assert term(data, density_HI=1, density_H2=1) == close(IN_LTE[2000], 2e-3)


WARM = {"column_HI": 1e21, "temperature": 3000}
DUSTY = {"column_HI": 1e21, "temperature": 100, "dust_to_gas": 0.1}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (WARM | {"column_H2": 1e20}, {"no_density"}),
        (WARM | {"column_H2": 1e12}, set()),
        (WARM | {"column_H2": 1e20, "density_HI": 10}, set()),
        (WARM | {"column_H2": 1e20, "density_HI": 10, "density_H2": 1.5}, set()),
        (WARM | {"column_H2": 1e20, "density_HI": 1e7, "density_H2": 1e-30}, {"h2_density"}),
        (WARM | {"density_HI": 1e7, "density_H2": 1e6}, set()),
        (WARM | {"density_H2": 1}, {"no_ratio"}),
        (WARM | {"column_H2": 1e20, "density_HI": 10, "temperature": 8000}, {"h2_too_hot"}),
        (WARM | {"column_H2": 1e20, "density_HI": 1e6, "temperature": 8000}, set()),
        (WARM | {"column_H2": 1e23, "density_HI": 10}, {"h2_partner"}),
        (WARM | {"column_H2": 1e23, "density_HI": 1e7}, set()),
        (WARM | {"column_HI": 1e25, "column_H2": 1e17, "density_HI": 1e6}, {"h2_weak_lines"}),
        (WARM | {"column_HI": 1e25, "column_H2": 1e23, "density_HI": 1e6}, set()),
        (DUSTY | {"column_H2": 1e23}, set()),
        (DUSTY | {"density_HI": 10, "density_H2": 100}, {"h2_column"}),
        (DUSTY | {"density_HI": 10, "density_H2": 0.01}, set()),
        (DUSTY | {"column_H2": 1e22, "density_HI": 10, "density_H2": 1e-30}, {"h2_column"}),
        (DUSTY | {"column_HI": 0, "column_H2": 1e22, "density_H2": 100}, set()),
    ],
)
def test_limits(fields, expected):
    limits = atomic_limits(Cloud(**fields), DEFAULT)
    assert {name for name, past in limits.items() if past} == expected


def test_a_given_loss_lifts_its_limits():
    cloud = Cloud(**WARM, dust_to_gas=1, column_H2=1e22, density_HI=1e7, density_H2=1e-30)
    assert not atomic_limits(cloud, DEFAULT, own_destruction=False)["h2_density"]
    assert atomic_limits(cloud, DEFAULT, own_destruction=False)["h2_column"]
    assert not atomic_limits(cloud, DEFAULT, own_absorption=False)["h2_column"]
    assert atomic_limits(cloud, DEFAULT, own_absorption=False)["h2_density"]


def test_thin_warm_gas_keeps_its_force_and_data_in_lte_warn():
    gas = {"column_HI": 1e21, "temperature": 5000, "density_HI": 1}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*the diffusion theory")
        atomic = force_multiplier(Cloud(**gas), "series")
        assert force_multiplier(Cloud(**gas, density_H2=1e-3), "series") == close(atomic, 0.01)
    with pytest.warns(ValidityWarning, match="take them in LTE"):
        assert force_multiplier(Cloud(**gas, density_H2=1e-3), "series", "nebrin2025") < atomic / 4
