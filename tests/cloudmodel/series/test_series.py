"""The series against independent solvers, closed forms, conservation laws and Monte Carlo."""

import warnings

import numpy as np
import pytest
from astropy import units
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from cloudmodel import Cloud, InputError, ValidityWarning, force_multiplier, limits, series
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed, voigt_parameter
from cloudmodel.series.modes import mode_integrals, mode_shape
from cloudmodel.series.reduced import summed
from cloudmodel.series.stand_in.sampling import random_points
from cloudmodel.series.sums import ABSORBED, DESTROYED, ESCAPED, sum_series

BARE = {"recoil": False, "destruction_probability": 0}
# For tests of the series itself, on clouds whose true M_F is another.
beyond_the_theory = pytest.mark.filterwarnings("ignore:.*from the full solution")


def zero_or_log_uniform(low, high):
    return st.just(0.0) | st.floats(np.log10(low), np.log10(high)).map(lambda power: 10**power)


SIZES = zero_or_log_uniform(1e-10, 1) | st.floats(0, 1)
PS = zero_or_log_uniform(1e-3, 1e8)
XS = zero_or_log_uniform(1e-3, 100)
GAMMAS = zero_or_log_uniform(1e-3, 1e3) | zero_or_log_uniform(1e-3, 1e3).map(lambda g: -g)
EPSILONS = zero_or_log_uniform(1e-3, 1e8)


def read(root, name):
    return np.loadtxt(root / "tests" / "data" / name, delimiter=",", skiprows=1).T


def cloud_of(a_tau, temperature, **fields):
    column = a_tau / voigt_parameter(temperature) / line_centre_cross_section(temperature)
    return Cloud(column_HI=column, temperature=temperature, **fields)


def test_rows_of_an_independent_solver(root):
    *parameters, multiplier, escape, D, I0, I2 = read(root, "series.csv")
    assert series.reduced_multiplier(*parameters) == pytest.approx(multiplier, rel=1e-5, abs=0)
    assert series.escape_fraction(*parameters) == pytest.approx(escape, abs=2e-6)
    np.testing.assert_allclose(mode_integrals(*parameters[2:]), [D, I0, I2], rtol=1e-6)


def test_corners_of_the_domain_and_beyond(root):
    *parameters, multiplier, escape = read(root, "series_corners.csv")
    with pytest.warns(ValidityWarning, match=r"23 of 135 clouds: outside.*\|x1\| > 100"):
        sums = summed(*parameters)
    np.testing.assert_allclose(sums[0], multiplier, rtol=5e-7)
    np.testing.assert_allclose(sums[1], escape, atol=3e-8)


def test_check_values():
    point, uniform = series.reduced_multiplier([0, 1], 0, 0, 0, 0)
    assert (point, uniform) == pytest.approx((3.51068, 0.507799), rel=2e-6)
    # F = exp(−|z|³/3) when all parameters are zero.
    assert mode_integrals(0, 0, 0) == pytest.approx((1, 2 * 3 ** (1 / 3) * special.gamma(4 / 3), 2))


def test_dusty_plateau():
    temperature, epsilon = 100, 1e-9
    cloud = cloud_of(1e10, temperature)
    tau = cloud.column_HI * line_centre_cross_section(temperature)
    with pytest.warns(ValidityWarning, match="dust rivals"):
        solution = series.solve(cloud, absorption_depth=epsilon * tau, **BARE)
    plateau = 3.1175 * (voigt_parameter(temperature) / epsilon) ** 0.25
    # The coefficient's last digit is uncertain: series_corners.csv gives 3.11760.
    assert solution.force_multiplier == pytest.approx(plateau, rel=1e-4)


