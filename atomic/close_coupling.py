"""The cross-section of H(2s) + H(1s) → H(2p) + H(1s), from the curves of H₂.

The method is that of the last appendix of Nebrin et al. 2025 (MNRAS 537, 1646).
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from atomic.constants import BOHR_RADIUS, ELECTRON_MASS, ELECTRON_VOLT, HARTREE
from atomic.errors import InputError
from atomic.partners import reduced_mass
from atomic.scattering.collision import Collision
from atomic.scattering.diabatic import diabatic_matrix, nearest_orthogonal
from atomic.structure.curves import Curves
from atomic.structure.full_ci import SYMMETRIES

__all__ = ["WEIGHTS", "Quenching", "cross_sections", "state_count"]

HARTREE_EV = HARTREE / ELECTRON_VOLT
REDUCED_MASS = reduced_mass("H") / ELECTRON_MASS

# Statistical weights, out of eight states: four of spin, and either atom may be the excited one.
WEIGHTS = {name: 1 / 8 if s.exchange > 0 else 3 / 8 for name, s in SYMMETRIES.items()}

# Beyond the curves, 1s + 2s is a van der Waals tail and 1s + 2p a resonant dipole tail.
TAIL_POWERS = (6, 3)
# At the largest separation, two states must together hold this much of 1s + 2s, and of 1s + 2p.
MIN_PURITY = 0.99


def state_count(symmetry: str) -> int:
    """Return the number of Σ⁺ states that separate into 1s + (n ≤ 3) or into H⁺ + H⁻.

    >>> [state_count(name) for name in SYMMETRIES]
    [7, 6, 5, 6]
    """
    exchange, parity = SYMMETRIES[symmetry]
    has_ground_state, has_ion_pair = exchange == parity, exchange > 0
    return 2 + 3 + has_ground_state + has_ion_pair


class Quenching:
    """2s → 2p within one symmetry, on its lowest `states` curves, in atomic units.

    A finite basis leaves 2s and 2p slightly apart. The 2p component of every state is shifted so
    that the separated atoms have E(2p) − E(2s) = `splitting`. Beyond the last separation the
    couplings are zero, and the propagation goes on until the tails of 2s and 2p have fallen to
    `tail_tolerance` times the collision energy.
    """

    def __init__(
        self,
        curves: Curves,
        states: int,
        *,
        step: float = 0.005,
        splitting: float = 0.0,
        tail_tolerance: float = 0.01,
    ) -> None:
        if not 2 <= states <= curves.energies.shape[1]:
            raise InputError(f"states: need 2 to {curves.energies.shape[1]}, got {states}")
        if not (tail_tolerance > 0 and np.isfinite(splitting)):
            raise InputError("need a positive tail_tolerance and a finite splitting")
        self._step, self._tail_tolerance = step, tail_tolerance
        separations, energies = curves.separations, curves.energies[:, :states]
        self._inner, self._outer = separations[[0, -1]]
        characters = curves.characters[:, :states]
        self._pair, channels = _atomic_channels(characters[-1], self._outer)

        shift = splitting - (curves.limits[1] - curves.limits[0])
        hamiltonians = energies[:, :, None] * np.eye(states)
        hamiltonians += shift * characters[:, :, None, 1] * characters[:, None, :, 1]
        overlaps = curves.overlaps[:, :states, :states]
        self._matrix = diabatic_matrix(separations, hamiltonians, overlaps, channels=channels)

        # The ion pair is the channel that ends as −1/R.
        self._charges = np.round(-(self._outer**2) * np.diag(self._matrix(self._outer, 1)))
        self._charges = np.where(self._charges < 0, -1.0, 0.0)
        edge = np.diag(self._matrix(self._outer))
        self._thresholds = edge - self._charges / self._outer
        self._thresholds[self._pair] = curves.limits[0] + np.array([0, splitting])
        self._tails = edge - self._thresholds
        self._powers = np.ones(states)
        self._powers[self._pair] = TAIL_POWERS

    def potential(self, separations: np.ndarray) -> np.ndarray:
        """Return the diabatic matrix at each separation; beyond the curves, their tails."""
        matrices = self._matrix(np.minimum(separations, self._outer))
        beyond = separations > self._outer
        tails = self._tails * (self._outer / separations[beyond, None]) ** self._powers
        matrices[beyond] = (self._thresholds + tails)[:, :, None] * np.eye(len(self._tails))
        return matrices

    def partial_cross_sections(self, energy: float, *, tolerance: float = 1e-5) -> np.ndarray:
        """Return σ_l (a₀²) at a collision energy (hartree) above the 1s + 2s limit."""
        if not 0 < energy < np.inf:
            raise InputError(f"the collision energy must be positive and finite, got {energy}")
        excess = np.abs(self._tails[self._pair]) / (self._tail_tolerance * energy)
        stretch = max(1, *excess ** (1 / self._powers[self._pair]))
        collision = Collision(
            self.potential,
            mass=REDUCED_MASS,
            thresholds=self._thresholds,
            charges=self._charges,
            inner=self._inner,
            outer=self._outer * stretch,
            step=self._step,
        )
        initial, final = self._pair
        return collision.partial_cross_sections(
            self._thresholds[initial] + energy, initial=initial, final=final, tolerance=tolerance
        )


def _atomic_channels(characters: np.ndarray, separation: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the indices of 2s and 2p, and the rotation that makes those two states atomic."""
    pair = np.argmax(np.abs(characters), axis=0)
    if pair[0] == pair[1] or (characters[pair] ** 2).sum(axis=0).min() < MIN_PURITY:
        raise InputError(
            f"no two states are 1s + 2s and 1s + 2p at {separation:g} a0: "
            "use a larger outer separation, or more states"
        )
    rotation = np.eye(len(characters))
    rotation[np.ix_(pair, pair)] = nearest_orthogonal(characters[pair])
    return pair, rotation


def cross_sections(
    curves: Mapping[str, Curves],
    energies: ArrayLike,
    *,
    extra_states: int = 0,
    step: float = 0.005,
    splitting: float = 0.0,
    tail_tolerance: float = 0.01,
) -> dict[str, np.ndarray]:
    """Return each symmetry's weighted share (cm²) at centre-of-mass energies (eV).

    The shares add up to σ = Σ w (π/k²) Σ_l (2l + 1)|S_2p,2s|², where w is 1/8 for a singlet and 3/8
    for a triplet. `extra_states` are kept above those of `state_count`. `step` is in a₀ and
    `splitting` in eV; see `Quenching`.
    """
    shares = {}
    for name, weight in WEIGHTS.items():
        quenching = Quenching(
            curves[name],
            state_count(name) + int(extra_states),
            step=step,
            splitting=splitting / HARTREE_EV,
            tail_tolerance=tail_tolerance,
        )
        hartrees = np.array(energies, float, ndmin=1) / HARTREE_EV
        sums = [quenching.partial_cross_sections(energy).sum() for energy in hartrees]
        shares[name] = weight * BOHR_RADIUS**2 * np.array(sums)
    return shares
