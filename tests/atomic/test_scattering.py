"""The scattering code against problems with known answers."""

from itertools import islice

import numpy as np
import pytest
from scipy import integrate, linalg, special

from atomic.errors import InputError
from atomic.scattering.collision import Collision
from atomic.scattering.diabatic import diabatic_matrix
from atomic.scattering.matching import coulomb_wave, free_wave


def constant(matrix):
    return lambda radii: np.broadcast_to(matrix, (len(radii), *np.shape(matrix)))


def s_matrices(collision, energy, waves):
    return np.array(list(islice(collision.s_matrices(energy), waves)))


def regular(wave, k, radius):
    """The Riccati-Bessel function and its derivative with respect to the radius."""
    x = k * radius
    value, slope = special.spherical_jn(wave, x), special.spherical_jn(wave, x, derivative=True)
    return x * value, k * (value + x * slope)


def outgoing(wave, k, radius):
    x = k * radius + 0j
    value, slope = (
        1j * special.spherical_jn(wave, x, d) - special.spherical_yn(wave, x, d)
        for d in (False, True)
    )
    return x * value, k * (value + x * slope)


def square_well_s(well, thresholds, energy, wave, radius):
    """The open block of S for a constant matrix inside the radius, with 2μ = 1."""
    levels, vectors = np.linalg.eigh(well)
    value, slope = regular(wave, np.sqrt(energy - levels + 0j), radius)
    y = (vectors * (slope / value).real) @ vectors.T
    k = np.sqrt(energy - np.array(thresholds) + 0j)
    h, h_slope = np.array(outgoing(wave, k, radius)) / np.sqrt(k)
    s = np.linalg.solve(y * h - np.diag(h_slope), y * h.conj() - np.diag(h_slope.conj()))
    is_open = energy > np.array(thresholds)
    return s[np.ix_(is_open, is_open)]


def test_hard_sphere_phase_shifts_over_several_batches():
    collision = Collision(constant([[0]]), mass=0.5, thresholds=[0], inner=1, outer=2, step=2e-4)
    k, waves = 60, np.arange(100)
    h = outgoing(waves, k, 1)[0]
    assert s_matrices(collision, k**2, 100)[:, 0, 0] == pytest.approx(h.conj() / h, abs=1e-6)


@pytest.mark.parametrize(
    ("well", "thresholds"),
    [
        ([[-7]], [0]),
        ([[-7, 2], [2, -1]], [0, 1.5]),
        ([[-7, 2], [2, -1]], [0, 5]),
        ([[-7, 2, 1], [2, -1, -3], [1, -3, 9]], [0, 6, 2]),
    ],
    ids=["one channel", "both open", "one closed", "closed between open"],
)
def test_square_wells(well, thresholds):
    collision = Collision(
        constant(well), mass=0.5, thresholds=thresholds, inner=0, outer=2, step=1e-3
    )
    is_open = np.array(thresholds) < 3
    for wave, s in enumerate(s_matrices(collision, 3, 6)):
        expected = square_well_s(well, thresholds, 3, wave, 2)
        assert s[np.ix_(is_open, is_open)] == pytest.approx(expected, abs=1e-7)
        assert not s[~is_open].any()


def test_cross_section_of_a_square_well_and_detailed_balance():
    well, thresholds, energy = [[-7, 2], [2, -1]], [0, 1.5], 3
    collision = Collision(
        constant(well), mass=0.5, thresholds=thresholds, inner=0, outer=2, step=1e-3
    )
    strength = np.pi * sum(
        (2 * wave + 1) * abs(square_well_s(well, thresholds, energy, wave, 2)[1, 0]) ** 2
        for wave in range(15)
    )
    assert collision.cross_section(energy, initial=0, final=1) == pytest.approx(strength / 3)
    assert collision.cross_section(energy, initial=1, final=0) == pytest.approx(strength / 1.5)