@pytest.mark.parametrize("size", [0.01, 0.3, 0.5, 0.8, 1])
@pytest.mark.parametrize(("P", "speed"), [(0, 3), (50, -40), (1e3, 1000)])
def test_closed_form_for_velocity_gradients(size, P, speed):
    n = np.arange(1.0, 4e5, 2)
    y = n * np.pi * size
    D = np.sqrt(1 + 1.5 * (speed / (n * np.pi)) ** 2)
    K = sum(
        (np.sqrt(2 * np.pi / 3) * n * np.pi * D / 3 + sign * np.sqrt(np.pi) * speed / 3) ** (-1 / 3)
        for sign in (1, -1)
    )
    terms = (np.sin(y) - y * np.cos(y)) / y**3 / (P + n * np.pi * D) * K
    expected = 4 * np.sqrt(6) * special.gamma(4 / 3) * terms.sum()
    actual = series.reduced_multiplier(size, P, 0, np.sqrt(6) * speed / np.pi, 0)
    assert actual == pytest.approx(expected, rel=2e-6)


def test_closed_form_for_escape_with_destruction():
    P = np.geomspace(1e-3, 1e5, 30)
    c = P / np.pi  # f_esc = 2 Σ (−1)^(n+1) n/(n + c) for a point source
    expected = 1 - c * (special.digamma(1 + c / 2) - special.digamma(0.5 + c / 2))
    assert series.escape_fraction(0, P, 0, 0, 0) == pytest.approx(expected, abs=1e-8)


def test_closed_form_for_one_mode():
    z, gamma = np.array([2, -3, 0.5, 0, -0.01, 0.5, 40]), 2.5
    expected = np.exp(-(gamma * z**3 + np.hypot(2, gamma) * np.abs(z) ** 3) / 6)
    np.testing.assert_allclose(mode_shape(z, 0, gamma, 0), expected, rtol=1e-7)


@given(SIZES, PS, XS, GAMMAS, EPSILONS)
def test_photons_are_conserved(size, P, x1, gamma1, epsilon1):
    multiplier, *shares, trapping_time = summed(*np.array([size, P, x1, gamma1, epsilon1]))
    assert sum(shares) == pytest.approx(1, abs=5e-7)
    assert (shares[1] == 0 or P > 0) and (shares[2] == 0 or epsilon1 > 0)
    # M_F = (2/3)∫ru dr, and the trapping time is ∫r²u dr with r ≤ 1.
    assert 0 < trapping_time <= 1.5 * multiplier * (1 + 1e-6)


@given(SIZES, PS, XS, GAMMAS, EPSILONS)
def test_losses_and_spreading_the_source_lower_the_force(size, P, x1, gamma1, epsilon1):
    sizes = [size, (1 + size) / 2, size, size]
    Ps, epsilons = [P, P, (P + 1e8) / 2, P], [epsilon1] * 3 + [(epsilon1 + 1e8) / 2]
    first, *others = series.reduced_multiplier(sizes, Ps, x1, gamma1, epsilons)
    assert max(others) <= first * (1 + 1e-6)


@given(SIZES, PS, GAMMAS, EPSILONS)
def test_direction_of_flow_does_not_matter_without_recoil(size, P, gamma1, epsilon1):
    outward, inward = series.reduced_multiplier(size, P, 0, [gamma1, -gamma1], epsilon1)
    assert outward == pytest.approx(inward, rel=1e-9, abs=0)


def test_limits_of_the_source_size_are_continuous():
    sizes = [0, 5e-324, 1e-40, 0.5 - 1e-12, 0.5, 0.5 + 1e-12, 1 - 1e-15, 1]
    values = series.reduced_multiplier(sizes, 1e4, 3, -20, 5)
    np.testing.assert_allclose(values, values[[0, 0, 0, 4, 4, 4, 7, 7]], rtol=1e-8)


def test_unresolved_escape_is_exactly_zero():
    escape = series.escape_fraction(0, 0, 0, 0, np.geomspace(1, 1e8, 200))
    assert (np.diff(escape) <= 0).all()
    assert escape[-1] == 0
    assert 1e-8 <= escape[escape > 0].min() < 1e-7


