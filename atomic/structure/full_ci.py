"""Two-electron full configuration interaction for the Σ⁺ states of H₂ at one separation.

A Σ⁺ wave function is a sum over m ≥ 0 and over pairs (a, b) of functions with that m,

    Ψ = Σ C^m_ab a(1) b(2) cos m(φ₁ − φ₂),

with each angular factor normalised. C^m is symmetric for a singlet and antisymmetric for a triplet.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from atomic.errors import InputError
from atomic.structure.basis import Basis, Dimer, Orbitals

__all__ = ["SYMMETRIES", "States", "Symmetry", "solve"]


class Symmetry(NamedTuple):
    """The signs of the spatial wave function under exchange and inversion of the electrons."""

    exchange: int
    parity: int


SYMMETRIES = {
    "singlet_g": Symmetry(1, 1),
    "singlet_u": Symmetry(1, -1),
    "triplet_g": Symmetry(-1, 1),
    "triplet_u": Symmetry(-1, -1),
}


@dataclass(frozen=True)
class States:
    """The lowest states of each symmetry at one separation (a₀).

    `energies[symmetry]` is in hartree and includes the repulsion of the protons.
    `coefficients[symmetry][m][state]` is the matrix C^m over the Gaussians.
    """

    separation: float
    energies: dict[str, np.ndarray]
    coefficients: dict[str, list[np.ndarray]]


def solve(basis: Basis, separation: float, count: int) -> States:
    """Return the `count` lowest states of each of the four symmetries."""
    if not 0 < separation < np.inf:
        raise InputError(f"separation must be positive and finite, got {separation}")
    dimer = Dimer(basis, separation)
    orbitals = dimer.orbitals()
    repulsion = _orbital_repulsion(dimer, orbitals)
    energies, coefficients = {}, {}
    for name, symmetry in SYMMETRIES.items():
        pairs = [_Pairs.of(block, symmetry) for block in orbitals]
        hamiltonian = _hamiltonian(orbitals, repulsion, pairs, symmetry)
        if not 1 <= count <= len(hamiltonian):
            raise InputError(f"this basis has {len(hamiltonian)} {name} states, not {count}")
        levels, vectors = eigh(hamiltonian, lower=False, subset_by_index=(0, count - 1))
        energies[name] = levels + 1 / separation
        parts = np.split(vectors, np.cumsum([len(p.first) for p in pairs])[:-1])
        coefficients[name] = [
            _over_gaussians(*block, symmetry) for block in zip(parts, pairs, orbitals, strict=True)
        ]
    return States(separation, energies, coefficients)


class _Pairs(NamedTuple):
    """The configurations norm × [first(1) second(2) ± second(1) first(2)] of one m."""

    first: np.ndarray
    second: np.ndarray
    norm: np.ndarray

    @classmethod
    def of(cls, orbitals: Orbitals, symmetry: Symmetry) -> "_Pairs":
        allowed = np.outer(orbitals.parities, orbitals.parities) == symmetry.parity
        first, second = np.nonzero(np.triu(allowed, 0 if symmetry.exchange > 0 else 1))
        return cls(first, second, np.where(first == second, 0.5, np.sqrt(0.5)))


def _packed(i: np.ndarray, j: np.ndarray) -> np.ndarray:
    """Return the position of each (i, j) in a lower triangle stored by rows."""
    larger = np.maximum.outer(i, j)
    return larger * (larger + 1) // 2 + np.minimum.outer(i, j)


def _orbital_repulsion(dimer: Dimer, orbitals: list[Orbitals]) -> dict[tuple[int, int], np.ndarray]:
    """Return ⟨ab|1/r₁₂|cd⟩ at [m, n][a, c, b, d], for orbitals a, b of m and c, d of n ≥ m."""
    integrals = dimer.repulsion()
    blocks = {}
    for m, n in combinations_with_replacement(dimer.projections, 2):
        # The ket is cylindrically symmetric, so the bra's sine part repeats its cosine part.
        densities = [_packed(dimer.functions(m), dimer.functions(k)) for k in sorted({n, -n})]
        block = np.sum([integrals[_packed(pair, pair)] for pair in densities], axis=0)
        if m == 0 and n > 0:
            block /= np.sqrt(2)
        for k in (m, n, m, n):
            block = np.tensordot(block, orbitals[k].coefficients, axes=(0, 0))
        blocks[m, n] = block
    return blocks


def _hamiltonian(
    orbitals: list[Orbitals],
    repulsion: dict[tuple[int, int], np.ndarray],
    pairs: list[_Pairs],
    symmetry: Symmetry,
) -> np.ndarray:
    """Return the electronic Hamiltonian; only its upper triangle is complete."""
    edges = np.cumsum([0] + [len(p.first) for p in pairs])
    levels = [
        o.energies[p.first] + o.energies[p.second] for o, p in zip(orbitals, pairs, strict=True)
    ]
    hamiltonian = np.diag(np.concatenate(levels))
    for (m, n), block in repulsion.items():
        a, b = pairs[m].first[:, None], pairs[m].second[:, None]
        c, d = pairs[n].first, pairs[n].second
        elements = block[a, c, b, d] + symmetry.exchange * block[a, d, b, c]
        norms = 2 * np.outer(pairs[m].norm, pairs[n].norm)
        hamiltonian[edges[m] : edges[m + 1], edges[n] : edges[n + 1]] += norms * elements
    return hamiltonian


def _over_gaussians(
    vectors: np.ndarray, pairs: _Pairs, orbitals: Orbitals, symmetry: Symmetry
) -> np.ndarray:
    size = len(orbitals.energies)
    matrices = np.zeros((vectors.shape[1], size, size))
    matrices[:, pairs.first, pairs.second] = vectors.T * pairs.norm
    matrices = matrices + symmetry.exchange * matrices.transpose(0, 2, 1)
    return orbitals.coefficients @ matrices @ orbitals.coefficients.T
