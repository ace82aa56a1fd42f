"""S matrices and cross-sections of two partners that interact through a diabatic potential."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np

from atomic.errors import InputError
from atomic.scattering.log_derivative import propagate
from atomic.scattering.matching import match

__all__ = ["Collision"]

# Partial waves are propagated this many at a time.
BATCH = 32
# A partial wave starts where its amplitude is this many e-folds below that at its turning point.
BARRIER_DEPTH = 20.0
# The largest phase (radians) that a wave may gain in one step: about six points a wavelength.
MAX_PHASE_STEP = 1.0


class Collision:
    """The coupled equations −F″/2μ + [V(R) + l(l + 1)/2μR² − E] F = 0, in atomic units.

    `potential` maps an array of separations to symmetric matrices V, of shape (len(R), n, n).
    F vanishes at `inner`. Beyond `outer`, V is diagonal and equals thresholds + charges/R, where
    `charges` is the product of the partners' charges in each channel. `step` is an upper limit.

    A hard sphere of radius 1 has the cross-section 4π at low energy:

    >>> free = lambda separations: np.zeros((len(separations), 1, 1))
    >>> sphere = Collision(free, mass=1, thresholds=[0], inner=1, outer=2, step=0.01)
    >>> round(sphere.cross_section(1e-8, initial=0, final=0) / np.pi, 5)
    4.0
    """

    def __init__(
        self,
        potential: Callable[[np.ndarray], np.ndarray],
        *,
        mass: float,
        thresholds: Sequence[float] | np.ndarray,
        inner: float,
        outer: float,
        step: float,
        charges: Sequence[float] | np.ndarray | None = None,
    ) -> None:
        if not (0 <= inner < outer < np.inf and 0 < step < outer - inner and 0 < mass < np.inf):
            raise InputError(
                "need 0 <= inner < outer, 0 < step < outer − inner and mass > 0; "
                f"got inner={inner}, outer={outer}, step={step}, mass={mass}"
            )
        self._mass = mass
        self._thresholds = np.array(thresholds, float, ndmin=1)
        size = len(self._thresholds)
        self._charges = np.zeros(size) if charges is None else np.array(charges, float, ndmin=1)
        if (
            self._charges.shape != (size,)
            or not np.isfinite(self._thresholds + self._charges).all()
        ):
            raise InputError("thresholds and charges: expected one finite number for each channel")
        intervals = 2 * int(np.ceil((outer - inner) / (2 * step)))
        self._radii, self._step = np.linspace(inner, outer, intervals + 1, retstep=True)
        # The first radius is a wall, so its potential, which may be singular, is never used.
        matrices = np.asarray(potential(self._radii[1:]), float)
        if matrices.shape != (intervals, size, size):
            raise InputError(
                f"potential: expected shape {(intervals, size, size)}, got {matrices.shape}"
            )
        if not np.isfinite(matrices).all():
            raise InputError(f"potential: not finite everywhere from {inner} to {outer}")
        if not np.allclose(matrices, matrices.transpose(0, 2, 1), rtol=1e-9, atol=1e-12):
            raise InputError("potential: the matrix is not symmetric")
        self._matrices = np.ascontiguousarray(np.concatenate([matrices[:1], matrices]))
        self._lowest = np.linalg.eigvalsh(matrices)[:, 0]

    def s_matrices(self, energy: float, *, first_wave: int = 0) -> Iterator[np.ndarray]:
        """Yield S for l = first_wave, first_wave + 1, … at this total energy, without end.

        Rows and columns of closed channels are zero.
        """
        if not np.isfinite(energy) or first_wave < 0:
            raise InputError(
                f"need a finite energy and first_wave >= 0, got {energy}, {first_wave}"
            )
        fastest = np.sqrt(2 * self._mass * max(energy - self._lowest.min(), 0))
        if fastest * self._step > MAX_PHASE_STEP:
            raise InputError(
                f"step: {self._step:.3g} a0 cannot resolve the wave at {energy:.4g} hartree; "
                f"use less than {MAX_PHASE_STEP / fastest:.2g}"
            )
        kinetic = 2 * self._mass * (energy * np.eye(len(self._thresholds)) - self._matrices)
        k_squared = 2 * self._mass * (energy - self._thresholds)
        for first in count(first_wave, BATCH):
            start = self._start(energy, first)
            waves = first + np.arange(BATCH)
            y = propagate(self._radii[start:], kinetic[start:], waves)
            yield from match(y, k_squared, self._mass * self._charges, self._radii[-1], waves)

    def _start(self, energy: float, wave: int) -> int:
        """Return an even index inside which this wave, and all higher ones, are negligible."""
        decay_squared = wave * (wave + 1) / self._radii[1:] ** 2
        decay_squared += 2 * self._mass * (self._lowest - energy)
        forbidden = np.logical_and.accumulate(decay_squared > 0)
        depth = np.cumsum(np.sqrt(decay_squared[forbidden])[::-1]) * self._step
        start = min(int(np.count_nonzero(depth > BARRIER_DEPTH)), len(self._radii) - 3)
        return start - start % 2

    def partial_cross_sections(
        self, energy: float, *, initial: int, final: int, tolerance: float = 1e-5, run: int = 25
    ) -> np.ndarray:
        """Return σ_l = (π/k²)(2l + 1)|S_fi − δ_fi|² in a₀², with k that of the initial channel.

        The series ends once `run` terms in succession are each below `tolerance` times the sum so
        far, as in Nebrin et al. 2025 (MNRAS 537, 1646).
        """
        size = len(self._thresholds)
        if not (0 <= initial < size and 0 <= final < size):
            raise InputError(f"channels are numbered 0 to {size - 1}, got {initial} and {final}")
        if not (0 < tolerance < 1 and run >= 1):
            raise InputError(f"need 0 < tolerance < 1 and run >= 1, got {tolerance} and {run}")
        if initial == final and self._charges[initial]:
            raise InputError(f"channel {initial} is ionic: its elastic cross-section is infinite")
        k_squared = 2 * self._mass * (energy - self._thresholds[initial])
        if not k_squared > 0:
            raise InputError(f"the initial channel {initial} is closed at {energy} hartree")
        terms, total, small = [], 0.0, 0
        for wave, s in enumerate(self.s_matrices(energy)):
            term = (
                np.pi
                / k_squared
                * (2 * wave + 1)
                * abs(s[final, initial] - (final == initial)) ** 2
            )
            if not np.isfinite(term):
                raise FloatingPointError(f"partial wave {wave} failed at {energy} hartree")
            terms.append(term)
            total += term
            small = small + 1 if term <= tolerance * total else 0
            if small == run:
                break
        return np.array(terms)

    def cross_section(self, energy: float, *, initial: int, final: int) -> float:
        """Return the sum of `partial_cross_sections`, in a₀²."""
        return float(self.partial_cross_sections(energy, initial=initial, final=final).sum())
