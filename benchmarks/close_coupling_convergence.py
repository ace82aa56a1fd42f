"""Reproduce the tables of docs/close-coupling.md: structure, convergence and sensitivity.

    python benchmarks/close_coupling_convergence.py FOLDER

This takes about 40 minutes on one core. Curves and cross-sections are kept in FOLDER, so that a run
resumes; empty it after changing the code or the default settings.
"""

import argparse
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from scipy.interpolate import make_interp_spline
from scipy.linalg import eigh_tridiagonal

from atomic.close_coupling import HARTREE_EV, WEIGHTS, Quenching, state_count
from atomic.constants import BOHR_RADIUS, ELECTRON_MASS, PROTON_MASS
from atomic.cross_sections import TabulatedCrossSection
from atomic.plumbing.resources import resource
from atomic.stored import read_stored
from atomic.structure.curves import Curves, join, separation_grid
from atomic.structure.full_ci import SYMMETRIES, solve
from atomic.structure.storage import load_curves, save_curves

DEFAULTS = yaml.safe_load(resource("config/targets/close_coupling.yaml").read_text("utf-8"))
BASES = {
    "small": {"s": [0.0045, 2.5, 12], "p": [0.0045, 2.5, 7], "d": [0.007, 3, 4]},
    "default": DEFAULTS["close_coupling"]["basis"],
    "large": {
        "s": [0.003, 2.1, 18],
        "p": [0.0035, 2.1, 10],
        "d": [0.005, 2.5, 7],
        "f": [0.06, 6, 2],
    },
}
ENERGIES = np.logspace(-3.5, 1, 46)
TEMPERATURES = np.array([10, 100, 300, 1e3, 3e3, 1e4])
WELLS = {
    "X": ("singlet_g", 0),
    "B": ("singlet_u", 0),
    "EF": ("singlet_g", 1),
    "a": ("triplet_g", 0),
}


def ending_at(radius: float, curves: Curves) -> Curves:
    """Drop the separations beyond the radius."""
    n = np.count_nonzero(curves.separations <= radius)
    kept = curves.separations[:n], curves.energies[:n], curves.overlaps[: n - 1]
    return Curves(*kept, curves.characters[:n], curves.limits)


def uncoupled_beyond(radius: float, curves: Curves) -> Curves:
    """Keep the adiabatic curves, but set all couplings to zero beyond the radius."""
    overlaps = curves.overlaps.copy()
    overlaps[curves.separations[:-1] >= radius] = np.eye(overlaps.shape[1])
    return replace(curves, overlaps=overlaps)


