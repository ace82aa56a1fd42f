"""The transfer solver against Monte Carlo codes, thick and thin limits, and conservation laws."""

import dataclasses

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid, quad
from scipy.special import voigt_profile

from atomic import load_atomic_data
from atomic.constants import PARSEC
from cloudmodel import Cloud, InputError, Profile, ValidityWarning, force_multiplier, transfer
from cloudmodel.multiplier import limits
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.physics.options import Options
from cloudmodel.table.building.accuracy import sample
from cloudmodel.transfer import solver
from cloudmodel.transfer.clouds import solve_one
from cloudmodel.transfer.linear import factorise, solve_many
from cloudmodel.transfer.outputs import emergent_light
from cloudmodel.transfer.redistribution import redistribution
from cloudmodel.transfer.solver import converge

BARE = {"recoil": False, "destruction_probability": 0}


def cloud_of(tau, temperature, **fields):
    column = np.divide(tau, line_centre_cross_section(temperature))
    return Cloud(column_HI=column, temperature=temperature, **fields)


def test_shells_of_an_independent_monte_carlo(shell_rows):
    errors = []
    for row, gas, options in shell_rows:
        solution = transfer.solve(gas, **options)
        for name, allowed in (
            ("force_multiplier", 0.05 * row["force_multiplier"]),
            ("escape_fraction", 0.02),
            ("trapping_time", 0.05 * row["trapping_time"]),
        ):
            allowed += 2 * row[f"{name}_error"]
            assert getattr(solution, name) == pytest.approx(row[name], abs=allowed), row
        errors.append(abs(solution.force_multiplier / row["force_multiplier"] - 1))
    assert np.median(errors) < 0.015


def test_colt_from_thin_to_thick():
    # A. Smith's COLT, as plotted for Nebrin et al. 2026 (arXiv:2606.02711).
    cloud = cloud_of([0.1, 10, 1e3, 1e5, 1e7], 1e4, source_size=1, source_width=9.083)
    expected = [0.0175, 1.0, 4.75, 4.34, 8.92]
    np.testing.assert_allclose(force_multiplier(cloud, "transfer", **BARE), expected, rtol=0.04)


@pytest.mark.parametrize(
    ("name", "size"), [("p_dest_7.5e-8_point", 0), ("uniform_p_dest_7.5e-8", 1)]
)
def test_colt_with_destruction(outside, name, size):
    a_tau, expected = np.loadtxt(outside / "colt" / f"M_f_{name}_MCRT.txt")[::50].T
    cloud = cloud_of(a_tau / voigt_parameter(10), 10, source_size=size)
    found = force_multiplier(cloud, "transfer", recoil=False, destruction_probability=7.5e-8)
    np.testing.assert_allclose(found, expected, rtol=0.06)


@pytest.mark.parametrize(
    ("name", "column", "speed", "cavity"),
    [("1e19_200", 1e19, 200, 0.9), ("1e17_20", 1e17, 20, 0.5)],
)
def test_spectra_of_lart(outside, name, column, speed, cavity):
    path = outside / "lart" / f"shell_{name}.csv"
    velocity, share = np.loadtxt(path, delimiter=",", skiprows=1).T
    density = column / ((1 - cavity) * PARSEC)
    shell = Profile(
        radius=[cavity, 1], density_HI=density, temperature=1e4, velocity=speed, source_width=9.08
    )
    emergent = transfer.spectrum(shell, observed=True, **BARE)
    redder = cumulative_trapezoid(emergent.photons, emergent.x, initial=0)
    upper_edges = velocity + np.diff(velocity).mean() / 2
    ours = 1 - np.interp(-upper_edges, -emergent.velocity, redder)
    assert np.abs(ours - np.cumsum(share)).max() < 0.04


THICK_LIMITS = {  # cavity: M_F and the trapping time over (aτ)^⅓, from the wing-diffusion equation
    0: (3.5107, 0.9006),
    0.01: (3.1205, 0.9074),
    0.1: (2.7354, 1.0026),
    0.5: (2.3703, 1.5251),
    0.9: (2.2352, 2.0737),
    1: (2.2116, 2.2116),
}


@pytest.mark.parametrize("cavity", THICK_LIMITS)
def test_thick_limits(cavity):
    solution = transfer.solve(cloud_of(1e14, 100, cavity=cavity), **BARE)
    found = np.array([solution.force_multiplier, solution.trapping_time]) / np.cbrt(4.7e11)
    np.testing.assert_allclose(found, THICK_LIMITS[cavity], rtol=0.01)


