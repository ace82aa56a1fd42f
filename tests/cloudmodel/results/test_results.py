"""Results make their own tables and figures."""

import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

from atomic.errors import InputError
from cloudmodel import series, transfer
from cloudmodel.gas.cloud import Cloud
from cloudmodel.montecarlo import simulate
from cloudmodel.results import Profiles, Spectrum

THICK = Cloud(column_HI=1e21, temperature=100, source_size=0.5)
SHELL = Cloud(column_HI=1e14, temperature=100, cavity=0.99)


@pytest.fixture
def axes():
    return Figure().subplots()


@pytest.fixture(scope="module", params=["series", "transfer", "montecarlo"])
def results(request):
    """A method's solution, spectrum and profiles."""
    if request.param == "montecarlo":
        result = simulate(SHELL, photons=200)
        return result, result.spectrum, result.profiles
    method, cloud = (series, THICK) if request.param == "series" else (transfer, SHELL)
    return method.solve(cloud), method.spectrum(cloud), method.profiles(cloud)


def test_tables_hold_the_results_with_their_units(results):
    for result in results:
        table = result.to_table()
        for name in table.colnames:
            np.testing.assert_array_equal(table[name], getattr(result, name))
    solution, spectrum, profiles = (result.to_table() for result in results)
    assert {"force_multiplier", "absorbed_fraction", "trapping_time"} < set(solution.colnames)
    assert "R/c" in solution["trapping_time"].description
    assert spectrum["velocity"].unit == "km/s"
    assert "L/c" in profiles["force"].description


def test_a_table_of_many_clouds_has_a_row_for_each():
    solution = series.solve(Cloud(column_HI=[[1e21], [1e22]], temperature=[100, 200, 300]))
    assert solution.to_table()["force_multiplier"][4] == solution.force_multiplier[1, 1]


def test_plots_show_the_peak_and_the_gas(results):
    _, spectrum, profiles = results
    figure = Figure()
    first, second = figure.subplots(2)
    assert spectrum.plot(first, label="mine") is first
    assert profiles.plot(second) is second
    figure.draw_without_rendering()
    (line,) = first.lines
    assert (line.get_label(), line.get_ydata().max()) == ("mine", spectrum.photons.max())
    assert first.get_ylim()[0] == 0
    (top,) = first.child_axes
    np.testing.assert_allclose(
        sorted(top.get_xlim()), sorted(-1.2845 * np.array(first.get_xlim())), rtol=1e-3
    )
    low, high = second.get_xlim()
    assert (low > 0.98) == (profiles.force[0] == 0)  # a thin shell fills the figure
    assert high >= 1
    low, high = second.get_ylim()
    assert low < np.median(profiles.force[profiles.force != 0]) < high


def test_the_force_around_a_point_source_gets_a_logarithmic_radius(axes):
    series.profiles(Cloud(column_HI=1e23, temperature=100, dust_to_gas=0.01)).plot(axes)
    assert axes.get_xscale() == "log"


def test_an_inward_force_is_shown(axes):
    Profiles(np.array([0.1, 0.5, 1]), np.ones(3), np.array([-5.0, -1, 2])).plot(axes)
    low, high = axes.get_ylim()
    assert low < -5 < 2 < high


def test_two_temperatures_do_not_share_a_velocity_axis(axes):
    x = np.array([-1.0, 0, 1])
    for speed, visible in (1.3, True), (1.3, True), (13, False):
        Spectrum(x, -speed * x, np.ones(3)).plot(axes)
        assert [top.get_visible() for top in axes.child_axes] == [visible]


@pytest.mark.parametrize("value", [0.0, 1.0])
def test_one_point_or_no_light_can_be_drawn(axes, value):
    Spectrum(*np.array([0, 0, value])).plot(axes)
    Profiles(*np.array([0.5, value, value])).plot(axes)
    axes.figure.draw_without_rendering()
    assert len(axes.lines) == 2


def test_a_quantity_that_the_method_lacks_is_refused(axes):
    with pytest.raises(InputError, match="one of force, energy_density, not 'enclosed_force'"):
        series.profiles(THICK).plot(axes, "enclosed_force")


def test_pyplot_is_imported_only_to_draw_without_axes():
    code = (
        "import os, sys; os.environ['MPLBACKEND'] = 'agg'\n"
        "from cloudmodel.results import Spectrum\n"
        "assert not {'matplotlib', 'astropy'} & set(sys.modules)\n"
        "assert Spectrum([0, 1], [0, -1], [1, 1]).plot() is sys.modules['matplotlib.pyplot'].gca()"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)
