"""Adiabatic curves of H₂ on a grid of separations, with their radial couplings."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import wrightomega

from atomic.errors import InputError, ValidityWarning
from atomic.structure.basis import Basis, Dimer, atomic_orbital
from atomic.structure.full_ci import SYMMETRIES, States, Symmetry

__all__ = ["Curves", "join", "separation_grid"]

# The grid is geometric well inside this separation (a₀) and uniform well outside it.
GRID_SCALE = 5.0
WIDEST_SPACING = 0.5  # a₀


def separation_grid(inner: float, outer: float, count: int) -> np.ndarray:
    """Return separations (a₀) that are evenly spaced in R/5 + ln R.

    A grid of 2 count − 1 points contains this one.

    >>> separation_grid(0.6, 50, 4).round(2).tolist()
    [0.6, 10.25, 28.9, 50.0]
    """
    if not (0 < inner < outer < np.inf and count >= 2):
        raise InputError(
            f"separations: need 0 < inner < outer and count >= 2, got {inner}, {outer}, {count}"
        )
    ends = np.array([inner, outer]) / GRID_SCALE
    first, last = ends + np.log(ends)
    grid = GRID_SCALE * wrightomega(np.linspace(first, last, count))
    grid[[0, -1]] = inner, outer
    return grid


def warn_if_coarse(separations: np.ndarray) -> None:
    """Warn of a grid whose steps leave a notable false coupling between 2s and 2p.

    At a spacing of 0.8 a₀, the rate at 100 K is 6% too high, and more so on a longer grid.
    """
    if (spacing := np.diff(separations).max()) > WIDEST_SPACING:
        warnings.warn(
            f"the separations are up to {spacing:.2g} a₀ apart, and the cross-section has "
            f"converged only below {WIDEST_SPACING} a₀: raise close_coupling.separations.points",
            ValidityWarning,
            stacklevel=2,
        )


@dataclass(frozen=True)
class Curves:
    """The adiabatic states φ of one symmetry, in order of energy, in atomic units.

    separations[k]
        R_k, increasing.
    energies[k, i]
        The energy of φ_i at R_k.
    overlaps[k, i, j]
        ⟨φ_i(R_k)|φ_j(R_k+1)⟩, with electrons held fixed about the nuclear centre of mass. This is
        δ_ij + ⟨φ_i|d/dR|φ_j⟩ ΔR to first order, and stays meaningful across a narrow crossing.
    characters[k, i, c]
        The overlap of φ_i with the separated atoms 1s + 2s (c = 0) and 1s + 2p (c = 1).
    limits[c]
        The energy of those separated atoms in the same basis.
    """

    separations: np.ndarray
    energies: np.ndarray
    overlaps: np.ndarray
    characters: np.ndarray
    limits: np.ndarray


def join(basis: Basis, points: Iterable[States]) -> dict[str, Curves]:
    """Return the curves of each symmetry, from its states at increasing separations."""
    ground_energy, ground = atomic_orbital(basis, "1s")
    levels, excited = zip(*(atomic_orbital(basis, name) for name in ("2s", "2p")), strict=True)
    separations = []
    energies: dict[str, list] = {name: [] for name in SYMMETRIES}
    overlaps: dict[str, list] = {name: [] for name in SYMMETRIES}
    characters: dict[str, list] = {name: [] for name in SYMMETRIES}
    previous: tuple[Dimer, States] | None = None
    for states in points:
        dimer = Dimer(basis, states.separation)
        separations.append(states.separation)
        metric = dimer.overlap(dimer)[:1]
        for name, symmetry in SYMMETRIES.items():
            atoms = np.array([_separated(ground, other, dimer, symmetry) for other in excited])
            energies[name].append(states.energies[name])
            characters[name].append(_overlap(states.coefficients[name][:1], metric, [atoms]))
        if previous:
            metric = previous[0].overlap(dimer)
            for name in SYMMETRIES:
                before = previous[1].coefficients[name]
                overlaps[name].append(_overlap(before, metric, states.coefficients[name]))
        previous = dimer, states
    return {
        name: Curves(
            np.array(separations),
            np.array(energies[name]),
            np.array(overlaps[name]),
            np.array(characters[name]),
            ground_energy + np.array(levels),
        )
        for name in SYMMETRIES
    }


def _separated(
    ground: np.ndarray, other: np.ndarray, dimer: Dimer, symmetry: Symmetry
) -> np.ndarray:
    """Return C⁰ of one orbital on each atom, normalised for atoms that are far apart."""
    product = np.kron([[0, 1], [0, 0]], np.outer(ground, other))
    inversion = dimer.inversion(0)
    product = product + symmetry.parity * inversion @ product @ inversion
    return (product + symmetry.exchange * product.T) / 2


def _overlap(
    bras: list[np.ndarray], metric: list[np.ndarray], kets: list[np.ndarray]
) -> np.ndarray:
    terms = [
        np.tensordot(bra, s @ ket @ s.T, axes=([1, 2], [1, 2]))
        for bra, s, ket in zip(bras, metric, kets, strict=True)
    ]
    return np.sum(terms, axis=0)