@pytest.mark.parametrize(("slope", "expected"), [(-0.5, 4.2628), (1, 2.9842), (2, 2.7658)])
def test_thick_limits_of_power_laws(slope, expected):
    radius = np.geomspace(1e-24 if slope < 0 else 1e-6, 1, 700)
    density = radius**slope
    density *= 0.99e14 / line_centre_cross_section(100) / np.trapezoid(density, radius * PARSEC)
    gas = Profile(radius=radius, density_HI=density, temperature=100)
    found = force_multiplier(gas, **BARE) / np.cbrt(0.99 * 4.7e11)
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")  # the series' own domain
@pytest.mark.parametrize(("temperature", "velocity", "size"), [(15, -1000, 0), (28, -600, 0.99)])
def test_deep_traps_of_collapse_and_recoil_are_those_of_the_series(temperature, velocity, size):
    cloud = cloud_of(7e13, temperature, velocity=velocity, source_size=size)
    found, expected = (force_multiplier(cloud, method) for method in ("transfer", "series"))
    assert found == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("velocity", [0, 3, -40, 1000])
def test_thin_shell_scatters_once(velocity):
    temperature, tau, width = 100, 1e-4, 2.0
    b = thermal_speed(temperature)
    shell = cloud_of(tau, temperature, cavity=1, velocity=velocity, source_width=width)
    line = voigt_profile(
        velocity, np.hypot(width, b / np.sqrt(2)), voigt_parameter(temperature) * b
    )
    expected = tau * np.sqrt(np.pi) * b * line
    assert force_multiplier(shell, "transfer", **BARE) == pytest.approx(expected, rel=0.005)


def test_dust_alone():
    depth = np.array([0, 1e-3, 1, 30, 1e9])
    solution = transfer.solve(Cloud(column_HI=0, temperature=100), absorption_depth=depth)
    np.testing.assert_allclose(solution.force_multiplier, -np.expm1(-depth), rtol=1e-9)
    np.testing.assert_allclose(solution.escape_fraction, np.exp(-depth), atol=1e-12)


def test_escape_from_a_uniformly_emitting_dusty_sphere():
    t = np.array([0.1, 1, 10])  # Osterbrock's formula
    expected = 3 / (4 * t) * (1 - 1 / (2 * t**2) + (1 / t + 1 / (2 * t**2)) * np.exp(-2 * t))
    solution = transfer.solve(
        Cloud(column_HI=0, temperature=100, source_size=1), absorption_depth=t
    )
    np.testing.assert_allclose(solution.escape_fraction, expected, rtol=0.01)


@pytest.mark.parametrize(("x", "other"), [(0, 0.4), (2, -1.2), (3.2, 2.8), (6, 7.2)])
def test_redistribution_is_hummers(x, other):
    a, step = 4.7e-3, 0.4
    edges = (np.arange(-30, 32) - 0.5) * step
    low, high = sorted((x, other))

    def integrand(u):
        return np.exp(-u * u) * (np.arctan((low + u) / a) - np.arctan((high - u) / a))

    breaks = [u for u in (abs(low), abs(high)) if (high - low) / 2 < u < 7]
    expected = quad(integrand, (high - low) / 2, 7, points=breaks or None)[0] * step / np.pi
    rates = redistribution(edges, a, 0.0).photons
    assert rates[round(x / step) + 30, round(other / step) + 30] == pytest.approx(expected, 0.01)


@pytest.mark.parametrize("size", [1, 3, 4, 37])
def test_linear_systems(size):
    matrix, right = np.split(np.random.default_rng(size).normal(size=(2 * size + 1, size)), [size])
    solution = right.copy()
    factors, order = matrix.copy(), np.empty(size, int)
    factorise(factors, order)
    solve_many(factors, order, solution)
    np.testing.assert_allclose(solution @ matrix, right, atol=1e-10)


def doubling_changes(clouds):
    """Check the conservation laws, and return how M_F changes as each grid is doubled."""
    data, changes = load_atomic_data(), []
    for cloud in clouds:
        solved = solve_one(cloud, data, Options())
        force, escaped, _, _, time = solved.totals
        raw = solved.smooth.radiation.totals()[1:4]  # before any rounding to 0 or 1
        assert raw.sum() == pytest.approx(1, abs=1e-6) and raw.min() > -1e-3
        if cloud.source_size == 0 == cloud.cavity_column:
            # Radial momentum only grows in flight, and a photon leaves with at most its own.
            assert force >= (1 - escaped) * (1 - 0.01) - 1e-12
            assert time >= escaped * (1 - 1e-3)
        finer = (solve_one(cloud, data, Options(), grids).totals[0] for grids in ((2, 1), (1, 2)))
        changes.append(max(abs(value / force - 1) for value in finer))
    return np.array(changes)