def test_exponential_wall_converges_at_fourth_order():
    # For V = A exp(−R), the solution that dies in the wall is K_2ik(2√A exp(−R/2)).
    height, k = 400, 2
    exact = height ** (-2j * k) * special.gamma(1 + 2j * k) / special.gamma(1 - 2j * k)

    def error(step):
        collision = Collision(
            lambda r: height * np.exp(-r)[:, None, None],
            mass=0.5,
            thresholds=[0],
            inner=0,
            outer=32,
            step=step,
        )
        return abs(next(collision.s_matrices(k**2))[0, 0] - exact)

    assert error(0.02) < 1e-5
    assert error(0.04) / error(0.02) == pytest.approx(16, rel=0.05)


@pytest.mark.parametrize("energy", [0.05, 0.25, 0.6])
def test_s_is_unitary_and_symmetric_with_closed_and_ionic_channels(energy):
    thresholds, charges = np.array([0, -0.2, 0.1, 0.3]), np.array([0, 0, 0, -1])
    coupling = np.random.default_rng(1).normal(size=(4, 4))

    def potential(radii):
        r = radii[:, None, None]
        return np.eye(4) * (thresholds + charges / r) + (coupling + coupling.T) * np.exp(-r)

    collision = Collision(
        potential, mass=50, thresholds=thresholds, charges=charges, inner=0.5, outer=25, step=0.02
    )
    s = s_matrices(collision, energy, 40)
    assert np.abs(s[:, 0, 1]).max() > 0.3
    assert s == pytest.approx(s.transpose(0, 2, 1), abs=1e-10)
    assert np.abs(s @ s.conj() - np.diag(energy > thresholds)).max() < 1e-10


@pytest.mark.parametrize("energy", [0.04, 0.09, 0.15])
def test_ionic_channel_does_not_depend_on_the_matching_radius(energy):
    # At 0.09 the ionic channel is closed but turns only at R = 100, beyond both radii.
    thresholds, charges = np.array([0, 0.01, 0.1]), np.array([0, 0, -1])

    def potential(radii):
        r = radii[:, None, None]
        return np.eye(3) * (thresholds + charges / r) + (1 - np.eye(3)) * 0.1 * np.exp(-(r**2) / 8)

    common = {"mass": 30, "thresholds": thresholds, "charges": charges, "inner": 1, "step": 0.004}
    near, far = (
        np.abs(s_matrices(Collision(potential, outer=outer, **common), energy, 12))
        for outer in (14, 45)
    )
    assert near == pytest.approx(far, abs=1e-5)


def test_coulomb_wave_is_whittakers_function_when_closed():
    kappa, strength, radius, waves = 0.8, -2.1, 6.0, np.arange(5)
    a, b, z = waves + 1 + strength / kappa, 2 * waves + 2, 2 * kappa * radius
    ratio = special.hyperu(a + 1, b + 1, z) / special.hyperu(a, b, z)
    expected = (waves + 1) / radius - kappa - 2 * kappa * a * ratio
    assert coulomb_wave(1j * kappa, strength, radius, waves) == pytest.approx(expected)


def test_free_wave_survives_a_high_barrier():
    slopes, phases = free_wave(0.01 + 0j, 10.0, np.arange(3000, 3002))
    assert slopes == pytest.approx([-300, -300.1])
    assert np.isfinite(phases).all()


@pytest.mark.parametrize("coupling", [1e-3, 2.5e-3, 5e-3])
def test_landau_zener_limit(coupling):
    mass, energy, crossing, height, width = 2e4, 0.5, 10, 0.1, 3

    def potential(radii):
        matrices = np.zeros((len(radii), 2, 2))
        matrices[:, 1, 1] = height * np.tanh((radii - crossing) / width)
        matrices[:, 0, 1] = matrices[:, 1, 0] = coupling * np.exp(-(((radii - crossing) / 6) ** 8))
        return matrices

    def integrand(b):
        radial_speed = np.sqrt(2 * energy / mass * (1 - (b / crossing) ** 2))
        stays = np.exp(-2 * np.pi * coupling**2 / (radial_speed * height / width))
        return 2 * np.pi * b * 2 * stays * (1 - stays)

    collision = Collision(
        potential, mass=mass, thresholds=[0, height], inner=1, outer=20, step=4e-3
    )
    expected = integrate.quad(integrand, 0, crossing)[0]
    assert collision.cross_section(energy, initial=0, final=1) == pytest.approx(expected, rel=0.05)


