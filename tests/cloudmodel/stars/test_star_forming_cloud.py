"""The efficiency, the limit and the shell's history.

dispersal.csv is from a separate implementation of the same model, with the M_F of release 2's
solver.
"""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp

from atomic.constants import BOLTZMANN, HYDROGEN_MASS, MEGAYEAR, PARSEC, SUN_MASS
from cloudmodel import HIIRegion, InputError, StarFormingCloud, Stars, ValidityWarning
from cloudmodel.stars import shell
from cloudmodel.stars.expansion import path_radii, shell_motion

USUAL = {"mass": 1e6, "radius": 10, "metallicity": 0.01}


@pytest.fixture(scope="module")
def rows(root):
    return np.genfromtxt(root / "tests" / "data" / "dispersal.csv", delimiter=",", names=True)


@pytest.mark.parametrize("method", ["table", pytest.param("transfer", marks=pytest.mark.slow)])
def test_a_separate_implementation(rows, method):
    table = StarFormingCloud(**{name: rows[name] for name in USUAL}, method=method).to_table()
    np.testing.assert_allclose(table["sigma_star_min"], rows["sigma_star_min"], rtol=0.08)
    for name in "efficiency", "efficiency_without_lya", "force_multiplier", "cavity_column":
        np.testing.assert_allclose(table[name], rows[name], rtol=0.15, err_msg=name)


def test_limits_within_a_free_fall_time_and_without_lya():
    """That implementation gave these at 3 pc. Its M_F was a rough formula, good to about 20%."""
    cloud = StarFormingCloud(mass=1, radius=3, metallicity=10.0 ** np.arange(-5, 1))
    expected = [105, 105, 105, 106, 105, 83]
    np.testing.assert_allclose(cloud.sigma_star_min(lya=False), expected, rtol=0.03)
    expected = [730, 490, 260, 130, 94, 69]
    np.testing.assert_allclose(cloud.sigma_star_min("free-fall"), expected, rtol=0.2)


def test_lya_alone_at_a_constant_multiplier_is_the_papers_equation_115(monkeypatch):
    forces = shell.Shells.forces

    def lya_alone(self, multiplier):
        return forces(self, multiplier)._replace(gas_pressure=0, direct_radiation=0)

    monkeypatch.setattr(shell.Shells, "forces", lya_alone)
    monkeypatch.setattr(shell.Shells, "multiplier", lambda self, speed: 100.0)
    mass = np.array([1e6, 1e7, 1e8])
    found = StarFormingCloud(mass=mass, radius=10, metallicity=0).efficiency()
    np.testing.assert_allclose(found, Stars().efficiency(100, mass / (100 * np.pi)), rtol=2e-3)


def test_one_constant_force_meets_the_closed_form():
    # With m = k r³ and m v = F t, k (r⁴ − r₀⁴)/4 = F t²/2.
    ends, force = np.array([[1.0], [10.0]]), 1e33
    radius = path_radii(*ends, 8)
    motion = shell_motion(*ends, np.full(radius.shape, force), lambda r: 1e3 * r**3)
    seconds = np.sqrt(1e3 * SUN_MASS * PARSEC * (radius**4 - 1) / (2 * force))
    np.testing.assert_allclose(motion.time * MEGAYEAR, seconds, rtol=0.01)
    np.testing.assert_allclose(
        motion.speed * 1e8 * SUN_MASS * radius**3, force * seconds, rtol=0.01
    )


def test_gas_pressure_alone_lies_between_the_laws_of_starbench():
    """Bisbas et al. 2015 (MNRAS 453, 1324): 1e49 photons/s in 5.21e-21 g/cm³ of pure hydrogen."""
    density, rate = 5.21e-21 / HYDROGEN_MASS, 1e49 * 2.59 / 2.7  # their α is 2.7e-13 cm³/s
    start = np.cbrt(3 * rate / (4 * np.pi * 2.59e-13 * density**2)) / PARSEC
    ends = np.array([[start], [2.0]])
    radius = path_radii(*ends, 100)
    # STARBENCH has no radiation pressure, so take a far fainter region, and scale its density.
    faint = HIIRegion(ionising_rate=rate * 1e-8, radius=radius)
    force = 8 * np.pi * (radius * PARSEC) ** 2 * 1e4 * faint.edge_density * BOLTZMANN * 1e4

    def mass(r):
        return 4 * np.pi / 3 * (r * PARSEC) ** 3 * 5.21e-21 / SUN_MASS

    time = shell_motion(*ends, force, mass).time[0]
    assert 1.257 < np.interp(0.141, time, radius[0]) < 1.355


def test_the_history_obeys_newtons_law():
    history = StarFormingCloud(**USUAL | {"metallicity": 1e-3}).evolve(efficiency=0.4)
    net = history.gas_pressure + history.direct_radiation + history.lya - history.gravity

    def slopes(_, state):
        radius, momentum = state
        speed = momentum / (0.6e6 * SUN_MASS * (radius / 10) ** 3)
        return speed * MEGAYEAR / PARSEC, np.interp(radius, history.radius, net) * MEGAYEAR

    span, start = (0, history.time[-1]), [history.radius[0], 0]
    radius = solve_ivp(slopes, span, start, t_eval=history.time, rtol=1e-6, atol=[1e-6, 1e30]).y[0]
    np.testing.assert_allclose(history.radius, radius, rtol=0.005)
    assert (history.outcome, history.radius[-1]) == ("leaves the cloud", pytest.approx(10))
    assert str(history.to_table()["velocity"].unit) == "km / s"
    assert len(history.plot(Figure()).axes) == 4


