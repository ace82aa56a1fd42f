"""The curves of H₂ and the H + H cross-section, in a basis small enough to be quick."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.linalg import eigh_tridiagonal

from atomic.close_coupling import HARTREE_EV, Quenching, cross_sections, state_count
from atomic.constants import BOHR_RADIUS, ELECTRON_MASS, PROTON_MASS
from atomic.cross_sections import TabulatedCrossSection
from atomic.errors import InputError, ValidityWarning
from atomic.stored import read_stored
from atomic.structure.basis import atomic_orbital
from atomic.structure.curves import Curves, join, separation_grid, warn_if_coarse
from atomic.structure.full_ci import solve
from atomic.structure.storage import load_curves, load_states, save_curves, save_states
from lyafeedback.config.files import read_config

gto = pytest.importorskip("pyscf.gto")

BASIS = {"s": [0.006, 2.8, 10], "p": [0.008, 2.8, 6], "d": [0.015, 3, 1]}
TINY = {"s": [0.05, 4, 3], "p": [0.1, 4, 1], "d": [0.3, 4, 1]}
SHIPPED = "data/cross_sections/H_close_coupling.ecsv"
ANGSTROM = 1e-8 / BOHR_RADIUS
# The X state at 1.4011 a₀: Pachucki 2010, Phys. Rev. A 82, 032509.
GROUND_MINIMUM = -1.1744759
# ⟨1s|z|2p⟩ of hydrogen.
DIPOLE = 128 * np.sqrt(2) / 243


@pytest.fixture(scope="module")
def curves():
    return join(BASIS, (solve(BASIS, r, 7) for r in separation_grid(0.7, 28, 36)))


def test_full_ci_agrees_with_pyscfs_general_solver():
    from pyscf import ao2mo
    from pyscf.fci import direct_spin1

    shells = [[0, [0.05 * 4**k, 1]] for k in range(3)] + [[1, [0.1, 1]], [2, [0.3, 1]]]
    molecule = gto.M(atom="H 0 0 0; H 0 0 2", unit="bohr", basis=shells, verbose=0)
    norms, vectors = np.linalg.eigh(molecule.intor("int1e_ovlp"))
    orbitals, size = vectors / np.sqrt(norms), molecule.nao
    core = orbitals.T @ (molecule.intor("int1e_kin") + molecule.intor("int1e_nuc")) @ orbitals
    repulsion = ao2mo.full(molecule, orbitals)
    _, hamiltonian = direct_spin1.pspace(core, repulsion, size, (1, 1), np=size**2)
    every_level = np.linalg.eigvalsh(hamiltonian) + 1 / 2
    ours = np.concatenate(list(solve(TINY, 2, 12).energies.values()))
    assert np.abs(ours[:, None] - every_level).min(axis=1).max() < 1e-9
    assert ours.min() == pytest.approx(every_level[0])


def test_atomic_limits_in_the_shipped_basis(root):
    config = read_config(root / "config/targets/close_coupling.yaml")
    states = solve(config["close_coupling"]["basis"], 100, 7)
    for name, energies in states.energies.items():
        shells = [1] * (name in ("singlet_g", "triplet_u")) + [2, 2, 3, 3, 3]
        exact = -0.5 - 0.5 / np.array(shells) ** 2
        assert energies[: len(exact)] == pytest.approx(exact, abs=5e-5)
        assert energies[len(exact) - 4] == pytest.approx(-0.625, abs=5e-6)
        # Only a singlet has H⁺ + H⁻ between n = 3 and n = 4.
        has_ion_pair = energies[len(exact)] < -0.5 - 1 / 32
        assert has_ion_pair == name.startswith("singlet")
        assert state_count(name) == len(exact) + has_ion_pair


def test_the_ion_pair_follows_coulombs_law(curves):
    # It crosses n = 3 near 36 a₀, and so is the state just above n = 2 here.
    separations = curves["singlet_u"].separations[-4:]
    anion = curves["singlet_u"].energies[-4:, 2] + 1 / separations
    assert np.ptp(anion) < 1e-3
    assert anion.max() < -0.5


@pytest.mark.parametrize(
    ("symmetry", "sign"), [("singlet_g", 1), ("singlet_u", -1), ("triplet_g", -1), ("triplet_u", 1)]
)
def test_2p_is_the_state_with_the_resonant_dipole_tail(curves, symmetry, sign):
    found = curves[symmetry]
    weights = found.characters[-1] ** 2
    assert weights.max(axis=0) == pytest.approx(1, abs=1e-3)
    tails = (found.energies[-1, weights.argmax(axis=0)] - found.limits) * 28**3
    assert tails == pytest.approx([0, sign * 2 * DIPOLE**2], abs=0.03)


def test_the_radial_coupling_tends_to_half_the_gap_times_the_dipole(curves):
    found = curves["triplet_u"]
    two_p = np.argmax(found.characters[-1, :, 1] ** 2)
    states = [solve(BASIS, r, 7) for r in (28, 28.01)]
    overlap = join(BASIS, states)["triplet_u"].overlaps[0]
    # Either atom can be the excited one, which gives the √2.
    assert abs(overlap[0, two_p]) / 0.01 == pytest.approx(np.sqrt(2) * 3 / 16 * DIPOLE, rel=0.01)


def well(curves, symmetry, state):
    grid = np.linspace(0.7, 7, 1500)
    return grid, CubicSpline(curves[symmetry].separations, curves[symmetry].energies[:, state])(
        grid
    )


@pytest.mark.parametrize(
    ("symmetry", "expected"),
    [
        ("singlet_g", 1.4011),  # X: Pachucki 2010
        ("singlet_u", 1.283 * ANGSTROM),  # B: Sharp 1971, Atomic Data 2, 119
        ("triplet_g", 0.98892 * ANGSTROM),  # a, of HT: Huber & Herzberg, NIST Chemistry WebBook
    ],
)
def test_positions_of_the_minima(curves, symmetry, expected):
    grid, potential = well(curves, symmetry, 0)
    assert grid[potential.argmin()] == pytest.approx(expected, rel=0.01)


# In eV above the minimum of X, from Fantz & Wünderlich's tables of vibrational levels. The two
# lowest levels of EF lie in its inner and its outer well.
@pytest.mark.parametrize(
    ("symmetry", "state", "expected"),
    [
        ("singlet_g", 0, [0.27504]),
        ("singlet_u", 0, [11.45358]),
        ("singlet_g", 1, [12.57168, 12.59244]),
        ("triplet_g", 0, [12.06523]),
    ],
    ids=["X", "B", "EF", "a"],
)
def test_lowest_level_of_each_well(curves, symmetry, state, expected):
    grid, potential = well(curves, symmetry, state)
    hop = ELECTRON_MASS / PROTON_MASS / (grid[1] - grid[0]) ** 2
    levels = eigh_tridiagonal(potential + 2 * hop, np.full(len(grid) - 1, -hop), eigvals_only=True)
    excess = levels[: len(expected)] - GROUND_MINIMUM - np.array(expected) / HARTREE_EV
    # A small basis can only lie too high; what it misses is mostly angular correlation.
    assert np.all((excess > 0) & (excess < 4e-3))


def test_cross_section_is_near_the_published_one(curves, outside):
    published = np.interp(1, *np.loadtxt(outside / "hh_cross_2s2p_tot.dat").T)
    assert sum(cross_sections(curves, 1, step=0.02).values()) == pytest.approx(
        published, rel=0.15, abs=0
    )


def test_2s_and_2p_are_not_taken_from_the_order_of_the_states(curves):
    found, order = curves["triplet_g"], [3, 1, 4, 0, 2]
    shuffled = replace(
        found,
        energies=found.energies[:, order],
        overlaps=found.overlaps[:, order][:, :, order],
        characters=found.characters[:, order],
    )
    plain, other = (
        Quenching(c, 5, step=0.02).partial_cross_sections(1e-3) for c in (found, shuffled)
    )
    assert other == pytest.approx(plain, rel=1e-6)


def test_splitting_sets_the_threshold_and_the_tail_joins_on(curves):
    quenching = Quenching(curves["triplet_g"], 5, step=0.02, splitting=1e-4)
    assert quenching.partial_cross_sections(0.99e-4).sum() == 0
    assert quenching.partial_cross_sections(1.01e-4).sum() > 0
    inside, outside, distant = quenching.potential(np.array([28 - 1e-9, 28 + 1e-9, 280]))
    assert np.diag(outside) == pytest.approx(np.diag(inside), abs=1e-9)
    tail = distant[0, 0] - distant[1, 1] - 1e-4
    assert tail * 280**3 == pytest.approx(-2 * DIPOLE**2, rel=0.03)


def test_curves_that_end_too_soon_are_refused(curves):
    found = curves["singlet_u"]
    short = Curves(
        found.separations[:18],
        found.energies[:18],
        found.overlaps[:17],
        found.characters[:18],
        found.limits,
    )
    with pytest.raises(InputError, match="larger outer separation"):
        Quenching(short, 6)


def test_storage_round_trip(tmp_path):
    points = [solve(TINY, r, 3) for r in (1, 1.5, 2)]
    save_states(tmp_path / "a.npz", points[:2])
    save_states(tmp_path / "b.npz", points[2:])
    save_curves(
        tmp_path / "c.npz", join(TINY, load_states([tmp_path / "a.npz", tmp_path / "b.npz"]))
    )
    for name, expected in join(TINY, points).items():
        np.testing.assert_equal(vars(load_curves(tmp_path / "c.npz")[name]), vars(expected))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve({"x": [1, 2, 3]}, 1, 1), "unknown shell"),
        (lambda: solve({"s": [1, 1, 3]}, 1, 1), "basis.s"),
        (lambda: solve(TINY, 0, 1), "separation"),
        (lambda: solve(TINY, 1, 1000), "not 1000"),
        (lambda: atomic_orbital(TINY, "3p"), "too few"),
        (lambda: separation_grid(5, 1, 10), "inner < outer"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_missing_pyscf_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscf", None)
    with pytest.raises(InputError, match=r"\[close-coupling\]"):
        solve(TINY, 1, 1)


def test_the_shipped_table_was_made_with_the_default_settings(root):
    settings = read_config(root / "config/targets/close_coupling.yaml")["close_coupling"]
    del settings["job"]
    assert read_stored(root / SHIPPED).meta["settings"] == settings


def test_the_shipped_table_gives_the_published_rate_in_warm_gas(root, outside):
    table, temperatures = read_stored(root / SHIPPED), [300, 1e3, 1e4, 1e5]
    ours = TabulatedCrossSection("H", table["energy"], table["cross_section"])
    rows = np.loadtxt(outside / "hh_cross_2s2p_tot.dat")
    published = TabulatedCrossSection("H", *rows[np.unique(rows[:, 0], return_index=True)[1]].T)
    assert ours.rate(temperatures) / published.rate(temperatures) == pytest.approx(1, abs=0.1)


def test_a_grid_coarser_than_the_default_warns():
    warn_if_coarse(separation_grid(0.6, 50, 161))
    with pytest.warns(ValidityWarning, match=r"up to 0\.81 a₀ apart"):
        warn_if_coarse(separation_grid(0.6, 50, 81))