def test_broadcasting_keeps_each_result_in_its_place():
    sizes, recoils = np.array([[0.7], [0], [0.1]]), np.linspace(9, 0, 8)
    together = series.reduced_multiplier(sizes, 2, recoils, -1, 0)
    alone = [[series.reduced_multiplier(s, 2, x1, -1, 0) for x1 in recoils] for s in sizes[:, 0]]
    np.testing.assert_array_equal(together, alone)
    assert isinstance(alone[0][0], float)
    assert series.escape_fraction([], 0, 0, 0, 0).shape == (0,)


@pytest.mark.parametrize(
    ("name", "value"),
    [("source_size", 1.1), ("P", -1), ("x1", np.nan), ("gamma1", np.inf), ("epsilon1", -1e-9)],
)
def test_bad_input_is_named(name, value):
    arguments = dict.fromkeys(["source_size", "P", "x1", "gamma1", "epsilon1"], 0) | {name: value}
    with pytest.raises(InputError, match=f"^{name} must be"):
        series.reduced_multiplier(**arguments)


def test_parameters_beyond_the_solver_are_an_error():
    with pytest.raises(InputError, match=r"does not converge for 1 of 2 clouds.*number 1"):
        series.reduced_multiplier(0, 0, 0, [0, -1e300], 0)


@pytest.mark.parametrize("sums", [np.nan, [1, 0.5, 0.4, 0, 1]])
def test_sums_that_fail_or_lose_photons_are_an_error(monkeypatch, sums):
    monkeypatch.setattr(series.reduced, "sum_series", lambda _, out: np.copyto(out, sums))
    with pytest.raises(InputError, match=r"does not converge.*P = 7,"):
        series.reduced_multiplier(0, 7, 0, 0, 0)


def test_very_thick_cloud_warns_and_reaches_the_plateau():
    cloud = Cloud(column_HI=[1e25, 1e26], temperature=10, dust_to_gas=1)
    with pytest.warns(ValidityWarning) as caught:
        thick, thicker = series.solve(cloud).force_multiplier
    assert any("1 of 2 clouds: outside the domain" in str(w.message) for w in caught)
    assert {w.filename for w in caught} == {__file__}
    assert thicker == pytest.approx(thick, rel=1e-5)


def test_shares_overshoot_by_no_more_than_their_error():
    rows = random_points(300, 0, series.reduced.DOMAIN).T.copy()
    raw = np.empty_like(rows)
    sum_series(rows, raw)  # before they are rounded into 0 to 1
    assert np.abs(raw[:, [ESCAPED, DESTROYED, ABSORBED]] - 0.5).max() < 0.5 + 1e-6


@pytest.mark.parametrize("method", ["series", "fit"])
def test_warning_wherever_the_theory_is_far_from_the_solver(method):
    # Thick enough by aτ, but the line's core rules the first two.
    cloud = Cloud(
        column_HI=[1e21, 1e22, 1e22, 1e23],
        temperature=[8000, 3000, 100, 100],
        dust_to_gas=[1, 0, 0.01, 0],
    )
    options = {"destruction_probability": [0, 3.4e-4, 0, 0]}
    with pytest.warns(ValidityWarning, match="2 of 4 clouds: the diffusion theory.*25%"):
        theory = force_multiplier(cloud, method, **options)
    far = np.abs(theory / force_multiplier(cloud, "transfer", **options) - 1) > 0.25
    assert limits(cloud, method, **options)["inaccurate"].tolist() == far.tolist() == [1, 1, 0, 0]


def test_limits_of_the_theory_are_the_papers():
    factors = np.array([0.98, 1.02])  # at aτ = 1e6
    dusty = limits(cloud_of(1e6, 100), "fit", absorption_depth=factors * 100 / (4 * np.sqrt(np.pi)))
    fast = limits(cloud_of(1e6, 100, velocity=factors * 1.2845e4 / 12), "fit")
    thick = limits(cloud_of(1e4 * factors, 100), "fit")
    for past in (dusty["dusty"], fast["fast"], ~thick["thin"]):
        assert past.tolist() == [False, True]


