"""The solver against Monte Carlo, which shares nothing with it but the description of the gas."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from atomic.dataset import load_atomic_data
from cloudmodel import transfer
from cloudmodel.gas.cloud import Cloud
from cloudmodel.gas.profile import Profile
from cloudmodel.montecarlo import simulate
from cloudmodel.physics.destruction import two_photon_destruction

TOLERANCE = 0.05


def compare(gas, photons, *, timed=True, **options):
    """Check the totals, the force by radius and both spectra, and return Monte Carlo's result."""
    result, solution = simulate(gas, photons=photons, **options), transfer.solve(gas, **options)
    for name in ("force_multiplier", "trapping_time")[: 1 + timed]:
        expected = getattr(result, name)
        assert getattr(result, f"{name}_error") < TOLERANCE / 2 * expected, "too few photons"
        assert getattr(solution, name) == pytest.approx(expected, rel=TOLERANCE), name
    for name in "escape_fraction", "destroyed_fraction", "absorbed_fraction":
        assert getattr(solution, name) == pytest.approx(getattr(result, name), abs=0.02), name
    if (binned := result.profiles) is not None:
        enclosed = transfer.profiles(gas, radius=binned.radius, **options).enclosed_force
        gap = np.abs(enclosed - binned.enclosed_force).max()
        assert gap < TOLERANCE * result.force_multiplier
    if result.escape_fraction * photons > 1000:
        for observed, binned in enumerate([result.spectrum, result.observed_spectrum]):
            smooth = transfer.spectrum(gas, observed=bool(observed), **options)
            step = binned.x[1] - binned.x[0]
            cumulative = cumulative_trapezoid(smooth.photons, smooth.x, initial=0)
            gap = (
                np.interp(binned.x + step / 2, smooth.x, cumulative)
                - binned.photons.cumsum() * step
            )
            assert np.abs(gap).max() < TOLERANCE * result.escape_fraction
    return result


def test_an_emitting_hii_region_in_a_cold_expanding_shell():
    gas = Profile(
        radius=[0, 9, 9, 10],
        density_HI=[3e-5, 3e-5, 5e-3, 5e-3],
        temperature=[1e4, 1e4, 100, 100],
        velocity=[0, 0, 3, 3],
        emissivity=[1, 1, 0, 0],
        source_width=5,
    )
    compare(gas, 10_000, absorption_depth=0.1)


@pytest.mark.parametrize("temperatures", [(1e4, 100), (100, 1e4)])
def test_two_temperatures_around_a_central_source(temperatures):
    temperature = np.repeat(temperatures, 2)
    gas = Profile(
        radius=[0, 0.5, 0.5, 1], density_HI=2e-5 * temperature**0.5, temperature=temperature
    )
    compare(gas, 3000)


@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")
@pytest.mark.parametrize(
    ("column", "temperature", "velocity", "photons", "gain"),
    [(2e15, 0.3, -0.3, 2000, 1.3), pytest.param(1e18, 10, -3, 1500, 1.08, marks=pytest.mark.slow)],
)
def test_a_collapse_with_strong_recoil(column, temperature, velocity, photons, gain):
    # Recoil drags photons back into the line while the flow lifts them out of it. Within the
    # solver's domain that takes 5e5 scatterings each, and in colder gas far fewer.
    cloud = Cloud(column_HI=column, temperature=temperature, velocity=velocity)
    result = compare(cloud, photons)
    assert result.trapping_time > gain * transfer.solve(cloud, recoil=False).trapping_time


@pytest.mark.parametrize(
    ("column", "temperature", "ratio", "fields", "photons"),
    [
        (1e19, 3000, 10, {"source_width": 9.1}, 2000),
        (1e20, 2000, 100, {"source_width": 9.1, "cavity": 0.9, "velocity": 10}, 4000),
        (1e18, 4000, 100, {"source_width": 100, "cavity": 0.5, "velocity": 50}, 20_000),
        pytest.param(1e22, 3000, 1, {"source_width": 9.1}, 3000, marks=pytest.mark.slow),
    ],
)
def test_clouds_in_which_the_h2_lines_dominate(column, temperature, ratio, fields, photons):
    molecules = {"column_H2": ratio * column, "density_H2": ratio * 1e7}
    cloud = Cloud(column_HI=column, temperature=temperature, density_HI=1e7, **molecules, **fields)
    # Around a point source a few long lives make the mean time, which then needs far more photons.
    result = compare(cloud, photons, timed="cavity" in fields)
    assert result.destroyed_fraction > 0.5
    assert result.scatterings * two_photon_destruction(cloud, load_atomic_data("default")) < 1e-3


@pytest.mark.parametrize(
    ("column", "molecules", "temperature", "velocity", "cavity"),
    [(8.52e21, 9.54e19, 4210, 436, 0.838), (2.6e22, 3.07e20, 13100, 368, 0.895)],
)
def test_fast_shells_whose_photons_pass_one_h2_line_after_another(
    column, molecules, temperature, velocity, cavity
):
    """On a coarse grid the first lines hide the later ones, and M_F comes out 13 to 22% low."""
    fields = {"column_H2": molecules, "density_HI": 1e10, "velocity": velocity, "cavity": cavity}
    cloud = Cloud(column_HI=column, temperature=temperature, **fields)
    result = simulate(cloud, photons=8000)
    assert result.force_multiplier_error < TOLERANCE / 2 * result.force_multiplier
    found = transfer.solve(cloud).force_multiplier
    assert found == pytest.approx(result.force_multiplier, rel=TOLERANCE)


@pytest.mark.parametrize("velocity", [381, 515])
def test_a_thin_shell_that_shifts_its_source_onto_the_h2_lines(velocity):
    gas = {"column_HI": 3.6e17, "column_H2": 1.5e18, "temperature": 26000, "density_HI": 1e9}
    compare(Cloud(**gas, velocity=velocity, cavity=0.995), 40_000, timed=False)
