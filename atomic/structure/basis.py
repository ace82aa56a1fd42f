"""Even-tempered Gaussians on two protons, and their integrals from PySCF."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np
from scipy.linalg import eigh

from atomic.errors import InputError

__all__ = ["ANGULAR_LETTERS", "Basis", "Dimer", "atomic_orbital"]

ANGULAR_LETTERS = "spdfg"

# For each letter: the smallest exponent (a₀⁻²), the ratio between neighbours, and their number.
Basis = Mapping[str, Sequence[float]]

# Combinations with a smaller squared norm are dropped. Round-off in the two-electron integrals
# grows as its inverse square.
LINEAR_DEPENDENCE = 1e-6


def _gto() -> ModuleType:
    try:
        from pyscf import gto
    except ImportError as error:
        raise InputError(
            "the electronic structure needs PySCF, which is not installed: "
            "pip install '.[close-coupling]', in a checkout"
        ) from error
    return gto


def _molecule(basis: Basis, positions: Sequence[float]) -> Any:
    shells = []
    for letter, (smallest, ratio, count) in basis.items():
        if letter not in tuple(ANGULAR_LETTERS):
            raise InputError(f"basis: unknown shell {letter!r}; use {', '.join(ANGULAR_LETTERS)}")
        if not (smallest > 0 and ratio > 1 and count >= 1 and count == int(count)):
            raise InputError(
                f"basis.{letter}: expected [smallest exponent > 0, ratio > 1, whole count >= 1], "
                f"got {[smallest, ratio, count]}"
            )
        angular = ANGULAR_LETTERS.index(letter)
        shells += [[angular, [smallest * ratio**k, 1.0]] for k in range(int(count))]
    return _gto().M(
        atom=[("H", (0, 0, z)) for z in positions],
        basis=sorted(shells),
        unit="bohr",
        spin=len(positions) % 2,
        verbose=0,
    )


def _quantum_numbers(molecule: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return l and m of each function; m > 0 stands for cos mφ and m < 0 for sin |m|φ."""
    pairs = []
    for shell in range(molecule.nbas):
        angular = molecule.bas_angular(shell)
        # PySCF orders p functions x, y, z, and all others from m = −l to l.
        order = (1, -1, 0) if angular == 1 else range(-angular, angular + 1)
        pairs += [(angular, m) for m in order]
    angular_momentum, projection = np.transpose(pairs)
    return angular_momentum, projection


def _core_hamiltonian(molecule: Any) -> np.ndarray:
    return molecule.intor("int1e_kin") + molecule.intor("int1e_nuc")


def atomic_orbital(basis: Basis, name: str) -> tuple[float, np.ndarray]:
    """Return the energy of an orbital of one atom, such as "2p", and its m = 0 coefficients."""
    atom = _molecule(basis, [0.0])
    principal, angular = int(name[:-1]), ANGULAR_LETTERS.index(name[-1])
    angular_momentum, projection = _quantum_numbers(atom)
    chosen = (angular_momentum == angular) & (projection == 0)
    nodes = principal - angular - 1
    if chosen.sum() <= nodes:
        raise InputError(f"basis.{name[-1]}: too few functions to describe {name}")
    block = np.ix_(chosen, chosen)
    energies, vectors = eigh(_core_hamiltonian(atom)[block], atom.intor("int1e_ovlp")[block])
    coefficients = np.zeros(atom.nao)
    coefficients[chosen] = vectors[:, nodes]
    return float(energies[nodes]), coefficients[projection == 0]


@dataclass(frozen=True)
class Orbitals:
    """Orthonormal orbitals of H₂⁺ that share one |m|: a column of coefficients for each."""

    coefficients: np.ndarray
    energies: np.ndarray
    parities: np.ndarray


class Dimer:
    """The basis on two protons at z = ∓separation/2, so that the origin is their centre of mass."""

    def __init__(self, basis: Basis, separation: float) -> None:
        self._molecule = _molecule(basis, [-separation / 2, separation / 2])
        self._angular_momentum, self._projection = _quantum_numbers(self._molecule)
        self.projections = range(self._projection.max() + 1)

    def functions(self, m: int) -> np.ndarray:
        """Return the indices of the functions with this m: the first atom's, then the second's."""
        return np.flatnonzero(self._projection == m)

    def overlap(self, other: "Dimer") -> list[np.ndarray]:
        """Return, for each m ≥ 0, the overlaps of these functions with those of `other`."""
        whole = _gto().intor_cross("int1e_ovlp", self._molecule, other._molecule)
        return [whole[np.ix_(self.functions(m), self.functions(m))] for m in self.projections]

    def repulsion(self) -> np.ndarray:
        """Return the two-electron integrals (ab|cd), packed with eightfold symmetry."""
        return self._molecule.intor("int2e", aosym="s8")

    def inversion(self, m: int) -> np.ndarray:
        """Return the matrix of r → −r among the functions with this m."""
        on_one_atom = np.split(self._angular_momentum[self.functions(m)], 2)[0]
        return np.kron([[0, 1], [1, 0]], np.diag((-1.0) ** on_one_atom))

    def orbitals(self) -> list[Orbitals]:
        """Return the one-electron eigenstates for each m ≥ 0."""
        core = _core_hamiltonian(self._molecule)
        found = []
        for m, overlap in enumerate(self.overlap(self)):
            hamiltonian = core[np.ix_(self.functions(m), self.functions(m))]
            inversion, size = self.inversion(m), len(overlap)
            columns, energies, parities = [], [], []
            for parity in (1, -1):
                adapted = (np.eye(size) + parity * inversion)[:, : size // 2] / np.sqrt(2)
                norms, vectors = eigh(adapted.T @ overlap @ adapted)
                kept = norms > LINEAR_DEPENDENCE
                orthonormal = adapted @ vectors[:, kept] / np.sqrt(norms[kept])
                levels, vectors = eigh(orthonormal.T @ hamiltonian @ orthonormal)
                columns.append(orthonormal @ vectors)
                energies.append(levels)
                parities.append(np.full(len(levels), parity))
            found.append(Orbitals(np.hstack(columns), np.hstack(energies), np.hstack(parities)))
        return found