def test_doubling_the_grids_and_conservation():
    assert np.percentile(doubling_changes(sample("checked range", 16, 1)[0]), 90) < 0.015


@pytest.mark.slow
def test_doubling_the_grids_across_the_domain():
    nearly_all = np.percentile(doubling_changes(sample("checked range", 500, 0)[0]), 99)
    if 0.015 <= nearly_all < 0.02:
        pytest.xfail("99% change by under 1.9%, and not yet by under 1.5%; see docs/validation.md")
    assert nearly_all < 0.015


def test_the_error_estimate_holds_in_a_fast_flow_among_h2_lines():
    cloud = list(sample("checked range", 500, 0)[0])[498]  # 5 H₂ per atom, falling in at 430 km/s
    solved = solve_one(cloud, load_atomic_data(), Options())
    finest = converge(solved.medium, wanted_error=1e-9)
    assert solved.totals[0] == pytest.approx(finest.totals[0], rel=solved.smooth.error)


def test_profile_of_a_shell_is_that_cloud():
    shell = Cloud(column_HI=1e21, temperature=300, cavity=0.6, velocity=8, dust_to_gas=0.1)
    radius = np.linspace(3, 5, 3000)
    gas = Profile(
        radius=radius,
        density_HI=1e21 / (2 * PARSEC),
        temperature=300,
        velocity=8 * radius / 5,
        dust_to_gas=0.1,
    )
    # Empty rows in place of the cavity, at rest: the velocity jumps at the shell.
    filled = Profile(
        radius=[0, 3, 3, 5],
        density_HI=[0, 0, *gas.density_HI[:2]],
        temperature=[1e4, 1e4, 300, 300],
        velocity=[0, 0, 4.8, 8],
        dust_to_gas=0.1,
    )
    expected = dataclasses.astuple(transfer.solve(shell, destruction_probability=1e-9))
    for profile in (gas, filled):
        found = dataclasses.astuple(transfer.solve(profile, destruction_probability=1e-9))
        np.testing.assert_allclose(found, expected, rtol=0.01, atol=0.002)


GASES = [
    Cloud(column_HI=1e22, temperature=100, dust_to_gas=1e-3, density_HI=1e5, velocity=3),
    Cloud(column_HI=1e25, temperature=10, cavity=1, velocity=-30, source_width=9.1),
    Cloud(column_HI=1e14, temperature=1e4, cavity=0.5, velocity=20, source_width=20),
    Cloud(column_HI=1e20, temperature=1e4, source_size=0.9, dust_to_gas=0.01, mach=5),
]


@pytest.mark.parametrize("gas", GASES)
def test_spectra_and_profiles_integrate_to_the_totals(gas):
    solution, inside = transfer.solve(gas), transfer.profiles(gas)
    emergent = transfer.spectrum(gas, observed=True)
    assert emergent.photons.min() >= 0 and np.diff(inside.radius).min() > 0
    # The public spectrum is scaled to the escape fraction, so ask the rays themselves.
    solved = solve_one(gas, load_atomic_data(), Options(), (1.3, 2.0), "spectrum")
    _, photons, doubt = emergent_light(solved.smooth.radiation, 0.0)
    assert photons.sum() == pytest.approx(solution.escape_fraction, rel=0.03) and doubt < 0.003
    force = np.trapezoid(inside.force, inside.radius)
    assert [force, inside.enclosed_force[-1]] == pytest.approx(
        [solution.force_multiplier] * 2, 0.01
    )
    time = np.trapezoid(inside.radius**2 * inside.energy_density, inside.radius)
    assert time == pytest.approx(solution.trapping_time, rel=0.03)


def test_spectrum_of_a_thick_static_cloud():
    a_tau, x = 1e9, np.linspace(300, 1500, 7)
    wing = np.sqrt(2 * np.pi**3 / 27) * x**3 / a_tau
    expected = np.sqrt(np.pi**3 / 6) * x**2 / a_tau / (1 + np.cosh(wing))
    emergent = transfer.spectrum(cloud_of(a_tau / 4.7e-3, 100), x=[x, -x], **BARE)
    np.testing.assert_allclose(emergent.photons, [expected] * 2, atol=0.02 * expected.max())


def test_unscattered_line_behind_turbulent_gas_is_observed_at_rest():
    gas = {"column_HI": 3e20, "temperature": 1e4, "cavity": 0.99, "velocity": 900}
    line = transfer.spectrum(Cloud(**gas, mach=10, driving=1, source_width=10), observed=True)
    assert abs(line.velocity[line.photons.argmax()]) < 4