def coupling_scaled(factor: float, curves: Curves) -> Curves:
    """Scale the coupling between the two n = 2 states from 10 to 25 a₀."""
    pair = np.ix_(*[np.sort(np.abs(curves.characters[-1]).argmax(axis=0))] * 2)
    overlaps = curves.overlaps.copy()
    for k in np.flatnonzero((curves.separations > 10) & (curves.separations < 25)):
        block = overlaps[k][pair]
        angle = (factor - 1) * (block[0, 1] / block[0, 0] - block[1, 0] / block[1, 1]) / 2
        turn = np.eye(overlaps.shape[1])
        turn[pair] = [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        overlaps[k] = overlaps[k] @ turn
    return replace(curves, overlaps=overlaps)


def lowest_well_deepened(depth: float, curves: Curves) -> Curves:
    """Lower the lower n = 2 curve at short range, as an error in the structure would."""
    energies = curves.energies.copy()
    state = np.abs(curves.characters[-1]).argmax(axis=0).min()
    energies[:, state] -= depth * np.exp(-((curves.separations / 7) ** 4))
    return replace(curves, energies=energies)


@dataclass(frozen=True)
class Case:
    """One calculation, as a change from the defaults, and the one that it is compared with."""

    label: str
    against: "Case | None" = None
    basis: str = "default"
    outer: float = 50
    points: int = 161
    extra_states: int = 0
    step: float = 0.01  # twice the default, to save time
    tolerance: float = 1e-5
    options: dict[str, float] = field(default_factory=dict)
    edit: Callable[[Curves], Curves] = lambda curves: curves

    def curves(self, folder: Path) -> dict[str, Curves]:
        path = folder / f"curves_{self.basis}_{self.outer:.0f}_{self.points}.npz"
        if not path.exists():
            basis, grid = BASES[self.basis], separation_grid(0.6, self.outer, self.points)
            save_curves(path, join(basis, (solve(basis, r, 12) for r in grid)))
        return load_curves(path)

    def sums(self, folder: Path) -> np.ndarray:
        """Return the weighted cross-sections in cm², at [symmetry, energy, even or odd l]."""
        path = folder / (re.sub(r"[^\w.+−-]+", "_", self.label) + ".npy")
        if not path.exists():
            sums = np.zeros((len(WEIGHTS), len(ENERGIES), 2))
            for i, (name, curves) in enumerate(self.curves(folder).items()):
                states = state_count(name) + self.extra_states
                quenching = Quenching(self.edit(curves), states, step=self.step, **self.options)
                for j, energy in enumerate(ENERGIES / HARTREE_EV):
                    terms = quenching.partial_cross_sections(energy, tolerance=self.tolerance)
                    terms *= WEIGHTS[name] * BOHR_RADIUS**2
                    sums[i, j] = terms[::2].sum(), terms[1::2].sum()
            np.save(path, sums)
        return np.load(path)

    def rate(self, folder: Path) -> np.ndarray:
        return rate(ENERGIES, self.sums(folder).sum(axis=(0, 2)))


DEFAULT = Case("Defaults")
COARSE = Case("81 separations", points=81)
SMALL = Case("Basis 12s7p4d", basis="small")
SMALL_COARSE = Case("Basis 12s7p4d, 81 separations", basis="small", points=81)
# The large basis is costly, so it takes the coarse grid and stops at 29 a₀.
SHORT = Case("81 separations, to 29 a₀", points=81, edit=partial(ending_at, 30))
LARGE = Case(
    "Basis 18s10p7d2f", SHORT, basis="large", outer=separation_grid(0.6, 50, 81)[54], points=55
)
FINE_STEP = Case("Step 0.005 a₀", step=0.005)
CONVERGENCE = [
    SMALL,
    LARGE,
    Case("3 states fewer", extra_states=-3),
    Case("3 states more", extra_states=3),
    COARSE,
    Case("321 separations", SMALL, basis="small", points=321),
    FINE_STEP,
    Case("Step 0.0025 a₀", FINE_STEP, step=0.0025),
    Case("Outer separation 30 a₀", edit=partial(ending_at, 30)),
    Case("Outer separation 70 a₀", SMALL, basis="small", outer=70, points=209),
    Case("Outer separation 70 a₀, coarse", SMALL_COARSE, basis="small", outer=70, points=105),
    Case("No tails beyond 50 a₀", options={"tail_tolerance": np.inf}),
    Case("Partial waves to 1e-8", tolerance=1e-8),
]
SENSITIVITY = [
    *(Case(f"No couplings beyond {r} a₀", edit=partial(uncoupled_beyond, r)) for r in (25, 20, 15)),
    *(
        Case(f"2s–2p coupling at 10–25 a₀ × {factor}", edit=partial(coupling_scaled, factor))
        for factor in (0.8, 1.2)
    ),
    *(
        Case(f"Splitting {gap:+g} eV", options={"splitting": gap / HARTREE_EV})
        for gap in (4e-5, 5e-4, -5e-4)
    ),
    *(
        Case(
            f"Lower n = 2 well deepened by {depth:+g} hartree",
            edit=partial(lowest_well_deepened, depth),
        )
        for depth in (1e-3, -1e-3)
    ),
]


def rate(energies: np.ndarray, areas: np.ndarray) -> np.ndarray:
    return TabulatedCrossSection("H", energies, areas).rate(TEMPERATURES)


def print_row(label: str, ratios: np.ndarray) -> None:
    print("|", label, "|", " | ".join(f"{100 * (r - 1):+.1f}" for r in ratios), "|", flush=True)


def print_structure(case: Case, folder: Path) -> None:
    """Print the minima and their lowest levels (a₀, hartree), and the tails of the 2p curves."""
    curves, grid = case.curves(folder), np.linspace(0.6, 7, 3201)
    print(f"\n{case.label}: 1s + 2s and 1s + 2p at {curves['singlet_g'].limits}")
    hop = ELECTRON_MASS / PROTON_MASS / (grid[1] - grid[0]) ** 2
    for label, (name, state) in WELLS.items():
        v = make_interp_spline(curves[name].separations, curves[name].energies[:, state], k=5)(grid)
        minima = 1 + np.flatnonzero((v[1:-1] < v[:-2]) & (v[1:-1] < v[2:]))
        levels = eigh_tridiagonal(v + 2 * hop, np.full(len(v) - 1, -hop), eigvals_only=True)
        print(label, grid[minima].round(3), v[minima].round(6), levels[: len(minima)].round(6))
    for name, found in curves.items():
        two_p = np.abs(found.characters[-1, :, 1]).argmax()
        tail = (found.energies[-1, two_p] - found.limits[1]) * found.separations[-1] ** 3
        print(f"{name}: C3 = {tail:+.4f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for case in DEFAULT, LARGE:
        print_structure(case, folder)

    print("\nChange of the rate in per cent, at", TEMPERATURES, "K")
    for case in CONVERGENCE + SENSITIVITY:
        print_row(case.label, case.rate(folder) / (case.against or DEFAULT).rate(folder))
    # Two protons: the nuclear triplet goes with odd l in a g state, and with even l in a u state.
    spin = np.array([[1 - s.parity / 2, 1 + s.parity / 2] for s in SYMMETRIES.values()])
    identical = np.einsum("sel,sl->e", DEFAULT.sums(folder), spin)
    print_row("Nuclear spin statistics", rate(ENERGIES, identical) / DEFAULT.rate(folder))
    table = read_stored(resource("data/cross_sections/H_close_coupling.ecsv"))
    energies, areas = np.array(table["energy"]), np.array(table["cross_section"])
    for every in 2, 4:
        thinned = rate(energies[::every], areas[::every])
        print_row(f"{40 // every} energies a decade", thinned / rate(energies, areas))


if __name__ == "__main__":
    main()