def test_thin_clouds_warn_once_with_a_count():
    with pytest.warns(ValidityWarning, match="2 of 3 clouds: aτ < 1e4") as caught:
        series.solve(cloud_of(np.array([1e2, 1e3, 1e5]), 100), progress=True)
    assert len(caught) == 1


def test_trapping_time_of_a_static_cloud():
    # √6 β₁ I₀/π Σ (−1)^(n+1) n^(−4/3), with Dirichlet's η from Riemann's ζ.
    eta = (1 - 2 ** (-1 / 3)) * special.zeta(4 / 3)
    expected = np.sqrt(6) * (3 / (2 * np.pi**3)) ** (1 / 6) * 2.575799 / np.pi * eta
    assert series.solve(cloud_of(1e6, 100), **BARE).trapping_time == pytest.approx(100 * expected)


@pytest.mark.filterwarnings("ignore:.*the diffusion theory.*25%")  # in turbulence
def test_turbulence_scales_the_force_and_narrows_the_spectrum():
    calm, stirred = (cloud_of(1e8, 100, mach=mach, driving=1) for mach in (0, 7))
    ratio = force_multiplier(stirred, "series", **BARE) / force_multiplier(calm, "series", **BARE)
    assert ratio == pytest.approx(50 ** (-4 / 9))
    wide, narrow = (series.spectrum(cloud, **BARE) for cloud in (calm, stirred))
    np.testing.assert_allclose(narrow.x, wide.x * 50 ** (-1 / 9), atol=1e-9)


CLOUDS = [
    Cloud(column_HI=1e22, temperature=100, dust_to_gas=1e-3, density_HI=1e5, velocity=3),
    Cloud(column_HI=1e24, temperature=10, velocity=-100, source_size=1e-5),
    Cloud(column_HI=1e22, temperature=1e4, source_size=0.9, dust_to_gas=0.01, mach=5),
    Cloud(column_HI=1e23, temperature=3000, source_size=1, column_H2=1e23),
    Cloud(column_HI=1e22, temperature=30, source_size=0.3, velocity=50 * units.km / units.s),
]


@beyond_the_theory
@pytest.mark.parametrize("cloud", CLOUDS)
def test_spectrum_integrates_to_the_escape_fraction(cloud):
    emergent = series.spectrum(cloud)
    assert (emergent.photons >= 0).all()
    escape = series.solve(cloud).escape_fraction
    assert np.trapezoid(emergent.photons, emergent.x) == pytest.approx(escape, rel=1e-3, abs=0)
    np.testing.assert_allclose(emergent.velocity, -emergent.x * thermal_speed(cloud.temperature))


@beyond_the_theory
@pytest.mark.parametrize("cloud", CLOUDS)
def test_profiles_integrate_to_the_force_and_the_trapping_time(cloud):
    inside, solution = series.profiles(cloud), series.solve(cloud)
    r = inside.radius
    integrals = np.trapezoid([inside.force, r * r * inside.energy_density], r)
    np.testing.assert_allclose(integrals, [solution.force_multiplier, solution.trapping_time], 2e-3)


@beyond_the_theory
@pytest.mark.parametrize("cloud", CLOUDS)
def test_force_is_the_gradient_of_the_pressure(cloud):
    r = np.array([[0.2], [0.45], [0.95]]) + np.array([-1e-4, 0, 1e-4])
    inside = series.profiles(cloud, radius=r)
    gradient = (inside.energy_density[:, 2] - inside.energy_density[:, 0]) / 2e-4
    np.testing.assert_allclose(inside.force[:, 1], -(r[:, 1] ** 2) / 3 * gradient, rtol=1e-4)