def test_observed_line_of_a_source_behind_thin_fast_gas_stays_in_place():
    shell = Cloud(column_HI=1e12, temperature=100, cavity=0.9, velocity=300, source_width=10)
    for observed, centre in ((True, 0), (False, 300)):
        line = transfer.spectrum(shell, observed=observed)
        mean = np.trapezoid(line.photons * line.velocity, line.x)
        spread = np.trapezoid(line.photons * (line.velocity - mean) ** 2, line.x) ** 0.5
        assert (mean, spread) == pytest.approx((centre, 10), abs=0.3)


def test_spectrum_of_an_opaque_cloud_is_zero_with_a_warning():
    with pytest.warns(ValidityWarning, match="too small to resolve"):
        emergent = transfer.spectrum(Cloud(column_HI=1e23, temperature=100, dust_to_gas=1))
    assert not emergent.photons.any()


def test_no_force_where_there_is_no_gas():
    steps = {
        "radius": [0, 0.5, 0.5, 1],
        "density_HI": [1e-3, 1e-3, 0, 0],
        "emissivity": [0, 0, 1, 1],
    }
    inside = transfer.profiles(Profile(**steps, temperature=100), radius=[0.49, 0.505])
    assert inside.force[0] < 0 == inside.force[1]  # light from outside pushes inward


@pytest.mark.filterwarnings("ignore:.*beyond the turbulence model")
def test_turbulence_leaves_thin_gas_and_the_first_push_alone():
    thin = [force_multiplier(cloud_of(0.5, 100, mach=m, driving=1), "transfer") for m in (0, 20)]
    assert thin[1] == pytest.approx(thin[0], rel=0.01)
    rough = cloud_of(np.array([1e4, 1e9]), 3000, mach=10, driving=0.9)
    assert force_multiplier(rough, "transfer", destruction_probability=1) == pytest.approx(1, 1e-4)
    assert transfer.solve(rough, **BARE).trapping_time.min() > 1


def test_arrays_keep_their_shape():
    clouds = Cloud(column_HI=[[1e13], [1e15]], temperature=100)
    together = transfer.solve(clouds, absorption_depth=[0, 1, 2], progress=True).force_multiplier
    alone = force_multiplier(Cloud(column_HI=1e15, temperature=100), "transfer", absorption_depth=1)
    assert together.shape == (2, 3) and together[1, 1] == alone and isinstance(alone, float)
    assert transfer.solve(Cloud(column_HI=[], temperature=100)).escape_fraction.shape == (0,)


def test_limits_are_named(monkeypatch):
    with pytest.warns(ValidityWarning, match="1 of 2 clouds: outside the range that has been"):
        transfer.solve(Cloud(column_HI=1e15, temperature=[3, 100]))
    fields = {"radius": [0, 0.5, 1], "density_HI": 1e-3, "temperature": 100}
    for velocity, is_past in ([0, 8, -8], False), ([0, 500, 500], False), ([0, 500, -500], True):
        assert limits(Profile(**fields, velocity=velocity))["counterflow"] == is_past
    monkeypatch.setattr(solver, "_LEVELS", ((0.1, 0.3), (0.2, 0.4)))
    with pytest.warns(ValidityWarning, match="1 of 1 cloud: the solver has not converged"):
        transfer.solve(Cloud(column_HI=1e18, temperature=100))


def test_lines_taken_as_a_p_d_cannot_destroy_more_than_all():
    cloud = Cloud(column_HI=1e18, column_H2=1e22, density_HI=1e8, temperature=3000)
    for method in ("transfer", "table"):
        with pytest.warns(ValidityWarning, match="taken as 1"):
            assert force_multiplier(cloud, method, "nebrin2025") == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: transfer.spectrum(Cloud(column_HI=[1e20, 1e21], temperature=100)), "one cloud"),
        (lambda: transfer.profiles(GASES[0], radius=[0.5, 2]), "^radius must be"),
        (lambda: transfer.solve(GASES[0], destruction_probability=2), "^destruction_prob"),
        (lambda: transfer.solve("cloud"), "must be a Cloud or a Profile"),
        (lambda: force_multiplier(GASES[1], "series"), "has no cavity"),
        (
            lambda: force_multiplier(dataclasses.replace(GASES[1], cavity=0), "fit"),
            "no source_width",
        ),
        (
            lambda: force_multiplier(Profile(radius=[0, 1], density_HI=1, temperature=9), "table"),
            "needs transfer",
        ),
        (
            lambda: Profile(radius=[0, 2, 1], density_HI=1, temperature=100),
            "row 3 has 1 pc after 2",
        ),
        (lambda: Profile(radius=[0, 1], density_HI=[1, -1], temperature=100), r"density_HI.*row 2"),
        (lambda: Cloud(column_HI=1e20, temperature=100, cavity=0.5, source_size=0.1), "cavity"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