@pytest.mark.parametrize("metallicity", [1e-5, 0.01, 1])
def test_at_the_efficiency_within_a_time_the_shell_takes_that_time(metallicity):
    cloud = StarFormingCloud(mass=1e5, radius=10, metallicity=metallicity)
    balanced, *timed = cloud.efficiency(), *cloud.efficiency(within=[1e3, 0.4])
    assert timed[0] == pytest.approx(balanced, rel=1e-3) and timed[1] > balanced
    assert cloud.evolve(timed[1]).time[-1] == pytest.approx(0.4, rel=0.02)


def test_a_shell_that_stalls_or_never_starts_is_a_result():
    cloud = StarFormingCloud(**USUAL)
    history = cloud.evolve(efficiency=0.05)
    assert history.outcome == "stalls and falls back" and history.radius[-1] < 8
    assert history.velocity[-1] < 0.05 * history.velocity.max() and len(history.time) > 50
    held = StarFormingCloud(mass=1e7, radius=10, metallicity=0).evolve(efficiency=0.05, lya=False)
    assert (held.outcome, held.time.tolist()) == ("stalls and falls back", [0])
    assert held.gravity > held.gas_pressure + held.direct_radiation


def test_the_early_speed_around_a_massive_cluster_is_called_an_artefact():
    with pytest.warns(ValidityWarning, match="all stars at one point") as caught:
        history = StarFormingCloud(mass=1e7, radius=3, metallicity=1).evolve(efficiency=0.5)
    assert len(caught) == 1 and history.velocity.max() > 1000


def test_wholly_ionised_gas_is_a_result_with_a_warning():
    with pytest.warns(ValidityWarning, match="ionise all the gas"):
        history = StarFormingCloud(mass=1e3, radius=10, metallicity=0).evolve(efficiency=0.5)
    assert (history.outcome, history.radius.tolist()) == ("wholly ionised", [10])
    # The gas's pressure cannot beat the gravity of so large a cloud, until all is ionised.
    with pytest.warns(ValidityWarning, match="ionise all the gas"):
        share = StarFormingCloud(mass=1e9, radius=3000, metallicity=1).efficiency()
    ions = HIIRegion(ionising_rate=share * 1e9 * 5e46, radius=3000, dust_to_gas=1).cavity_column
    hydrogen = 0.753 * (1 - share) * 1e9 * SUN_MASS / HYDROGEN_MASS
    assert 4 * np.pi / 3 * (3000 * PARSEC) ** 2 * ions == pytest.approx(hydrogen, rel=0.002)


@pytest.mark.parametrize(
    ("fields", "direction"),
    [
        ({"dust_to_gas": 1e-3}, -1),
        ({"dust_survival": 0}, -1),
        ({"open_fraction": 0.3}, 1),
        ({"hii_temperature": 2e4}, -1),
        ({"stars": Stars(ionising_rate=1e47, light_to_mass=2000)}, -1),
        ({"stars": Stars(lyc_escape_fraction=0.5)}, 1),
    ],
)
def test_each_input_acts(fields, direction):
    change = (
        StarFormingCloud(**USUAL | fields).efficiency() / StarFormingCloud(**USUAL).efficiency()
    )
    assert direction * np.log(change) > 0.05


def test_the_range_holds_the_efficiency_with_less_dust():
    (row,) = StarFormingCloud(**USUAL).to_table(within="free-fall")
    poorer = StarFormingCloud(**USUAL, dust_to_gas=0.003, dust_survival=0.3).efficiency()
    assert row["efficiency_low"] == pytest.approx(poorer, rel=1e-3)
    assert (
        row["efficiency"] < row["efficiency_high"] and row["efficiency"] <= row["efficiency_within"]
    )


def test_a_table_warns_of_less_than_one_massive_star():
    with pytest.warns(ValidityWarning, match="1 of 2 clouds: the stars come to under 100"):
        StarFormingCloud(**USUAL | {"mass": [1e3, 1e6]}).to_table()


def test_pop_iii_without_its_luminosity_warns():
    with pytest.warns(ValidityWarning, match="light_to_mass is not built in"):
        StarFormingCloud(**USUAL, stars=Stars(population="PopIII_40")).efficiency()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: StarFormingCloud(mass=1e6, radius=10), "give a metallicity"),
        (lambda: StarFormingCloud(**USUAL, method="fit"), "table or transfer"),
        (lambda: StarFormingCloud(**USUAL, dust_survival=2), "^dust_survival must be"),
        (lambda: StarFormingCloud(**USUAL).efficiency(within="soon"), "^within must be"),
        (lambda: StarFormingCloud(**USUAL).evolve(1), "^efficiency must be"),
        (lambda: StarFormingCloud(**USUAL | {"mass": [1e5, 1e6]}).evolve(0.5), "one cloud"),
        (lambda: StarFormingCloud(**USUAL, stars=Stars(light_to_mass=9)).efficiency(), "at least"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