def test_partial_waves_stop_after_25_small_terms():
    collision = Collision(
        constant([[0, 3], [3, 0]]), mass=0.5, thresholds=[0, 0], inner=0, outer=2, step=2e-3
    )
    terms = collision.partial_cross_sections(400, initial=0, final=1)
    small = terms / np.cumsum(terms) < 1e-5
    assert small[-25:].all()
    assert not small[-26]


def test_uncoupled_channels_give_zero():
    collision = Collision(
        constant(np.eye(2)), mass=1, thresholds=[0, 0], inner=0, outer=1, step=0.1
    )
    assert collision.cross_section(2, initial=0, final=1) == 0


def test_diabatic_matrix_is_recovered_whatever_the_signs_and_however_narrow_the_crossing():
    def exact(r):
        return np.array([[0.1 * np.sin(r), 1e-7, 0.02], [1e-7, 0.3 / r - 0.1, 0], [0.02, 0, 0.5]])

    grid = np.linspace(1, 6, 80)
    levels, vectors = np.linalg.eigh([exact(r) for r in grid])
    vectors *= np.random.default_rng(2).choice([-1, 1], (80, 1, 3))
    overlaps = vectors[:-1].transpose(0, 2, 1) @ vectors[1:]
    hamiltonians = levels[:, :, None] * np.eye(3)
    potential = diabatic_matrix(grid, hamiltonians, overlaps, channels=vectors[-1].T)
    for r in (1.5, 2.03, 5.5):
        assert potential(r) == pytest.approx(exact(r), abs=1e-8)


def test_a_constant_radial_coupling_turns_the_basis_and_keeps_the_levels():
    grid, levels = np.linspace(0, 20, 51), np.diag([-1, -0.625])
    coupling = np.array([[0, 0.14], [-0.14, 0]])
    overlaps = np.array([linalg.expm(0.4 * coupling)] * 50)
    potential = diabatic_matrix(grid, np.array([levels] * 51), overlaps)
    turn = linalg.expm((20 - 7.1) * coupling)  # solves dT/dR + fT = 0
    assert potential(7.1) == pytest.approx(turn.T @ levels @ turn, abs=1e-9)


GOOD = {"mass": 1, "thresholds": [0, 1], "inner": 1, "outer": 2, "step": 0.1}


@pytest.mark.parametrize(
    ("matrix", "change", "message"),
    [
        ([[0, 1], [2, 0]], {}, "not symmetric"),
        ([[0, np.nan], [np.nan, 0]], {}, "not finite"),
        ([[0]], {}, "shape"),
        (np.eye(2), {"outer": 0.5}, "inner < outer"),
        (np.eye(2), {"mass": -1}, "mass"),
        (np.eye(2), {"charges": [1]}, "charges"),
    ],
)
def test_bad_potentials_are_refused(matrix, change, message):
    with pytest.raises(InputError, match=message):
        Collision(constant(matrix), **GOOD | change)


@pytest.mark.parametrize(
    ("energy", "initial", "final", "message"),
    [
        (0.5, 1, 0, "closed"),
        (2, 0, 2, "numbered"),
        (1e3, 0, 1, "cannot resolve"),
        (np.inf, 0, 1, "finite"),
        (2, 1, 1, "infinite"),
        (1, 0, 1, "threshold"),
    ],
)
def test_bad_requests_are_refused(energy, initial, final, message):
    collision = Collision(constant(np.eye(2)), charges=[0, -1], **GOOD)
    with pytest.raises(InputError, match=message):
        collision.cross_section(energy, initial=initial, final=final)


def test_couplings_are_not_extrapolated():
    identities = np.array([np.eye(2)] * 6)
    potential = diabatic_matrix(np.linspace(1, 1.9, 6), identities, identities[1:])
    with pytest.raises(InputError, match="not finite"):
        Collision(potential, **GOOD)