def test_spectrum_of_a_static_cloud_has_its_closed_form():
    a_tau, x = 1e6, np.linspace(300, -250, 56)
    wing = np.sqrt(2 * np.pi**3 / 27) * np.abs(x) ** 3 / a_tau
    expected = np.sqrt(np.pi**3 / 6) * x**2 / a_tau / (1 + np.cosh(wing))
    emergent = series.spectrum(cloud_of(a_tau, 100), x=x, **BARE)
    np.testing.assert_allclose(emergent.photons, expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("velocity", "recoil", "redder"), [(5, False, True), (-5, False, False), (0, True, True)]
)
def test_side_of_the_brighter_peak(velocity, recoil, redder):
    emergent = series.spectrum(cloud_of(1e7, 100, velocity=velocity), recoil=recoil)
    assert (emergent.velocity[emergent.photons.argmax()] > 0) == redder


def test_spectrum_of_an_opaque_cloud_is_zero_with_a_warning():
    with pytest.warns(ValidityWarning, match="too small to resolve"):
        emergent = series.spectrum(Cloud(column_HI=1e22, temperature=100, dust_to_gas=1))
    assert not emergent.photons.any()


def test_spectrum_and_profiles_refuse_bad_input():
    with pytest.raises(InputError, match="spectrum takes one cloud"):
        series.spectrum(Cloud(column_HI=[1e21, 1e22], temperature=100))
    with pytest.raises(InputError, match=r"^x must be"):
        series.spectrum(CLOUDS[0], x=[0, np.nan])
    with pytest.raises(InputError, match=r"^radius must be"):
        series.profiles(CLOUDS[0], radius=[0.5, 1.5])


COLT_CURVES = {  # name: temperature, source size, recoil, p_d, τ_abs/τ, velocity/τ
    "static_point": (100, 0, False, 0, 0, 0),
    "static_uniform": (100, 1, False, 0, 0, 0),
    "rec_T100_point": (100, 0, True, 0, 0, 0),
    "rec_T100_uni": (100, 1, True, 0, 0, 0),
    "epsilon5e-10_point": (100, 0, False, 0, 5e-10, 0),
    "epsilon5e-10_uniform": (100, 1, False, 0, 5e-10, 0),
    "v30_point": (100, 0, False, 0, 0, 30e-10),
    "v30_uniform": (100, 1, False, 0, 0, 30e-10),
    "p_dest_7.5e-8_point": (10, 0, False, 7.5e-8, 0, 0),
    "uniform_p_dest_7.5e-8": (10, 1, False, 7.5e-8, 0, 0),
}


def over_colt(outside, name, least_a_tau):
    temperature, size, recoil, destruction, absorption, velocity = COLT_CURVES[name]
    curve = np.loadtxt(outside / "colt" / f"M_f_{name}_MCRT.txt")
    a_tau, expected = curve[curve[:, 0] >= least_a_tau].T
    tau = a_tau / voigt_parameter(temperature)
    cloud = cloud_of(a_tau, temperature, source_size=size, velocity=velocity * tau)
    options = {"destruction_probability": destruction, "absorption_depth": absorption * tau}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        return a_tau, force_multiplier(cloud, "series", recoil=recoil, **options) / expected


@pytest.mark.parametrize("name", COLT_CURVES)
def test_force_agrees_with_colt(outside, name):
    _, ratio = over_colt(outside, name, 1e6)
    assert len(ratio) > 10
    assert np.abs(ratio - 1).max() < 0.07


@beyond_the_theory
@pytest.mark.parametrize(("name", "size"), [("point", 0), ("uniform", 1)])
def test_escape_agrees_with_colt(outside, name, size):
    dustiness, per_cent = np.loadtxt(outside / "colt" / f"f_esc_{name}.txt").T
    a_tau = 1e8 * voigt_parameter(1e4)
    depth = dustiness[per_cent > 1] / np.cbrt(a_tau)
    solution = series.solve(cloud_of(a_tau, 1e4, source_size=size), absorption_depth=depth, **BARE)
    np.testing.assert_allclose(solution.escape_fraction, per_cent[per_cent > 1] / 100, rtol=0.1)
